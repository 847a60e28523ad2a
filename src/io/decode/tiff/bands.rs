//! Puts strips and tiles together into rows. A *band* is one strip or one row of tiles.

use std::io::Read;

use tiff::decoder::ChunkType;

use super::page::{Codec, Page};
use super::{Decoder, damaged, failure, fax, unsupported};
use crate::error::{Limit, Result};
use crate::limits::{Limits, zeroed};
use crate::raster::Feed;

pub(super) fn send(
    decoder: &mut Decoder<'_, '_>,
    page: &Page,
    limits: Limits,
    feed: &mut Feed<'_>,
) -> Result<()> {
    let (chunk_width, chunk_height) = decoder.chunk_dimensions();
    let (across, down) = (page.width.div_ceil(chunk_width), page.height.div_ceil(chunk_height));
    let plane_bits =
        u64::from(page.layout.sample.bits()) * (page.layout.channels / page.planes) as u64;
    let plane_bytes = |width: u32| (u64::from(width) * plane_bits).div_ceil(8);
    if across > 1 && !(u64::from(chunk_width) * plane_bits).is_multiple_of(8) {
        return Err(unsupported("tiles that are not a whole number of bytes wide"));
    }
    let row_bytes = page.layout.row_bytes(page.width);
    // The `tiff` crate may hold one row of a tile with its padding.
    limits.check(Limit::DecoderBytes, row_bytes.max(plane_bytes(chunk_width)))?;
    let mut row: Vec<u8> = zeroed(row_bytes)?;
    let rows_in = |band: u32| chunk_height.min(page.height - band * chunk_height);

    if page.codec != Codec::Other && across == 1 {
        for (band, &chunk) in (0..down).zip(&page.chunks) {
            stream(decoder, page.codec, chunk, chunk_width, rows_in(band), &mut row, |row| {
                feed.push(row)
            })?;
        }
        return Ok(());
    }

    let widths = || (0..across).map(|column| chunk_width.min(page.width - column * chunk_width));
    // In planes after the first, the `tiff` crate also gives the padding below the last tiles.
    let held_rows = if page.planes > 1 && decoder.get_chunk_type() == ChunkType::Tile {
        chunk_height
    } else {
        rows_in(0)
    };
    let band_bytes = row_bytes.saturating_mul(held_rows.into());
    limits.check(Limit::DecoderBytes, band_bytes)?;
    let mut band_buffer: Vec<u8> = zeroed(band_bytes)?;
    for band in 0..down {
        let rows = rows_in(band) as usize;
        // For each chunk: its plane, where its rows go in that plane's row, and its decoded rows.
        let mut pieces: Vec<(usize, usize, &[u8])> = Vec::new();
        let mut free = &mut band_buffer[..];
        for plane in 0..page.planes {
            for (column, width) in (0..across).zip(widths()) {
                let len = plane_bytes(width) as usize;
                let (buffer, rest) = free.split_at_mut(len * held_rows as usize);
                let index = (plane as u32 * down + band) * across + column;
                read_chunk(decoder, page, index, rows, len, buffer)?;
                pieces.push((
                    plane,
                    plane_bytes(column * chunk_width) as usize,
                    &buffer[..len * rows],
                ));
                free = rest;
            }
        }
        for y in 0..rows {
            for &(plane, start, buffer) in &pieces {
                let len = buffer.len() / rows;
                place(&buffer[y * len..][..len], &mut row[start * page.planes..], plane, page);
            }
            feed.push(&row)?;
        }
    }
    Ok(())
}

/// Copies one plane's samples into a row of whole pixels.
fn place(samples: &[u8], row: &mut [u8], plane: usize, page: &Page) {
    if page.planes == 1 {
        return row[..samples.len()].copy_from_slice(samples);
    }
    let size = usize::from(page.layout.sample.bits() / 8);
    for (sample, pixel) in samples.chunks(size).zip(row.chunks_mut(size * page.planes)) {
        pixel[plane * size..][..size].copy_from_slice(sample);
    }
}

/// Decodes one strip or tile, without its padding, into `buffer`.
fn read_chunk(
    decoder: &mut Decoder<'_, '_>,
    page: &Page,
    index: u32,
    rows: usize,
    row_bytes: usize,
    buffer: &mut [u8],
) -> Result<()> {
    let chunk = *page.chunks.get(index as usize).ok_or_else(|| damaged("a tile is missing"))?;
    if page.codec == Codec::Other && !is_sparse(chunk) {
        return decoder.read_chunk_bytes(index, buffer).map_err(failure);
    }
    let mut row = vec![0; row_bytes];
    let mut targets = buffer.chunks_exact_mut(row.len());
    stream(decoder, page.codec, chunk, decoder.chunk_dimensions().0, rows as u32, &mut row, |row| {
        if let Some(target) = targets.next() {
            target.copy_from_slice(row);
        }
        Ok(())
    })
}

/// GDAL leaves out chunks of zeros.
fn is_sparse(chunk: (u64, u64)) -> bool {
    chunk == (0, 0)
}

/// Reads a chunk that is stored `width` pixels wide into `row`, one row after another.
fn stream(
    decoder: &mut Decoder<'_, '_>,
    codec: Codec,
    chunk: (u64, u64),
    width: u32,
    rows: u32,
    row: &mut [u8],
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    if is_sparse(chunk) {
        row.fill(0);
        return (0..rows).try_for_each(|_| visit(row));
    }
    decoder.goto_offset_u64(chunk.0)?;
    let mut data = decoder.inner().take(chunk.1);
    match codec {
        Codec::Group3 => fax::group3(data, width, rows, row, visit),
        Codec::Group4 => fax::group4(data, width, rows, row, visit),
        Codec::Raw | Codec::Other => (0..rows).try_for_each(|_| {
            data.read_exact(row)?;
            visit(row)
        }),
    }
}
