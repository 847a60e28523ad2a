//! Finds the components: cuts the tree into pieces, and joins those that touch and share a value.
//!
//! A *piece* is a leaf of a cell's size or more, a connected part of a layer, or a pixel of a plain
//! cell. Pieces are numbered in the Morton order of their first pixels.

use std::array::from_fn;

use crate::error::Result;
use crate::memory::{make_room, push, repeated};
use crate::region::SharedForest;
use crate::valued::space::adjacency::Adjacency;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::{Word, bits};
use crate::valued::store::cell::Cell;
use crate::valued::store::shape::Shape;
use crate::valued::store::windows::Seam;
use crate::valued::store::{Place, Store, TOP};

/// The pieces of one leaf or cell.
#[derive(Clone, Copy, Default)]
struct Patch {
    first: u32,
    /// A cell is *broken* if one of its layers has several pieces, which is rare. For such a cell, this is its index in
    /// `Pieces::ends`.
    broken: u32,
}

#[derive(Clone)]
pub(in crate::valued) struct Pieces<'t, T, const D: usize> {
    pub(in crate::valued) store: &'t Store<T, D>,
    /// Along how many axes a step between touching pixels may go.
    axes: u32,
    /// The patch of each part, indexed by the part's place.
    patches: Vec<Patch>,
    /// The pieces of broken cells, stored as layers, and the index at which each cell's pieces end. The first end is 0.
    values: Vec<T>,
    words: Vec<u64>,
    ends: Vec<u32>,
    len: usize,
}

impl<'t, T: Copy + Eq, const D: usize> Pieces<'t, T, D> {
    pub(in crate::valued) fn new(store: &'t Store<T, D>, adjacency: Adjacency) -> Result<Self> {
        let (patches, axes) = (repeated(Patch::default(), store.parts.len())?, adjacency.axes());
        let mut pieces = Self {
            store,
            axes,
            patches,
            values: Vec::new(),
            words: Vec::new(),
            ends: vec![0],
            len: 0,
        };
        let mut room = Ok(());
        store.for_each_end(TOP, store.top(), &mut |place, _| {
            if room.is_ok() {
                room = pieces.add(place);
            }
        });
        room.map(|()| pieces)
    }

    #[inline]
    fn add(&mut self, place: Place) -> Result<()> {
        let mut patch = Patch { first: self.len as u32, broken: 0 };
        let is_whole =
            |&word: &u64| Word::<D>::flooded(word & word.wrapping_neg(), word, self.axes) == word;
        self.len += match self.store.cell_at(place) {
            Cell::Even(_) => 1,
            Cell::Plain(pixels) => pixels.len(),
            Cell::Layers(_, words) if words.iter().all(is_whole) => words.len(),
            Cell::Layers(values, words) => {
                patch.broken = self.ends.len() as u32;
                self.add_broken(values, words)?
            }
        };
        self.patches[place as usize] = patch;
        Ok(())
    }

    /// Adds the pieces of a broken cell, and returns their number.
    fn add_broken(&mut self, values: &[T], words: &[u64]) -> Result<usize> {
        make_room(&mut self.values, Word::<D>::PIXELS)?;
        make_room(&mut self.words, Word::<D>::PIXELS)?;
        let (before, mut rest) = (self.words.len(), words.iter().fold(0, |all, word| all | word));
        while rest != 0 {
            let seed = 1 << Word::<D>::first(rest);
            let layer = words.iter().position(|word| word & seed != 0).unwrap_or(0);
            let piece = Word::<D>::flooded(seed, words[layer] & rest, self.axes);
            self.values.push(values[layer]);
            self.words.push(piece);
            rest ^= piece;
        }
        push(&mut self.ends, self.words.len() as u32)?;
        Ok(self.words.len() - before)
    }

