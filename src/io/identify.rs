//! Tells a file's format by its content, never by its name.

use std::io::{Read, Seek};

use super::formats::decoder::{Decoder, unknown};
use super::formats::stream::Input;
use super::formats::{foreign, qmk, text};
use crate::error::{Error, ErrorKind, Result};

/// The number of leading bytes that identify a binary format.
const SIGNATURE_BYTES: u64 = 16;
/// The number of leading bytes that identify a text format. A ROS map's YAML must fit in them.
const HEAD_BYTES: u64 = 1 << 16;

pub(super) enum Kind {
    SavedTree,
    /// A ROS map, with the text of its YAML file.
    RosMap(String),
    /// JSON that may be GeoJSON. It may yet be COCO's.
    Shapes,
    /// Any other JSON.
    Coco,
    Image(Decoder),
    /// An image that is a volume unless a page is asked for.
    Volume(Decoder),
}

/// Leaves `input` at its start.
pub(super) fn identify(input: &mut Input<'_>) -> Result<Kind> {
    let mut head = Vec::new();
    input.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut head)?;
    let kind = match by_signature(&head) {
        Some(decoder) => Kind::Image(decoder?),
        None if is_nifti(&head) => Kind::Volume(nifti()?),
        None if qmk::starts(&head) => Kind::SavedTree,
        None => {
            input.by_ref().take(HEAD_BYTES - SIGNATURE_BYTES).read_to_end(&mut head)?;
            by_text(&head)?
        }
    };
    input.rewind()?;
    Ok(kind)
}

/// The decoder for a file that starts with `head`, if that is a binary format's signature.
fn by_signature(head: &[u8]) -> Option<Result<Decoder>> {
    Some(match head {
        [0x89, b'P', b'N', b'G', ..] => behind!("png", super::formats::png::decode as Decoder),
        [b'P', b'1'..=b'7', b'\t'..=b'\r' | b' ' | b'#', ..]
        | [0xef, 0xbb, 0xbf, b'P', b'1'..=b'3', ..] => {
            behind!("pnm", super::formats::pnm::decode as Decoder)
        }
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            behind!("tiff", super::formats::tiff::decode as Decoder)
        }
        [0xff, 0xd8, 0xff, ..] => behind!("jpeg", super::formats::jpeg::decode as Decoder),
        [b'G', b'I', b'F', b'8', ..] => behind!("gif", super::formats::gif::decode as Decoder),
        [b'B', b'M', ..] => behind!("bmp", super::formats::bmp::decode as Decoder),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
            behind!("webp", super::formats::webp::decode as Decoder)
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => {
            behind!("npy", super::formats::npy::decode as Decoder)
        }
        _ => return None,
    })
}

/// A NIfTI file starts with its header's length, in either byte order. Any gzip file is taken for NIfTI, since no other
/// format is read compressed.
fn is_nifti(head: &[u8]) -> bool {
    let has_length = |&bytes: &[u8; 4]| {
        [u32::from_le_bytes(bytes), u32::from_be_bytes(bytes)]
            .iter()
            .any(|len| [348, 540].contains(len))
    };
    head.starts_with(&[0x1f, 0x8b]) || head.first_chunk().is_some_and(has_length)
}

fn by_text(head: &[u8]) -> Result<Kind> {
    if head.is_empty() {
        return Err(Error::new(ErrorKind::Truncated, "the file is empty; copy or write it again"));
    }
    foreign::check(head)?;
    let text = text::decode(head);
    let (has, start) = (|word| text.contains(word), text.trim_start().trim_start_matches('\u{1e}'));
    // COCO and GeoJSON may have any keys, so JSON counts as a ROS map only if it has a threshold's full name.
    let is_like_map = match start.starts_with(['{', '[']) {
        true => has("free_thresh") || has("occupied_thresh"),
        false => has("_thresh") || has("negate"),
    };
    if (head.len() as u64) < HEAD_BYTES && has("image") && is_like_map {
        return Ok(Kind::RosMap(text.into_owned()));
    }
    // Members come in any order, so GeoJSON's own words may lie past the head.
    let is_like_shapes = ["\"coordinates\"", "\"Feature", "\"geometries\""].into_iter().any(has);
    let is_long = cfg!(feature = "geojson") && head.len() as u64 == HEAD_BYTES;
    let what = match start.as_bytes() {
        [b'{', ..] if is_like_shapes || is_long => return Ok(Kind::Shapes),
        [b'[', ..] if is_like_shapes => return Ok(Kind::Shapes),
        [b'{' | b'[', ..] => return Ok(Kind::Coco),
        [b'<', ..] => "this is HTML or XML text, not an image",
        [b'P', b'1'..=b'3', ..] if matches!(head, [0xfe | 0xff, ..] | [_, 0, ..] | [0, ..]) => {
            "this is UTF-16 text, and a plain PNM file must be saved as ASCII"
        }
        [b'P', b'K', 3, 4, ..] => "this is a zip archive, as .npz files are, and must be unpacked",
        _ => "the content is of no known format",
    };
    Err(unknown(what))
}

pub(super) fn coco() -> Result<Decoder> {
    behind!("coco", super::formats::coco::decode as Decoder)
}

fn nifti() -> Result<Decoder> {
    behind!("nifti", super::formats::nifti::decode as Decoder)
}
