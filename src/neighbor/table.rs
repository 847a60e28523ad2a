//! What the indexes are made of: a value for each side of each node, filled in one pass.

use std::borrow::Cow;
use std::{fmt, ptr};

use crate::geometry::{Quadrant, Side, adj, reflect};
use crate::tree::{Arena, Node, Place, Quadtree};

/// The root is nobody's neighbor, so a table can use its place for "none".
pub(super) const NO_NODE: Place = Place::ROOT;

#[inline]
pub(super) fn node_at(arena: &Arena, place: Place) -> Option<Node<'_>> {
    (place != NO_NODE).then(|| arena.at(place))
}

/// Gives the value for a node and a side, from its neighbor of greater or equal size there.
type Entry<T> = fn(Node<'_>, Side, Node<'_>) -> T;

#[derive(Clone)]
pub(super) struct SideTable<'t, T: Copy> {
    tree: &'t Quadtree,
    arena: &'t Arena,
    none: T,
    entries: Cow<'t, [[T; 4]]>,
}

impl<'t, T: Copy> SideTable<'t, T> {
    /// Asks `entry(node, side, neighbor)` wherever GTEQUAL_ADJ_NEIGHBOR would find a neighbor.
    ///
    /// A son's neighbors are its brothers, its father's neighbors, or their sons. So going down
    /// from the root, each takes constant time.
    pub(super) fn new(
        tree: &'t Quadtree,
        none: T,
        mut entry: impl FnMut(Node<'t>, Side, Node<'t>) -> T,
    ) -> Self {
        let mut table = Self {
            tree,
            arena: tree.arena(),
            none,
            entries: vec![[none; 4]; tree.arena().places()].into(),
        };
        table.fill_below(tree.root(), [NO_NODE; 4], &mut entry);
        table
    }

    /// A view of entries that are kept elsewhere.
    #[inline]
    pub(super) fn borrowed(tree: &'t Quadtree, none: T, entries: &'t [[T; 4]]) -> Self {
        Self { tree, arena: tree.arena(), none, entries: entries.into() }
    }

    pub(super) fn into_entries(self) -> Vec<[T; 4]> {
        self.entries.into_owned()
    }

    fn fill_below(
        &mut self,
        father: Node<'t>,
        around: [Place; 4],
        entry: &mut impl FnMut(Node<'t>, Side, Node<'t>) -> T,
    ) {
        let Some(sons) = father.sons() else { return };
        for (son, quadrant) in sons.into_iter().zip(Quadrant::ALL) {
            let mut neighbors = [NO_NODE; 4];
            for side in Side::ALL {
                let outer = node_at(self.arena, around[side as usize]);
                let Some(outer) = (if adj(side, quadrant) { outer } else { Some(father) }) else {
                    continue;
                };
                let neighbor = outer.son(reflect(side, quadrant)).unwrap_or(outer);
                neighbors[side as usize] = neighbor.place;
                self.entries.to_mut()[son.place.index()][side as usize] =
                    entry(son, side, neighbor);
            }
            if son.is_gray() {
                self.fill_below(son, neighbors, entry);
            }
        }
    }

    /// The stored value, or `None` if `node` is of another tree.
    #[inline]
    pub(super) fn get(&self, node: Node<'t>, side: Side) -> Option<T> {
        ptr::eq(node.arena, self.arena).then(|| self.entries[node.place.index()][side as usize])
    }

    /// The stored value. For a node of another tree, it is worked out as `new` would have.
    #[inline]
    pub(super) fn get_or(&self, node: Node<'t>, side: Side, entry: Entry<T>) -> T {
        #[cold]
        #[inline(never)]
        fn work_out<T>(node: Node<'_>, side: Side, none: T, entry: Entry<T>) -> T {
            node.gtequal_adj_neighbor(side).map_or(none, |neighbor| entry(node, side, neighbor))
        }
        self.get(node, side).unwrap_or_else(|| work_out(node, side, self.none, entry))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.entries.len() * size_of::<[T; 4]>()
    }
}

impl<T: Copy> fmt::Debug for SideTable<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.fmt(f)
    }
}
