//! The pixels that have one value in a leaf or a cell.

use std::array::from_fn;
use std::iter::Peekable;

use super::draft::Draft;
use super::{Part, Place, TOP};
use crate::error::Result;
use crate::valued::space::bounds::Bounds;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::Word;
use crate::valued::tree::ValueTree;

/// The pixels of `word` in a cell, or all of a larger block.
#[derive(Clone, Copy)]
pub(crate) struct Shape<const D: usize> {
    pub(crate) cube: Cube<D>,
    pub(crate) word: u64,
}

impl<const D: usize> Shape<D> {
    /// The same shape, for generic code that knows it to have two axes.
    #[inline]
    pub(crate) fn in_plane(self) -> Shape<2> {
        Shape {
            cube: Cube { start: from_fn(|i| self.cube.start[i]), level: self.cube.level },
            word: self.word,
        }
    }

    #[inline]
    pub(crate) fn area(self, size: [u32; D]) -> u64 {
        if self.cube.is_cell() {
            self.word.count_ones().into()
        } else {
            self.cube.clipped(size).area()
        }
    }

    /// The number of faces across `axis` that a shape from [`for_each_face`](super::Store::for_each_face) stands for.
    #[inline]
    pub(crate) fn faces(self, axis: usize, size: [u32; D]) -> u64 {
        if self.cube.is_cell() {
            self.word.count_ones().into()
        } else {
            self.cube.clipped(size).face(axis)
        }
    }

    /// One of its pixels.
    pub(crate) fn first_pixel(self) -> [u32; D] {
        from_fn(|i| {
            self.cube.start[i] + Word::<D>::coordinate(self.word.trailing_zeros() as usize, i)
        })
    }

    /// Whether it has a pixel on the border of an image of `size`.
    #[inline]
    pub(crate) fn is_on_border(self, size: [u32; D]) -> bool {
        let reaches =
            |own: Bounds<D>| (0..D).any(|i| own.start()[i] == 0 || own.end()[i] == size[i]);
        reaches(self.cube.clipped(size)) && reaches(self.bounds(size))
    }

    #[inline]
    pub(crate) fn bounds(self, size: [u32; D]) -> Bounds<D> {
        if self.cube.is_cell() {
            Word::bounds(self.word, self.cube.start)
        } else {
            self.cube.clipped(size)
        }
    }

    /// Its area, and twice the sum of its pixels' centers.
    #[inline(always)]
    pub(crate) fn moments(self, size: [u32; D]) -> (u64, [u128; D]) {
        if self.cube.is_cell() {
            let (area, sums) = Word::<D>::moments(self.word);
            let doubled = |i: usize| area * (2 * u64::from(self.cube.start[i]) + 1) + 2 * sums[i];
            return (area, from_fn(|i| doubled(i).into()));
        }
        let block = self.cube.clipped(size);
        let doubled = |i: usize| u128::from(block.start()[i]) + u128::from(block.end()[i]);
        (block.area(), from_fn(|i| u128::from(block.area()) * doubled(i)))
    }
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Calls `visit` with each leaf and each layer, in the Morton order of their blocks.
    pub(crate) fn for_each_shape(&self, mut visit: impl FnMut(T, Shape<D>)) {
        self.store.for_each_end(TOP, self.store.top(), &mut |place, cube| {
            let inside = if cube.is_cell() { self.inside(cube) } else { Word::<D>::ALL };
            self.store
                .cell_at(place)
                .for_each_layer(inside, |value, word| visit(value, Shape { cube, word }));
        });
    }

    /// Like `for_each_shape`, but only for the pixels of a mask of the same size. The time depends on that mask.
    pub(crate) fn for_each_shape_in(
        &self,
        zone: &ValueTree<bool, D>,
        ([own, within], cube): ([Place; 2], Cube<D>),
        visit: &mut impl FnMut(T, Shape<D>),
    ) {
        match (self.store.part(own), zone.store.part(within)) {
            (_, Part::Leaf(false)) => {}
            _ if !cube.is_in(self.size()) => {}
            (Part::Leaf(value), Part::Leaf(true)) if !cube.is_cell() => {
                visit(value, Shape { cube, word: Word::<D>::ALL })
            }
            (cell, _) if cube.is_cell() => {
                let inside = zone.word_of(true, within) & self.inside(cube);
                self.store
                    .cell(cell)
                    .for_each_layer(inside, |value, word| visit(value, Shape { cube, word }));
            }
            _ => (0..1 << D).for_each(|son| {
                self.for_each_shape_in(
                    zone,
                    ([self.store.son(own, son), zone.store.son(within, son)], cube.son(son)),
                    visit,
                );
            }),
        }
    }

    /// Builds the mask of some shapes on this tree's grid. The shapes must come in the Morton order of their blocks.
    pub(in crate::valued) fn mask_of(
        &self,
        shapes: impl Iterator<Item = Shape<D>>,
    ) -> Result<ValueTree<bool, D>> {
        let mut draft = Draft::new(self.size(), self.limits)?;
        let top = mask_of(&mut draft, self.store.top(), &mut shapes.peekable())?;
        Ok(draft.finish(top).on(self.ground.clone()))
    }
}

/// Builds the part for `cube` from the shapes that lie in it, which are taken from the front of `shapes`.
fn mask_of<const D: usize>(
    draft: &mut Draft<bool, D>,
    cube: Cube<D>,
    shapes: &mut Peekable<impl Iterator<Item = Shape<D>>>,
) -> Result<Part<bool>> {
    match shapes.peek().map(|shape| shape.cube).filter(|first| cube.holds(first.start)) {
        None => Ok(Part::Leaf(false)),
        Some(first) if first != cube => {
            draft.split(cube, |draft, _, son| mask_of(draft, son, shapes))
        }
        Some(_) => {
            let own = std::iter::from_fn(|| shapes.next_if(|shape| shape.cube == cube));
            let word = own.fold(0, |word, shape| word | shape.word);
            if !cube.is_cell() {
                return Ok(Part::Leaf(true));
            }
            draft.cell(cube, |paint| {
                paint.divide(word, true, false);
                Ok(())
            })
        }
    }
}
