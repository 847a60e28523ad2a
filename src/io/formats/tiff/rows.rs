//! The bits of a row: a blank one, and a chunk's part of one.

use std::ops::Range;

use super::page::Page;
use super::ycbcr::neutral;
use crate::error::Result;
use crate::memory::zeroed;
use crate::sample::pack::{get_bits, put_bits};

/// A row whose every sample has the bits `raw`, once it is RGB if it is YCbCr.
pub(super) fn blank_row(page: &Page, width: u32, raw: u64) -> Result<Vec<u8>> {
    let layout = &page.layout;
    let mut row = zeroed(layout.row_bytes(width))?;
    let mut pixel = vec![raw; layout.held.len()];
    if page.is_ycbcr {
        pixel[1..3].fill(layout.sample.nearest(neutral(layout.full_scale)));
    }
    if pixel.iter().any(|&raw| raw != 0) {
        let raws = pixel.iter().cycle().take(width as usize * pixel.len());
        raws.enumerate().for_each(|(place, &raw)| layout.put(&mut row, place, raw));
    }
    Ok(row)
}

/// Copies the wanted channels of one row of a chunk, from its pixel `first` on, into `columns` of a row of the image.
pub(super) fn place(
    page: &Page,
    (stored, first): (&[u8], u32),
    plane: usize,
    columns: &Range<u32>,
    row: &mut [u8],
) {
    let (held, bits) = (&page.layout.held, usize::from(page.layout.sample.bits()));
    let (from_step, to_step) = (page.chunk_channels() * bits, held.len() * bits);
    // In bits: where the wanted part of a pixel is, where it goes, and how long it is.
    let (from, to, len) = match page.planes {
        1 => (held.start * bits, 0, to_step),
        _ => (0, (plane - held.start) * bits, bits),
    };
    let (from, to) = (from + first as usize * from_step, to + columns.start as usize * to_step);
    if len == from_step && len == to_step {
        return copy_bits(stored, from, row, to, len * columns.len());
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
