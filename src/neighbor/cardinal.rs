//! Qasem and Touir's cardinal neighbors.

use std::iter;
use std::ptr;

use either::Either;
use smallvec::SmallVec;

use super::finder::Method;
use super::table::{NO_NODE, SideTable};
use super::{NeighborFinder, walk};
use crate::geometry::{Quadrant, Side, reflect};
use crate::tree::{Leaf, Node, Place, Quadtree};

/// Four links for each leaf, to the first of its neighbors on each side. 16 bytes a node.
///
/// From Qasem and Touir, *Cardinal Neighbor Quadtree*. The links go to the top-most neighbor on
/// the west, the left-most on the north, the bottom-most on the east and the right-most on the
/// south. The rest of a side is reached through those neighbors' own links:
///
/// ```text
///    N → →
///  W ┌─────┐ ↑
///  ↓ │     │ ↑
///  ↓ └─────┘ E
///      ← ← S
/// ```
///
/// The paper keeps the links right through each split. Here they are laid in one pass over the
/// finished tree, which gives the same links.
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
pub struct CardinalLinks<'t>(SideTable<'t, Place>);

/// The corner at which a side's cardinal neighbor is.
#[inline]
fn start(side: Side) -> Quadrant {
    Quadrant::from_bits(side.toward())
}

impl<'t> CardinalLinks<'t> {
    /// The paper's φ: the cardinal neighbor on `side`, which may lie in the padding.
    #[inline]
    pub fn cardinal_neighbor(&self, leaf: Leaf<'t>, side: Side) -> Option<Node<'t>> {
        if !ptr::eq(leaf.tree, self.0.tree) {
            return leaf.corner_adj_neighbor(side, start(side));
        }
        self.link(leaf.node(), side)
    }

    #[inline]
    fn link(&self, leaf: Node<'t>, side: Side) -> Option<Node<'t>> {
        self.0.node(self.0.get(leaf.place, side))
    }

    /// The paper's section 3: from a smaller cardinal neighbor, go on while the link back is to
    /// `leaf`. West neighbors lead south, north ones east, east ones north and south ones west.
    #[inline]
    fn walk(&self, leaf: Leaf<'t>, side: Side, first: Node<'t>) -> impl Iterator<Item = Leaf<'t>> {
        let onward = [Side::East, Side::North, Side::West, Side::South][side as usize];
        let faces_leaf =
            move |next: &Node<'t>| self.0.get(next.place, side.opposite()) == leaf.place;
        iter::successors(Some(first), move |&node| self.link(node, onward).filter(faces_leaf))
            .filter_map(Node::to_leaf)
    }
}

impl<'t> NeighborFinder<'t> for CardinalLinks<'t> {
    fn new(tree: &'t Quadtree) -> Self {
        // A GRAY node is descended for at most one leaf on each side, so this stays linear.
        Self(SideTable::new(tree, NO_NODE, |node, side, neighbor| match node.is_gray() {
            true => NO_NODE,
            false => walk::descend(neighbor, reflect(side, start(side)), &mut ()).place,
        }))
    }

    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}

impl<'t> Method<'t> for CardinalLinks<'t> {
    #[inline]
    fn tree(&self) -> &'t Quadtree {
        self.0.tree
    }

    #[inline]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        match self.link(leaf.node(), side) {
            Some(first) if first.level() < leaf.level() => {
                let mut leaves: SmallVec<[Place; 16]> =
                    self.walk(leaf, side, first).map(|leaf| leaf.place).collect();
                // The walks east and south run against the trait's order.
                if start(side) == Quadrant::SouthEast {
                    leaves.reverse();
                }
                Either::Left(leaves.into_iter().map(|place| Leaf(self.0.tree.at(place))))
            }
            only => Either::Right(only.filter(|node| !node.is_padding()).map(Leaf).into_iter()),
        }
    }
}
