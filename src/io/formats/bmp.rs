//! BMP, decoded whole. With a palette, its stored values are the indexes.

use std::io::{Cursor, Read, Seek};

use image::codecs::bmp::BmpDecoder;

use super::decoder::{Decoded, Request};
use super::stream::{Input, remaining};
use super::whole::{Codec, Whole};
use crate::error::Result;
use crate::memory::zeroed;
use crate::sample::{Alpha, Layout, Model, RowSink, Sample};

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    request.page_index(1)?;
    let codec = Codec("BMP", request.limits);
    let palette = codec.open(BmpDecoder::new(&mut *input))?.get_palette().map(<[_]>::to_vec);
    input.rewind()?;
    let indexed = palette.map(|palette| read_indexes(input, codec, &palette)).transpose()?;
    input.rewind()?;
    match indexed.flatten() {
        Some(image) => image.send(sink)?,
        None => codec.read(codec.open(BmpDecoder::new(input))?)?.send(sink)?,
    }
    Ok(Decoded::upright(1))
}

/// The `image` crate gives only colors, so it is shown a palette whose reds are the indexes.
/// Gives `None` if the palette is not where it should be.
fn read_indexes(input: &mut Input<'_>, codec: Codec, palette: &[[u8; 3]]) -> Result<Option<Whole>> {
    let mut file: Vec<u8> = zeroed(remaining(input)?)?;
    input.read_exact(&mut file)?;
    let field = |at: usize| u32::from_le_bytes([0, 1, 2, 3].map(|i| file[at + i])) as usize;
    let (pixels_start, header_len) = (field(10), field(14));
    let Some(entries) = file.get_mut(14 + header_len..pixels_start) else { return Ok(None) };
    let entry_len = if header_len == 12 { 3 } else { 4 };
    for (entry, index) in entries.chunks_exact_mut(entry_len).zip(0..=255) {
        entry[..3].copy_from_slice(&[255, 255, index]);
    }
    let decoder = codec.open(BmpDecoder::new(Cursor::new(file)))?;
    let mut shown = decoder.get_palette().unwrap_or_default().iter().zip(0..=255);
    if !shown.all(|(&color, index)| color == [index, 255, 255] || color == [0; 3]) {
        return Ok(None);
    }
    let image = codec.read(decoder)?;
    // Pixels that run-length data skips, or whose index is past the palette, are black.
    let black = palette.iter().position(|&color| color == [0; 3]).map(|index| index as u8);
    let pixels = image.stored.chunks_exact(image.layout.channels);
    let indexes = pixels.map(|pixel| if pixel[1] == 255 { Some(pixel[0]) } else { black });
    let model = Model::palette(palette.iter().map(|&[r, g, b]| [r, g, b, 255]));
    let layout = Layout::new(Sample::Unsigned(8), model, Alpha::None);
    Ok(indexes.collect::<Option<_>>().map(|stored| Whole { size: image.size, layout, stored }))
}
