//! Aizawa's level differences, as Qasem and Touir describe them.

use super::everyday::facing_leaves;
use super::finder::Method;
use super::table::SideTable;
use super::{NeighborFinder, walk};
use crate::code::Code;
use crate::geometry::{Quadrant, Side};
use crate::tree::{Leaf, Node, Quadtree};

/// An index that stores, for each side of each leaf, how many levels larger the neighbor is. It takes 4 bytes a
/// node.
///
/// With Schrack's arithmetic ([`Code::neighbor`]), the difference gives the locational code of a neighbor that exists
/// in the tree, in constant time. Reaching the node still takes a descent from the root.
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
    /// The level of the neighbor on `side` minus the level of `leaf`. Returns -1 if the neighbors there are smaller,
    /// whatever their size, and `None` at the border of the padded square.
    #[inline]
    pub fn difference(&self, leaf: Leaf<'t>, side: Side) -> Option<i8> {
        Some(self.0.get_or(leaf.node(), side, entry)).filter(|&difference| difference != BORDER)
    }

    /// The locational code of the node that [`Node::gtequal_adj_neighbor`] returns, computed in constant time.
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
