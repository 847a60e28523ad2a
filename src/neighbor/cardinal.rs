//! Qasem and Touir's cardinal neighbors.

use std::iter;

use super::finder::Method;
use super::table::{NO_NODE, SideTable, node_at};
use super::{NeighborFinder, walk};
use crate::geometry::{Quadrant, Side, reflect};
use crate::tree::{Leaf, Node, Place, Quadtree};

/// An index with four links for each leaf, which lead to one neighbor on each side. It takes 16 bytes a node.
///
/// From Qasem and Touir, *Cardinal Neighbor Quadtree*. The links go to the top-most neighbor on the west, the left-most
/// on the north, the bottom-most on the east and the right-most on the south. These are the leaf's *cardinal
/// neighbors*. The other neighbors on a side are reached through those neighbors' own links:
///
/// ```text
///    N → →
///  W ┌─────┐ ↑
///  ↓ │     │ ↑
///  ↓ └─────┘ E
///      ← ← S
/// ```
///
/// The links are built in one pass over a finished tree. A [`CardinalTree`](super::CardinalTree) updates them with
/// each edit, as the paper does.
///
/// ```
/// use quadmask::neighbor::{CardinalLinks, NeighborFinder};
/// use quadmask::{Quadtree, Side};
///
/// let tree = Quadtree::from_fn(4, 2, |x, y| (x, y) == (3, 0))?;
/// let links = CardinalLinks::new(&tree);
/// let east = links.cardinal_neighbor(tree.leaf_at(0, 0).unwrap(), Side::East).unwrap();
/// assert_eq!(east.block().to_string(), "1×1 at (2, 1)");
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CardinalLinks<'t>(pub(super) SideTable<'t, Place>);

/// The corner at which a side's cardinal neighbor is.
#[inline]
pub(super) fn start(side: Side) -> Quadrant {
    Quadrant::from_bits(side.toward())
}

/// A GRAY node is descended for at most one leaf on each side, so a table of these takes linear
/// time.
#[inline]
pub(super) fn entry(node: Node<'_>, side: Side, neighbor: Node<'_>) -> Place {
    if node.is_gray() {
        return NO_NODE;
    }
    walk::descend(neighbor, reflect(side, start(side)), &mut ()).place
}

/// The direction in which the walk along a side goes.
#[inline]
pub(super) fn onward(side: Side) -> Side {
    [Side::East, Side::North, Side::West, Side::South][side as usize]
}

impl<'t> CardinalLinks<'t> {
    /// The cardinal neighbor of `leaf` on `side`, which the paper calls φ. The neighbor may lie in the padding.
    #[inline]
    pub fn cardinal_neighbor(&self, leaf: Leaf<'t>, side: Side) -> Option<Node<'t>> {
        self.link(leaf.node(), side)
    }

    #[inline]
    fn link(&self, leaf: Node<'t>, side: Side) -> Option<Node<'t>> {
        node_at(leaf.arena, self.0.get_or(leaf, side, entry))
    }

    /// Whether `node` is one of the smaller neighbors on `side` of `leaf`.
    #[inline]
    fn faces(&self, node: Node<'t>, leaf: Leaf<'t>, side: Side) -> bool {
        self.0.get_or(node, side.opposite(), entry) == leaf.place
    }

    /// One step of the paper's section 3, from one smaller neighbor of `leaf` to the next.
    #[inline]
    fn after(&self, node: Node<'t>, leaf: Leaf<'t>, side: Side) -> Option<Node<'t>> {
        self.link(node, onward(side)).filter(|&next| self.faces(next, leaf, side))
    }

    /// The step back: the last of the neighbors on that side of `node`, by the same walk.
    ///
    /// Stepping back keeps the iterator a few words, which is faster than reversing a buffer.
    #[inline]
    fn before(&self, node: Node<'t>, leaf: Leaf<'t>, side: Side) -> Option<Node<'t>> {
        let back = onward(side).opposite();
        iter::successors(self.link(node, back), |&next| self.link(next, onward(back)))
            .find(|&next| self.faces(next, leaf, side))
    }
}

impl<'t> NeighborFinder<'t> for CardinalLinks<'t> {
    fn new(tree: &'t Quadtree) -> Self {
        Self(SideTable::new(tree, NO_NODE, entry))
    }

    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}

impl<'t> Method<'t> for CardinalLinks<'t> {
    #[inline]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        let cardinal = self.0.get_or(leaf.node(), side, entry);
        let mut next = node_at(leaf.arena, cardinal);
        let is_smaller = next.is_some_and(|first| first.level() < leaf.level());
        // The paper's walks on the east and south run against the trait's order.
        let is_backward = start(side) == Quadrant::SouthEast;
        if is_smaller && is_backward {
            next = iter::successors(next, |&node| self.after(node, leaf, side)).last();
        }
        iter::from_fn(move || {
            let node = next.take().filter(|node| !node.is_padding())?;
            if is_smaller && !is_backward {
                next = self.after(node, leaf, side);
            } else if node.place != cardinal {
                next = self.before(node, leaf, side);
            }
            Some(Leaf(node))
        })
    }
}
