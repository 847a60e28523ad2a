//! One top-down pass that visits every pair of pixels that touch across the border of a cell or a leaf.
//!
//! A *window* is the 2^D blocks of one size that meet at one point. The last of them, which starts at that point, is
//! the window's *own* block. Any two pixels that touch are in the window of the block that has their greater coordinate
//! on every axis. So a pass needs no neighbor search, and windows can be shared among threads.
//!
//! A window is held as the [`Place`] of each block. Bit `i` of a block's index is set if the block is on the far side
//! along axis `i`, so the own block's index has all `D` bits set.

use super::cell::Cell;
use super::shape::Shape;
use super::{OUTSIDE, Part, Place, Store, TOP};
use crate::threads;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::Word;

/// The number of blocks in a window of eight dimensions, and in one of three.
const MOST_BLOCKS: usize = 1 << 8;
const BLOCKS_IN_3D: usize = 1 << 3;

/// The index of a window's own block.
const fn own_block<const D: usize>() -> usize {
    (1 << D) - 1
}

/// Finds the sons of a block with no branch, for speed. A block that has no sons stands for each of them.
#[derive(Clone, Copy)]
struct Father {
    /// The place of the first son, or of the block itself if it has none.
    first: Place,
    /// All `D` bits if the block has sons, and otherwise 0.
    son_mask: usize,
}

impl Father {
    /// Bits of `son` above the lowest `D` are ignored.
    #[inline(always)]
    fn son(self, son: usize) -> Place {
        self.first + (son & self.son_mask) as Place
    }
}

/// Two blocks of a window whose contact belongs to this window, and to no earlier one.
#[derive(Clone, Copy)]
pub(in crate::valued) struct Seam {
    /// The indexes of the two blocks in the window.
    pub(in crate::valued) blocks: [usize; 2],
    /// For each of the two blocks, the pixels of a cell there that face the other block.
    pub(in crate::valued) faces: [u64; 2],
    /// Along how many axes a step may go besides those that cross the seam.
    spare_axes: u32,
    /// The own block's pixels that lie at this seam.
    junction: u64,
    /// A bit for each axis along which the own block can stand in for a block of this seam, or the reverse.
    stand_ins: usize,
}

impl Seam {
    /// The seams that a step along at most `axes` axes can cross. If `axes` is 1, they are ordered from the last axis
    /// to the first.
    pub(in crate::valued) fn all<const D: usize>(axes: u32) -> Vec<Self> {
        let own = own_block::<D>();
        // The pixels of a cell in block `from` that face block `to`.
        let face = |from: usize, to: usize| {
            (0..D).fold(Word::<D>::ALL, |face, i| match (from >> i & 1, to >> i & 1) {
                (0, 1) => face & !Word::<D>::below(i, Word::<D>::SIDE - 1),
                (1, 0) => face & Word::<D>::below(i, 1),
                _ => face,
            })
        };
        let pairs = (0..own).flat_map(|a| (a + 1..=own).map(move |b| (a, b)));
        let seam = |(a, b): (usize, usize)| {
            let crossed = a ^ b;
            let spare_axes = axes.checked_sub(crossed.count_ones())?;
            // The bit of the axis across which a block shares a face with the own block, or 0 if they share none.
            let face_axis = |block: usize| {
                let apart = own ^ block;
                if apart.is_power_of_two() { apart } else { 0 }
            };
            let stand_ins = if b == own { crossed } else { face_axis(a) | face_axis(b) };
            let (faces, junction) = ([face(a, b), face(b, a)], face(own, own ^ crossed));
            Some(Self { blocks: [a, b], faces, spare_axes, junction, stand_ins })
        };
        // Two blocks that are both on the near side along some axis belong to an earlier window.
        pairs.filter(|(a, b)| a | b == own).filter_map(seam).collect()
    }

    /// The axis that crosses the seam, if its two blocks share a face.
    pub(in crate::valued) fn axis(self) -> Option<usize> {
        let axes = self.blocks[0] ^ self.blocks[1];
        axes.is_power_of_two().then_some(axes.trailing_zeros() as usize)
    }

