//! Puts strips and tiles together into rows. A *band* is one strip or one row of tiles.

use std::io::Read;

use super::page::{Codec, Page};
use super::{Decoder, damaged, failure, fax, unsupported};
use crate::error::{ErrorKind, Limit, Result};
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
    let chunk_row_bits = u64::from(chunk_width) * plane_bits;
    if across > 1 && !chunk_row_bits.is_multiple_of(8) {
        return Err(unsupported("tiles that are not a whole number of bytes wide"));
    }
    // Rows keep the padding of the last tile, which `feed` ignores.
    let row_bytes = chunk_row_bits.div_ceil(8) * u64::from(across) * page.planes as u64;
    limits.check(Limit::DecoderBytes, row_bytes)?;
    let mut row: Vec<u8> = zeroed(row_bytes)?;
    let rows_in = |band: u32| chunk_height.min(page.height - band * chunk_height);

    if page.codec != Codec::Other && across == 1 {
        for (band, &chunk) in (0..down).zip(&page.chunks) {
            stream(decoder, page.codec, chunk, rows_in(band), &mut row, |row| feed.push(row))?;
        }
        return Ok(());
    }

    let held_rows = decoder.chunk_data_dimensions(0).1 as usize;
    let band_bytes = row_bytes.saturating_mul(held_rows as u64);
    limits.check(Limit::DecoderBytes, band_bytes)?;
    if page.codec == Codec::Other {
        // Some codecs copy a stored chunk whole, and noise is stored larger than it decodes.
        let largest = page.chunks.iter().map(|&(_, length)| length).max();
        limits.check(Limit::DecoderBytes, largest.unwrap_or(0))?;
    }
    let mut buffer: Vec<u8> = zeroed(band_bytes)?;
    let len = chunk_row_bits.div_ceil(8) as usize;
    let planes_and_columns =
        (0..page.planes).flat_map(|plane| (0..across).map(move |column| (plane, column)));
    for band in 0..down {
        for ((plane, column), chunk) in
            planes_and_columns.clone().zip(buffer.chunks_mut(len * held_rows))
        {
            let index = (plane as u32 * down + band) * across + column;
            read_chunk(decoder, page, index, rows_in(band), len, chunk)?;
        }
        for y in 0..rows_in(band) as usize {
            for ((plane, column), chunk) in
                planes_and_columns.clone().zip(buffer.chunks(len * held_rows))
            {
                place(
                    &chunk[y * len..][..len],
                    &mut row[column as usize * len * page.planes..],
                    plane,
                    page,
                );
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

/// Decodes at least `rows` rows of one strip or tile into `buffer`.
fn read_chunk(
    decoder: &mut Decoder<'_, '_>,
    page: &Page,
    index: u32,
    rows: u32,
    row_bytes: usize,
    buffer: &mut [u8],
) -> Result<()> {
    let chunk = *page.chunks.get(index as usize).ok_or_else(|| damaged("a tile is missing"))?;
    if page.codec == Codec::Other && !is_sparse(chunk) {
        // The chunk is known to lie within the file, so an early end is not a cut.
        return decoder.read_chunk_bytes(index, buffer).map_err(failure).map_err(
            |error| match error.kind() {
                ErrorKind::Truncated => damaged("a strip or tile has too few pixels"),
                _ => error,
            },
        );
    }
    let mut row = vec![0; row_bytes];
    let mut targets = buffer.chunks_exact_mut(row.len());
    stream(decoder, page.codec, chunk, rows, &mut row, |row| {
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

/// Reads a chunk into `row`, one row after another.
fn stream(
    decoder: &mut Decoder<'_, '_>,
    codec: Codec,
    chunk: (u64, u64),
    rows: u32,
    row: &mut [u8],
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    if is_sparse(chunk) {
        row.fill(0);
        return (0..rows).try_for_each(|_| visit(row));
    }
    decoder.goto_offset_u64(chunk.0)?;
    let width = decoder.chunk_dimensions().0;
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
