//! Writing PNG a row at a time, for masks and for pictures.

use std::io::Write;

use png::{BitDepth, ColorType, EncodingError, Filter};

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Rect;

pub(in crate::io) enum Pixels {
    /// Eight in a byte, 1 for white.
    Bits,
    /// A byte each.
    Gray,
    /// Three bytes each.
    Rgb,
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
