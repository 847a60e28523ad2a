//! The levels above the tiles, merged as rows of tiles arrive, in memory that follows the nodes.

use super::tile::TILE_LEVEL;
use crate::error::Result;
use crate::limits::Limits;
use crate::tree::{Draft, Part, Quadtree};

pub(super) struct Pyramid {
    pub(super) draft: Draft,
    /// For each level from the tiles' up, a row that waits for the row below it, or nothing.
    waiting: Vec<Vec<Part>>,
}

impl Pyramid {
    pub(super) fn new(width: u32, height: u32, limits: Limits) -> Self {
        let levels = Draft::top(width, height).level().saturating_sub(TILE_LEVEL) + 1;
        Self { draft: Draft::new(limits), waiting: vec![Vec::new(); levels.into()] }
    }

    /// Adds the next row of parts, `level` levels above the tiles.
    pub(super) fn push(&mut self, mut level: usize, mut row: Vec<Part>) -> Result<()> {
        while !self.waiting[level].is_empty() {
            row = self.merge(level, &row)?;
            level += 1;
        }
        self.waiting[level] = row;
        Ok(())
    }

    /// The fathers of the row waiting at `level` and of `lower`. What is missing is padding.
    fn merge(&mut self, level: usize, lower: &[Part]) -> Result<Vec<Part>> {
        let upper = std::mem::take(&mut self.waiting[level]);
        let at = |row: &[Part], x: usize| row.get(x).copied().unwrap_or(Part::WHITE);
        let sons = |x: usize| [at(&upper, x), at(&upper, x + 1), at(lower, x), at(lower, x + 1)];
        (0..upper.len()).step_by(2).map(|x| self.draft.join(sons(x))).collect()
    }

    /// The tree, once every row of tiles is in.
    pub(super) fn finish(mut self, width: u32, height: u32) -> Result<Quadtree> {
        let top = self.waiting.len() - 1;
        for level in 0..top {
            if !self.waiting[level].is_empty() {
                let row = self.merge(level, &[])?;
                self.push(level + 1, row)?;
            }
        }
        // An image smaller than a tile is the tile's NW son, or a NW son of that.
        let above = Draft::top(width, height).level()..TILE_LEVEL;
        let root = above.fold(self.waiting[top][0], |part, _| self.draft.sons(part)[0]);
        self.draft.finish(width, height, root)
    }
}
