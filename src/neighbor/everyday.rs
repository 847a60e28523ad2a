//! The neighbor calls for daily use. They give leaves, and see only the image.

use std::iter::FusedIterator;

use smallvec::SmallVec;

use super::walk;
use crate::geometry::{Connectivity, Direction, Quadrant, Side};
use crate::tree::{Leaf, Node, Place};

/// A list of the leaves around one leaf. It holds up to 12 without allocating.
pub type NeighborList<'t> = SmallVec<[Leaf<'t>; 12]>;

/// # Neighbors
///
/// The examples use this tree:
///
/// ```text
///     0   1   2   3
///   ┌───┬───┬───────┐
/// 0 │ a │ b │       │
///   ├───┼───┤   E   │   d and E are BLACK.
/// 1 │ c │ d │       │
///   ├───┴───┼───────┤
/// 2 │       │       │
///   │   F   │   G   │
/// 3 │       │       │
///   └───────┴───────┘
/// ```
impl<'t> Leaf<'t> {
    /// The leaves along `side`, west to east or north to south. There are none at the border.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// let [e, b, d] = [(2, 0), (1, 0), (1, 1)].map(|(x, y)| tree.leaf_at(x, y).unwrap());
    /// assert!(e.neighbors(Side::West).eq([b, d]));
    /// assert_eq!(e.neighbors(Side::North).count(), 0);
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn neighbors(self, side: Side) -> impl FusedIterator<Item = Self> + Clone + use<'t> {
        facing_leaves(self.gtequal_adj_neighbor(side), side)
    }

    /// The leaf that holds the pixel across `corner`, or `None` if that is outside the image.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// let [g, d] = [(2, 2), (1, 1)].map(|(x, y)| tree.leaf_at(x, y).unwrap());
    /// assert_eq!(g.corner_neighbor(Quadrant::NorthWest), Some(d));
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn corner_neighbor(self, corner: Quadrant) -> Option<Self> {
        self.diagonal_pixel(corner)?;
        self.corner_corner_neighbor(corner).map(Leaf)
    }

    /// Every leaf that touches this one, once each.
    ///
    /// The leaves are ordered by direction, clockwise from north. A leaf that lies across both a side and a corner
    /// is listed with the side.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// let d = tree.leaf_at(1, 1).unwrap();
    /// assert_eq!(d.all_neighbors(Connectivity::Four).len(), 4); // b E F c
    /// assert_eq!(d.all_neighbors(Connectivity::Eight).len(), 6); // b E G F c a
    /// # Ok::<(), Error>(())
    /// ```
    pub fn all_neighbors(self, connectivity: Connectivity) -> NeighborList<'t> {
        self.gather(
            connectivity,
            |side| self.neighbors(side),
            |corner| self.corner_neighbor(corner),
        )
    }

    /// `all_neighbors`, by any way of finding those at a side and at a corner.
    #[inline]
    pub(super) fn gather<I: Iterator<Item = Self>>(
        self,
        connectivity: Connectivity,
        at_side: impl Fn(Side) -> I,
        at_corner: impl Fn(Quadrant) -> Option<Self>,
    ) -> NeighborList<'t> {
        let (mut list, own) = (NeighborList::new(), self.block().rect());
        // A leaf across a corner is along a side too, unless it is clear of both sides' lines.
        let only_diagonal = |leaf: &Self| {
            let other = leaf.block().rect();
            (other.x() == own.right() || other.right() == own.x())
                && (other.y() == own.bottom() || other.bottom() == own.y())
        };
        for direction in Direction::ALL {
            match direction {
                Direction::Side(side) => at_side(side).for_each(|leaf| list.push(leaf)),
                Direction::Corner(_) if connectivity == Connectivity::Four => {}
                Direction::Corner(corner) => list.extend(at_corner(corner).filter(only_diagonal)),
            }
        }
        list
    }

    /// The pixel across `corner`, if it is in the image.
    #[inline]
    pub(super) fn diagonal_pixel(self, corner: Quadrant) -> Option<(u32, u32)> {
        self.block().diagonal_pixel(corner).filter(|&(x, y)| self.arena.image.contains(x, y))
    }
}

/// Given the `neighbor` on `side` of some node, the image's leaves within `neighbor` that touch that side.
#[inline]
pub(super) fn facing_leaves(neighbor: Option<Node<'_>>, side: Side) -> FacingLeaves<'_> {
    let top = neighbor.map_or(Place::ROOT, |node| node.place);
    FacingLeaves { next: neighbor, top, halves: side.opposite().quadrants() }
}

#[derive(Clone)]
pub(super) struct FacingLeaves<'t> {
    /// The subtree whose first facing leaf comes next.
    next: Option<Node<'t>>,
    top: Place,
    halves: [Quadrant; 2],
}

impl<'t> FacingLeaves<'t> {
    /// The first facing leaf of `node`, and the subtree after it.
    #[inline]
    fn split_first(&self, node: Node<'t>) -> (Node<'t>, Option<Node<'t>>) {
        let [first, second] = self.halves;
        let leaf = walk::descend(node, first, &mut ());
        let mut place = leaf.place;
        while place != self.top {
            if place.quadrant() == first {
                return (leaf, Some(leaf.arena.at(place.brother(second))));
            }
            place = leaf.arena.brothers(place).father;
        }
        (leaf, None)
    }
}

impl<'t> Iterator for FacingLeaves<'t> {
    type Item = Leaf<'t>;

    #[inline]
    fn next(&mut self) -> Option<Leaf<'t>> {
        let mut node = self.next.take()?;
        // Nine sides in ten have one neighbor, which needs no search.
        if node.is_gray() || node.place != self.top {
            (node, self.next) = self.split_first(node);
        }
        // The padding is east and south, so once one leaf is in it, all the rest are.
        (!node.is_padding()).then_some(Leaf(node))
    }
}

impl FusedIterator for FacingLeaves<'_> {}
