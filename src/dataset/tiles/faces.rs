//! Which component each pixel on the faces of a box belongs to, and which pixels touch across a seam.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::memory::{make_room, push};
use crate::valued::Adjacency;

/// The sides of a box along one axis.
pub(super) const LOW: usize = 0;
pub(super) const HIGH: usize = 1;

/// Pixels of one part that follow each other on a face. A face lies across one axis; a run goes along the first of the
/// other two, and its row counts along the second. Both are the whole map's coordinates, so an image has only row 0.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) row: u32,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The part's index in the list that goes with these faces.
    pub(super) part: u32,
}

impl Run {
    /// Extends this run by `next` if `next` continues it, and returns whether it did.
    #[inline]
    fn absorb(&mut self, next: Self) -> bool {
        let continues = (self.row, self.end, self.part) == (next.row, next.start, next.part);
        if continues {
            self.end = next.end;
        }
        continues
    }
}

/// The runs of each face, by axis and side. A face on the map's border has none, since nothing lies beyond it.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Faces([[Vec<Run>; 2]; 3]);

impl Faces {
    /// Adds a run. Runs may come in any order, and [`sort`](Self::sort) must follow.
    #[inline]
    pub(super) fn add(&mut self, axis: usize, side: usize, run: Run) -> Result<()> {
        let face = &mut self.0[axis][side];
        if face.last_mut().is_some_and(|last| last.absorb(run)) { Ok(()) } else { push(face, run) }
    }

    /// Sorts each face by row and start, and joins the runs that continue each other.
    pub(super) fn sort(&mut self) {
        for face in self.0.as_flattened_mut() {
            face.sort_unstable_by_key(|run| (run.row, run.start));
            face.dedup_by(|next, before| before.absorb(*next));
        }
    }

    /// The part of each run, which may be changed.
    pub(super) fn parts_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        self.0.as_flattened_mut().iter_mut().flatten().map(|run| &mut run.part)
    }

    /// The faces of the box that this one makes with the next along `axis`. They are not sorted.
    pub(super) fn joined(mut self, mut next: Self, axis: usize) -> Result<Self> {
        self.0[axis][HIGH] = Vec::new();
        next.0[axis][LOW] = Vec::new();
        for (own, others) in self.0.as_flattened_mut().iter_mut().zip(next.0.as_flattened()) {
            make_room(own, others.len())?;
            own.extend(others);
        }
        Ok(self)
    }

    /// Calls `visit` with a part of this box and one of the next along `axis`, for each two runs that touch.
    pub(super) fn for_each_touch(
        &self,
        next: &Self,
        axis: usize,
        adjacency: Adjacency,
        mut visit: impl FnMut(u32, u32),
    ) {
        let (near, far) = (&self.0[axis][HIGH], &next.0[axis][LOW]);
        for rows_apart in -1_i64..=1 {
            // Crossing the seam is one step, and a change of row is another. A third, if one is allowed, goes along the run.
            let steps = 1 + u32::from(rows_apart != 0);
            if steps > adjacency.axes() {
                continue;
            }
            let slack = u32::from(steps < adjacency.axes());
            let mut passed = 0;
            for own in near {
                let row = i64::from(own.row) + rows_apart;
                let is_before = |run: &&Run| (run.row.into(), run.end + slack) <= (row, own.start);
                let is_met = |run: &&Run| i64::from(run.row) == row && run.start < own.end + slack;
                passed += far[passed..].iter().take_while(is_before).count();
                far[passed..].iter().take_while(is_met).for_each(|run| visit(own.part, run.part));
            }
        }
    }
}
