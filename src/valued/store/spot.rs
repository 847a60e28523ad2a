//! Any node of a tree, those inside cells too, found with no links.

use super::{Part, Place, Store, TOP};
use crate::valued::space::bounds::Bounds;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::Word;

/// A node, as a block and the part that holds it. It leads down, and never up or sideways.
#[derive(Clone, Copy)]
pub(crate) struct ValueSpot<'a, T, const D: usize> {
    store: &'a Store<T, D>,
    place: Place,
    pub(crate) cube: Cube<D>,
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    pub(crate) fn root(&self) -> ValueSpot<'_, T, D> {
        self.spot(TOP, Cube::around(self.size))
    }

    /// The node of `cube`, which is the block of the part at `place` or lies in it.
    pub(crate) fn spot(&self, place: Place, cube: Cube<D>) -> ValueSpot<'_, T, D> {
        ValueSpot { store: self, place, cube }
    }
}

impl<T: Copy + Eq, const D: usize> ValueSpot<'_, T, D> {
    /// The part of its block that is in the image.
    #[inline]
    pub(crate) fn bounds(self) -> Bounds<D> {
        self.cube.clipped(self.store.size)
    }

    /// The value of all its pixels, or `None` if it is GRAY.
    #[inline]
    pub(crate) fn value(self) -> Option<T> {
        match self.store.part(self.place) {
            Part::Leaf(value) => Some(value),
            Part::Padding | Part::Branch(_) => None,
            cell => self.store.cell(cell).value_of(Word::of_bounds(self.bounds())),
        }
    }

    /// A son of a block that is larger than a pixel, or `None` if the son is padding.
    #[inline]
    pub(crate) fn son(self, son: usize) -> Option<Self> {
        let cube = self.cube.son(son);
        cube.is_in(self.store.size).then(|| Self {
            place: self.store.son(self.place, son),
            cube,
            ..self
        })
    }

    /// The sons of a GRAY node that are not padding.
    #[inline]
    pub(crate) fn sons(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..1 << D).filter_map(move |son| self.son(son))
    }

    /// This node and its descendants in preorder, skipping the whole subtree of each node that `is_wanted` rejects.
    pub(crate) fn preorder(self, is_wanted: impl Fn(Self) -> bool) -> impl Iterator<Item = Self> {
        let mut waiting = Vec::from_iter(Some(self).filter(|&top| is_wanted(top)));
        std::iter::from_fn(move || {
            let spot = waiting.pop()?;
            if spot.value().is_none() {
                waiting.extend(spot.sons().rev().filter(|&son| is_wanted(son)));
            }
            Some(spot)
        })
    }
}
