//! Trees made from other trees, node by node.

use super::bounds::Cube;
use super::draft::Paint;
use super::spot::Spot;
use super::store::{Part, Place, TOP};
use super::tree::ValueTree;
use super::word::Word;
use crate::error::Result;
use crate::geometry::Block;
use crate::limits::Limits;
use crate::region;
use crate::tree::{self, Color, Quadtree};

/// # Mapping and combining
///
/// Each gives a new tree, in which blocks that come to have one value are merged. All fail if it
/// would pass this tree's [limit](Self::set_limits).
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
    /// The image of `map(value)`, which is asked once for each leaf.
    pub fn map<U: Copy + Eq>(&self, mut map: impl FnMut(T) -> U) -> Result<ValueTree<U, D>> {
        self.by_spots(|spot| spot.value().map(&mut map))
    }

    /// The image of `combine(own value, other's value)`. It also fails if the sizes or the georeferences differ.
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

    /// The [mask](ValueTree#masks) that is `true` where `is_true(value)`. This is
    /// [`select`](ValueTree::select) for any dimension; that keeps its name for the `Quadtree` of an image.
    #[doc(alias = "select", alias = "threshold")]
    pub fn mask(&self, is_true: impl FnMut(T) -> bool) -> Result<ValueTree<bool, D>> {
        self.recolored(is_true)
    }

    /// Calls `visit` with a value here, one that `other` has at the same pixels, and a number of those pixels.
    pub(super) fn for_each_pair<U: Copy + Eq>(
        &self,
        other: &ValueTree<U, D>,
        (places, cube): ([Place; 2], Cube<D>),
        visit: &mut impl FnMut(T, U, u64),
    ) {
        match (self.store.part(places[0]), other.store.part(places[1])) {
            (Part::Leaf(a), Part::Leaf(b)) => visit(a, b, cube.clipped(self.size()).area()),
            // One of the two has layers, and those have no padding.
            (a, b) if cube.is_cell() => {
                self.store.cell(a).for_each_layer(Word::<D>::ALL, |a, word| {
                    other
                        .store
                        .cell(b)
                        .for_each_layer(word, |b, word| visit(a, b, word.count_ones().into()));
                })
            }
            _ => (0..1 << D).filter(|&son| cube.son(son).is_in(self.size())).for_each(|son| {
                let places = [self.store.son(places[0], son), other.store.son(places[1], son)];
                self.for_each_pair(other, (places, cube.son(son)), visit);
            }),
        }
    }

    /// [`map`](Self::map) for a function that may be asked about a value any number of times. It is
    /// several times as fast, since it goes by the layers of cells and not by leaves.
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

    /// A tree like this one. `look` is as for [`grow`](Self::grow), and is shown this tree's parts.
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

    /// A tree like this one. `value` is asked of the nodes in preorder, but not below one that it gives
    /// a value, which it must give every leaf.
    pub(super) fn by_spots<U: Copy + Eq>(
        &self,
        mut value: impl FnMut(Spot<'_, T, D>) -> Option<U>,
    ) -> Result<ValueTree<U, D>> {
        fn paint_cell<T: Copy + Eq, U: Copy + Eq, const D: usize>(
            spot: Spot<'_, T, D>,
            value: &mut impl FnMut(Spot<'_, T, D>) -> Option<U>,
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

impl<T: Copy + Eq> ValueTree<T> {
    /// The mask that is BLACK where `is_black(value)`.
    ///
    /// # Errors
    /// If it would pass this tree's [limit](Self::set_limits).
    pub fn select(&self, mut is_black: impl FnMut(T) -> bool) -> Result<Quadtree> {
        let [width, height] = self.size();
        let top = |draft: &mut tree::Draft, top| self.selected(draft, TOP, top, &mut is_black);
        Ok(tree::Draft::build(width, height, self.limits, top)?
            .with_limits(self.limits)
            .on(self.ground.clone()))
    }

    fn selected(
        &self,
        draft: &mut tree::Draft,
        place: Place,
        block: Block,
        is_black: &mut impl FnMut(T) -> bool,
    ) -> Result<tree::Part> {
        match self.store.part(place) {
            Part::Branch(first) => draft.split(|draft, q| {
                self.selected(draft, first + q as u32, block.quarter(q), is_black)
            }),
            Part::Leaf(value) if is_black(value) => draft.rect(block, self.bounds().into()),
            Part::Leaf(_) | Part::Padding => Ok(tree::Part::WHITE),
            cell => {
                let mut black = 0;
                self.store.cell(cell).for_each_layer(!0, |value, word| {
                    black |= if is_black(value) { word } else { 0 }
                });
                Ok(draft.cell(black))
            }
        }
    }
}

/// # To a tree of values
impl Quadtree {
    /// The same image with a value for each color.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn to_values<T: Copy + Eq>(&self, black: T, white: T) -> Result<ValueTree<T>> {
        let son = |&twig: &tree::Twig, son: usize, _| self.cells.sons(twig)[son];
        let look = |&twig: &tree::Twig, cube: Cube<2>, paint: &mut Paint<T>| {
            if twig.is_gray() && cube.is_cell() {
                paint.add(black, self.cells.word(twig));
                paint.add(white, !self.cells.word(twig));
            }
            twig.color().map(|color| if color == Color::Black { black } else { white })
        };
        let mut tree = ValueTree::grow(self.size(), Limits::none(), self.top().0, son, look)?;
        tree.limits = self.limits();
        Ok(tree.on(self.ground.clone()))
    }
}

impl region::Components {
    /// The image of each pixel's label plus 1, with 0 for the other color. It has the tree's
    /// georeference and limit.
    ///
    /// # Errors
    /// If it would pass both that limit on nodes and the default one.
    pub fn to_values(&self) -> Result<ValueTree<u32>> {
        let look = |_: &(), cube: Cube<2>, paint: &mut Paint<u32>| {
            let (mut pieces, mut rest) =
                (self.pieces_in(Block::at(cube.start[0], cube.start[1], cube.level))?, !0);
            if !cube.is_cell() {
                return Some(pieces.next().map_or(0, |(label, _)| label as u32 + 1));
            }
            for (label, word) in pieces {
                paint.add(label as u32 + 1, word);
                rest &= !word;
            }
            paint.add(0, rest);
            None
        };
        let size = [self.image.width(), self.image.height()];
        let mut tree = ValueTree::grow(size, self.limits.for_steps(), (), |_, _, _| (), look)?;
        tree.set_limits(self.limits);
        Ok(tree.on(self.ground.clone()))
    }
}
