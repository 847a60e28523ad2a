//! JPEG, GIF, BMP and WebP, which the `image` crate decodes whole.

use std::error::Error as _;
use std::io;

use image::metadata::Orientation;
use image::{ImageDecoder, ImageError, ImageResult};

use crate::error::{Error, ErrorKind, Limit, Result};
use crate::io::input::Input;
use crate::limits::{Limits, zeroed};
use crate::raster::{Feed, Layout, RowSink};

#[cfg(feature = "jpeg")]
pub(super) fn jpeg(
    input: &mut Input<'_>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Orientation> {
    // The decoder copies the file into memory.
    limits.check(Limit::DecoderBytes, crate::io::input::remaining(input)?)?;
    find_jpeg_end(input)?;
    io::Seek::rewind(input)?;
    decode("JPEG", image::codecs::jpeg::JpegDecoder::new(input), limits, sink)
}

#[cfg(feature = "gif")]
pub(super) fn gif(
    input: &mut Input<'_>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Orientation> {
    // The decoder calls a cut file damaged. A whole one ends with a semicolon.
    let mut last = [0];
    io::Seek::seek(input, io::SeekFrom::End(-1))?;
    io::Read::read_exact(input, &mut last)?;
    io::Seek::rewind(input)?;
    match decode("GIF", image::codecs::gif::GifDecoder::new(input), limits, sink) {
        Err(error) if error.kind() == ErrorKind::Corrupt && last != *b";" => {
            Err(Error::truncated())
        }
        result => result,
    }
}

#[cfg(feature = "bmp")]
pub(super) fn bmp(
    input: &mut Input<'_>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Orientation> {
    decode("BMP", image::codecs::bmp::BmpDecoder::new(input), limits, sink)
}

#[cfg(feature = "webp")]
pub(super) fn webp(
    input: &mut Input<'_>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Orientation> {
    // The decoder makes up the last pixels of a cut file, so the length is checked here.
    let mut riff = [[0; 4]; 2];
    io::Read::read_exact(input, riff.as_flattened_mut())?;
    if crate::io::input::remaining(input)? < u32::from_le_bytes(riff[1]).into() {
        return Err(Error::truncated());
    }
    io::Seek::rewind(input)?;
    decode("WebP", image::codecs::webp::WebPDecoder::new(input), limits, sink)
}

fn decode(
    format: &str,
    decoder: ImageResult<impl ImageDecoder>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Orientation> {
    let fail = |error: ImageError| match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Limits(_) => limits.exceeded(Limit::DecoderBytes, None),
        ImageError::Unsupported(error) => {
            Error::new(ErrorKind::Unsupported, format!("{error}; convert the {format} to PNG"))
        }
        other => Error::corrupt(format, other.source().unwrap_or(&other)),
    };
    let mut decoder = decoder.map_err(fail)?;
    let (width, height) = decoder.dimensions();
    limits.check_image(width, height)?;
    limits.check(Limit::DecoderBytes, decoder.total_bytes())?;
    let mut own_limits = image::Limits::no_limits();
    own_limits.max_alloc = Some(limits.get(Limit::DecoderBytes));
    decoder.set_limits(own_limits).map_err(fail)?;

    let orientation = decoder.orientation().map_err(fail)?;
    let layout = Layout::of_color_type(decoder.color_type());
    let mut pixels = zeroed(decoder.total_bytes())?;
    // Decoders abort if they cannot get their own working memory, so try for as much first.
    drop(std::hint::black_box(zeroed::<u8>(decoder.total_bytes().saturating_mul(2))?));
    decoder.read_image(&mut pixels).map_err(fail)?;
    Feed::start(sink, width, height, layout)?.push_all(&pixels)?;
    Ok(orientation)
}

/// Skips to the end-of-image marker. The decoder would fill the rest of a cut file with gray.
#[cfg(feature = "jpeg")]
fn find_jpeg_end(input: &mut Input<'_>) -> io::Result<()> {
    use io::{BufRead, Read};
    loop {
        input.skip_until(0xff)?;
        let mut marker = [0xff];
        while marker == [0xff] {
            input.read_exact(&mut marker)?;
        }
        match marker {
            [0xd9] => return Ok(()),
            // A stuffed zero, or a marker with no segment.
            [0x00 | 0x01 | 0xd0..=0xd8] => {}
            _ => {
                let mut length = [0; 2];
                input.read_exact(&mut length)?;
                input.seek_relative(u16::from_be_bytes(length).saturating_sub(2).into())?;
            }
        }
    }
}
