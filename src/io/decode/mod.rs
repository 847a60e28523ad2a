//! Image files to rows of luma, one decoder for each family of formats.

#[cfg(feature = "png")]
mod png;
#[cfg(feature = "pnm")]
mod pnm;
#[cfg(feature = "tiff")]
mod tiff;
#[cfg(any(feature = "jpeg", feature = "gif", feature = "bmp", feature = "webp"))]
mod whole;

use image::metadata::Orientation;

use super::input::Input;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::raster::RowSink;

/// Sends a file's first image to the sink as it is stored, and returns how it is to be turned.
pub(super) type Decoder = fn(&mut Input<'_>, Limits, &mut dyn RowSink) -> Result<Orientation>;

/// The decoder for a file that starts with `head`.
pub(super) fn decoder_for(head: &[u8]) -> Result<Decoder> {
    macro_rules! behind {
        ($feature:literal, $decoder:path) => {{
            #[cfg(feature = $feature)]
            let decoder = Ok($decoder as Decoder);
            #[cfg(not(feature = $feature))]
            let decoder = Err(Error::feature_off($feature));
            decoder
        }};
    }
    match head {
        [0x89, b'P', b'N', b'G', ..] => behind!("png", png::decode),
        [b'P', b'1'..=b'7', b'\t'..=b'\r' | b' ' | b'#', ..]
        | [0xef, 0xbb, 0xbf, b'P', b'1'..=b'3', ..] => behind!("pnm", pnm::decode),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            behind!("tiff", tiff::decode)
        }
        [0xff, 0xd8, 0xff, ..] => behind!("jpeg", whole::jpeg),
        [b'G', b'I', b'F', b'8', ..] => behind!("gif", whole::gif),
        [b'B', b'M', ..] => behind!("bmp", whole::bmp),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
            behind!("webp", whole::webp)
        }
        [] => Err(Error::new(ErrorKind::Truncated, "the file is empty; copy or write it again")),
        _ => Err(unknown(head)),
    }
}

fn unknown(head: &[u8]) -> Error {
    let what = match head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start() {
        [b'<', ..] => "this is HTML or XML text, not an image",
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
            "this is UTF-16 text, and a plain PNM file must be saved as ASCII"
        }
        _ => "the content is of no known format",
    };
    let message =
        format!("{what}; give a PNG, PNM, TIFF, JPEG, GIF, BMP or WebP image, or a saved tree");
    Error::new(ErrorKind::UnknownFormat, message)
}
