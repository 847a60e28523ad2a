//! The linear quadtree: sorted leaf codes, Schrack's arithmetic, and binary search.

use std::{fmt, iter, ptr};

use super::NeighborFinder;
use super::finder::Method;
use crate::code::Code;
use crate::geometry::{MAX_LEVEL, Quadrant, Side, morton, opquad};
use crate::tree::{Arena, Leaf, Node, Place, Quadtree};

/// An index that holds the locational codes of all leaves in a sorted array. It takes 9 bytes a node.
///
/// A query follows no FATHER or SON link. It computes the code of the equal-sized neighbor by
/// [`Code::neighbor`], and searches the array for each leaf along that block's edge.
///
/// ```
/// use quadmask::Quadtree;
/// use quadmask::neighbor::{LinearQuadtree, NeighborFinder};
///
/// let tree = Quadtree::from_fn(4, 4, |x, _| x < 2)?;
/// let linear = LinearQuadtree::new(&tree);
/// assert_eq!(linear.search("12".parse()?).code().to_string(), "1");
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct LinearQuadtree<'t> {
    tree: &'t Quadtree,
    arena: &'t Arena,
    keys: Vec<u64>,
    places: Vec<Place>,
}

impl<'t> LinearQuadtree<'t> {
    /// The leaf that holds the top-left pixel of a code's block. The leaf may lie in the padding.
    #[inline]
    pub fn search(&self, code: Code) -> Node<'t> {
        self.at_key(self.arena, code.key())
    }

    /// The leaves tile the square, so the last that starts at or before `key` holds it.
    #[inline]
    fn at_key(&self, arena: &'t Arena, key: u64) -> Node<'t> {
        if !ptr::eq(arena, self.arena) {
            return descend_by_key(arena, key);
        }
        self.arena.at(self.places[self.keys.partition_point(|&start| start <= key) - 1])
    }
}

/// Finds the leaf that holds `key` by descending from the root, for a tree other than the indexed one.
#[cold]
fn descend_by_key(arena: &Arena, key: u64) -> Node<'_> {
    let (x, y) = morton::deinterleave(key >> (2 * (MAX_LEVEL - arena.depth())));
    arena.descend_to(x, y)
}

impl<'t> NeighborFinder<'t> for LinearQuadtree<'t> {
    fn new(tree: &'t Quadtree) -> Self {
        let count = 3 * tree.cells.gray_nodes() as usize + 1;
        let mut columns = (Vec::with_capacity(count), Vec::with_capacity(count));
        // Preorder is already the order of the codes.
        columns.extend(
            tree.nodes().filter(|node| !node.is_gray()).map(|leaf| (leaf.code().key(), leaf.place)),
        );
        Self { tree, arena: tree.arena(), keys: columns.0, places: columns.1 }
    }

    fn heap_bytes(&self) -> usize {
        self.keys.capacity() * size_of::<u64>() + self.places.capacity() * size_of::<Place>()
    }
}

impl<'t> Method<'t> for LinearQuadtree<'t> {
    #[inline]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        let equal = leaf.code().neighbor(side);
        let facing_corner = side.opposite().quadrants()[0];
        let onward = if side.axis() == 1 { Side::South } else { Side::East };
        let mut next = equal;
        iter::from_fn(move || {
            let found = self.at_key(leaf.arena, next?.corner_key(facing_corner));
            next = match found.level() < leaf.level() {
                true => found
                    .code()
                    .neighbor(onward)
                    .filter(|&code| equal.is_some_and(|equal| equal.is_ancestor_of(code))),
                false => None,
            };
            Some(found)
        })
        .filter_map(Node::to_leaf)
    }

    #[inline]
    fn across(&self, leaf: Leaf<'t>, corner: Quadrant, _: (u32, u32)) -> Option<Leaf<'t>> {
        Some(Leaf(
            self.at_key(leaf.arena, leaf.code().neighbor(corner)?.corner_key(opquad(corner))),
        ))
    }
}

impl fmt::Debug for LinearQuadtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LinearQuadtree").field(self.tree).finish()
    }
}
