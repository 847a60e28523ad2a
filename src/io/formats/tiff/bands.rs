//! Puts strips and tiles together into rows. A *band* is one strip or one row of tiles.

use std::ops::Range;
use std::sync::Arc;

use super::ahead::Chunks;
use super::chunk::{Chunk, Reader};
use super::codec::Codec;
use super::directory::File;
use super::page::Page;
use super::ycbcr::{AsRgb, neutral};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::io::formats::decoder::Request;
use crate::limits::{Limits, zeroed};
use crate::sample::RowSink;
use crate::sample::pack::{get_bits, put_bits};

/// GDAL leaves out the chunks that have no data, or only zeros.
const SPARSE: (u64, u64) = (0, 0);

pub(super) fn send(
    file: &mut File<'_, '_>,
    page: &Arc<Page>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<()> {
    match page.is_ycbcr {
        true => {
            send_stored(file, page, request.limits, &mut AsRgb::new(sink, page.width, &page.layout))
        }
        false => send_stored(file, page, request.limits, sink),
    }
}

fn send_stored(
    file: &mut File<'_, '_>,
    page: &Arc<Page>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<()> {
    let layout = &page.layout;
    check_waste(page, file.len, limits)?;
    let missing = layout.nodata.and_then(|value| layout.sample.raw_of(value));
    let blank = blank_row(page, missing.unwrap_or(0))?;
    let across = page.width.div_ceil(page.chunk_width) as usize;
    // A band of one chunk is passed on row by row.
    let is_held = across > 1 || planes(page).len() > 1;
    let held_rows = if is_held { page.chunk_height.min(page.height) } else { 1 };
    let band_bytes = blank.len() as u64 * u64::from(held_rows);
    limits.check(Limit::DecoderBytes, band_bytes)?;
    let mut band: Vec<u8> = zeroed(band_bytes)?;

    let parts =
        || planes(page).flat_map(move |plane| (0..across).map(move |column| (plane, column)));
    let bands = 0..page.height.div_ceil(page.chunk_height);
    let plan =
        bands.clone().flat_map(|band| parts().filter_map(move |part| chunk(page, band, part)));
    let reader = Reader {
        page: page.clone(),
        limits,
        big_endian: file.big_endian,
        row: Vec::new(),
        missing,
    };
    let mut chunks = Chunks::new(reader, plan, band_bytes);

    sink.start(page.width, page.height, page.sent_layout())?;
    for number in bands {
        let rows = page.chunk_height.min(page.height - number * page.chunk_height);
        let is_sparse = |part| chunk(page, number, part).is_none();
        if parts().all(is_sparse) {
            (0..rows).try_for_each(|_| sink.row(&blank))?;
            continue;
        }
        if parts().any(is_sparse) {
            band.chunks_exact_mut(blank.len()).for_each(|row| row.copy_from_slice(&blank));
        }
        for (plane, column) in parts().filter(|&part| !is_sparse(part)) {
            let left = column as u32 * page.chunk_width;
            let columns = left..left + page.chunk_width.min(page.width - left);
            let mut y = 0;
            chunks.read(file, &mut |stored| {
                if !is_held && layout.held.len() == page.chunk_channels() {
                    return sink.row(stored);
                }
                let row = &mut band[y * blank.len()..][..blank.len()];
                place(page, stored, plane, &columns, row);
                y += usize::from(is_held);
                if is_held { Ok(()) } else { sink.row(row) }
            })?;
        }
        let held = band.chunks_exact(blank.len()).take(if is_held { rows as usize } else { 0 });
        held.into_iter().try_for_each(|row| sink.row(row))?;
    }
    Ok(())
}

/// The chunk of a band in one plane and column, unless it is sparse.
fn chunk(page: &Page, band: u32, (plane, column): (usize, usize)) -> Option<Chunk> {
    let first = band as usize * page.width.div_ceil(page.chunk_width) as usize;
    let (offset, len) = page.chunks[plane * (page.chunks.len() / page.planes) + first + column];
    let columns = page.chunk_width.min(page.width - column as u32 * page.chunk_width);
    let rows = page.chunk_height.min(page.height - band * page.chunk_height);
    ((offset, len) != SPARSE).then_some(Chunk { offset, len, columns, rows })
}

/// The planes that hold a channel that is wanted.
fn planes(page: &Page) -> Range<usize> {
    if page.planes == 1 { 0..1 } else { page.layout.held.clone() }
}

/// A row whose every sample has the bits `raw`, once it is RGB if it is YCbCr.
fn blank_row(page: &Page, raw: u64) -> Result<Vec<u8>> {
    let layout = &page.layout;
    let mut row = zeroed(layout.row_bytes(page.width))?;
    let mut pixel = vec![raw; layout.held.len()];
    if page.is_ycbcr {
        pixel[1..3].fill(layout.sample.nearest(neutral(layout.full_scale)));
    }
    if pixel.iter().any(|&raw| raw != 0) {
        let raws = pixel.iter().cycle().take(page.width as usize * pixel.len());
        raws.enumerate().for_each(|(place, &raw)| layout.put(&mut row, place, raw));
    }
    Ok(row)
}

/// Copies the wanted channels of one row of a chunk into `columns` of a row of the image.
fn place(page: &Page, stored: &[u8], plane: usize, columns: &Range<u32>, row: &mut [u8]) {
    let (held, bits) = (&page.layout.held, usize::from(page.layout.sample.bits()));
    let (from_step, to_step) = (page.chunk_channels() * bits, held.len() * bits);
    // In bits: where the wanted part of a pixel is, where it goes, and how long it is.
    let (from, to, len) = match page.planes {
        1 => (held.start * bits, 0, to_step),
        _ => (0, (plane - held.start) * bits, bits),
    };
    let to = to + columns.start as usize * to_step;
    if len == from_step && len == to_step {
        return copy_bits(stored, 0, row, to, len * columns.len());
    }
    for x in 0..columns.len() {
        copy_bits(stored, from + x * from_step, row, to + x * to_step, len);
    }
}

#[inline]
fn copy_bits(source: &[u8], from: usize, target: &mut [u8], to: usize, len: usize) {
    let bytes = if (from | to).is_multiple_of(8) { len / 8 } else { 0 };
    target[to / 8..][..bytes].copy_from_slice(&source[from / 8..][..bytes]);
    for done in (8 * bytes..len).step_by(64) {
        let count = 64.min(len - done);
        put_bits(target, to + done, count, get_bits(source, from + done, count));
    }
}

/// Bounds the work on samples that are decoded and dropped: those past the image's edge, and those
/// of unused channels. Chunks may share their data, so the file's size alone does not bound it.
fn check_waste(page: &Page, file_bytes: u64, limits: Limits) -> Result<()> {
    /// More than LZW or Deflate can make of one byte.
    const RATIO: u128 = 4096;
    /// What a wasted byte counts against the limit. The default then allows 256 MiB.
    const PIXELS_PER_BYTE: u128 = 1024;
    let (tables, rows) = match &page.codec {
        Codec::Jpeg(tables) => (tables.len(), page.chunk_height.min(1 << 16)),
        Codec::Zstandard | Codec::Lerc(_) => (0, page.chunk_height.min(page.height.max(1 << 12))),
        _ => (0, page.chunk_height.min(page.height)),
    };
    let decoded = u128::from(page.chunk_row_bytes()) * u128::from(rows) + tables as u128;
    let per_plane = page.chunks.len() / page.planes;
    let read = &page.chunks[planes(page).start * per_plane..planes(page).end * per_plane];
    let read = read.iter().filter(|&&chunk| chunk != SPARSE);
    let work: u128 = read.map(|&(_, len)| decoded + 16 * u128::from(len)).sum();
    let wanted = u128::from(page.layout.row_bytes(page.width)) * u128::from(page.height);
    let waste = work.saturating_sub(16 * wanted + RATIO * u128::from(file_bytes) + (1 << 24));
    if waste * PIXELS_PER_BYTE <= limits.get(Limit::Pixels).into()
        || limits.get(Limit::Pixels) == u64::MAX
    {
        return Ok(());
    }
    let message = format!(
        "the strips or tiles decode to {work} bytes for an image of {wanted}, which passes the limit \
         on pixels; raise it to {} with --max-pixels or Limits::max_pixels",
        (waste * PIXELS_PER_BYTE).min(u64::MAX.into())
    );
    Err(Error::new(ErrorKind::LimitExceeded(Limit::Pixels), message))
}
