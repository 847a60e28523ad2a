//! Otsu's method: the cut that makes the variance between the two classes greatest.

use super::luma::Range;
use super::pixels::{Pixels, batches};
use super::threshold::Cut;
use super::{Layout, RowSink, View, pack};
use crate::error::Result;

/// With this many steps from 0 to 255, every 8-bit and 16-bit value has a bin to itself.
const STEPS: usize = 65535;

/// The cut for the image that `scan` sends, or `None` if it has only one value.
pub(crate) fn find_cut(
    view: View,
    scan: &mut impl FnMut(&mut dyn RowSink) -> Result<()>,
) -> Result<Option<Cut>> {
    let mut count = |range: Range| -> Result<Histogram> {
        let histogram = Histogram::over(range);
        let mut tally = Tally { view, width: 0, pixels: None, samples: [0; 256], histogram };
        scan(&mut tally)?;
        Ok(tally.finish())
    };
    let mut histogram = count(Range { min: 0.0, max: 255.0 })?;
    let seen = histogram.seen;
    if seen.min >= seen.max {
        return Ok(None);
    }
    // Signed and float values can leave the scale, and 32-bit ones can crowd into a few bins.
    if seen.min < 0.0 || seen.max > 255.0 || seen.max - seen.min < 1.0 {
        histogram = count(seen)?;
    }
    Ok(histogram.best_cut())
}

struct Histogram {
    first: f64,
    bins_per_luma: f64,
    bins: Vec<u64>,
    seen: Range,
}

impl Histogram {
    fn over(range: Range) -> Self {
        let bins_per_luma = STEPS as f64 / (range.max - range.min);
        Self { first: range.min, bins_per_luma, bins: vec![0; STEPS + 1], seen: Range::EMPTY }
    }

    /// Counts the loaded pixels that have data, the one at `i` as `weight(i)` pixels.
    #[inline]
    fn add(&mut self, pixels: &mut Pixels, weight: impl Fn(usize) -> u64) {
        pixels.find_lumas();
        for (i, &luma) in pixels.batch.lumas[..pixels.batch.len].iter().enumerate() {
            if luma.is_finite() && pixels.batch.present[i] && weight(i) > 0 {
                self.seen.add(luma);
                let bin = ((luma - self.first) * self.bins_per_luma + 0.5) as u32;
                self.bins[(bin as usize).min(STEPS)] += weight(i);
            }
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

/// One pass over the image.
struct Tally {
    view: View,
    width: u32,
    pixels: Option<Pixels>,
    /// How often each sample occurs, if the pixels are single bits or bytes.
    samples: [u64; 256],
    histogram: Histogram,
}

impl Tally {
    fn finish(mut self) -> Histogram {
        if let Some(pixels) = &mut self.pixels
            && let Some(len) = pixels.table_len()
        {
            pixels.load_table(len);
            self.histogram.add(pixels, |sample| self.samples[sample]);
        }
        self.histogram
    }
}

impl RowSink for Tally {
    fn start(&mut self, width: u32, _height: u32, layout: Layout) -> Result<()> {
        (self.width, self.pixels) = (width, Some(Pixels::new(layout, self.view)?));
        Ok(())
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        let pixels = self.pixels.as_mut().expect("`start` comes before the rows");
        pixels.start_row();
        if pixels.table_len().is_none() {
            for columns in batches(self.width) {
                pixels.load(stored, columns)?;
                self.histogram.add(pixels, |_| 1);
            }
        } else if pixels.layout.sample.bits() == 1 {
            let ones = pack::count_ones(stored, self.width);
            self.samples[0] += u64::from(self.width) - ones;
            self.samples[1] += ones;
        } else {
            stored[..self.width as usize].iter().for_each(|&b| self.samples[usize::from(b)] += 1);
        }
        Ok(())
    }
}
