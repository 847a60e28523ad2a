//! The rows of a mask band, which is kept as a tree.

use super::pack::paint;
use crate::error::Result;
use crate::memory::zeroed;
use crate::tree::{Quadtree, Runs};

/// Gives a tree's rows as bits, each when it is asked for.
pub(super) struct RowPainter {
    runs: Runs,
    /// The next row.
    y: u32,
    bits: Vec<u8>,
}

impl RowPainter {
    pub(super) fn new(tree: &Quadtree) -> Result<Self> {
        Ok(Self { runs: Runs::of(tree)?, y: 0, bits: zeroed(tree.width().div_ceil(8).into())? })
    }

    pub(super) fn advance(&mut self) {
        paint(self.runs.band(self.runs.band_at(self.y)).1, &mut self.bits);
        self.y += 1;
    }

    pub(super) fn row(&self) -> &[u8] {
        &self.bits
    }
}
