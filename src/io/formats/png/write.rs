//! Writing PNG a row at a time, for masks, label maps and pictures.

use std::io::Write;

use png::{BitDepth, ColorType, EncodingError, Filter};

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Rect;
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::stream::Visit;
use crate::sample::Sample;

pub(in crate::io) enum Pixels {
    /// Eight in a byte, 1 for white.
    Bits,
    /// A byte each.
    Gray,
    /// Three bytes each.
    Rgb,
    /// Two bytes each, the higher first.
    DeepGray,
    /// A byte each, which is a place in this list of red, green, blue and alpha.
    Indexed(Vec<[u8; 4]>),
}

/// Writes a label map of 8 or 16 bits or of colors, whose little-endian rows `rows` sends.
pub(in crate::io) fn write_labels(
    out: &mut dyn Write,
    size: Rect,
    legend: &Legend,
    metadata: &Metadata,
    rows: &dyn Fn(Visit<'_>) -> Result<()>,
) -> Result<()> {
    let pixels = match (legend.sample, &metadata.palette) {
        (None, _) => Pixels::Rgb,
        (Some(Sample::Unsigned(8)), None) => Pixels::Gray,
        (Some(Sample::Unsigned(8)), Some(palette)) => {
            let color = |index| {
                palette
                    .get(index)
                    .map_or([0, 0, 0, u8::MAX], |own: &[u16; 4]| own.map(|c| (c >> 8) as u8))
            };
            Pixels::Indexed((0..256).map(color).collect())
        }
        (Some(Sample::Unsigned(16)), _) => Pixels::DeepGray,
        _ => {
            return Err(Error::argument(
                "a PNG holds unsigned values of 8 or 16 bits; convert to those, or write a .tif",
            ));
        }
    };
    let is_deep = matches!(pixels, Pixels::DeepGray);
    write(out, size, pixels, |out| {
        rows(&mut |row| match is_deep {
            true => Ok(out.write_all(&Vec::from_iter(
                row.as_chunks().0.iter().flat_map(|&[low, high]| [high, low]),
            ))?),
            false => Ok(out.write_all(row)?),
        })
    })
}

/// Writes a PNG of this size, whose rows `rows` writes.
pub(in crate::io) fn write(
    out: &mut dyn Write,
    size: Rect,
    pixels: Pixels,
    rows: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    if size.width().max(size.height()) > i32::MAX as u32 {
        return Err(Error::new(
            ErrorKind::InvalidSize,
            "a PNG's sides must be under 2^31; write a .qmk file",
        ));
    }
    let fail = |error: EncodingError| match error {
        EncodingError::IoError(error) => Error::from(error),
        other => std::io::Error::other(other).into(),
    };
    let mut encoder = png::Encoder::new(out, size.width(), size.height());
    let (color, depth) = match pixels {
        Pixels::Bits => (ColorType::Grayscale, BitDepth::One),
        Pixels::Gray => (ColorType::Grayscale, BitDepth::Eight),
        Pixels::Rgb => (ColorType::Rgb, BitDepth::Eight),
        Pixels::DeepGray => (ColorType::Grayscale, BitDepth::Sixteen),
        Pixels::Indexed(colors) => {
            encoder.set_palette(Vec::from_iter(colors.iter().flat_map(|&[r, g, b, _]| [r, g, b])));
            if colors.iter().any(|color| color[3] < u8::MAX) {
                encoder.set_trns(Vec::from_iter(colors.iter().map(|color| color[3])));
            }
            (ColorType::Indexed, BitDepth::Eight)
        }
    };
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.set_filter(Filter::Up);
    let mut writer = encoder.write_header().map_err(fail)?;
    let mut stream = writer.stream_writer_with_size(1 << 16).map_err(fail)?;
    rows(&mut stream)?;
    stream.finish().map_err(fail)?;
    writer.finish().map_err(fail)
}
