//! From runs to a draft, by merging whole rows of parts, themselves in run-length form.

use super::Runs;
use crate::error::Result;
use crate::geometry::Block;
use crate::geometry::cell::{CELL_LEVEL, WEST};
use crate::tree::{Draft, Part, Quadtree};

/// Like parts side by side, and the column of blocks after the last. The last of a row never ends.
type Stretch = (Part, u32);

impl Runs {
    /// The tree of these runs, under the limit of the tree that they were made from.
    pub(crate) fn to_tree(&self, source: &Quadtree) -> Result<Quadtree> {
        source.derive(self.size(), |draft, root| self.draft(draft, root))
    }

    /// The part for the block `Draft::top`.
    pub(crate) fn draft(&self, draft: &mut Draft, root: Block) -> Result<Part> {
        let mut drafter =
            Drafter { runs: self, draft, band: 0, stack: Vec::new(), changes: Vec::new() };
        drafter.row(0, root.level())?;
        Ok(drafter.stack[0].0)
    }
}

struct Drafter<'a> {
    runs: &'a Runs,
    draft: &'a mut Draft,
    /// No band before this one is needed again.
    band: usize,
    /// The rows of parts that wait for the row below them.
    stack: Vec<Stretch>,
    /// For a row of cells: a column, then in four bits each how many rows above and below do not
    /// change there.
    changes: Vec<u64>,
}

impl Drafter<'_> {
    /// Pushes the parts of the blocks of `level` whose top is `y`.
    fn row(&mut self, y: u32, level: u8) -> Result<()> {
        while self.runs.band(self.band).0.end <= y {
            self.band += 1;
        }
        let (rows, edges) = self.runs.band(self.band);
        let (is_one_band, upper) = (rows.end - y >= 1 << level, self.stack.len());
        if is_one_band && edges.is_empty() {
            self.stack.push((Part::WHITE, u32::MAX));
            return Ok(());
        }
        if level == CELL_LEVEL {
            self.cells(y);
            return Ok(());
        }
        self.row(y, level - 1)?;
        let mut lower = upper;
        if !is_one_band {
            lower = self.stack.len();
            self.row(y + (1 << (level - 1)), level - 1)?;
        }
        let merged = self.stack.len();
        self.merge([upper, lower])?;
        self.stack.drain(upper..merged);
        Ok(())
    }

    /// Pushes the fathers of the two rows that start at these places.
    fn merge(&mut self, mut places: [usize; 2]) -> Result<()> {
        let (start, mut x) = (self.stack.len(), 0);
        while x < u32::MAX {
            let (mut sons, mut end) = ([Part::WHITE; 4], u32::MAX);
            for (place, sons) in places.iter_mut().zip(sons.chunks_exact_mut(2)) {
                *place += usize::from(self.stack[*place].1 <= 2 * x);
                let (west, west_end) = self.stack[*place];
                *place += usize::from(west_end <= 2 * x + 1);
                sons.copy_from_slice(&[west, self.stack[*place].0]);
                end = end.min(if west_end == u32::MAX { west_end } else { west_end / 2 });
            }
            x = end.max(x + 1);
            let father = self.draft.join(sons)?;
            self.extend(start, father, x);
        }
        Ok(())
    }

    fn cells(&mut self, top: u32) {
        self.changes.clear();
        for (rows, edges) in (self.band..).map(|band| self.runs.band(band)) {
            let (above, below) =
                (rows.start.saturating_sub(top), (top + 8).saturating_sub(rows.end));
            self.changes
                .extend(edges.iter().map(|&x| u64::from(x) << 8 | u64::from(above << 4 | below)));
            if rows.end >= top + 8 {
                break;
            }
        }
        self.changes.sort_unstable();
        // `carried` is the cell that follows if nothing more changes.
        let (start, mut carried, mut i) = (self.stack.len(), 0, 0);
        while let Some(&first) = self.changes.get(i) {
            let (x, mut word) = ((first >> 11) as u32, carried);
            if self.stack[start..].last().map_or(0, |last| last.1) < x {
                let between = self.draft.cell(carried);
                self.extend(start, between, x);
            }
            while let Some(change) =
                self.changes.get(i).filter(|&&change| change >> 11 == first >> 11)
            {
                let rows = (WEST << (8 * (change >> 4 & 7))) & (WEST >> (8 * (change & 7)));
                word ^= rows * (0xff << (change >> 8 & 7) & 0xff);
                carried ^= rows * 0xff;
                i += 1;
            }
            let part = self.draft.cell(word);
            self.extend(start, part, x + 1);
        }
        self.extend(start, Part::WHITE, u32::MAX);
    }

    /// Continues the row that starts at `start` with `part`, up to the column `end`.
    #[inline]
    fn extend(&mut self, start: usize, part: Part, end: u32) {
        match self.stack[start..].last_mut() {
            Some(last) if last.0 == part => last.1 = end,
            _ => self.stack.push((part, end)),
        }
    }
}
