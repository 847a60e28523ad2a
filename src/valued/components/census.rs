//! How many pixels and components each number has, with no list of the components.

use super::pieces::Pieces;
use crate::error::Result;
use crate::memory::zeroed;
use crate::valued::space::adjacency::Adjacency;
use crate::valued::store::shape::Shape;
use crate::valued::tree::ValueTree;

/// The area and the number of components of each value; from `Labels::census`. Prefer
/// [`Dataset::values`](crate::Dataset::values).
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Census {
    areas: Vec<u64>,
    components: Vec<u32>,
}

impl Census {
    /// Counts a tree whose numbers are all below `len`.
    pub(crate) fn of<const D: usize>(
        tree: &ValueTree<u32, D>,
        len: usize,
        adjacency: Adjacency,
    ) -> Result<Self> {
        let mut census = Self { areas: zeroed(len as u64)?, components: zeroed(len as u64)? };
        tree.for_each_piece(adjacency, |number, shape, is_first| {
            census.areas[number as usize] += shape.area(tree.size());
            census.components[number as usize] += u32::from(is_first);
        })?;
        Ok(census)
    }

    /// Yields `(number, area, components)` for each number that has a pixel, in ascending order.
    /// [`Labels::value`](crate::io::Labels::value) returns the value that a number stands for.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u64, u64)> + Clone + '_ {
        let all = (0..).zip(self.areas.iter().zip(&self.components));
        all.filter(|(_, (area, _))| **area > 0)
            .map(|(number, (&area, &count))| (number, area, count.into()))
    }
}

impl<T: Copy + Eq + Sync, const D: usize> ValueTree<T, D> {
    /// Calls `visit` with the value and the pixels of each piece, and whether it is the first of its component.
    pub(crate) fn for_each_piece(
        &self,
        adjacency: Adjacency,
        mut visit: impl FnMut(T, Shape<D>, bool),
    ) -> Result<()> {
        let pieces = Pieces::new(&self.store, adjacency)?;
        let forest = pieces.joined_in_parallel()?;
        pieces.each(|piece, value, shape| visit(value, shape, forest.is_least(piece)));
        Ok(())
    }
}
