//! The storage of a tree of values: the nodes down to the level of cells, and the pixels of each cell.

pub(super) mod cell;
pub(super) mod draft;
pub(super) mod lines;
mod recycle;
pub(super) mod shape;
mod shares;
pub(super) mod slabs;
pub(super) mod spot;
pub(super) mod windows;

use self::cell::Cell;
use self::recycle::Free;
use super::space::bounds::Bounds;
use super::space::cube::Cube;
use super::space::word::Word;
use crate::error::Result;
use crate::memory::collected;

/// A node at the level of a cell or above.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part<T> {
    /// Wholly outside the image.
    Padding,
    Leaf(T),
    /// A GRAY node above the cells, with the place of its first son. The other sons follow that one.
    Branch(Place),
    /// A cell, with the index of its first layer and their number.
    Layers(u32, u8),
    /// A *plain* cell, which stores one value for each pixel, with its index among the plain cells.
    Plain(u32),
}

impl<T> Part<T> {
    #[inline]
    pub(crate) fn value(self) -> Option<T> {
        if let Self::Leaf(value) = self { Some(value) } else { None }
    }
}

/// The index of a part in its store.
pub(crate) type Place = u32;

/// Padding, to stand for whatever lies beyond the image.
pub(crate) const OUTSIDE: Place = 0;
/// The root, or the cell around an image that is smaller than one.
pub(crate) const TOP: Place = 1;

/// The parts and the cells of one tree. The lists also hold entries that edits have replaced, until those are reused or
/// the store is copied.
#[derive(Clone)]
pub(crate) struct Store<T, const D: usize> {
    pub(super) size: [u32; D],
    pub(super) parts: Vec<Part<T>>,
    /// The value and the word of every layer, in parallel lists.
    pub(super) values: Vec<T>,
    pub(super) words: Vec<u64>,
    /// The pixels of every plain cell.
    pub(super) plain: Vec<T>,
    /// The number of GRAY nodes at and below the top, including those inside cells.
    pub(super) gray_below_top: u64,
    free: Free,
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// An empty store, whose top is still to be set.
    pub(super) fn new(size: [u32; D]) -> Self {
        let (values, words, plain, free) = Default::default();
        Self { size, parts: vec![Part::Padding; 2], values, words, plain, gray_below_top: 0, free }
    }

    pub(crate) fn size(&self) -> [u32; D] {
        self.size
    }

    /// The top's block.
    #[inline]
    pub(crate) fn top(&self) -> Cube<D> {
        Cube { start: [0; D], level: Cube::around(self.size).level.max(Word::<D>::LEVEL) }
    }

    /// How many levels of the top cell lie above the root.
    pub(super) fn spare_levels(&self) -> u64 {
        (self.top().level - Cube::around(self.size).level).into()
    }

    /// The level of the blocks that threads take as their shares of a pass. A small tree is one share.
    pub(super) fn share_level(&self) -> u8 {
        /// With fewer parts, starting threads takes longer than the work.
        const FEW: usize = 1 << 13;
        // Up to 256 shares leave no thread idle for long.
        let levels = if self.parts.len() < FEW { 0 } else { 8 / D as u8 };
        self.top().level.saturating_sub(levels).max(Word::<D>::LEVEL)
    }

    /// The parts at `share_level`, and any larger leaves.
    pub(super) fn shares(&self) -> Vec<(Place, Cube<D>)> {
        let (mut waiting, mut shares) = (vec![(TOP, self.top())], Vec::new());
        while let Some((place, cube)) = waiting.pop() {
            match self.part(place) {
                Part::Padding => {}
                Part::Branch(first) if cube.level > self.share_level() => {
                    waiting.extend((0..1 << D).map(|son| (first + son, cube.son(son as usize))))
                }
                _ => shares.push((place, cube)),
            }
        }
        shares
    }

    pub(crate) fn gray_nodes(&self) -> u64 {
        self.gray_below_top.saturating_sub(self.spare_levels())
    }

    #[inline]
    pub(crate) fn part(&self, place: Place) -> Part<T> {
        self.parts[place as usize]
    }

    /// The place of a son. A leaf stands in for each of its own sons.
    #[inline]
    pub(crate) fn son(&self, place: Place, son: usize) -> Place {
        if let Part::Branch(first) = self.part(place) { first + son as Place } else { place }
    }

