//! The form in which decoders hand over an image: rows of luma, top to bottom.

use crate::error::Result;

/// One row of luma on the scale of 0 to 255, in the most compact form that keeps its values.
#[derive(Clone, Copy)]
pub(crate) enum Row<'a> {
    /// Eight pixels a byte, the first in the top bit, and the luma of a 0 and of a 1.
    Bits(&'a [u8], [f64; 2]),
    Bytes(&'a [u8]),
    /// Unrounded. Signed and float images can go off the scale.
    Floats(&'a [f64]),
}

/// Takes an image one row at a time.
pub(crate) trait RowSink {
    /// Called once, before the rows. `full_scale` is the stored value of white.
    fn start(&mut self, width: u32, height: u32, full_scale: f64) -> Result<()>;

    fn row(&mut self, row: Row<'_>) -> Result<()>;
}

impl Row<'_> {
    /// Calls `visit(luma, pixels)` so that each of the row's pixels is counted once.
    #[inline]
    pub(super) fn tally(self, width: u32, mut visit: impl FnMut(f64, u64)) {
        match self {
            Self::Bits(bits, shades) => {
                let (whole, tail) = bits.split_at(width as usize / 8);
                let last = tail.first().map_or(0, |byte| byte & !(0xff >> (width % 8)));
                let ones: u64 =
                    whole.iter().chain([&last]).map(|byte| u64::from(byte.count_ones())).sum();
                for (luma, pixels) in shades.into_iter().zip([u64::from(width) - ones, ones]) {
                    if pixels > 0 {
                        visit(luma, pixels);
                    }
                }
            }
            Self::Bytes(bytes) => bytes.iter().for_each(|&luma| visit(luma.into(), 1)),
            Self::Floats(floats) => floats.iter().for_each(|&luma| visit(luma, 1)),
        }
    }
}

/// The least and greatest luma seen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub(super) min: f64,
    pub(super) max: f64,
}

impl Range {
    pub(super) const EMPTY: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY };

    #[inline]
    pub(super) fn add(&mut self, luma: f64) {
        if luma < self.min {
            self.min = luma;
        }
        if luma > self.max {
            self.max = luma;
        }
    }

    pub(super) fn add_row(&mut self, row: Row<'_>, width: u32) {
        if let Row::Bytes(bytes) = row {
            let (min, max) =
                bytes.iter().fold((u8::MAX, 0), |(min, max), &b| (min.min(b), max.max(b)));
            self.add(min.into());
            self.add(max.into());
        } else {
            row.tally(width, |luma, _| self.add(luma));
        }
    }
}
