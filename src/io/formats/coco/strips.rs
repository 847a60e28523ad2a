//! Polygons whose edges cross so many columns that a list of the crossings would be larger than their pixels.
//!
//! They are filled a strip of rows at a time. Each crossing flips one bit, and a pixel is inside if the bits from
//! the top of its column down to it add up to an odd number.

use super::polygon::Polygon;
use crate::error::Result;
use crate::io::formats::json::Budget;
use crate::memory::zeroed;
use crate::sample::RowSink;

const STRIP_BYTES: usize = 1 << 22;

/// Whether strips are the better way. Each polygon costs a pass over the image's bits.
pub(super) fn are_better((width, height): (u32, u32), all: &[Polygon]) -> bool {
    /// A list of this many crossings takes a few dozen megabytes.
    const FEW: u128 = 1 << 20;
    /// Filling about this many pixels takes as long as sorting one crossing.
    const PIXELS_PER_CROSSING: u128 = 4096;
    let crossings: u128 = all.iter().map(|own| u128::from(own.crossing_count(width))).sum();
    let pixels = u128::from(width) * u128::from(height) * all.len() as u128;
    crossings > FEW.max(pixels / PIXELS_PER_CROSSING)
}

/// Sends the rows of the polygons' union to a sink that has been started.
pub(super) fn send(
    (width, height): (u32, u32),
    all: &[Polygon],
    budget: &Budget,
    sink: &mut dyn RowSink,
) -> Result<()> {
    let row_bytes = width.div_ceil(8) as usize;
    let rows = (STRIP_BYTES / row_bytes).clamp(1, height as usize);
    budget.check((row_bytes * (2 * rows + all.len())) as u64)?;
    let strip = || zeroed::<u8>((rows * row_bytes) as u64);
    let (mut flips, mut union) = (strip()?, strip()?);
    // For each polygon, its row above the strip.
    let mut last_rows = zeroed::<u8>((all.len() * row_bytes) as u64)?;
    for top in (0..u64::from(height)).step_by(rows) {
        let wanted = top..u64::from(height).min(top + rows as u64);
        union.fill(0);
        for (polygon, inside) in all.iter().zip(last_rows.chunks_mut(row_bytes)) {
            flips.fill(0);
            polygon.for_each_crossing((width, height), wanted.clone(), |x, y| {
                flips[(y - top) as usize * row_bytes + x as usize / 8] ^= 0x80 >> (x % 8);
                Ok(())
            })?;
            for (flips, row) in flips.chunks(row_bytes).zip(union.chunks_mut(row_bytes)) {
                for ((inside, flip), byte) in inside.iter_mut().zip(flips).zip(row) {
                    *inside ^= flip;
                    *byte |= *inside;
                }
            }
        }
        union.chunks(row_bytes).zip(wanted).try_for_each(|(row, _)| sink.row(row))?;
    }
    Ok(())
}
