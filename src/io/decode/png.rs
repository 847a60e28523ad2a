//! PNG. Rows stream in their stored form; only an interlaced image is held whole.

use image::metadata::Orientation;
use png::{BitDepth, ColorType, DecodingError, Reader, Transformations};

use crate::error::{Error, Limit, Result};
use crate::io::input::{Input, remaining};
use crate::limits::{Limits, check_size, zeroed};
use crate::raster::{Alpha, Feed, Layout, Model, RowSink, Sample};

/// Deflate never shrinks data by more than this.
const MAX_COMPRESSION: u64 = 1032;

pub(super) fn decode(
    input: &mut Input<'_>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Orientation> {
    let fail = |error: DecodingError| match error {
        DecodingError::IoError(error) => error.into(),
        DecodingError::LimitsExceeded => limits.exceeded(Limit::DecoderBytes, None),
        other => Error::corrupt("PNG", other),
    };
    let file_bytes = remaining(input)?;
    check_claimed_size(std::io::BufRead::fill_buf(input)?)?;
    let bytes = usize::try_from(limits.get(Limit::DecoderBytes)).unwrap_or(usize::MAX);
    let mut decoder = png::Decoder::new_with_limits(input, png::Limits { bytes });
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);

    let header = decoder.read_header_info().map_err(fail)?;
    let (width, height) = header.size();
    limits.check_image(width, height)?;
    if (header.raw_row_length() as u64 - 1).saturating_mul(height.into()) / MAX_COMPRESSION
        > file_bytes
    {
        return Err(Error::truncated());
    }
    // A transparent color becomes an alpha channel, unless a palette can say the same.
    if header.color_type == ColorType::Rgb || header.bit_depth == BitDepth::Sixteen {
        decoder.set_transformations(Transformations::EXPAND);
    }

    let mut reader = decoder.read_info().map_err(fail)?;
    if reader
        .info()
        .frame_control
        .is_some_and(|frame| (frame.width, frame.height) != (width, height))
    {
        return Err(Error::corrupt("PNG", "the first frame is not the image's size"));
    }
    let layout = layout(&reader);
    let whole_bytes = layout.row_bytes(width).saturating_mul(height.into());
    let mut feed = Feed::start(sink, width, height, layout)?;
    if reader.info().interlaced {
        limits.check(Limit::DecoderBytes, whole_bytes)?;
        let mut pixels = zeroed(whole_bytes)?;
        reader.next_frame(&mut pixels).map_err(fail)?;
        feed.push_all(&pixels)?;
    } else {
        while let Some(row) = reader.next_row().map_err(fail)? {
            feed.push(row.data())?;
        }
    }
    // This reaches the last checksums, and an EXIF chunk that follows the pixels.
    reader.finish().map_err(fail)?;
    let exif = reader.info().exif_metadata.as_deref();
    Ok(exif.and_then(Orientation::from_exif_chunk).unwrap_or(Orientation::NoTransforms))
}

/// Names an impossible size, which the decoder would call only "invalid".
fn check_claimed_size(head: &[u8]) -> Result<()> {
    match head.get(12..24).map(|ihdr| ihdr.as_chunks::<4>().0) {
        Some(&[[b'I', b'H', b'D', b'R'], width, height]) => {
            check_size(u32::from_be_bytes(width), u32::from_be_bytes(height))
        }
        _ => Ok(()),
    }
}

fn layout(reader: &Reader<&mut Input<'_>>) -> Layout {
    let (color, depth) = reader.output_color_type();
    let mut layout = Layout::with_channels(Sample::Unsigned(depth as u8), color.samples());
    layout.big_endian = true;
    let transparent = reader.info().trns.as_deref().unwrap_or_default();
    if color == ColorType::Indexed {
        let colors = reader.info().palette.as_deref().unwrap_or_default().as_chunks::<3>().0;
        let alphas = transparent.iter().copied().chain(std::iter::repeat(u8::MAX));
        let colors = colors.iter().zip(alphas).map(|(&[r, g, b], a)| [r, g, b, a].map(f64::from));
        layout = Layout::new(layout.sample, Model::palette(colors, 255.0), Alpha::None);
    } else if let (ColorType::Grayscale, Some(&clear)) = (color, transparent.last()) {
        let white = layout.full_scale;
        let luma =
            |value: u8| if value == clear { 255.0 } else { f64::from(value) * 255.0 / white };
        layout.model = Model::Palette((0..=white as u8).map(luma).collect());
    }
    layout
}
