//! Aizawa's level differences, as Qasem and Touir describe them.

use super::everyday::facing_leaves;
use super::finder::Method;
use super::table::SideTable;
use super::{NeighborFinder, walk};
use crate::code::Code;
use crate::geometry::{Quadrant, Side};
use crate::tree::{Leaf, Node, Quadtree};

/// For each leaf and side, how much larger the neighbor is. 4 bytes a node.
///
/// With Schrack's arithmetic, that gives the code of a neighbor that really exists, in constant
/// time. Reaching the node still takes a descent from the root.
///
/// ```
/// use quadmask::neighbor::{LevelDifferences, NeighborFinder};
/// use quadmask::{Quadtree, Side};
///
/// let tree = Quadtree::from_fn(4, 4, |x, y| (x, y) == (1, 1))?;
/// let (differences, pixel) = (LevelDifferences::new(&tree), tree.leaf_at(1, 1).unwrap());
/// assert_eq!(differences.difference(pixel, Side::East), Some(1));
/// assert_eq!(differences.neighbor_code(pixel, Side::East), Some("1".parse()?));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[doc(alias = "Aizawa")]
#[derive(Clone, Debug)]
pub struct LevelDifferences<'t>(SideTable<'t, i8>);

const BORDER: i8 = i8::MIN;

#[inline]
fn entry(node: Node<'_>, _: Side, neighbor: Node<'_>) -> i8 {
    (neighbor.level() - node.level()) as i8 - i8::from(neighbor.is_gray())
}

impl<'t> LevelDifferences<'t> {
    /// The neighbor's level less the leaf's; -1 for smaller neighbors of any size; `None` at the
    /// border of the padded square.
    #[inline]
    pub fn difference(&self, leaf: Leaf<'t>, side: Side) -> Option<i8> {
        Some(self.0.get_or(leaf.node(), side, entry)).filter(|&difference| difference != BORDER)
    }

    /// The code of [`Node::gtequal_adj_neighbor`], in constant time.
    #[inline]
    pub fn neighbor_code(&self, leaf: Leaf<'t>, side: Side) -> Option<Code> {
        let (larger_by, code) = (self.difference(leaf, side)?.max(0) as u8, leaf.code());
        code.prefix(code.digit_count() - larger_by).neighbor(side)
    }

    #[inline]
    fn gtequal(&self, leaf: Leaf<'t>, side: Side) -> Option<Node<'t>> {
        self.neighbor_code(leaf, side)?.digits().try_fold(leaf.arena.root(), Node::son)
    }
}

impl<'t> NeighborFinder<'t> for LevelDifferences<'t> {
    fn new(tree: &'t Quadtree) -> Self {
        Self(SideTable::new(tree, BORDER, entry))
    }

    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}

impl<'t> Method<'t> for LevelDifferences<'t> {
    #[inline]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        facing_leaves(self.gtequal(leaf, side), side)
    }

    #[inline]
    fn at_end(&self, leaf: Leaf<'t>, side: Side, corner: Quadrant) -> Option<Leaf<'t>> {
        walk::corner_adj_by(side, corner, &mut (), |()| self.gtequal(leaf, side)).map(Leaf)
    }
}
