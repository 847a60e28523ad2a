//! A tree's *lines*: the rows along x, as runs of one value.

use super::{Part, Place, TOP};
use crate::error::Result;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::Word;
use crate::valued::tree::ValueTree;

/// A value, and the column after its last pixel.
type Run<T> = (T, u32);

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Calls `visit` with each line in order, y varying fastest.
    pub(crate) fn for_each_line(
        &self,
        mut visit: impl FnMut(&[Run<T>]) -> Result<()>,
    ) -> Result<()> {
        let mut runs = Vec::new();
        self.bounds().lines().try_for_each(|start| {
            runs.clear();
            self.add_runs(TOP, self.store.top(), start, &mut runs);
            visit(&runs)
        })
    }

    /// The runs of the line that starts at a pixel.
    pub(in crate::valued) fn runs_of_line(&self, start: [u32; D]) -> Vec<Run<T>> {
        let mut runs = Vec::new();
        self.add_runs(TOP, self.store.top(), start, &mut runs);
        runs
    }

    /// Continues `runs` across a block, along the line that starts at `line`.
    fn add_runs(&self, place: Place, cube: Cube<D>, line: [u32; D], runs: &mut Vec<Run<T>>) {
        let mut extend = |value: T, end: u32| match runs.last_mut() {
            Some(last) if last.0 == value => last.1 = end,
            _ => runs.push((value, end)),
        };
        let columns = cube.start[0]..(cube.start[0] + (1 << cube.level)).min(self.size()[0]);
        match self.store.part(place) {
            Part::Padding => {}
            Part::Leaf(value) => extend(value, columns.end),
            Part::Branch(first) => {
                let west = (1..D).fold(0, |son, i| son | (line[i] >> (cube.level - 1) & 1) << i);
                for son in [west, west + 1] {
                    self.add_runs(first + son, cube.son(son as usize), line, runs);
                }
            }
            cell => {
                let (cell, first) = (self.store.cell(cell), Word::bit(line));
                match cell.value_of((u64::MAX >> (64 - columns.len())) << first) {
                    Some(value) => extend(value, columns.end),
                    None => {
                        columns.zip(first..).for_each(|(x, bit)| extend(cell.value_at(bit), x + 1))
                    }
                }
            }
        }
    }
}
