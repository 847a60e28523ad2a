//! Trees made from other trees, node by node.

use super::space::cube::Cube;
use super::space::word::Word;
use super::store::draft::Paint;
use super::store::shape::Shape;
use super::store::spot::ValueSpot;
use super::store::{Part, Place, TOP};
use super::tree::ValueTree;
use crate::error::Result;

/// # Mapping and combining
///
/// Each method returns a new tree, in which blocks that end up with one value are merged. Each fails if the result
/// would exceed this tree's [node limit](Self::set_limits).
///
/// ```
/// # use quadmask::valued::ValueTree;
/// let before = ValueTree::from_slice([4], &[1, 2, 3, 3])?;
/// let after = before.map(|class| class.min(2))?;
/// let changed = before.zip(&after, |old, new| old != new)?;
/// assert_eq!(changed, ValueTree::from_slice([4], &[false, false, true, true])?);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Returns a tree with each value replaced by `map(value)`. `map` is called once for each leaf.
    pub fn map<U: Copy + Eq>(&self, mut map: impl FnMut(T) -> U) -> Result<ValueTree<U, D>> {
        self.by_spots(|spot| spot.value().map(&mut map))
    }

    /// Combines two trees pixel by pixel, with `combine(value in self, value in other)`. Fails if their sizes or their
    /// georeferences differ.
    pub fn zip<U: Copy + Eq, V: Copy + Eq>(
        &self,
        other: &ValueTree<U, D>,
        mut combine: impl FnMut(T, U) -> V,
    ) -> Result<ValueTree<V, D>> {
        self.check_same_size(other)?;
        self.ground.check(&other.ground, &self.size())?;
        let son =
            |&(a, b): &(Place, Place), son, _| (self.store.son(a, son), other.store.son(b, son));
        let tree =
            ValueTree::grow(self.size(), self.limits, (TOP, TOP), son, |&(a, b), cube, paint| {
                match (self.store.part(a), other.store.part(b)) {
                    (Part::Leaf(a), Part::Leaf(b)) => return Some(combine(a, b)),
                    (a, b) if cube.is_cell() => {
                        self.store.cell(a).for_each_layer(self.inside(cube), |own, word| {
                            other.store.cell(b).for_each_layer(word, |other, word| {
                                paint.add(combine(own, other), word)
                            });
                        })
                    }
                    _ => {}
                }
                None
            });
        Ok(tree?.on(self.ground.or(&other.ground)))
    }

    /// Returns the [mask](ValueTree#masks) of the pixels whose value `is_true` accepts, in any dimension. In two
    /// dimensions, [`select`](ValueTree::select) returns the same mask as a `Quadtree`.
    #[doc(alias = "select", alias = "threshold")]
    pub fn mask(&self, is_true: impl FnMut(T) -> bool) -> Result<ValueTree<bool, D>> {
        self.recolored(is_true)
    }

    /// Walks both trees together. Calls `visit` with a value of this tree, a value of `other`, and a shape whose pixels
    /// have both. The shapes cover the image once.
    pub(crate) fn for_each_pair_in<U: Copy + Eq>(
        &self,
        other: &ValueTree<U, D>,
        mut visit: impl FnMut(T, U, Shape<D>),
    ) {
        self.for_each_pair(other, ([TOP; 2], self.store.top()), &mut visit);
    }

    fn for_each_pair<U: Copy + Eq>(
        &self,
        other: &ValueTree<U, D>,
        (places, cube): ([Place; 2], Cube<D>),
        visit: &mut impl FnMut(T, U, Shape<D>),
    ) {
        match (self.store.part(places[0]), other.store.part(places[1])) {
            (Part::Leaf(a), Part::Leaf(b)) => {
                let word = if cube.is_cell() { self.inside(cube) } else { Word::<D>::ALL };
                visit(a, b, Shape { cube, word })
            }
            // At least one of the two parts has layers, and layers exclude the padding.
            (a, b) if cube.is_cell() => {
                self.store.cell(a).for_each_layer(Word::<D>::ALL, |a, word| {
                    other
                        .store
                        .cell(b)
                        .for_each_layer(word, |b, word| visit(a, b, Shape { cube, word }));
                })
            }
            _ => (0..1 << D).filter(|&son| cube.son(son).is_in(self.size())).for_each(|son| {
                let places = [self.store.son(places[0], son), other.store.son(places[1], son)];
                self.for_each_pair(other, (places, cube.son(son)), visit);
            }),
        }
    }

    /// Like [`map`](Self::map), for a function that may be called any number of times for a value. This is several
    /// times as fast, since it visits the layers of cells and not the leaves.
    pub(crate) fn recolored<U: Copy + Eq>(
        &self,
        mut map: impl FnMut(T) -> U,
    ) -> Result<ValueTree<U, D>> {
        self.by_parts(|place, cube, paint| {
            let part = self.store.part(place);
            if part.value().is_none() && cube.is_cell() {
                self.store
                    .cell(part)
                    .for_each_layer(self.inside(cube), |value, word| paint.add(map(value), word));
            }
            part.value().map(&mut map)
        })
    }

    /// The pixels of a cell that are in the image.
    #[inline]
    pub(super) fn inside(&self, cell: Cube<D>) -> u64 {
        Word::of_cube(cell, self.size())
    }

    /// Builds a tree with this tree's size, grid and limits. `look` works as in [`grow`](Self::grow), and receives the
    /// place of this tree's part for each block.
    pub(super) fn by_parts<U: Copy + Eq>(
        &self,
        mut look: impl FnMut(Place, Cube<D>, &mut Paint<U>) -> Option<U>,
    ) -> Result<ValueTree<U, D>> {
        let son = |&place: &Place, son, _| self.store.son(place, son);
        let tree = ValueTree::grow(self.size(), self.limits, TOP, son, |&place, cube, paint| {
            look(place, cube, paint)
        });
        Ok(tree?.on(self.ground.clone()))
    }

    /// Builds a tree with this tree's size, grid and limits by calling `value` on the nodes in preorder. When it
    /// returns a value, the node's descendants are skipped. It must return a value for every leaf.
    pub(super) fn by_spots<U: Copy + Eq>(
        &self,
        mut value: impl FnMut(ValueSpot<'_, T, D>) -> Option<U>,
    ) -> Result<ValueTree<U, D>> {
        fn paint_cell<T: Copy + Eq, U: Copy + Eq, const D: usize>(
            spot: ValueSpot<'_, T, D>,
            value: &mut impl FnMut(ValueSpot<'_, T, D>) -> Option<U>,
            paint: &mut Paint<U>,
        ) {
            match value(spot) {
                Some(value) => paint.add(value, Word::of_bounds(spot.bounds())),
                None => spot.sons().for_each(|son| paint_cell(son, value, paint)),
            }
        }
        self.by_parts(|place, cube, paint| {
            let spot = self.store.spot(place, Cube { level: cube.level.min(self.depth()), ..cube });
            if !cube.is_cell() {
                return value(spot);
            }
            paint_cell(spot, &mut value, paint);
            None
        })
    }
}