    /// The pieces at a place, as the layers of a cell.
    #[inline(always)]
    fn at(&self, place: Place) -> Numbered<'_, T, D> {
        let Patch { first, broken } = self.patches[place as usize];
        let cell = match broken as usize {
            0 => self.store.cell_at(place),
            broken => {
                let own = self.ends[broken - 1] as usize..self.ends[broken] as usize;
                Cell::Layers(&self.values[own.clone()], &self.words[own])
            }
        };
        Numbered { cell, first: first as usize }
    }

    /// The number of the piece that holds a pixel.
    pub(in crate::valued) fn number_at(&self, pixel: [u32; D]) -> usize {
        let mut found = 0;
        self.at(self.store.place_of(pixel))
            .each(1 << Word::bit(pixel), |number, _, _| found = number);
        found
    }

    /// Calls `visit` with the number, the value and the pixels of each piece of a leaf or a cell.
    #[inline(always)]
    pub(in crate::valued) fn each_at(
        &self,
        place: Place,
        cube: Cube<D>,
        mut visit: impl FnMut(usize, T, Shape<D>),
    ) {
        let inside =
            if cube.is_cell() { Word::of_cube(cube, self.store.size) } else { Word::<D>::ALL };
        self.at(place)
            .each(inside, |number, value, word| visit(number, value, Shape { cube, word }));
    }

    /// Like `each_at`, for the whole tree. Within a plain cell the pieces do not come in the order of their numbers.
    pub(in crate::valued) fn each(&self, mut visit: impl FnMut(usize, T, Shape<D>)) {
        self.store.for_each_end(TOP, self.store.top(), &mut |place, cube| {
            self.each_at(place, cube, &mut visit)
        });
    }

    /// The sets of pieces that are connected.
    pub(in crate::valued) fn joined(&self) -> Result<SharedForest> {
        let forest = SharedForest::with_len(self.len)?;
        self.join_below(&self.store.top_window(), self.store.top(), &forest);
        Ok(forest)
    }

    /// Like `joined`, but uses every thread.
    pub(in crate::valued) fn joined_in_parallel(&self) -> Result<SharedForest>
    where
        T: Sync,
    {
        let forest = SharedForest::with_len(self.len)?;
        self.store.map_windows(|window, cube| self.join_below(window, cube, &forest));
        Ok(forest)
    }

    /// Calls `visit` with every two pieces that touch and have different values, if either `is_wanted`,
    /// and perhaps with others. It does so from all threads.
    pub(in crate::valued) fn for_each_touch(
        &self,
        is_wanted: impl Fn(usize) -> bool + Sync,
        visit: impl Fn(usize, usize) + Sync,
    ) where
        T: Sync,
    {
        let seams = Seam::all::<D>(self.axes);
        self.store.map_windows(|window, cube| {
            self.store.for_each_window(window, cube, 0, &mut |window, _| {
                for seam in &seams {
                    let [near, far] = seam.blocks.map(|block| self.at(window[block]));
                    near.each(seam.faces[0], |a, value, word| {
                        far.each(seam.reach::<D>(word), |b, other, _| {
                            if other != value {
                                visit(a, b);
                            }
                        });
                    });
                }
                let own = self.at(window[(1 << D) - 1]);
                own.each(Word::<D>::ALL, |a, _, word| {
                    if is_wanted(a) {
                        own.each(Word::<D>::grown(word, self.axes) & !word, |b, _, _| visit(a, b));
                    }
                });
            });
        });
    }

    fn join_below(&self, window: &[Place], cube: Cube<D>, forest: &SharedForest) {
        let mut diagonals = Seam::all::<D>(self.axes);
        let faces: [Seam; D] = from_fn(|axis| {
            diagonals.remove(diagonals.iter().position(|own| own.axis() == Some(axis)).unwrap_or(0))
        });
        let rims: [u64; D] =
            from_fn(|axis| (0..D).filter(|&i| i != axis).fold(0, |rim, i| rim | faces[i].faces[1]));
        self.store.for_each_window(window, cube, 0, &mut |window, _| {
            let own = self.at(window[(1 << D) - 1]);
            let mut changes = [0; D];
            for (changes, seam) in changes.iter_mut().zip(&faces) {
                *changes =
                    seam.faces[1] & !self.at(window[seam.blocks[0]]).join_across(seam, own, forest);
            }
            // In up to three dimensions, every diagonal needs a change on the rim of a face.
            if D > 3 || changes.iter().zip(&rims).any(|(changes, rim)| changes & rim != 0) {
                for seam in diagonals.iter().filter(|seam| seam.may_connect(&changes)) {
                    let [near, far] = seam.blocks.map(|block| self.at(window[block]));
                    near.join_across(seam, far, forest);
                }
            }
            if let Cell::Plain(_) = own.cell {
                own.each(Word::<D>::ALL, |a, value, pixel| {
                    let earlier = Word::<D>::grown(pixel, self.axes) & (pixel - 1);
                    own.each(earlier, |b, other, _| {
                        if other == value {
                            forest.join(a, b);
                        }
                    });
                });
            }
        });
    }
}

