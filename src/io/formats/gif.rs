//! GIF, decoded whole. Its stored values are palette indexes.

use std::io::{Read, Seek, SeekFrom};

use gif::{ColorOutput, DecodeOptions, DecodingError, Frame};
use image::ImageDecoder;
use image::codecs::gif::GifDecoder;

use super::decoder::{Decoded, Request};
use super::frames;
use super::stream::Input;
use super::whole::{Codec, Whole};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::memory::zeroed;
use crate::sample::{Alpha, Layout, Model, RowSink, Sample};

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    // The decoder calls a cut file damaged. A whole one ends with a semicolon.
    let mut last = [0];
    input.seek(SeekFrom::End(-1))?;
    input.read_exact(&mut last)?;
    let (frame, pages) = read(input, request).map_err(|error| match error.kind() {
        ErrorKind::Corrupt if last != *b";" => Error::truncated(),
        _ => error,
    })?;
    frame.send(sink)?;
    Ok(Decoded::upright(pages))
}

fn read(input: &mut Input<'_>, request: &Request) -> Result<(Whole, u32)> {
    let (codec, wanted) = (Codec("GIF", request.limits), request.page.unwrap_or(1));
    // A first pass counts the frames. A fault after the wanted one only ends the count.
    let mut decoder = open(input, true)?;
    let size = (u32::from(decoder.width()), u32::from(decoder.height()));
    let global = decoder.global_palette().unwrap_or_default().to_vec();
    let (mut pages, mut palette, mut is_whole) = (0, Vec::new(), false);
    loop {
        match decoder.next_frame_info() {
            Ok(Some(frame)) if pages + 1 == wanted => {
                palette = colors(frame, &global);
                is_whole = [frame.left, frame.top, frame.width, frame.height].map(u32::from)
                    == [0, 0, size.0, size.1];
            }
            Ok(Some(_)) => {}
            Err(error) if pages < wanted => return Err(failure(error)),
            Ok(None) if pages == 0 => return Err(Error::corrupt("GIF", "it has no image")),
            _ => break,
        }
        pages += 1;
    }
    let index = request.page_index(pages)?;
    if index == 0 && is_whole {
        request.limits.check_image(size.0, size.1)?;
        let pixels = u64::from(size.0) * u64::from(size.1);
        request.limits.check(Limit::DecoderBytes, pixels)?;
        let (mut decoder, mut stored) = (open(input, false)?, zeroed(pixels)?);
        decoder.next_frame_info().map_err(failure)?;
        decoder.read_into_buffer(&mut stored).map_err(failure)?;
        // An index past the palette shows nothing.
        if stored.iter().any(|&index| usize::from(index) >= palette.len()) {
            palette.resize(256, [0; 4]);
        }
        let layout = Layout::new(Sample::Unsigned(8), Model::palette(palette), Alpha::None);
        return Ok((Whole { size, layout, stored }, pages));
    }
    input.rewind()?;
    let animation = codec.open(GifDecoder::new(input))?;
    let size = animation.dimensions();
    let frame = frames::nth(codec, animation, size, index)?;
    // What a later frame leaves transparent shows the colors of the frames before it.
    Ok((frames::indexed(frame, &palette), pages))
}

fn open<'a, 'b>(input: &'a mut Input<'b>, skips: bool) -> Result<gif::Decoder<&'a mut Input<'b>>> {
    input.rewind()?;
    let mut options = DecodeOptions::new();
    options.set_color_output(ColorOutput::Indexed);
    options.skip_frame_decoding(skips);
    options.read_info(input).map_err(failure)
}

fn colors(frame: &Frame<'_>, global: &[u8]) -> Vec<[u8; 4]> {
    let rgb = frame.palette.as_deref().unwrap_or(global).as_chunks::<3>().0.iter().zip(0..=255);
    rgb.map(|(&[r, g, b], i)| [r, g, b, if frame.transparent == Some(i) { 0 } else { 255 }])
        .collect()
}

fn failure(error: DecodingError) -> Error {
    match error {
        DecodingError::Io(error) => error.into(),
        other => Error::corrupt("GIF", other),
    }
}
