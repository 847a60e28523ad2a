//! Thresholds rows as they come, and builds their tree.

use std::fmt;

use super::rows::Range;
use super::strip::Strip;
use super::threshold::{Cut, Rule};
use super::{Row, RowSink, Threshold, otsu, pack};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::tree::Quadtree;

/// Where the lowest sixteenth of the scale ends.
const LOW: f64 = 255.0 / 16.0;

/// Builds a tree from rows given one at a time, top to bottom.
///
/// It holds 64 rows of bits and one byte for each GRAY node, so the image never has to fit in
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
    cut: Cut,
    inverted: bool,
    /// The values so far, kept only while the default threshold's guard could still object.
    low_values: Option<Range>,
    full_scale: f64,
    /// Set once a row has been lost to an error.
    failed: bool,
}

impl RowBuilder {
    /// A builder for an image of this size, under the default [`Limits`].
    ///
    /// # Errors
    /// If the size is invalid or past a limit, or the threshold is Otsu's, which needs the whole
    /// image before its first row.
    pub fn new(width: u32, height: u32, threshold: Threshold) -> Result<Self> {
        Self::with_limits(width, height, threshold, Limits::default())
    }

    /// A builder under other limits.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_limits(
        width: u32,
        height: u32,
        threshold: Threshold,
        limits: Limits,
    ) -> Result<Self> {
        if threshold.rule == Rule::Otsu {
            return Err(Error::argument(
                "Otsu's threshold needs the whole image first; give a RowBuilder a fixed level",
            ));
        }
        Ok(Self::with_cut(Strip::new(width, height, limits)?, threshold, threshold.cut(), 255.0))
    }

    fn with_cut(strip: Strip, threshold: Threshold, cut: Cut, full_scale: f64) -> Self {
        let low_values = (threshold.rule == Rule::Guarded).then_some(Range::EMPTY);
        Self { strip, cut, inverted: threshold.inverted, low_values, full_scale, failed: false }
    }

    /// Adds a row with one byte of luma for each pixel.
    ///
    /// # Errors
    /// If the row's length is not the width, all rows are in, or the tree passes the node limit.
    pub fn push_bytes(&mut self, row: &[u8]) -> Result<()> {
        self.check_length(row, self.strip.width)?;
        self.push(Row::Bytes(row))
    }

    /// Adds a row with eight pixels in each byte, the first in the top bit.
    ///
    /// As in a PBM file, a set bit is BLACK and the spare bits of the last byte are ignored. Of
    /// the threshold, only its inversion applies.
    ///
    /// # Errors
    /// As for [`push_bytes`](Self::push_bytes); the length must be the width over 8, rounded up.
    pub fn push_bits(&mut self, row: &[u8]) -> Result<()> {
        self.check_length(row, self.strip.width.div_ceil(8))?;
        self.low_values = None;
        let black = [self.inverted, !self.inverted];
        self.push_words(|words| pack::bits(row, black, words))
    }

    /// The tree of the rows.
    ///
    /// # Errors
    /// If rows are missing, the tree passes the node limit, or the default threshold finds only
    /// low values (see [`Threshold`]).
    pub fn finish(self) -> Result<Quadtree> {
        self.check_not_failed()?;
        let (rows, height) = (self.strip.rows, self.strip.height);
        if rows < height {
            return Err(Error::argument(format!(
                "only {rows} of {height} rows came; push the rest"
            )));
        }
        match self.low_values {
            Some(range) if range.min < range.max => Err(ambiguous(range, self.full_scale)),
            _ => self.strip.finish(),
        }
    }

    fn check_length(&self, row: &[u8], expected: u32) -> Result<()> {
        if row.len() == expected as usize {
            return Ok(());
        }
        let (y, found) = (self.strip.rows, row.len());
        Err(Error::argument(format!("row {y} has {found} bytes; give exactly {expected}")))
    }

    fn check_not_failed(&self) -> Result<()> {
        if self.failed {
            return Err(Error::argument("an earlier row failed; start a new RowBuilder"));
        }
        Ok(())
    }

    fn push(&mut self, row: Row<'_>) -> Result<()> {
        let (cut, inverted) = (self.cut, self.inverted);
        let is_black = move |luma: f64| cut.is_black(luma) != inverted;
        self.push_words(|words| match (row, cut) {
            (Row::Bits(bits, shades), _) => pack::bits(bits, shades.map(is_black), words),
            (Row::Floats(floats), _) => pack::floats(floats, is_black, words),
            (Row::Bytes(bytes), Cut::Nonzero) => pack::bytes(bytes, 0, !inverted, words),
            (Row::Bytes(bytes), Cut::Below(..=0.0)) => {
                pack::bytes(bytes, u8::MAX, !inverted, words)
            }
            (Row::Bytes(bytes), Cut::Below(cut)) => {
                pack::bytes(bytes, (cut.ceil() - 1.0) as u8, inverted, words)
            }
        })?;
        if let Some(range) = &mut self.low_values {
            range.add_row(row, self.strip.width);
            // With two shades of which one is bright, the values cannot be both several and low.
            if range.max >= LOW || matches!(row, Row::Bits(_, [a, b]) if a.max(b) >= LOW) {
                self.low_values = None;
            }
        }
        Ok(())
    }

    fn push_words(&mut self, fill: impl FnOnce(&mut [u64])) -> Result<()> {
        self.check_not_failed()?;
        let height = self.strip.height;
        if self.strip.rows == height {
            return Err(Error::argument(format!("all {height} rows are in; call finish")));
        }
        self.strip.push(fill).inspect_err(|_| self.failed = true)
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

fn ambiguous(range: Range, full_scale: f64) -> Error {
    let [min, max] = [range.min, range.max].map(|luma| (luma * full_scale / 255.0) as f32);
    let advice = if min == 0.0 {
        "nonzero if they are labels, or otsu if they are brightness"
    } else {
        "otsu, or a level from 0 to 255"
    };
    let message = format!(
        "the values run only from {min} to {max} on a scale of 0 to {full_scale}, so the default \
         threshold would make every pixel one color; pass the threshold {advice}"
    );
    Error::new(ErrorKind::AmbiguousThreshold, message)
}

/// The tree of the image that `scan` sends to a sink. For Otsu's rule it is sent more than once.
pub(crate) fn build(
    threshold: Threshold,
    limits: Limits,
    mut scan: impl FnMut(&mut dyn RowSink) -> Result<()>,
) -> Result<Quadtree> {
    let found = if threshold.rule == Rule::Otsu { otsu::find_cut(&mut scan)? } else { None };
    let mut sink = Sink { threshold, cut: found.unwrap_or(threshold.cut()), limits, builder: None };
    scan(&mut sink)?;
    sink.builder.ok_or_else(Error::truncated)?.finish()
}

/// A `RowBuilder` that does not know the image's size yet.
struct Sink {
    threshold: Threshold,
    cut: Cut,
    limits: Limits,
    builder: Option<RowBuilder>,
}

impl RowSink for Sink {
    fn start(&mut self, width: u32, height: u32, full_scale: f64) -> Result<()> {
        let strip = Strip::new(width, height, self.limits)?;
        self.builder = Some(RowBuilder::with_cut(strip, self.threshold, self.cut, full_scale));
        Ok(())
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        self.builder.as_mut().expect("`start` comes before the rows").push(row)
    }
}
