//! Hunter's nets: a direct link from each leaf to each of its neighbors.

use std::fmt;

use either::Either;

use super::NeighborFinder;
use super::everyday::facing_leaves;
use super::finder::Method;
use super::table::{NO_NODE, SideTable};
use crate::geometry::Side;
use crate::tree::{Arena, Leaf, Link, Node, Place, Quadtree};

/// An index with links from each leaf to all the leaves along its sides, whatever their size.
///
/// This is the fastest [`NeighborFinder`]. It takes about 19 bytes a node.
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
    /// Nine sides in ten have one neighbor, which is the entry. The others have `MORE` and the
    /// start of a list.
    sides: SideTable<'t, u32>,
    /// Leaves, each with `MORE` if it is not the last of its list.
    lists: Vec<u32>,
}

const MORE: u32 = 1 << 31;

/// A leaf as its place and color, so that a query need not touch the arena.
fn pack(leaf: Leaf<'_>) -> u32 {
    leaf.place.0 << 1 | leaf.color() as u32
}

#[inline]
fn unpack(arena: &Arena, entry: u32) -> Leaf<'_> {
    let link = if entry & 1 == 1 { Link::BLACK } else { Link::WHITE };
    Leaf(Node { arena, place: Place((entry & !MORE) >> 1), link })
}

impl<'t> NeighborFinder<'t> for Nets<'t> {
    fn new(tree: &'t Quadtree) -> Self {
        let mut lists: Vec<u32> = Vec::new();
        let sides = SideTable::new(tree, NO_NODE.0, |node, side, neighbor| {
            if node.is_gray() | neighbor.is_padding() {
                return NO_NODE.0;
            }
            if !neighbor.is_gray() {
                return pack(Leaf(neighbor));
            }
            let start = lists.len();
            lists.extend(facing_leaves(Some(neighbor), side).map(|leaf| pack(leaf) | MORE));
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
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        match self.sides.get(leaf.node(), side) {
            Some(rest) => Either::Left(Net { arena: leaf.arena, lists: &self.lists, rest }),
            None => Either::Right(leaf.neighbors(side)),
        }
    }
}

/// The leaves along one side.
struct Net<'a, 't> {
    arena: &'t Arena,
    lists: &'a [u32],
    /// The leaves still to come, in the form of a side's entry.
    rest: u32,
}

impl<'t> Iterator for Net<'_, 't> {
    type Item = Leaf<'t>;

    #[inline]
    fn next(&mut self) -> Option<Leaf<'t>> {
        let rest = std::mem::replace(&mut self.rest, NO_NODE.0);
        if rest & MORE == 0 {
            return (rest != NO_NODE.0).then(|| unpack(self.arena, rest));
        }
        let entry = self.lists[(rest & !MORE) as usize];
        if entry & MORE != 0 {
            self.rest = rest + 1;
        }
        Some(unpack(self.arena, entry))
    }
}

impl fmt::Debug for Nets<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Nets").field(&self.sides).finish()
    }
}
