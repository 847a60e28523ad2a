//! Trees whose pixels come from other places in another tree.

use smallvec::{SmallVec, smallvec};

use crate::error::Result;
use crate::limits::Limits;
use crate::valued::space::bounds::{Bounds, check_size};
use crate::valued::space::cube::Cube;
use crate::valued::space::word::Word;
use crate::valued::store::cell::Cell;
use crate::valued::store::{Part, Place, Store, TOP};
use crate::valued::tree::ValueTree;

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Returns an image of `size` whose first pixel is at `corner` in this tree, with each value passed through
    /// `convert`.
    pub(in crate::valued) fn window<U: Copy + Eq>(
        &self,
        (corner, size): ([i64; D], [u32; D]),
        limits: Limits,
        outside: U,
        convert: impl Fn(T) -> U,
    ) -> Result<ValueTree<U, D>> {
        check_size(&size)?;
        let source_of = |cube: Cube<D>| cube.clipped(size).moved(corner, self.size());
        let son = |parts: &Cover<D>, _, cube| {
            source_of(cube).map(|source| self.cover(parts, source)).unwrap_or_default()
        };
        let top = son(&smallvec![(TOP, self.store.top())], 0, Store::<U, D>::new(size).top());
        ValueTree::grow(size, limits, top, son, |parts, cube, paint| {
            let Some(source) = source_of(cube) else { return Some(outside) };
            let is_whole = source.size() == cube.clipped(size).size();
            let even = self
                .value_of(parts, source)
                .map(&convert)
                .filter(|&value| is_whole || value == outside);
            if even.is_some() || !cube.is_cell() {
                return even;
            }
            let mut rest = Word::<D>::ALL;
            for &(place, block) in parts {
                let from = block.clipped(self.size()).intersection(source)?;
                let to = from.moved(corner.map(|at| -at), size)?;
                rest &= !Word::of_bounds(to);
                match self.store.cell_at(place) {
                    Cell::Even(value) => paint.add(convert(value), Word::of_bounds(to)),
                    // A box within a cell moves as one shift of its word.
                    cell => cell.for_each_layer(Word::of_bounds(from), |value, word| {
                        paint.add(
                            convert(value),
                            word >> Word::bit(from.start()) << Word::bit(to.start()),
                        );
                    }),
                }
            }
            paint.add(outside, rest);
            None
        })
    }

    /// The value of all pixels of a box, if the leaves and cells in `parts` show that the box is uniform.
    pub(super) fn value_of(&self, parts: &[(Place, Cube<D>)], bounds: Bounds<D>) -> Option<T> {
        let mut values = parts.iter().map(|&(place, cube)| match self.store.part(place) {
            Part::Leaf(value) => Some(value),
            Part::Padding | Part::Branch(_) => None,
            cell => self
                .store
                .cell(cell)
                .value_of(Word::of_bounds(cube.clipped(self.size()).intersection(bounds)?)),
        });
        let first = values.next()??;
        values.all(|value| value == Some(first)).then_some(first)
    }

    /// Returns an image of `size` in which each pixel copies the pixel `source(pixel)` of this tree. Each source
    /// coordinate must be monotonic in at most one coordinate of `pixel` and ignore the others, so that a box's corners
    /// determine its source box.
    pub(in crate::valued) fn resampled<const E: usize>(
        &self,
        size: [u32; E],
        source: impl Fn([u32; E]) -> [u32; D],
    ) -> Result<ValueTree<T, E>> {
        let source_of = |cube: Cube<E>| {
            let own = cube.clipped(size);
            let [first, last] = [own.start(), own.end().map(|end| end - 1)]
                .map(|pixel| Bounds::new(source(pixel), [1; D]));
            first.hull(last)
        };
        let son = |parts: &Cover<D>, _, cube| self.cover(parts, source_of(cube));
        ValueTree::grow(
            size,
            self.limits,
            smallvec![(TOP, self.store.top())],
            son,
            |parts, cube, paint| {
                if let Some(value) = self.value_of(parts, source_of(cube)) {
                    return Some(value);
                }
                if cube.is_cell() {
                    for pixel in cube.clipped(size).pixels() {
                        paint.add(self.value_in(parts, source(pixel)), 1 << Word::bit(pixel));
                    }
                }
                None
            },
        )
    }

    /// Descends from `parts` to the parts that meet `bounds` and are leaves, cells, or branches no larger than
    /// `bounds`.
    pub(super) fn cover(&self, parts: &[(Place, Cube<D>)], bounds: Bounds<D>) -> Cover<D> {
        let (mut waiting, mut found) = (Cover::from_slice(parts), Cover::new());
        let side = bounds.size().into_iter().fold(1, u32::max);
        while let Some((place, cube)) = waiting.pop() {
            match self.store.part(place) {
                Part::Padding => {}
                _ if cube.clipped(self.size()).intersection(bounds).is_none() => {}
                Part::Branch(first) if 1 << cube.level > side => {
                    waiting.extend((0..1 << D).map(|son| (first + son, cube.son(son as usize))));
                }
                _ => found.push((place, cube)),
            }
        }
        found
    }

    /// The value of a pixel that lies in one of `parts`.
    #[inline]
    pub(super) fn value_in(&self, parts: &[(Place, Cube<D>)], pixel: [u32; D]) -> T {
        let &(place, cube) = parts.iter().find(|(_, cube)| cube.holds(pixel)).unwrap_or(&parts[0]);
        self.store
            .cell_at(self.store.end_below(place, cube.level, pixel).0)
            .value_at(Word::bit(pixel))
    }
}

/// The parts that together hold a box, each with its block.
pub(super) type Cover<const D: usize> = SmallVec<[(Place, Cube<D>); 8]>;
