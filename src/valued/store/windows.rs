//! One top-down pass that meets every two pixels that touch across a cell's or a leaf's border.
//!
//! A *window* is the 2^D blocks of one size that meet at the first corner of the last of them, its
//! *own* block. Any two pixels that touch are in the window of the block that has their greater
//! coordinate on every axis. So a pass needs no neighbor search, and windows can be shared among threads.

use super::cell::Cell;
use super::shape::Shape;
use super::{OUTSIDE, Part, Place, Store, TOP};
use crate::threads;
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
    /// The own block's pixels that lie at this seam.
    junction: u64,
    /// A bit for each axis along which the own block can stand in for a block of this seam, or the reverse.
    stand_ins: usize,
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
            let as_face = |block: usize| Some(own ^ block).filter(|axes| axes.is_power_of_two());
            let stand_ins =
                if b == own { a ^ b } else { as_face(a).unwrap_or(0) | as_face(b).unwrap_or(0) };
            let (faces, junction) = ([face(a, b), face(b, a)], face(own, own ^ a ^ b));
            Some(Self { blocks: [a, b], faces, spare_axes, junction, stand_ins })
        };
        pairs.filter(|(a, b)| a | b == own).filter_map(seam).collect()
    }

    /// The axis that it lies across, if its blocks share a face.
    pub(in crate::valued) fn axis(self) -> Option<usize> {
        let axes = self.blocks[0] ^ self.blocks[1];
        axes.is_power_of_two().then_some(axes.trailing_zeros() as usize)
    }

    /// The pixels of the second cell that lie straight across from these of the first one's face.
    #[inline]
    pub(in crate::valued) fn across(self, word: u64) -> u64 {
        word >> self.faces[0].trailing_zeros() << self.faces[1].trailing_zeros()
    }

    /// The pixels of the second cell that these of the first one's face touch.
    #[inline]
    pub(in crate::valued) fn reach<const D: usize>(self, word: u64) -> u64 {
        Word::<D>::grown(self.across(word), self.spare_axes) & self.faces[1]
    }

    /// Whether a diagonal seam can connect equal values that no straighter seam does. For each axis, `changes` has
    /// the own block's first pixels whose value differs from the one before them.
    ///
    /// Where the value does not change, a pixel has a twin across the face, which touches the same pixels more directly.
    #[inline]
    pub(in crate::valued) fn may_connect<const D: usize>(self, changes: &[u64; D]) -> bool {
        let changing =
            (0..D).fold(0, |axes, i| axes | usize::from(changes[i] & self.junction != 0) << i);
        self.stand_ins & !changing == 0
    }
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// The window of the top, whose other blocks are outside.
    pub(in crate::valued) fn top_window(&self) -> Vec<Place> {
        (1..=1 << D).map(|count| if count == 1 << D { TOP } else { OUTSIDE }).collect()
    }

    /// The results of `work` on windows that together make up the image, in their order. All threads share them.
    pub(in crate::valued) fn map_windows<R: Send>(
        &self,
        work: impl Fn(&[Place], Cube<D>) -> R + Sync,
    ) -> Vec<R> {
        let mut shares = Vec::new();
        self.for_each_window(
            &self.top_window(),
            self.top(),
            self.share_level(),
            &mut |window, cube| shares.push((window.to_vec(), cube)),
        );
        threads::map(&shares, |(window, cube)| work(window, *cube))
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
        // Clearing room for eight dimensions would take as long as the rest of a step in three.
        if const { D <= 3 } {
            self.divide_window::<8>(window, cube, level, visit)
        } else {
            self.divide_window::<MOST_BLOCKS>(window, cube, level, visit)
        }
    }

    /// `ROOM` is at least the number of a window's blocks.
    fn divide_window<const ROOM: usize>(
        &self,
        window: &[Place],
        cube: Cube<D>,
        level: u8,
        visit: &mut impl FnMut(&[Place], Cube<D>),
    ) {
        let window = &window[..1 << D];
        // A larger leaf beside a cell's window is seen there as a cell of one value.
        let is_end = |&place: &Place| !matches!(self.part(place), Part::Branch(_));
        if cube.level <= level.max(Word::<D>::LEVEL) || window.iter().all(is_end) {
            return visit(window, cube);
        }
        // A son's place is `first + (son & mask)`, so that a leaf stands for its sons with no branch.
        let (own, mut fathers, mut sons) = ((1 << D) - 1, [(OUTSIDE, 0); ROOM], [OUTSIDE; ROOM]);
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
                sons => self.divide_window::<ROOM>(sons, cube.son(son), level, visit),
            }
        }
    }

    /// Calls `visit` with two values that share faces, the nearer one first, and a number of those
    /// faces. The numbers add up to all that they share.
    pub(crate) fn for_each_contact(&self, mut visit: impl FnMut([T; 2], u64)) {
        self.for_each_face(|values, axis, shape| visit(values, shape.faces(axis, self.size)));
    }

    /// The same with the axis that the faces lie across, and the pixels that are just beyond them. Of a block that is
    /// larger than a cell, those are its first ones along the axis.
    pub(crate) fn for_each_face(&self, visit: impl FnMut([T; 2], usize, Shape<D>)) {
        self.for_each_face_in(&self.top_window(), self.top(), visit);
    }

    /// The same for the faces of one window.
    pub(in crate::valued) fn for_each_face_in(
        &self,
        window: &[Place],
        cube: Cube<D>,
        mut visit: impl FnMut([T; 2], usize, Shape<D>),
    ) {
        let seams = Seam::all::<D>(1);
        self.for_each_window(window, cube, 0, &mut |window, cube| {
            let own = self.cell_at(window[(1 << D) - 1]);
            let inside = if cube.is_cell() { Word::of_cube(cube, self.size) } else { 0 };
            for (axis, seam) in seams.iter().rev().enumerate() {
                let before = self.cell_at(window[seam.blocks[0]]);
                if let (Cell::Even(near), Cell::Even(far)) = (before, own) {
                    if near != far {
                        let word =
                            if cube.is_cell() { seam.faces[1] & inside } else { Word::<D>::ALL };
                        visit([near, far], axis, Shape { cube, word });
                    }
                    continue;
                }
                let mut meet = |near: T, next: u64| {
                    own.for_each_layer(next & inside, |far, word| {
                        if near != far {
                            visit([near, far], axis, Shape { cube, word });
                        }
                    });
                };
                before.for_each_layer(seam.faces[0], |near, word| meet(near, seam.across(word)));
                own.for_each_layer(inside, |near, word| {
                    meet(near, Word::<D>::after(word, axis) & !word)
                });
            }
        });
    }
}