    /// The pixels of the second cell that lie straight across from `word`, which is part of the first cell's face.
    #[inline]
    pub(in crate::valued) fn across(self, word: u64) -> u64 {
        word >> self.faces[0].trailing_zeros() << self.faces[1].trailing_zeros()
    }

    /// The pixels of the second cell that touch `word`, which is part of the first cell's face.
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
        // A bit for each axis along which the value changes at the junction. This is branch-free for speed.
        let changing =
            (0..D).fold(0, |axes, i| axes | usize::from(changes[i] & self.junction != 0) << i);
        self.stand_ins & !changing == 0
    }
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// The window whose own block is the root. Its other blocks are outside the image.
    pub(in crate::valued) fn top_window(&self) -> Vec<Place> {
        (0..1 << D).map(|block| if block == own_block::<D>() { TOP } else { OUTSIDE }).collect()
    }

    /// Divides the image into windows, runs `work` on them on all threads, and returns the results in order.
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
        // Initializing arrays for eight dimensions would take as long as the rest of a step in three.
        if const { D <= 3 } {
            self.divide_window::<BLOCKS_IN_3D>(window, cube, level, visit)
        } else {
            self.divide_window::<MOST_BLOCKS>(window, cube, level, visit)
        }
    }

    /// Does the work of `for_each_window` with arrays of length `ROOM`, which is at least 2^D.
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
        let own = own_block::<D>();
        let mut fathers = [Father { first: OUTSIDE, son_mask: 0 }; ROOM];
        let mut sons = [OUTSIDE; ROOM];
        for (father, &place) in fathers.iter_mut().zip(window) {
            *father = match self.part(place) {
                Part::Branch(first) => Father { first, son_mask: own },
                _ => Father { first: place, son_mask: 0 },
            };
        }
        for son in (0..=own).filter(|&son| cube.son(son).is_in(self.size)) {
            // Along each axis, the window of a far son has both halves of the far father. That of a near son has
            // the far half of the near father, and the near half of the far father.
            for (block, place) in sons[..=own].iter_mut().enumerate() {
                *place = fathers[son | block].son(!(son ^ block));
            }
            match &sons[..=own] {
                // If opposite corners are in one leaf, the whole window is.
                sons if sons[0] == sons[own] => {}
                sons if cube.son(son).is_cell() => visit(sons, cube.son(son)),
                sons => self.divide_window::<ROOM>(sons, cube.son(son), level, visit),
            }
        }
    }

    /// Calls `visit` with two different values whose pixels share faces, and with a number of those faces. The value at
    /// the lesser coordinate is first. A pair may come many times, and its numbers add up to all that it shares.
    pub(crate) fn for_each_contact(&self, mut visit: impl FnMut([T; 2], u64)) {
        self.for_each_face(|values, axis, shape| visit(values, shape.faces(axis, self.size)));
    }

    /// Calls `visit` with two different values whose pixels share faces, the axis that crosses those faces, and the
    /// pixels just beyond them. For a block larger than a cell, those pixels are its first layer along the axis.
    pub(crate) fn for_each_face(&self, visit: impl FnMut([T; 2], usize, Shape<D>)) {
        self.for_each_face_in(&self.top_window(), self.top(), visit);
    }

    /// Does what [`for_each_face`](Self::for_each_face) does, for the faces of one window.
    pub(in crate::valued) fn for_each_face_in(
        &self,
        window: &[Place],
        cube: Cube<D>,
        mut visit: impl FnMut([T; 2], usize, Shape<D>),
    ) {
        let seams = Seam::all::<D>(1);
        self.for_each_window(window, cube, 0, &mut |window, cube| {
            let own = self.cell_at(window[own_block::<D>()]);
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
                // First the faces between the two cells, and then those inside the own cell.
                before.for_each_layer(seam.faces[0], |near, word| meet(near, seam.across(word)));
                own.for_each_layer(inside, |near, word| {
                    meet(near, Word::<D>::after(word, axis) & !word)
                });
            }
        });
    }
}
