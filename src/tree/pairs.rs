//! One top-down pass that meets every pair of adjacent leaves once, with no neighbor search.

use super::{Leaf, Node, Quadtree};
use crate::geometry::Side;

/// # Adjacent pairs
impl Quadtree {
    /// Calls `visit(a, side, b)` once for each pair of leaves that share a piece of a side inside
    /// the image. `b` is on that side of `a`, and the side is always east or south.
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
    pub fn for_each_adjacent_pair<'t>(&'t self, mut visit: impl FnMut(Leaf<'t>, Side, Leaf<'t>)) {
        for [nw, ne, sw, se] in self.nodes().filter_map(Node::sons) {
            across(nw, Side::East, ne, &mut visit);
            across(sw, Side::East, se, &mut visit);
            across(nw, Side::South, sw, &mut visit);
            across(ne, Side::South, se, &mut visit);
        }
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

/// Visits the pairs of leaves on the two sides of the seam between `a` and `b`.
#[inline]
fn across<'t>(
    a: Node<'t>,
    side: Side,
    b: Node<'t>,
    visit: &mut impl FnMut(Leaf<'t>, Side, Leaf<'t>),
) {
    if a.is_gray() | b.is_gray() {
        across_halves(a, side, b, visit);
    } else if !(a.is_padding() | b.is_padding()) {
        visit(Leaf(a), side, Leaf(b));
    }
}

fn across_halves<'t>(
    a: Node<'t>,
    side: Side,
    b: Node<'t>,
    visit: &mut impl FnMut(Leaf<'t>, Side, Leaf<'t>),
) {
    for (near, far) in side.quadrants().into_iter().zip(side.opposite().quadrants()) {
        across(a.son(near).unwrap_or(a), side, b.son(far).unwrap_or(b), visit);
    }
}
