//! Samet's procedures, with the links that they follow counted.

use super::Ropes;
use super::walk::{self, Tally};
use crate::geometry::{Quadrant, Side};
use crate::tree::Node;

/// Runs Samet's procedures and adds up the FATHER and SON links that they follow.
///
/// Each method runs the same code as the [`Node`] or [`Ropes`] method of the same name, and returns the same result.
/// The theorem numbers refer to Samet's report, and links are counted as they are there: a move to a brother is one
/// link up and one down. A search that ends at the border counts the links up to the root. The procedures that also
/// return a level follow the same links as the plain ones.
///
/// ```
/// use quadmask::{Quadtree, Side, neighbor::LinkCounter};
///
/// let tree = Quadtree::from_fn(4, 4, |x, y| (x, y) == (1, 1))?;
/// let pixel = tree.leaf_at(1, 1).unwrap();
///
/// let mut links = LinkCounter::new();
/// let east = links.gtequal_adj_neighbor(pixel, Side::East);
/// assert_eq!(east, pixel.gtequal_adj_neighbor(Side::East));
/// assert_eq!((links.ascended(), links.descended()), (2, 1));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinkCounter {
    ascended: u64,
    descended: u64,
}

impl Tally for LinkCounter {
    #[inline]
    fn up(&mut self, _: impl FnOnce() -> u32) {
        self.ascended += 1;
    }

    #[inline]
    fn down(&mut self, _: u32) {
        self.descended += 1;
    }
}

impl LinkCounter {
    /// A counter at zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of FATHER links followed so far.
    pub fn ascended(&self) -> u64 {
        self.ascended
    }

    /// The number of SON links followed so far.
    pub fn descended(&self) -> u64 {
        self.descended
    }

    /// The number of FATHER and SON links followed so far, which the report calls "nodes visited".
    pub fn total(&self) -> u64 {
        self.ascended + self.descended
    }

    /// Counts the links followed by [`Node::equal_adj_neighbor`] (Theorem 1).
    pub fn equal_adj_neighbor<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        side: Side,
    ) -> Option<Node<'t>> {
        walk::equal(node.into(), side.into(), self)
    }

    /// Counts the links followed by [`Node::gtequal_adj_neighbor`] (Theorem 2).
    pub fn gtequal_adj_neighbor<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        side: Side,
    ) -> Option<Node<'t>> {
        walk::gtequal(node.into(), side.into(), self)
    }

    /// Counts the links followed by [`Node::corner_adj_neighbor`] (Theorem 3).
    pub fn corner_adj_neighbor<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        side: Side,
        corner: Quadrant,
    ) -> Option<Node<'t>> {
        walk::corner_adj(node.into(), side, corner, self)
    }

    /// Counts the links followed by [`Node::equal_corner_neighbor`] (Theorem 4).
    pub fn equal_corner_neighbor<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        corner: Quadrant,
    ) -> Option<Node<'t>> {
        walk::equal(node.into(), corner.into(), self)
    }

    /// Counts the links followed by [`Node::gtequal_corner_neighbor`] (Theorem 5).
    pub fn gtequal_corner_neighbor<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        corner: Quadrant,
    ) -> Option<Node<'t>> {
        walk::gtequal(node.into(), corner.into(), self)
    }

    /// Counts the links followed by [`Node::corner_corner_neighbor`] (Theorem 6).
    pub fn corner_corner_neighbor<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        corner: Quadrant,
    ) -> Option<Node<'t>> {
        walk::corner_corner(node.into(), corner, self)
    }

    /// Runs [`Node::aligned`] and counts its links (Theorem 7). The climb stops at the first node that does not lie
    /// along `side` of its father.
    pub fn aligned<'t>(
        &mut self,
        node: impl Into<Node<'t>>,
        other: impl Into<Node<'t>>,
        side: Side,
    ) -> bool {
        walk::aligned(node.into(), other.into(), side, self)
    }

    /// Counts the links followed by [`Ropes::gtequal_adj_neighbor`] (Theorem 8). As in the theorem, the rope itself
    /// is not counted.
    pub fn roped_gtequal_adj_neighbor<'t>(
        &mut self,
        ropes: &Ropes<'t>,
        node: impl Into<Node<'t>>,
        side: Side,
    ) -> Option<Node<'t>> {
        ropes.gtequal(node.into(), side, self)
    }

    /// Counts the links followed by [`Ropes::corner_adj_neighbor`] (Theorem 9). As in the theorem, the rope itself
    /// is not counted.
    pub fn roped_corner_adj_neighbor<'t>(
        &mut self,
        ropes: &Ropes<'t>,
        node: impl Into<Node<'t>>,
        side: Side,
        corner: Quadrant,
    ) -> Option<Node<'t>> {
        ropes.corner_adj(node.into(), side, corner, self)
    }
}
