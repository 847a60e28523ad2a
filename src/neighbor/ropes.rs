//! Hunter's ropes and adjacency trees, as Samet's report describes them.

use std::iter::FusedIterator;

use super::everyday::facing_leaves;
use super::finder::Method;
use super::table::{NO_NODE, SideTable, node_at};
use super::walk::{self, Tally};
use super::{NeighborFinder, Reason};
use crate::geometry::{Quadrant, Side, adj};
use crate::tree::{Leaf, Node, Place, Quadtree};

/// Hunter's *ropes*: links between adjacent nodes of equal size, of which at least one is a leaf. The index takes 16
/// bytes a node.
///
/// If a leaf's neighbor on a side is larger, the leaf has no rope there, and a search climbs to the first ancestor
/// that has one:
///
/// ```text
/// ┌───┬───┬───────┐
/// │ a │ b │       │   Ropes tie b to a, and b's father to E.
/// ├───┼───┤   E   │   From b, E is one FATHER link and one rope away.
/// │ c │ d │       │
/// └───┴───┴───────┘
/// ```
///
/// ```
/// use quadmask::neighbor::{NeighborFinder, Ropes};
/// use quadmask::{Quadtree, Side};
///
/// let tree = Quadtree::from_fn(4, 2, |x, y| (x, y) == (0, 0))?;
/// let [b, e] = [1, 2].map(|x| tree.leaf_at(x, 0).unwrap().node());
///
/// let ropes = Ropes::new(&tree);
/// assert_eq!(ropes.rope(b, Side::East), None);
/// assert_eq!(ropes.rope(e, Side::West), b.father());
/// assert_eq!(ropes.gtequal_adj_neighbor(b, Side::East), Some(e));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ropes<'t>(SideTable<'t, Place>);

#[inline]
fn entry(node: Node<'_>, _: Side, neighbor: Node<'_>) -> Place {
    let is_roped = (node.level() == neighbor.level()) & !(node.is_gray() & neighbor.is_gray());
    if is_roped { neighbor.place } else { NO_NODE }
}

impl<'t> Ropes<'t> {
    /// The node that a rope ties to `side` of `node`, if any.
    #[inline]
    pub fn rope(&self, node: impl Into<Node<'t>>, side: Side) -> Option<Node<'t>> {
        let node = node.into();
        node_at(node.arena, self.0.get_or(node, side, entry))
    }

    /// Finds the same node as [`Node::gtequal_adj_neighbor`], by climbing to the first rope.
    ///
    /// No rope joins two GRAY nodes, so between such nodes this method falls back to Samet's procedure.
    #[inline]
    pub fn gtequal_adj_neighbor(&self, node: impl Into<Node<'t>>, side: Side) -> Option<Node<'t>> {
        self.gtequal(node.into(), side, &mut ())
    }

    /// Finds the same leaf as [`Node::corner_adj_neighbor`], by following a rope and then descending to the corner.
    #[inline]
    pub fn corner_adj_neighbor(
        &self,
        node: impl Into<Node<'t>>,
        side: Side,
        corner: Quadrant,
    ) -> Option<Node<'t>> {
        self.corner_adj(node.into(), side, corner, &mut ())
    }

    /// The adjacency tree of one side of a leaf, if its neighbor of equal size there is GRAY.
    #[inline]
    pub fn adjacency_tree(&self, leaf: Leaf<'t>, side: Side) -> Option<AdjacencyTree<'t>> {
        self.rope(leaf, side).filter(|node| node.is_gray()).map(|root| AdjacencyTree { root, side })
    }

    #[inline]
    pub(super) fn gtequal(
        &self,
        node: Node<'t>,
        side: Side,
        tally: &mut impl Tally,
    ) -> Option<Node<'t>> {
        roped(node, side, |node| self.rope(node, side), tally)
    }

    #[inline]
    pub(super) fn corner_adj(
        &self,
        node: Node<'t>,
        side: Side,
        corner: Quadrant,
        tally: &mut impl Tally,
    ) -> Option<Node<'t>> {
        walk::corner_adj_by(side, corner, tally, |tally| self.gtequal(node, side, tally))
    }
}

/// GTEQUAL_ADJ_NEIGHBOR by ropes. The callback `rope` returns the node at the other end of a node's rope on `side`.
#[inline]
pub(super) fn roped<'t>(
    node: Node<'t>,
    side: Side,
    rope: impl Fn(Node<'t>) -> Option<Node<'t>>,
    tally: &mut impl Tally,
) -> Option<Node<'t>> {
    let mut ancestor = node;
    loop {
        if let Some(neighbor) = rope(ancestor) {
            tally.because(Reason::Rope(side));
            tally.across(neighbor.place.0);
            return Some(neighbor);
        }
        let Some(son) = ancestor.son_type() else {
            tally.because(Reason::Border);
            return None;
        };
        if !adj(side, son) {
            tally.starts_over();
            return walk::gtequal(node, side.into(), tally);
        }
        ancestor = ancestor.father()?;
        tally.because(Reason::NoRope(side, son));
        tally.up(|| ancestor.place.0);
    }
}

/// The node that a rope would tie to a side of `node`, found with no index.
pub(super) fn would_tie(node: Node<'_>, side: Side) -> Option<Node<'_>> {
    node_at(node.arena, entry(node, side, node.gtequal_adj_neighbor(side)?))
}

impl<'t> NeighborFinder<'t> for Ropes<'t> {
    fn new(tree: &'t Quadtree) -> Self {
        Self(SideTable::new(tree, NO_NODE, entry))
    }

    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}

impl<'t> Method<'t> for Ropes<'t> {
    #[inline]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        facing_leaves(self.gtequal_adj_neighbor(leaf, side), side)
    }

    #[inline]
    fn at_end(&self, leaf: Leaf<'t>, side: Side, corner: Quadrant) -> Option<Leaf<'t>> {
        self.corner_adj_neighbor(leaf, side, corner).map(Leaf)
    }
}

/// The binary tree of the nodes that face one side of a leaf; from [`Ropes::adjacency_tree`].
///
/// It is a view of the quadtree's own SON links, and stores nothing.
///
/// ```
/// use quadmask::neighbor::{NeighborFinder, Ropes};
/// use quadmask::{Quadtree, Side};
///
/// let tree = Quadtree::from_fn(4, 2, |x, y| (x, y) == (0, 0))?;
/// let leaf = tree.leaf_at(2, 0).unwrap();
/// let west = Ropes::new(&tree).adjacency_tree(leaf, Side::West).unwrap();
/// assert_eq!(west.sons().unwrap().map(|son| son.root().block().y()), [0, 1]);
/// assert!(west.leaves().eq(leaf.neighbors(Side::West)));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AdjacencyTree<'t> {
    root: Node<'t>,
    side: Side,
}

impl<'t> AdjacencyTree<'t> {
    /// The node at the root of this adjacency tree.
    pub fn root(self) -> Node<'t> {
        self.root
    }

    /// The two subtrees, west then east or north then south; `None` if the root is a leaf.
    pub fn sons(self) -> Option<[Self; 2]> {
        let sons = self.root.sons()?;
        Some(
            self.side
                .opposite()
                .quadrants()
                .map(|quadrant| Self { root: sons[quadrant as usize], ..self }),
        )
    }

    /// The leaves of this adjacency tree that are in the image, west to east or north to south.
    pub fn leaves(self) -> impl FusedIterator<Item = Leaf<'t>> + Clone {
        facing_leaves(Some(self.root), self.side)
    }
}