/// The pieces of a leaf or a cell, and the number of the first.
#[derive(Clone, Copy)]
struct Numbered<'a, T, const D: usize> {
    cell: Cell<'a, T>,
    first: usize,
}

impl<T: Copy + Eq, const D: usize> Numbered<'_, T, D> {
    /// Calls `visit` with the number, the value and the word of each piece that meets `within`, clipped to `within`.
    #[inline(always)]
    fn each(self, within: u64, mut visit: impl FnMut(usize, T, u64)) {
        match self.cell {
            Cell::Even(_) if within == 0 => {}
            Cell::Even(value) => visit(self.first, value, within),
            Cell::Layers(values, words) => {
                for (i, (&value, word)) in values.iter().zip(words).enumerate() {
                    if word & within != 0 {
                        visit(self.first + i, value, word & within);
                    }
                }
            }
            Cell::Plain(pixels) => {
                bits(within).for_each(|bit| {
                    visit(self.first + usize::from(Word::<D>::RANKS[bit]), pixels[bit], 1 << bit)
                });
            }
        }
    }

    /// Joins these pieces to the pieces of the same value that they touch across a seam. Returns the pixels of `far`
    /// that have the same value as the pixel straight across from them.
    #[inline(always)]
    fn join_across(self, seam: &Seam, far: Self, forest: &SharedForest) -> u64 {
        if let (Cell::Even(a), Cell::Even(b)) = (self.cell, far.cell) {
            if a != b {
                return 0;
            }
            forest.join(self.first, far.first);
            return Word::<D>::ALL;
        }
        let mut same = 0;
        let mut meet = |(a, near): (usize, u64), (b, touched): (usize, u64)| {
            let straight = seam.across(near) & touched;
            same |= straight;
            // Most pieces that touch do so straight across, which saves growing the word.
            if straight != 0 || seam.reach::<D>(near) & touched != 0 {
                forest.join(a, b);
            }
        };
        let (Some(own), Some(others)) = (self.layers(), far.layers()) else {
            self.each(seam.faces[0], |a, value, near| {
                far.each(seam.reach::<D>(near), |b, other, touched| {
                    if other == value {
                        meet((a, near), (b, touched));
                    }
                })
            });
            return same;
        };
        for (a, (value, near)) in (self.first..).zip(own.0.iter().zip(own.1)) {
            for (b, (other, touched)) in (far.first..).zip(others.0.iter().zip(others.1)) {
                if other == value {
                    meet((a, near & seam.faces[0]), (b, touched & seam.faces[1]));
                }
            }
        }
        same
    }

    /// The value and the word of each piece, unless the cell is plain.
    #[inline(always)]
    fn layers(&self) -> Option<(&[T], &[u64])> {
        match &self.cell {
            Cell::Even(value) => Some((std::slice::from_ref(value), &[u64::MAX])),
            Cell::Layers(values, words) => Some((values, words)),
            Cell::Plain(_) => None,
        }
    }
}
