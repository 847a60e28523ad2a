//! From runs to a draft, by merging whole rows of parts, themselves in run-length form.

use super::Runs;
use crate::error::Result;
use crate::geometry::Block;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::tree::{Draft, Part, Quadtree};

/// Like parts side by side.
#[derive(Clone, Copy)]
struct Stretch {
    part: Part,
    /// The column of blocks after the last. The last stretch of a row is WHITE, and is `ENDLESS`.
    end: u32,
}

const ENDLESS: u32 = u32::MAX;

/// A column at which some rows of a row of cells change color. It is packed to sort fast by column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Change(u64);

impl Change {
    /// `rows` has a bit for each of the eight rows.
    #[inline]
    fn new(x: u32, rows: u8) -> Self {
        Self(u64::from(x) << 8 | u64::from(rows))
    }

    /// The column of cells that it is in.
    #[inline]
    fn cell(self) -> u32 {
        (self.0 >> 8) as u32 / 8
    }

    /// The pixels that this change flips in its own cell, and in every cell further east.
    #[inline]
    fn pixels(self) -> [u64; 2] {
        let first_column = cell::transposed(self.0 & 0xff);
        [0xff << ((self.0 >> 8) % 8) & 0xff, 0xff].map(|columns| first_column * columns)
    }
}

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
        Ok(drafter.stack[0].part)
    }
}

struct Drafter<'a> {
    runs: &'a Runs,
    draft: &'a mut Draft,
    /// No band before this one is needed again.
    band: usize,
    /// The rows of parts that wait for the row below them.
    stack: Vec<Stretch>,
    changes: Vec<Change>,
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
            self.stack.push(Stretch { part: Part::WHITE, end: ENDLESS });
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

    /// Pushes the fathers of the two rows that start at these places of the stack.
    fn merge(&mut self, mut places: [usize; 2]) -> Result<()> {
        let (start, mut x) = (self.stack.len(), 0);
        while x < ENDLESS {
            // The father at `x` has its sons at 2x and 2x + 1. Those after it are like it for as long as
            // both rows stay in the stretches of its western sons.
            let (mut sons, mut end) = ([Part::WHITE; 4], ENDLESS);
            for (place, sons) in places.iter_mut().zip(sons.chunks_exact_mut(2)) {
                *place += usize::from(self.stack[*place].end <= 2 * x);
                let west = self.stack[*place];
                *place += usize::from(west.end <= 2 * x + 1);
                sons.copy_from_slice(&[west.part, self.stack[*place].part]);
                end = end.min(if west.end == ENDLESS { ENDLESS } else { west.end / 2 });
            }
            x = end.max(x + 1);
            let father = self.draft.join(sons)?;
            self.extend(start, father, x);
        }
        Ok(())
    }

    /// Pushes the row of cells whose first row of pixels is `top`.
    fn cells(&mut self, top: u32) {
        let mut changes = std::mem::take(&mut self.changes);
        changes.clear();
        for (rows, edges) in (self.band..).map(|band| self.runs.band(band)) {
            let (above, below) =
                (rows.start.saturating_sub(top), (top + 8).saturating_sub(rows.end));
            changes.extend(edges.iter().map(|&x| Change::new(x, 0xff << above & 0xff >> below)));
            if below == 0 {
                break;
            }
        }
        changes.sort_unstable();
        // `carried` is the word of every further cell, if nothing more changes.
        let (start, mut carried) = (self.stack.len(), 0);
        for changes in changes.chunk_by(|a, b| a.cell() == b.cell()) {
            let (x, mut word) = (changes[0].cell(), carried);
            if self.stack[start..].last().map_or(0, |last| last.end) < x {
                let between = self.draft.cell(carried);
                self.extend(start, between, x);
            }
            for [own, further] in changes.iter().map(|change| change.pixels()) {
                (word, carried) = (word ^ own, carried ^ further);
            }
            let part = self.draft.cell(word);
            self.extend(start, part, x + 1);
        }
        self.extend(start, Part::WHITE, ENDLESS);
        self.changes = changes;
    }

    /// Continues the row that starts at `start` with `part`, up to the column `end`.
    #[inline]
    fn extend(&mut self, start: usize, part: Part, end: u32) {
        match self.stack[start..].last_mut() {
            Some(last) if last.part == part => last.end = end,
            _ => self.stack.push(Stretch { part, end }),
        }
    }
}
