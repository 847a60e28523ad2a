//! One top-down pass that meets every two pixels that touch across a cell's or a leaf's border.
//!
//! A *window* is the 2^D blocks of one size that meet at the first corner of the last of them, its
//! *own* block. Any two pixels that touch are in the window of the block that has their greater
//! coordinate on every axis. So a pass needs no neighbor search, and windows can be shared among threads.

use super::shape::Shape;
use super::{OUTSIDE, Part, Place, Store, TOP};
use crate::valued::space::cube::Cube;
use crate::valued::space::word::Word;

/// The blocks of a window in eight dimensions.
const MOST_BLOCKS: usize = 256;

/// Two blocks of a window that touch in its own block, and in no window before it.
#[derive(Clone, Copy)]
pub(in crate::valued) struct Seam {
    /// Their places in the window, in which bit `i` is the far half of axis `i`.
    pub(in crate::valued) blocks: [usize; 2],
    /// The pixels of a cell in each place that face the other.
    pub(in crate::valued) faces: [u64; 2],
    /// Along how many more axes a step across may go.
    spare_axes: u32,
}

impl Seam {
    /// Those that a step along at most `axes` axes can cross. With 1, they come by axis from the last.
    pub(in crate::valued) fn all<const D: usize>(axes: u32) -> Vec<Self> {
        let own = (1 << D) - 1;
        let face = |from: usize, to: usize| {
            (0..D).fold(Word::<D>::ALL, |face, i| match (from >> i & 1, to >> i & 1) {
                (0, 1) => face & !Word::<D>::below(i, Word::<D>::SIDE - 1),
                (1, 0) => face & Word::<D>::below(i, 1),
                _ => face,
            })
        };
        let pairs = (0..own).flat_map(|a| (a + 1..=own).map(move |b| (a, b)));
        let seam = |(a, b): (usize, usize)| {
            let spare_axes = axes.checked_sub((a ^ b).count_ones())?;
            Some(Self { blocks: [a, b], faces: [face(a, b), face(b, a)], spare_axes })
        };
        pairs.filter(|(a, b)| a | b == own).filter_map(seam).collect()
    }

    /// The pixels of the second cell that these of the first one's face touch.
    #[inline]
    pub(in crate::valued) fn reach<const D: usize>(self, word: u64) -> u64 {
        let [from, to] = self.faces;
        Word::<D>::grown(word >> from.trailing_zeros() << to.trailing_zeros(), self.spare_axes) & to
    }
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// The window of the top, whose other blocks are outside.
    pub(in crate::valued) fn top_window(&self) -> Vec<Place> {
        (1..=1 << D).map(|count| if count == 1 << D { TOP } else { OUTSIDE }).collect()
    }

    /// Calls `visit` with the windows that `window` divides into, down to `level` or to where all
    /// blocks are leaves or cells. `cube` is the own block. Windows inside one leaf are left out.
    pub(in crate::valued) fn for_each_window(
        &self,
        window: &[Place],
        cube: Cube<D>,
        level: u8,
        visit: &mut impl FnMut(&[Place], Cube<D>),
    ) {
        // A larger leaf beside a cell's window is seen there as a cell of one value.
        let is_end = |&place: &Place| !matches!(self.part(place), Part::Branch(_));
        if cube.level <= level.max(Word::<D>::LEVEL) || window.iter().all(is_end) {
            return visit(window, cube);
        }
        // A son's place is `first + (son & mask)`, so that a leaf stands for its sons with no branch.
        let (own, mut fathers, mut sons) =
            ((1 << D) - 1, [(OUTSIDE, 0); MOST_BLOCKS], [OUTSIDE; MOST_BLOCKS]);
        for (father, &place) in fathers.iter_mut().zip(window) {
            *father =
                if let Part::Branch(first) = self.part(place) { (first, own) } else { (place, 0) };
        }
        for son in (0..=own).filter(|&son| cube.son(son).is_in(self.size)) {
            for (block, place) in sons[..=own].iter_mut().enumerate() {
                let (first, mask) = fathers[son | block];
                *place = first + (!(son ^ block) & mask) as Place;
            }
            match &sons[..=own] {
                sons if sons[0] == sons[own] => {}
                sons if cube.son(son).is_cell() => visit(sons, cube.son(son)),
                sons => self.for_each_window(sons, cube.son(son), level, visit),
            }
        }
    }

    /// Calls `visit` with two values that share faces, the nearer one first, and a number of those
    /// faces. The numbers add up to all that they share.
    pub(crate) fn for_each_contact(&self, mut visit: impl FnMut([T; 2], u64)) {
        self.for_each_face(|values, axis, Shape { cube, word }| {
            let faces = if cube.is_cell() {
                word.count_ones().into()
            } else {
                cube.clipped(self.size).face(axis)
            };
            visit(values, faces);
        });
    }

    /// The same with the axis that the faces lie across, and the pixels that are just beyond them. Of a block that is
    /// larger than a cell, those are its first ones along the axis.
    pub(crate) fn for_each_face(&self, mut visit: impl FnMut([T; 2], usize, Shape<D>)) {
        let seams = Seam::all::<D>(1);
        self.for_each_window(&self.top_window(), self.top(), 0, &mut |window, cube| {
            let (own, bounds) = (self.cell_at(window[(1 << D) - 1]), cube.clipped(self.size));
            let inside = if cube.is_cell() { Word::of_bounds(bounds) } else { 0 };
            for (axis, seam) in seams.iter().rev().enumerate() {
                let mut meet = |near: T, next: u64| {
                    own.for_each_layer(next & inside, |far, word| {
                        if near != far {
                            visit([near, far], axis, Shape { cube, word });
                        }
                    });
                };
                let before = self.cell_at(window[seam.blocks[0]]);
                if cube.is_cell() {
                    before.for_each_layer(seam.faces[0], |near, word| {
                        meet(near, seam.reach::<D>(word))
                    });
                    own.for_each_layer(inside, |near, word| {
                        meet(near, Word::<D>::after(word, axis) & !word)
                    });
                } else if let Some((near, far)) =
                    before.value_of(1).zip(own.value_of(1)).filter(|(a, b)| a != b)
                {
                    visit([near, far], axis, Shape { cube, word: Word::<D>::ALL });
                }
            }
        });
    }
}
