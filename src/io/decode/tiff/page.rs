//! What the tags of a TIFF page say about its pixels.

use std::io::{Seek, SeekFrom};

use image::metadata::Orientation;
use tiff::decoder::ChunkType;
use tiff::tags::{ByteOrder, Tag};

use super::{Decoder, damaged, failure, unsupported};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::raster::{Alpha, Layout, Model, Sample};

/// Who unpacks a strip or tile.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Codec {
    /// Nobody: strips of whole pixels that can be read row by row.
    Raw,
    Group3,
    Group4,
    /// The `tiff` crate.
    Other,
}

pub(super) struct Page {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) layout: Layout,
    pub(super) orientation: Orientation,
    pub(super) codec: Codec,
    /// 1, or the number of channels if each is stored apart.
    pub(super) planes: usize,
    /// The offset and length of each strip or tile.
    pub(super) chunks: Vec<(u64, u64)>,
    pub(super) is_bit_reversed: bool,
}

impl Page {
    pub(super) fn read(decoder: &mut Decoder<'_, '_>, limits: Limits) -> Result<Self> {
        let (width, height) = decoder.dimensions().map_err(failure)?;
        limits.check_image(width, height)?;
        let mut layout = layout(decoder)?;
        let planes =
            if first(decoder, Tag::PlanarConfiguration, 1)? == 2 { layout.channels } else { 1 };
        if planes > 1 && layout.sample.bits() < 8 {
            return Err(unsupported("separate planes of under 8 bits"));
        }
        let compression = first(decoder, Tag::Compression, 1)?;
        let is_striped = decoder.get_chunk_type() == ChunkType::Strip;
        let is_subsampled =
            layout.model == Model::YCbCr && all(decoder, Tag::ChromaSubsampling)? != [1, 1];
        let codec = match compression {
            _ if is_subsampled && (compression != JPEG || planes > 1) => {
                return Err(unsupported("subsampled YCbCr"));
            }
            1 if is_striped && planes == 1 && first(decoder, Tag::Predictor, 1)? == 1 => Codec::Raw,
            3 | 4 if layout.row_bytes(8) != 1 => return Err(damaged("fax data that is not 1-bit")),
            3 if first(decoder, T4_OPTIONS, 0)? & 1 == 1 => {
                return Err(unsupported("two-dimensional Group 3 fax"));
            }
            3 => Codec::Group3,
            4 => Codec::Group4,
            1 | 5 | JPEG | 8 | 32773 | 32946 => Codec::Other,
            other => return Err(unsupported(&format!("{} compression", compression_name(other)))),
        };
        if codec == Codec::Raw {
            layout.big_endian = decoder.byte_order() == ByteOrder::BigEndian;
        }
        let orientation = u8::try_from(first(decoder, Tag::Orientation, 1)?)
            .ok()
            .and_then(Orientation::from_exif);
        Ok(Self {
            width,
            height,
            layout,
            orientation: orientation.unwrap_or(Orientation::NoTransforms),
            codec,
            planes,
            chunks: chunks(decoder, is_striped)?,
            is_bit_reversed: compression != JPEG && first(decoder, Tag::FillOrder, 1)? == 2,
        })
    }
}

const JPEG: u64 = 7;
const T4_OPTIONS: Tag = Tag::Unknown(292);

fn compression_name(number: u64) -> String {
    let name = match number {
        2 => "CCITT modified Huffman",
        6 => "old-style JPEG",
        34712 => "JPEG 2000",
        34887 => "LERC",
        34925 => "LZMA",
        50000 => "Zstandard",
        50001 => "WebP",
        _ => return format!("type {number}"),
    };
    name.to_owned()
}

/// A tag's values; none if it is absent.
fn all(decoder: &mut Decoder<'_, '_>, tag: Tag) -> Result<Vec<u64>> {
    Ok(decoder.find_tag_unsigned_vec(tag).map_err(failure)?.unwrap_or_default())
}

fn first(decoder: &mut Decoder<'_, '_>, tag: Tag, default: u64) -> Result<u64> {
    Ok(all(decoder, tag)?.first().copied().unwrap_or(default))
}

fn layout(decoder: &mut Decoder<'_, '_>) -> Result<Layout> {
    let sample =
        match (first(decoder, Tag::SampleFormat, 1)?, first(decoder, Tag::BitsPerSample, 1)?) {
            (1, bits @ (1 | 2 | 4 | 8 | 16 | 32 | 64)) => Sample::Unsigned(bits as u8),
            (2, bits @ (8 | 16 | 32 | 64)) => Sample::Signed(bits as u8),
            (3, bits @ (32 | 64)) => Sample::Float(bits as u8),
            (format, bits) => {
                let kinds = ["unsigned", "signed", "float"];
                let kind =
                    kinds.get((format as usize).wrapping_sub(1)).unwrap_or(&"complex or untyped");
                return Err(unsupported(&format!("{bits}-bit {kind} samples")));
            }
        };
    let model = match first(decoder, Tag::PhotometricInterpretation, 1)? {
        0 => Model::WhiteIsZero,
        1 | 4 => Model::Gray,
        2 => Model::Rgb,
        3 => palette(&all(decoder, Tag::ColorMap)?)?,
        5 => Model::Cmyk,
        6 => Model::YCbCr,
        _ => return Err(unsupported("Lab color")),
    };
    let channels = first(decoder, Tag::SamplesPerPixel, 1)? as usize;
    let extra = channels
        .checked_sub(model.channels())
        .ok_or_else(|| damaged("too few samples in a pixel"))?;
    // RGB with a fourth channel that no tag explains is RGBA by custom.
    let custom = if model == Model::Rgb && extra == 1 { 2 } else { 0 };
    let alpha = match first(decoder, Tag::ExtraSamples, custom)? {
        1 if extra > 0 => Alpha::Premultiplied,
        2 if extra > 0 => Alpha::Straight,
        _ => Alpha::None,
    };
    Ok(Layout { channels, ..Layout::new(sample, model, alpha) })
}

/// A color map lists all its reds, then its greens, then its blues.
fn palette(map: &[u64]) -> Result<Model> {
    let count = map.len() / 3;
    // The values have 16 bits, but some writers store 8.
    let full_scale = if map.iter().all(|&value| value < 256) { 255.0 } else { 65535.0 };
    let color =
        |i: usize| [map[i] as f64, map[count + i] as f64, map[2 * count + i] as f64, full_scale];
    match count {
        0 => Err(damaged("a palette image has no color map")),
        _ => Ok(Model::palette((0..count).map(color), full_scale)),
    }
}

fn chunks(decoder: &mut Decoder<'_, '_>, is_striped: bool) -> Result<Vec<(u64, u64)>> {
    let [offsets, lengths] = match is_striped {
        true => [Tag::StripOffsets, Tag::StripByteCounts],
        false => [Tag::TileOffsets, Tag::TileByteCounts],
    };
    let chunks: Vec<(u64, u64)> =
        all(decoder, offsets)?.into_iter().zip(all(decoder, lengths)?).collect();
    let file_bytes = decoder.inner().seek(SeekFrom::End(0))?;
    if chunks.iter().any(|&(offset, length)| offset.saturating_add(length) > file_bytes) {
        return Err(Error::truncated());
    }
    Ok(chunks)
}
