//! Conversions between `ValueTree` and the two-color `Quadtree`.

use super::space::cube::Cube;
use super::store::draft::Paint;
use super::store::{Part, Place, TOP};
use super::tree::ValueTree;
use crate::error::Result;
use crate::geometry::Block;
use crate::limits::Limits;
use crate::region;
use crate::tree::{self, Color, Quadtree};

/// # To a binary tree
impl<T: Copy + Eq> ValueTree<T> {
    /// Returns a [`Quadtree`] that is BLACK at each pixel whose value `is_black` accepts.
    ///
    /// # Errors
    /// If the result would exceed this tree's [node limit](Self::set_limits).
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

impl ValueTree<bool> {
    /// Converts this mask, with its nodata, to a [`Quadtree`] that is BLACK where the mask is `true`.
    ///
    /// # Errors
    /// If the result would exceed this tree's [node limit](Self::set_limits).
    pub fn to_tree(&self) -> Result<Quadtree> {
        self.select(|is_own| is_own)?.with_nodata(self.nodata().map(Self::to_tree).transpose()?)
    }
}

/// # To a tree of values
impl Quadtree {
    /// Converts this tree to a [`ValueTree`] in which BLACK pixels have the value `black` and WHITE pixels `white`.
    ///
    /// # Errors
    /// If the result does not fit in memory.
    pub fn to_values<T: Copy + Eq>(&self, black: T, white: T) -> Result<ValueTree<T>> {
        let son = |&twig: &tree::Twig, son: usize, _| self.cells.sons(twig)[son];
        let look = |&twig: &tree::Twig, cube: Cube<2>, paint: &mut Paint<T>| {
            if twig.is_gray() && cube.is_cell() {
                paint.divide(self.cells.word(twig), black, white);
            }
            twig.color().map(|color| if color == Color::Black { black } else { white })
        };
        let mut tree = ValueTree::grow(self.size(), Limits::none(), self.top().0, son, look)?;
        tree.limits = self.limits();
        Ok(tree.on(self.ground.clone()))
    }

    /// Converts this mask, with its nodata, to a tree of `bool`.
    pub(crate) fn to_mask(&self) -> Result<ValueTree<bool>> {
        let mut mask = self.to_values(true, false)?;
        mask.set_nodata(self.nodata().map(Self::to_mask).transpose()?).map(|()| mask)
    }
}

impl region::Components {
    /// Another name for [`to_labels`](Self::to_labels), which is preferred because it counts from 1 for every kind of
    /// tree. `ValueComponents::to_values` counts from 0.
    #[doc(hidden)]
    pub fn to_values(&self) -> Result<ValueTree<u32>> {
        self.to_labels()
    }

    /// Returns a label map in which each pixel has its component's label plus 1, and pixels of the other color have 0,
    /// as in SciPy's `label`. The result has the georeference and the node limit of the source tree.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree, ValueTree};
    /// let parts = Quadtree::from_fn(4, 1, |x, _| x != 2)?.components(Connectivity::Four);
    /// assert_eq!(parts.to_labels()?, ValueTree::from_slice([4, 1], &[1, 1, 0, 2])?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result would exceed both the source tree's node limit and the default limit.
    pub fn to_labels(&self) -> Result<ValueTree<u32>> {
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