    /// The pixels of a cell or a leaf. Padding and branches have no layers.
    #[inline]
    pub(crate) fn cell(&self, part: Part<T>) -> Cell<'_, T> {
        match part {
            Part::Leaf(value) => Cell::Even(value),
            Part::Layers(first, count) => {
                let own = first as usize..first as usize + usize::from(count);
                Cell::Layers(&self.values[own.clone()], &self.words[own])
            }
            Part::Plain(index) => {
                Cell::Plain(&self.plain[index as usize * Word::<D>::PIXELS..][..Word::<D>::PIXELS])
            }
            Part::Padding | Part::Branch(_) => Cell::Layers(&[], &[]),
        }
    }

    #[inline]
    pub(crate) fn cell_at(&self, place: Place) -> Cell<'_, T> {
        self.cell(self.part(place))
    }

    /// The leaf or the cell that holds a pixel.
    #[inline]
    pub(crate) fn place_of(&self, pixel: [u32; D]) -> Place {
        self.end_below(TOP, self.top().level, pixel).0
    }

    /// The leaf or the cell that holds a pixel, and its level. The search starts from a part of `level` that holds the
    /// pixel.
    #[inline]
    pub(crate) fn end_below(
        &self,
        mut place: Place,
        mut level: u8,
        pixel: [u32; D],
    ) -> (Place, u8) {
        while let Part::Branch(first) = self.part(place) {
            level -= 1;
            place = first + (0..D).fold(0, |son, i| son | (pixel[i] >> level & 1) << i);
        }
        (place, level)
    }

    /// Descends from a part to the smallest part that holds all of `bounds`. Returns the starting part if that does not
    /// hold all of `bounds`.
    #[inline]
    pub(crate) fn smallest_around(
        &self,
        (mut place, mut cube): (Place, Cube<D>),
        bounds: Bounds<D>,
    ) -> (Place, Cube<D>) {
        let (first_pixel, last_pixel) = (bounds.start(), bounds.end().map(|end| end - 1));
        while let Part::Branch(first) = self.part(place) {
            let son = (0..D).fold(0, |son, i| son | (first_pixel[i] >> (cube.level - 1) & 1) << i);
            if !(cube.son(son as usize).holds(first_pixel)
                && cube.son(son as usize).holds(last_pixel))
            {
                break;
            }
            (place, cube) = (first + son, cube.son(son as usize));
        }
        (place, cube)
    }

    /// Calls `visit` with each leaf and cell at or below `place`, in Morton order.
    pub(crate) fn for_each_end(
        &self,
        place: Place,
        cube: Cube<D>,
        visit: &mut impl FnMut(Place, Cube<D>),
    ) {
        let Part::Branch(first) = self.part(place) else { return visit(place, cube) };
        for (son, place) in (first..first + (1 << D)).enumerate() {
            match self.part(place) {
                Part::Padding => {}
                Part::Branch(_) => self.for_each_end(place, cube.son(son), visit),
                _ => visit(place, cube.son(son)),
            }
        }
    }

    /// Whether `test` holds for any leaf or cell that meets `bounds`. `test` receives the pixels that the two share,
    /// and the search stops at the first success.
    pub(crate) fn any_end_in(
        &self,
        (place, cube): (Place, Cube<D>),
        bounds: Bounds<D>,
        test: &mut impl FnMut(Place, Cube<D>, Bounds<D>) -> bool,
    ) -> bool {
        match (self.part(place), cube.clipped(self.size).intersection(bounds)) {
            (Part::Padding, _) | (_, None) => false,
            (Part::Branch(first), _) => (0..1 << D)
                .any(|son| self.any_end_in((first + son, cube.son(son as usize)), bounds, test)),
            (_, Some(common)) => test(place, cube, common),
        }
    }

    /// The number of GRAY nodes at and below a part.
    pub(super) fn gray_below(&self, part: Part<T>) -> u64 {
        match part {
            Part::Padding | Part::Leaf(_) => 0,
            Part::Branch(first) => {
                1 + (0..1 << D).map(|son| self.gray_below(self.part(first + son))).sum::<u64>()
            }
            cell => self.cell(cell).gray_nodes::<D>().into(),
        }
    }

    /// Whether two parts for the same block have the same pixels. This relies on equal cells being stored in the same
    /// form.
    pub(super) fn is_alike(&self, place: Place, other: &Self, other_place: Place) -> bool {
        match (self.part(place), other.part(other_place)) {
            (Part::Branch(a), Part::Branch(b)) => {
                (0..1 << D).all(|son| self.is_alike(a + son, other, b + son))
            }
            (a, b) => self.cell(a) == other.cell(b),
        }
    }

    /// Calls `visit` with the value of every leaf and layer.
    pub(crate) fn for_each_value(&self, mut visit: impl FnMut(T)) {
        self.for_each_end(TOP, self.top(), &mut |place, _| {
            self.cell_at(place).for_each_layer(Word::<D>::ALL, |value, _| visit(value));
        });
    }

    /// Calls `visit` with every stored value, in no particular order, including the values that edits have replaced.
    pub(crate) fn for_each_value_mut(&mut self, mut visit: impl FnMut(&mut T)) {
        for part in &mut self.parts {
            if let Part::Leaf(value) = part {
                visit(value);
            }
        }
        self.values.iter_mut().chain(&mut self.plain).for_each(visit);
    }

    /// A copy with each value passed through `convert`, which must map distinct values to distinct results.
    pub(super) fn converted<U>(&self, mut convert: impl FnMut(T) -> U) -> Result<Store<U, D>> {
        let parts = self.parts.iter().map(|&part| match part {
            Part::Padding => Part::Padding,
            Part::Leaf(value) => Part::Leaf(convert(value)),
            Part::Branch(first) => Part::Branch(first),
            Part::Layers(first, count) => Part::Layers(first, count),
            Part::Plain(index) => Part::Plain(index),
        });
        Ok(Store {
            size: self.size,
            parts: collected(parts)?,
            values: collected(self.values.iter().copied().map(&mut convert))?,
            words: collected(self.words.iter().copied())?,
            plain: collected(self.plain.iter().copied().map(&mut convert))?,
            gray_below_top: self.gray_below_top,
            free: self.free.clone(),
        })
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let values = self.values.capacity() + self.plain.capacity();
        self.parts.capacity() * size_of::<Part<T>>()
            + values * size_of::<T>()
            + self.words.capacity() * size_of::<u64>()
    }
}
