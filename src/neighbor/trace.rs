//! Samet's procedures, with the nodes that they visit written down.

use super::Ropes;
use super::walk::{self, Tally};
use crate::geometry::{Quadrant, Side};
use crate::tree::{Node, Place};

/// The nodes that one of Samet's procedures visits, up to the common ancestor and down again.
///
/// Each constructor runs the same code as the [`Node`] or [`Ropes`] method of its name.
///
/// ```
/// use quadmask::{Quadtree, Side, neighbor::Trace};
///
/// let tree = Quadtree::from_fn(4, 4, |x, y| (x, y) == (1, 1))?;
/// let trace = Trace::gtequal_adj_neighbor(tree.leaf_at(1, 1).unwrap(), Side::East);
/// let levels: Vec<u8> = trace.nodes().iter().map(|node| node.level()).collect();
/// assert_eq!(levels, [0, 1, 2, 1]);
/// assert_eq!(trace.answer(), tree.root().son(quadmask::Quadrant::NorthEast));
/// assert!(trace.to_svg().starts_with("<svg"));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace<'t> {
    nodes: Vec<Node<'t>>,
    answer: Option<Node<'t>>,
}

impl Tally for Vec<Node<'_>> {
    fn up(&mut self, to: impl FnOnce() -> u32) {
        self.down(to());
    }

    fn down(&mut self, to: u32) {
        self.push(self[0].arena.at(Place(to)));
    }

    fn across(&mut self, to: u32) {
        self.down(to);
    }
}

impl<'t> Trace<'t> {
    fn of(
        start: impl Into<Node<'t>>,
        walk: impl FnOnce(Node<'t>, &mut Vec<Node<'t>>) -> Option<Node<'t>>,
    ) -> Self {
        let mut nodes = vec![start.into()];
        Self { answer: walk(nodes[0], &mut nodes), nodes }
    }

    /// The node that the walk starts from, and then the end of each link that it follows.
    pub fn nodes(&self) -> &[Node<'t>] {
        &self.nodes
    }

    /// What the procedure returns.
    pub fn answer(&self) -> Option<Node<'t>> {
        self.answer
    }

    /// Traces [`Node::equal_adj_neighbor`].
    pub fn equal_adj_neighbor(node: impl Into<Node<'t>>, side: Side) -> Self {
        Self::of(node, |node, nodes| walk::equal(node, side.into(), nodes))
    }

    /// Traces [`Node::gtequal_adj_neighbor`].
    pub fn gtequal_adj_neighbor(node: impl Into<Node<'t>>, side: Side) -> Self {
        Self::of(node, |node, nodes| walk::gtequal(node, side.into(), nodes))
    }

    /// Traces [`Node::corner_adj_neighbor`].
    pub fn corner_adj_neighbor(node: impl Into<Node<'t>>, side: Side, corner: Quadrant) -> Self {
        Self::of(node, |node, nodes| walk::corner_adj(node, side, corner, nodes))
    }

    /// Traces [`Node::equal_corner_neighbor`].
    pub fn equal_corner_neighbor(node: impl Into<Node<'t>>, corner: Quadrant) -> Self {
        Self::of(node, |node, nodes| walk::equal(node, corner.into(), nodes))
    }

    /// Traces [`Node::gtequal_corner_neighbor`].
    pub fn gtequal_corner_neighbor(node: impl Into<Node<'t>>, corner: Quadrant) -> Self {
        Self::of(node, |node, nodes| walk::gtequal(node, corner.into(), nodes))
    }

    /// Traces [`Node::corner_corner_neighbor`].
    pub fn corner_corner_neighbor(node: impl Into<Node<'t>>, corner: Quadrant) -> Self {
        Self::of(node, |node, nodes| walk::corner_corner(node, corner, nodes))
    }

    /// Traces [`Node::aligned`], which climbs from the smaller node. The answer is `other` if the two
    /// are aligned.
    pub fn aligned(node: impl Into<Node<'t>>, other: impl Into<Node<'t>>, side: Side) -> Self {
        let (node, other) = (node.into(), other.into());
        let smaller = if node.level() > other.level() { other } else { node };
        Self::of(smaller, |_, nodes| walk::aligned(node, other, side, nodes).then_some(other))
    }

    /// Traces [`Ropes::gtequal_adj_neighbor`]. The rope is one step.
    pub fn roped_gtequal_adj_neighbor(
        ropes: &Ropes<'t>,
        node: impl Into<Node<'t>>,
        side: Side,
    ) -> Self {
        Self::of(node, |node, nodes| ropes.gtequal(node, side, nodes))
    }

    /// Traces [`Ropes::corner_adj_neighbor`]. The rope is one step.
    pub fn roped_corner_adj_neighbor(
        ropes: &Ropes<'t>,
        node: impl Into<Node<'t>>,
        side: Side,
        corner: Quadrant,
    ) -> Self {
        Self::of(node, |node, nodes| ropes.corner_adj(node, side, corner, nodes))
    }
}
