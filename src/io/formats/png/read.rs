//! PNG. Rows stream in their stored form; an interlaced image or a later frame is held whole.

use std::io::Seek;

use image::codecs::png::PngDecoder;
use png::{BitDepth, ColorType, DecodingError, Info};

use crate::error::{Error, Limit, Result};
use crate::io::formats::decoder::{Decoded, Request};
use crate::io::formats::frames;
use crate::io::formats::stream::{Input, MAX_COMPRESSION, remaining};
use crate::io::formats::whole::Codec;
use crate::limits::check_size;
use crate::memory::zeroed;
use crate::sample::{Alpha, Layout, Model, RowSink, Sample, send_all};

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let limits = request.limits;
    let fail = |error: DecodingError| match error {
        DecodingError::IoError(error) => error.into(),
        DecodingError::LimitsExceeded => limits.exceeded(Limit::DecoderBytes, None),
        other => Error::corrupt("PNG", other),
    };
    let file_bytes = remaining(input)?;
    check_claimed_size(std::io::BufRead::fill_buf(input)?)?;
    let bytes = usize::try_from(limits.get(Limit::DecoderBytes)).unwrap_or(usize::MAX);
    let mut decoder = png::Decoder::new_with_limits(&mut *input, png::Limits { bytes });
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
    let mut reader = decoder.read_info().map_err(fail)?;
    if reader
        .info()
        .frame_control
        .is_some_and(|frame| (frame.width, frame.height) != (width, height))
    {
        return Err(Error::corrupt("PNG", "the first frame is not the image's size"));
    }
    let layout = layout(reader.info());
    // The default image is page 1, whether or not it is also the animation's first frame.
    let apart = u32::from(reader.info().frame_control.is_none());
    let frames = reader.info().animation_control.map_or(0, |control| control.num_frames);
    let pages = frames.saturating_add(apart).max(1);
    let decoded = Decoded::upright(pages);
    if let index @ 1.. = request.page_index(pages)? {
        let decoded = decoded.with_exif(reader.info().exif_metadata.as_deref());
        drop(reader);
        send_frame(input, Codec("PNG", limits), &layout, index - apart, sink)?;
        return Ok(decoded);
    }
    if reader.info().interlaced {
        let whole_bytes = layout.row_bytes(width).saturating_mul(height.into());
        limits.check(Limit::DecoderBytes, whole_bytes)?;
        let mut pixels = zeroed(whole_bytes)?;
        reader.next_frame(&mut pixels).map_err(fail)?;
        send_all(sink, (width, height), layout, &pixels)?;
    } else {
        sink.start(width, height, layout)?;
        while let Some(row) = reader.next_row().map_err(fail)? {
            sink.row(row.data())?;
        }
    }
    // This reaches the last checksums, and an EXIF chunk that follows the pixels.
    reader.finish().map_err(fail)?;
    Ok(decoded.with_exif(reader.info().exif_metadata.as_deref()))
}

fn send_frame(
    input: &mut Input<'_>,
    codec: Codec,
    layout: &Layout,
    index: u32,
    sink: &mut dyn RowSink,
) -> Result<()> {
    input.rewind()?;
    let decoder = codec.open(PngDecoder::new(input))?;
    let size = image::ImageDecoder::dimensions(&decoder);
    let animation = decoder.apng().map_err(|error| codec.failure(error))?;
    let frame = frames::nth(codec, animation, size, index)?;
    let palette: Vec<[u8; 4]> = match (&layout.model, layout.sample.bits()) {
        (Model::Palette(colors, _), _) => {
            colors.iter().map(|color| color.map(|c| c as u8)).collect()
        }
        (Model::Gray, bits @ ..=8) => {
            let grays = (0..=255).step_by(255 / ((1 << bits) - 1));
            grays.map(|gray| [gray, gray, gray, 255]).collect()
        }
        _ => Vec::new(),
    };
    frames::indexed(frame, &palette).send(sink)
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

fn layout(info: &Info<'_>) -> Layout {
    let sample = Sample::Unsigned(info.bit_depth as u8);
    let mut layout = Layout::with_channels(sample, info.color_type.samples());
    layout.big_endian = true;
    let transparent = info.trns.as_deref().unwrap_or_default();
    if info.color_type == ColorType::Indexed {
        let colors = info.palette.as_deref().unwrap_or_default().as_chunks::<3>().0;
        let alphas = transparent.iter().copied().chain(std::iter::repeat(u8::MAX));
        layout.model =
            Model::palette(colors.iter().zip(alphas).map(|(&[r, g, b], a)| [r, g, b, a]));
    } else if layout.alpha == Alpha::None && !transparent.is_empty() {
        // The decoder keeps one byte of each sample of the transparent color, or two of 16 bits.
        let mut samples =
            transparent.chunks(if info.bit_depth == BitDepth::Sixteen { 2 } else { 1 });
        let number = |bytes: &[u8]| bytes.iter().fold(0, |all, &byte| all << 8 | u64::from(byte));
        layout.alpha = Alpha::Keyed([(); 3].map(|()| samples.next().map_or(0, number)));
    }
    layout
}
