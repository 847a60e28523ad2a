//! WebP, decoded whole.

use std::io::{Read, Seek};

use image::ImageDecoder;
use image::codecs::webp::WebPDecoder;

use super::decoder::{Decoded, Request};
use super::frames;
use super::stream::{Input, remaining, seek_to};
use super::whole::Codec;
use crate::error::{Error, Result};
use crate::sample::RowSink;

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    // The decoder makes up the last pixels of a cut file, so the length is checked here.
    let (_, len) = chunk_header(input)?;
    if remaining(input)? < len {
        return Err(Error::truncated());
    }
    let (mut at, mut pages, mut is_lossy) = (12, 0_u32, false);
    while at <= len {
        seek_to(input, at)?;
        let (name, len) = chunk_header(input)?;
        pages += u32::from(&name == b"ANMF");
        is_lossy |= &name == b"VP8 ";
        at += 8 + len.next_multiple_of(2);
    }
    let (pages, codec) = (pages.max(1), Codec("WebP", request.limits));
    let index = request.page_index(pages)?;
    input.rewind()?;
    let mut decoder = codec.open(WebPDecoder::new(input))?;
    let (exif, size) =
        (decoder.exif_metadata().map_err(|e| codec.failure(e))?, decoder.dimensions());
    let mut image = match index {
        0 => codec.read(decoder)?,
        _ => frames::nth(codec, decoder, size, index)?,
    };
    image.layout.is_lossy = is_lossy;
    image.send(sink)?;
    Ok(Decoded::upright(pages).with_exif(exif.as_deref()))
}

fn chunk_header(input: &mut Input<'_>) -> Result<([u8; 4], u64)> {
    let mut header = [[0; 4]; 2];
    input.read_exact(header.as_flattened_mut())?;
    Ok((header[0], u32::from_le_bytes(header[1]).into()))
}
