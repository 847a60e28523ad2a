//! The trait that all ways of finding neighbors share.

use std::marker::PhantomData;

use super::NeighborList;
use crate::geometry::{Connectivity, Quadrant, Side};
use crate::tree::{Leaf, Quadtree};

/// A method of finding the leaves around a leaf. All implementations give the same answers, at different costs.
///
/// An index borrows its tree, so it cannot go stale. A leaf of some other tree still gets the
/// right answer, but more slowly. The trait is sealed.
///
/// ```
/// use quadmask::neighbor::{NeighborFinder, Nets};
/// use quadmask::{Quadtree, Side};
///
/// let tree = Quadtree::from_fn(64, 64, |x, y| x > y)?;
/// let finder = Nets::new(&tree); // Change this line to change the method.
///
/// for leaf in tree.leaves() {
///     assert!(finder.neighbors(leaf, Side::East).eq(leaf.neighbors(Side::East)));
/// }
/// # Ok::<(), quadmask::Error>(())
/// ```
pub trait NeighborFinder<'t>: Method<'t> {
    /// Builds the finder for `tree`, in time linear in the number of nodes.
    fn new(tree: &'t Quadtree) -> Self;

    /// The bytes held on the heap, beyond the tree's own.
    fn heap_bytes(&self) -> usize;

    /// The leaves along `side` of `leaf`, west to east or north to south, as [`Leaf::neighbors`] returns them.
    #[inline]
    fn neighbors(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        self.along(leaf, side)
    }

    /// The leaf that holds the pixel across `corner` of `leaf`, as [`Leaf::corner_neighbor`] returns it.
    #[inline]
    fn corner_neighbor(&self, leaf: Leaf<'t>, corner: Quadrant) -> Option<Leaf<'t>> {
        self.across(leaf, corner, leaf.diagonal_pixel(corner)?)
    }

    /// Every leaf that touches `leaf`, once each, as [`Leaf::all_neighbors`] returns them.
    fn all_neighbors(&self, leaf: Leaf<'t>, connectivity: Connectivity) -> NeighborList<'t> {
        leaf.gather(
            connectivity,
            |side| self.neighbors(leaf, side),
            |corner| self.corner_neighbor(leaf, corner),
        )
    }
}

/// What each method supplies. A leaf of another tree must get a right answer too.
pub trait Method<'t>: Sized {
    /// The image's leaves along `side`, in order.
    #[doc(hidden)]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>>;

    /// The leaf across `side` that touches `corner`.
    #[doc(hidden)]
    #[inline]
    fn at_end(&self, leaf: Leaf<'t>, side: Side, corner: Quadrant) -> Option<Leaf<'t>> {
        let mut leaves = self.along(leaf, side);
        if corner == side.quadrants()[0] { leaves.next() } else { leaves.last() }
    }

    /// The leaf that holds `pixel`, which is in the image and across `corner`.
    ///
    /// Most methods know only sides. They step north or south at that corner, and if the leaf
    /// there ends on the same line, step on around the corner.
    #[doc(hidden)]
    #[inline]
    fn across(&self, leaf: Leaf<'t>, corner: Quadrant, pixel: (u32, u32)) -> Option<Leaf<'t>> {
        let [first, second] = corner.sides();
        let beside = self.at_end(leaf, first, corner)?;
        if beside.block().contains(pixel.0, pixel.1) {
            return Some(beside);
        }
        self.at_end(beside, second, super::reflect(first, corner))
    }
}

/// Samet's procedures as a [`NeighborFinder`]. It builds and stores nothing.
#[derive(Clone, Copy, Debug)]
pub struct Samet<'t>(PhantomData<&'t Quadtree>);

impl<'t> NeighborFinder<'t> for Samet<'t> {
    fn new(_: &'t Quadtree) -> Self {
        Self(PhantomData)
    }

    fn heap_bytes(&self) -> usize {
        0
    }
}

impl<'t> Method<'t> for Samet<'t> {
    #[inline]
    fn along(&self, leaf: Leaf<'t>, side: Side) -> impl Iterator<Item = Leaf<'t>> {
        leaf.neighbors(side)
    }

    #[inline]
    fn across(&self, leaf: Leaf<'t>, corner: Quadrant, _: (u32, u32)) -> Option<Leaf<'t>> {
        leaf.corner_corner_neighbor(corner).map(Leaf)
    }
}
