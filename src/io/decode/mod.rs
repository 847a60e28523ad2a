//! Files to rows of stored samples, one decoder for each family of formats.

#[cfg(feature = "bmp")]
mod bmp;
#[cfg(feature = "coco")]
mod coco;
#[cfg(any(feature = "png", feature = "gif", feature = "webp"))]
mod frames;
#[cfg(feature = "gif")]
mod gif;
#[cfg(any(feature = "jpeg", feature = "tiff"))]
mod jpeg;
#[cfg(feature = "npy")]
mod npy;
#[cfg(feature = "png")]
mod png;
#[cfg(feature = "pnm")]
mod pnm;
#[cfg(feature = "tiff")]
mod tiff;
#[cfg(feature = "webp")]
mod webp;
#[cfg(any(feature = "png", feature = "jpeg", feature = "gif", feature = "bmp", feature = "webp"))]
mod whole;

use image::metadata::Orientation;

use super::input::Input;
use super::text;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Crs, Georeference, Ground};
use crate::limits::Limits;
use crate::raster::{RowSink, View};

/// Sends one page of a file to the sink as it is stored.
pub(super) type Decoder = fn(&mut Input<'_>, &Request, &mut dyn RowSink) -> Result<Decoded>;

/// What is wanted of a file.
#[derive(Clone, Copy, Default)]
pub(super) struct Request {
    pub(super) limits: Limits,
    /// From 1.
    pub(super) page: Option<u32>,
    /// Lets a decoder skip what will not be looked at.
    pub(super) view: View,
    pub(super) depth: Depth,
}

/// When a file's pages are wanted together, as a volume. None is if a page is named.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Depth {
    #[default]
    Flat,
    /// If it is a 3-D array.
    Own,
    /// Always.
    Stack,
}

impl Request {
    /// The page's place from 0, in a file that has `pages` of them.
    pub(super) fn page_index(&self, pages: u32) -> Result<u32> {
        match (self.page.unwrap_or(1), pages) {
            (page, _) if (1..=pages).contains(&page) => Ok(page - 1),
            (page, 1) => Err(format!("there is no page {page}; the file has only page 1")),
            (page, _) => Err(format!("there is no page {page}; the file has pages 1 to {pages}")),
        }
        .map_err(Error::argument)
    }
}

/// What a decoder found besides the pixels.
pub(super) struct Decoded {
    /// How the page is to be turned.
    pub(super) orientation: Orientation,
    pub(super) pages: u32,
    /// Whether a volume came with its axes in reverse order.
    pub(super) is_reversed: bool,
    /// Where the pixels lie as they are stored, and in which system. A world file gives only the first.
    pub(super) place: Option<Georeference>,
    pub(super) crs: Option<Crs>,
    /// Faults that did not stop the page from being read.
    pub(super) notices: Vec<String>,
}

impl Decoded {
    pub(super) fn upright(pages: u32) -> Self {
        Self {
            orientation: Orientation::NoTransforms,
            pages,
            is_reversed: false,
            place: None,
            crs: None,
            notices: Vec::new(),
        }
    }

    pub(super) fn ground(&self) -> Ground {
        Ground::new(
            self.place
                .clone()
                .map(|place| self.crs.iter().cloned().fold(place, Georeference::with_crs)),
        )
    }

    /// The same, turned as an EXIF block says. Some writers keep the block's prefix from JPEG.
    #[cfg_attr(not(feature = "codecs"), allow(dead_code))]
    fn with_exif(self, exif: Option<&[u8]>) -> Self {
        let exif = exif.map(|exif| exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
        let orientation = exif.and_then(Orientation::from_exif_chunk).unwrap_or(self.orientation);
        Self { orientation, ..self }
    }
}

/// The decoder for a file that starts with `head`, if that is a binary format's signature.
pub(super) fn by_signature(head: &[u8]) -> Option<Result<Decoder>> {
    Some(match head {
        [0x89, b'P', b'N', b'G', ..] => behind!("png", png::decode as Decoder),
        [b'P', b'1'..=b'7', b'\t'..=b'\r' | b' ' | b'#', ..]
        | [0xef, 0xbb, 0xbf, b'P', b'1'..=b'3', ..] => behind!("pnm", pnm::decode as Decoder),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            behind!("tiff", tiff::decode as Decoder)
        }
        [0xff, 0xd8, 0xff, ..] => behind!("jpeg", jpeg::decode as Decoder),
        [b'G', b'I', b'F', b'8', ..] => behind!("gif", gif::decode as Decoder),
        [b'B', b'M', ..] => behind!("bmp", bmp::decode as Decoder),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
            behind!("webp", webp::decode as Decoder)
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => behind!("npy", npy::decode as Decoder),
        _ => return None,
    })
}

/// The decoder for a file that starts with `head`.
pub(super) fn decoder_for(head: &[u8]) -> Result<Decoder> {
    if let Some(decoder) = by_signature(head) {
        return decoder;
    }
    let what = match text::decode(head).trim_start().as_bytes() {
        _ if head.is_empty() => {
            return Err(Error::new(
                ErrorKind::Truncated,
                "the file is empty; copy or write it again",
            ));
        }
        [b'{' | b'[', ..] => return behind!("coco", coco::decode as Decoder),
        [b'<', ..] => "this is HTML or XML text, not an image",
        [b'P', b'1'..=b'3', ..] if matches!(head, [0xfe | 0xff, ..] | [_, 0, ..] | [0, ..]) => {
            "this is UTF-16 text, and a plain PNM file must be saved as ASCII"
        }
        [b'P', b'K', 3, 4, ..] => "this is a zip archive, as .npz files are, and must be unpacked",
        _ => "the content is of no known format",
    };
    Err(unknown(what))
}

pub(super) fn unknown(what: &str) -> Error {
    let message = format!(
        "{what}; give a PNG, PNM, TIFF, JPEG, GIF, BMP or WebP image, a .npy array, a COCO mask, a \
         ROS map, GeoJSON or a saved tree"
    );
    Error::new(ErrorKind::UnknownFormat, message)
}
