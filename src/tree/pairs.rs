//! One top-down pass that meets every pair of adjacent leaves once, with no neighbor search.

use super::{Arena, Leaf, Link, Node, Place, Quadtree};
use crate::geometry::Quadrant::{NorthEast, NorthWest, SouthEast, SouthWest};
use crate::geometry::Side;

/// # Adjacent pairs
impl Quadtree {
    /// Calls `visit(a, side, b)` once for each pair of leaves that share a piece of a side inside the image. `b` is
    /// across `side` from `a`, and `side` is always east or south.
    ///
    /// For work on the whole image this is faster than asking each leaf for its neighbors.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(2, 2, |x, _| x == 0)?;
    /// let mut unlike = 0;
    /// tree.for_each_adjacent_pair(|a, _, b| unlike += u32::from(a.color() != b.color()));
    /// assert_eq!(unlike, 2);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn for_each_adjacent_pair<'t>(&'t self, visit: impl FnMut(Leaf<'t>, Side, Leaf<'t>)) {
        let root = self.root();
        Pass { arena: root.arena, visit }.within::<true>((root.place, root.link));
    }

    /// The number of pairs of leaves that share a piece of a side inside the image.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// assert_eq!(Quadtree::from_fn(2, 2, |x, y| x == y)?.side_adjacencies(), 4);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn side_adjacencies(&self) -> u64 {
        let mut pairs = 0;
        self.for_each_adjacent_pair(|_, _, _| pairs += 1);
        pairs
    }
}

/// A node without its arena. This is passed in two registers, where a whole `Node` would go through memory.
type Held = (Place, Link);

/// The direction across the seam between two nodes. As a constant, it makes the quadrants along the seam constants
/// too.
const EAST: bool = true;
const SOUTH: bool = false;

/// The state of the pass. Its methods check for padding only when `MAY_HAVE_PADDING` is true.
struct Pass<'t, F> {
    arena: &'t Arena,
    visit: F,
}

impl<'t, F: FnMut(Leaf<'t>, Side, Leaf<'t>)> Pass<'t, F> {
    #[inline(always)]
    fn node(&self, (place, link): Held) -> Node<'t> {
        Node { arena: self.arena, place, link }
    }

    /// Visits the pairs below a node.
    fn within<const MAY_HAVE_PADDING: bool>(&mut self, node: Held) {
        if MAY_HAVE_PADDING && self.arena.image.covers(self.node(node).block().rect()) {
            return self.within::<false>(node);
        }
        let Some(sons) = self.node(node).sons() else { return };
        let son = |number: usize| (sons[number].place, sons[number].link);
        let (nw, ne, sw, se) = (son(0), son(1), son(2), son(3));
        // Half of all GRAY nodes have only leaves, and one branch for those is mispredicted less often than eight.
        if !(nw.1.is_gray() | ne.1.is_gray() | sw.1.is_gray() | se.1.is_gray()) {
            self.meet::<MAY_HAVE_PADDING, EAST>(nw, ne);
            self.meet::<MAY_HAVE_PADDING, EAST>(sw, se);
            self.meet::<MAY_HAVE_PADDING, SOUTH>(nw, sw);
            return self.meet::<MAY_HAVE_PADDING, SOUTH>(ne, se);
        }
        self.across::<MAY_HAVE_PADDING, EAST>(nw, ne);
        self.across::<MAY_HAVE_PADDING, EAST>(sw, se);
        self.across::<MAY_HAVE_PADDING, SOUTH>(nw, sw);
        self.across::<MAY_HAVE_PADDING, SOUTH>(ne, se);
        for son in [nw, ne, sw, se] {
            if son.1.is_gray() {
                self.within::<MAY_HAVE_PADDING>(son);
            }
        }
    }

    /// Visits the pairs of leaves on the two sides of the seam between `a` and `b`.
    #[inline(always)]
    fn across<const MAY_HAVE_PADDING: bool, const WAY: bool>(&mut self, a: Held, b: Held) {
        if a.1.is_gray() | b.1.is_gray() {
            self.across_halves::<MAY_HAVE_PADDING, WAY>(a, b);
        } else {
            self.meet::<MAY_HAVE_PADDING, WAY>(a, b);
        }
    }

    fn across_halves<const MAY_HAVE_PADDING: bool, const WAY: bool>(&mut self, a: Held, b: Held) {
        // A leaf stands for its own sons, which takes no branch.
        let half = |(place, link): Held, quadrant| {
            let son = link.son_or(quadrant, place);
            (son, self.arena.link(son))
        };
        let (near, far) = if WAY == EAST { (NorthEast, SouthWest) } else { (SouthWest, NorthEast) };
        let (first, second) =
            ([half(a, near), half(b, NorthWest)], [half(a, SouthEast), half(b, far)]);
        self.across::<MAY_HAVE_PADDING, WAY>(first[0], first[1]);
        self.across::<MAY_HAVE_PADDING, WAY>(second[0], second[1]);
    }

    #[inline(always)]
    fn meet<const MAY_HAVE_PADDING: bool, const WAY: bool>(&mut self, a: Held, b: Held) {
        let (a, b) = (self.node(a), self.node(b));
        if !(MAY_HAVE_PADDING && (a.is_padding() | b.is_padding())) {
            (self.visit)(Leaf(a), if WAY == EAST { Side::East } else { Side::South }, Leaf(b));
        }
    }
}
