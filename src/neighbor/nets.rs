//! Hunter's nets: a direct link from each leaf to each of its neighbors.

use std::fmt;
use std::iter;

use super::NeighborFinder;
use super::everyday::facing_leaves;
use super::finder::Method;
use super::table::{NO_NODE, SideTable};
use crate::geometry::Side;
use crate::tree::{Leaf, Place, Quadtree};

/// Links from each leaf to all the leaves along its sides, whatever their size.
///
/// The fastest [`NeighborFinder`], at about 19 bytes a node.
///
/// ```
/// use quadmask::neighbor::{NeighborFinder, Nets};
/// use quadmask::{Quadtree, Side};
///
/// let tree = Quadtree::from_fn(4, 2, |x, y| (x, y) == (0, 0))?;
/// let nets = Nets::new(&tree);
/// assert_eq!(nets.neighbors(tree.leaf_at(2, 0).unwrap(), Side::West).count(), 2);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct Nets<'t> {
    /// Nine sides in ten have one neighbor, whose place is the entry. The others have `MORE`
    /// and the start of a list.
    sides: SideTable<'t, u32>,
    /// Places, each with `MORE` if it is not the last of its list.
    lists: Vec<u32>,
}

const MORE: u32 = 1 << 31;

impl<'t> NeighborFinder<'t> for Nets<'t> {
    fn new(tree: &'t Quadtree) -> Self {
        let mut lists: Vec<u32> = Vec::new();
        let sides = SideTable::new(tree, NO_NODE.0, |node, side, neighbor| {
            if node.is_gray() | neighbor.is_padding() {
                return NO_NODE.0;
            }
            if !neighbor.is_gray() {
                return neighbor.place.0;
            }
            let start = lists.len();
            lists.extend(facing_leaves(Some(neighbor), side).map(|leaf| leaf.place.0 | MORE));
            // The list is empty if the neighbor's facing half is all padding.
            lists[start..].last_mut().map_or(NO_NODE.0, |last| {
                *last &= !MORE;
                start as u32 | MORE
            })
        });
        lists.shrink_to_fit();
        Self { sides, lists }
    }

    fn heap_bytes(&self) -> usize {
        self.sides.heap_bytes() + self.lists.capacity() * size_of::<u32>()
    }
}

impl<'t> Method<'t> for Nets<'t> {
    #[inline]
    fn tree(&self) -> &'t Quadtree {
        self.sides.tree
    }

    #[inline]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        let mut rest = self.sides.get(leaf.place, side);
        iter::from_fn(move || {
            if rest & MORE == 0 {
                return self.sides.node(Place(std::mem::replace(&mut rest, NO_NODE.0))).map(Leaf);
            }
            let entry = self.lists[(rest & !MORE) as usize];
            rest = if entry & MORE == 0 { NO_NODE.0 } else { rest + 1 };
            Some(Leaf(self.sides.tree.at(Place(entry & !MORE))))
        })
    }
}

impl fmt::Debug for Nets<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Nets").field(&self.sides).finish()
    }
}
