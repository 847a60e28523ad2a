//! Between a tree and its *lines*: the rows along x, as runs of one value.
//!
//! Lines are merged as they come, level by level, so only their runs are ever held: for an image a
//! line on each level, and for a volume a plane of them.

use rustc_hash::FxHashMap;

use super::arena::Entry;
use super::bounds::Cube;
use super::draft::Draft;
use super::tree::ValueTree;
use crate::error::{Error, Result};
use crate::limits::Limits;

/// Like nodes side by side, and the column of blocks after the last.
type Run<T> = (Entry<T>, u32);

/// Takes an image's lines in order, y varying fastest, and drafts its tree.
pub(crate) struct Lines<T> {
    draft: Draft<T>,
    /// The runs of the present line, and how many lines came before it.
    line: Vec<Run<T>>,
    count: u64,
    /// The lines that wait for their brothers, by their level and their number on it.
    waiting: FxHashMap<(u8, u64), Vec<Run<T>>>,
}

impl<T: Copy + Eq> Lines<T> {
    pub(crate) fn new(size: &[u32], limits: Limits) -> Result<Self> {
        Ok(Self {
            draft: Draft::new(size, limits)?,
            line: Vec::new(),
            count: 0,
            waiting: FxHashMap::default(),
        })
    }

    /// Continues the present line with `value`, up to the column `end`.
    #[inline]
    pub(crate) fn extend(&mut self, value: T, end: u32) {
        extend(&mut self.line, Entry::Leaf(value), end);
    }

    /// Ends a line that has reached the image's width.
    pub(crate) fn end_line(&mut self) -> Result<()> {
        let room = Vec::with_capacity(self.line.len() + 1);
        let (mut line, mut number) = (std::mem::replace(&mut self.line, room), self.count);
        self.count += 1;
        for level in 0..self.draft.depth() {
            line.push((Entry::Padding, u32::MAX));
            // Along each further axis, the line before this one is its brother if it is odd.
            let (mut brothers, mut stride, mut rest) = (vec![Some(number)], 1, number);
            let (mut father, mut father_stride, mut is_last) = (0, 1, true);
            for side in self.draft.size[1..].iter().map(|side| u64::from(side.div_ceil(1 << level)))
            {
                let at = rest % side;
                let pair = |own: Option<u64>| {
                    if at % 2 == 1 { [own.map(|n| n - stride), own] } else { [own, None] }
                };
                brothers = [0, 1]
                    .iter()
                    .flat_map(|&half| brothers.iter().map(move |&own| pair(own)[half]))
                    .collect();
                is_last &= at % 2 == 1 || at + 1 == side;
                father += at / 2 * father_stride;
                (rest, stride, father_stride) =
                    (rest / side, stride * side, father_stride * side.div_ceil(2));
            }
            self.waiting.insert((level, number), line);
            if !is_last {
                return Ok(());
            }
            let take = |number: Option<u64>| self.waiting.remove(&(level, number?));
            let lines = brothers
                .into_iter()
                .map(take)
                .map(|line| line.unwrap_or_else(|| vec![(Entry::Padding, u32::MAX)]));
            let lines: Vec<_> = lines.collect();
            (line, number) =
                (self.merge(&lines, ((self.draft.size[0] - 1) >> level >> 1) + 1)?, father);
        }
        self.draft.root = line[0].0;
        Ok(())
    }

    /// The line of fathers, `width` long, of brother lines.
    fn merge(&mut self, lines: &[Vec<Run<T>>], width: u32) -> Result<Vec<Run<T>>> {
        let mut lines: Vec<&[Run<T>]> = lines.iter().map(Vec::as_slice).collect();
        let (mut fathers, mut sons, mut x) =
            (Vec::with_capacity(lines[0].len()), vec![Entry::Padding; 2 * lines.len()], 0);
        while x < width {
            let mut end = width;
            for (line, sons) in lines.iter_mut().zip(sons.chunks_exact_mut(2)) {
                *line = &line[usize::from(line[0].1 <= 2 * x)..];
                let (west, west_end) = line[0];
                *line = &line[usize::from(west_end <= 2 * x + 1)..];
                sons.copy_from_slice(&[west, line[0].0]);
                end = end.min(west_end / 2);
            }
            let copies = end.max(x + 1) - x;
            x += copies;
            extend(&mut fathers, self.draft.join(&sons, copies)?, x);
        }
        Ok(fathers)
    }

    /// The draft, if every line is in.
    pub(crate) fn finish(self) -> Result<Draft<T>> {
        if self.draft.root == Entry::Padding { Err(Error::truncated()) } else { Ok(self.draft) }
    }
}

#[inline]
fn extend<T: Copy + Eq>(line: &mut Vec<Run<T>>, entry: Entry<T>, end: u32) {
    match line.last_mut() {
        Some(last) if last.0 == entry => last.1 = end,
        _ => line.push((entry, end)),
    }
}

/// The first pixel of each line of an image of `size`, in order.
pub(super) fn starts<const D: usize>(size: [u32; D]) -> impl Iterator<Item = [u32; D]> {
    std::iter::successors(Some([0; D]), move |&(mut start)| {
        let axis = (1..D).find(|&axis| start[axis] + 1 < size[axis])?;
        start[..axis].fill(0);
        start[axis] += 1;
        Some(start)
    })
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Calls `visit` with each line in order, as values and the columns after their last pixels.
    pub(crate) fn for_each_line(
        &self,
        mut visit: impl FnMut(&[(T, u32)]) -> Result<()>,
    ) -> Result<()> {
        let mut runs = Vec::new();
        starts(self.size()).try_for_each(|start| {
            self.read_line(start, &mut runs);
            visit(&runs)
        })
    }

    /// Replaces `runs` by those of the line that holds `pixel`.
    pub(super) fn read_line(&self, pixel: [u32; D], runs: &mut Vec<(T, u32)>) {
        runs.clear();
        self.add_runs(self.arena.entry(0), Cube::around(self.size()), pixel, runs);
    }

    fn add_runs(&self, entry: Entry<T>, cube: Cube<D>, pixel: [u32; D], runs: &mut Vec<(T, u32)>) {
        let end = (cube.start[0] + (1 << cube.level)).min(self.size()[0]);
        match (entry, runs.last_mut()) {
            (Entry::Padding, _) => {}
            (Entry::Leaf(value), Some(last)) if last.0 == value => last.1 = end,
            (Entry::Leaf(value), _) => runs.push((value, end)),
            (Entry::Gray(_), _) => {
                let west =
                    (1..D).fold(0, |son, i| son | (pixel[i] >> (cube.level - 1) & 1) << i) as usize;
                for son in [west, west + 1] {
                    self.add_runs(self.arena.son(entry, son), cube.son(son), pixel, runs);
                }
            }
        }
    }
}
