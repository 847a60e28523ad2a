//! Thresholds rows as they come, and builds their tree.

use std::fmt;

use super::strip::Strip;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::sample::{Layout, Rule, Sample, Selection, Selector, Threshold, pack};
use crate::tree::Quadtree;

/// Builds a tree from rows given one at a time, top to bottom.
///
/// It holds 64 rows of bits and a few bytes for each GRAY node, so the image never has to fit in
/// memory.
///
/// ```
/// use quadmask::{Quadtree, RowBuilder, Threshold};
///
/// let mut builder = RowBuilder::new(3, 2, Threshold::default())?;
/// builder.push_bytes(&[0, 255, 255])?;
/// builder.push_bits(&[0b0100_0000])?;
/// assert_eq!(builder.finish()?, Quadtree::from_fn(3, 2, |x, y| x == y)?);
/// # Ok::<(), quadmask::Error>(())
/// ```
pub struct RowBuilder {
    strip: Strip,
    selector: Selector,
    threshold: Threshold,
    limits: Limits,
    /// Set once a row has been lost to an error.
    failed: bool,
}

impl RowBuilder {
    /// Creates a builder for an image of this size, with the default [`Limits`].
    ///
    /// # Errors
    /// If the size is invalid or past a limit, or the threshold is Otsu's, which needs the whole
    /// image before its first row.
    pub fn new(width: u32, height: u32, threshold: Threshold) -> Result<Self> {
        Self::with_limits(width, height, threshold, Limits::default())
    }

    /// Creates a builder for an image of this size, with the given [`Limits`].
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_limits(
        width: u32,
        height: u32,
        threshold: Threshold,
        limits: Limits,
    ) -> Result<Self> {
        if threshold.is_otsu() {
            return Err(Error::argument(
                "Otsu's threshold needs the whole image first; give a RowBuilder a fixed level",
            ));
        }
        let (strip, gray) = (Strip::new(width, height, limits)?, Sample::Unsigned(8));
        let selection = Selection::from(Rule::Threshold(threshold));
        let selector = Selector::new(width, Layout::with_channels(gray, 1), &selection, None)?;
        Ok(Self { strip, selector, threshold, limits, failed: false })
    }

    /// Adds a row with one byte of luma for each pixel.
    ///
    /// # Errors
    /// If the row's length is not the width, all rows have already been added, or the tree exceeds the node limit.
    pub fn push_bytes(&mut self, row: &[u8]) -> Result<()> {
        self.check_row(row, self.strip.width)?;
        self.strip
            .push(|words| self.selector.select(row, words))
            .inspect_err(|_| self.failed = true)
    }

    /// Adds a row with eight pixels in each byte, the first in the top bit.
    ///
    /// As in a PBM file, a set bit is BLACK and the spare bits of the last byte are ignored. Of
    /// the threshold, only its inversion applies.
    ///
    /// # Errors
    /// As for [`push_bytes`](Self::push_bytes); the length must be the width over 8, rounded up.
    pub fn push_bits(&mut self, row: &[u8]) -> Result<()> {
        self.check_row(row, self.strip.width.div_ceil(8))?;
        self.selector.drop_guard();
        let black = [self.threshold.inverted, !self.threshold.inverted];
        let fill = |words: &mut [u64]| {
            pack::bits(row, black, words);
            Ok(())
        };
        self.strip.push(fill).inspect_err(|_| self.failed = true)
    }

    /// Finishes the image and returns its tree.
    ///
    /// # Errors
    /// If rows are missing, the tree exceeds the node limit, or the default [`Threshold`] refuses the image because all
    /// its values are low.
    pub fn finish(self) -> Result<Quadtree> {
        self.check_not_failed()?;
        let (rows, height) = (self.strip.rows, self.strip.height);
        if rows < height {
            return Err(Error::argument(format!(
                "only {rows} of {height} rows came; push the rest"
            )));
        }
        self.selector.finish(&Rule::Threshold(self.threshold).into())?;
        Ok(self.strip.finish()?.with_limits(self.limits))
    }

    fn check_row(&self, row: &[u8], expected: u32) -> Result<()> {
        let (y, found) = (self.strip.rows, row.len());
        if found != expected as usize {
            let message = format!("row {y} has {found} bytes; give exactly {expected}");
            return Err(Error::argument(message));
        }
        self.check_not_failed()?;
        if y == self.strip.height {
            return Err(Error::argument(format!("all {y} rows are in; call finish")));
        }
        Ok(())
    }

    fn check_not_failed(&self) -> Result<()> {
        if self.failed {
            return Err(Error::argument("an earlier row failed; start a new RowBuilder"));
        }
        Ok(())
    }
}

impl fmt::Debug for RowBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowBuilder")
            .field("width", &self.strip.width)
            .field("height", &self.strip.height)
            .field("rows", &self.strip.rows)
            .finish_non_exhaustive()
    }
}
