//! Otsu's method: the cut that makes the variance between the two classes greatest.

use super::rows::Range;
use super::threshold::Cut;
use super::{Row, RowSink};
use crate::error::Result;

/// With this many steps from 0 to 255, every 8-bit and 16-bit value has a bin to itself.
const STEPS: usize = 65535;

/// The cut for the image that `scan` sends, or `None` if it has only one value.
pub(super) fn find_cut(
    scan: &mut impl FnMut(&mut dyn RowSink) -> Result<()>,
) -> Result<Option<Cut>> {
    let mut histogram = Histogram::over(Range { min: 0.0, max: 255.0 });
    scan(&mut histogram)?;
    let seen = histogram.seen;
    if seen.min >= seen.max {
        return Ok(None);
    }
    // Signed and float values can leave the scale, and 32-bit ones can crowd into a few bins.
    if seen.min < 0.0 || seen.max > 255.0 || seen.max - seen.min < 1.0 {
        histogram = Histogram::over(seen);
        scan(&mut histogram)?;
    }
    Ok(histogram.best_cut())
}

struct Histogram {
    first: f64,
    bins_per_luma: f64,
    bins: Vec<u64>,
    seen: Range,
    width: u32,
}

impl Histogram {
    fn over(range: Range) -> Self {
        let bins_per_luma = STEPS as f64 / (range.max - range.min);
        Self {
            first: range.min,
            bins_per_luma,
            bins: vec![0; STEPS + 1],
            seen: Range::EMPTY,
            width: 0,
        }
    }

    fn best_cut(&self) -> Option<Cut> {
        let bins = self.bins.iter().enumerate().filter(|&(_, &pixels)| pixels > 0);
        let bins = bins.map(|(bin, &pixels)| (bin as f64, pixels as f64));
        let (pixels, sum) =
            bins.clone().fold((0.0, 0.0), |(n, sum), (bin, count)| (n + count, sum + bin * count));
        let (mut dark, mut dark_sum, mut greatest, mut best) = (0.0, 0.0, 0.0, None);
        for (bin, count) in bins {
            dark += count;
            dark_sum += bin * count;
            let light = pixels - dark;
            let gap = (sum - dark_sum) / light - dark_sum / dark;
            if light > 0.0 && dark * light * gap * gap > greatest {
                greatest = dark * light * gap * gap;
                best = Some(bin);
            }
        }
        best.map(|bin| Cut::Below(self.first + (bin + 0.5) / self.bins_per_luma))
    }
}

impl RowSink for Histogram {
    fn start(&mut self, width: u32, _height: u32, _full_scale: f64) -> Result<()> {
        self.width = width;
        Ok(())
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        row.tally(self.width, |luma, pixels| {
            if luma.is_finite() {
                self.seen.add(luma);
                let bin = ((luma - self.first) * self.bins_per_luma + 0.5) as u32;
                self.bins[(bin as usize).min(STEPS)] += pixels;
            }
        });
        Ok(())
    }
}
