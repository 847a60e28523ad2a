//! The `ValueTree` type: its size, and finding nodes in it.

use std::fmt;
use std::iter::FusedIterator;
use std::num::NonZeroU32;

use super::arena::{Arena, Entry};
use super::bounds::{Bounds, Cube, check_size};
use super::{Leaf, Node};
use crate::error::{Limit, Result};
use crate::geometry::Ground;
use crate::limits::Limits;
use crate::tree::{NodeId, new_stamp};

/// An image of any values in `D` dimensions, from 1 to 8, stored as a tree of blocks of one value.
///
/// It is always *canonical*: a node has sons only if its pixels differ, so equal images are equal
/// trees. With values of up to 32 bits, a node takes 12 bytes in two dimensions and 10 in three.
///
/// ```
/// use quadmask::valued::ValueTree;
///
/// let classes = ValueTree::from_fn([6, 4], |[x, _]| if x < 4 { 'w' } else { 'f' })?;
/// assert_eq!(classes.value_at([5, 0]), Some('f'));
/// assert_eq!(classes.leaves().count(), 2);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct ValueTree<T, const D: usize = 2> {
    pub(super) arena: Arena<T, D>,
    size: [u32; D],
    pub(super) stamp: NonZeroU32,
    pub(super) limits: Limits,
    /// Only a tree in two dimensions has one.
    pub(crate) ground: Ground,
}

/// A [`ValueTree`] in three dimensions.
pub type Octree<T> = ValueTree<T, 3>;

/// # Size and lookup
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// An image that has one value everywhere.
    ///
    /// # Errors
    /// If a side is 0 or above 2³¹, or there would be over 2⁶² pixels.
    pub fn new(size: [u32; D], value: T) -> Result<Self> {
        check_size(&size)?;
        let mut arena = Arena::new(Cube::around(size).level, 0)?;
        arena.make_leaf(0, value);
        Ok(Self::with_arena(arena, size, Limits::default()))
    }

    pub(super) fn with_arena(arena: Arena<T, D>, size: [u32; D], limits: Limits) -> Self {
        Self { arena, size, stamp: new_stamp(), limits, ground: Ground::default() }
    }

    pub(crate) fn on(self, ground: Ground) -> Self {
        if D == 2 { Self { ground, ..self } } else { self }
    }

    /// The first two sides.
    pub(super) fn plane(&self) -> [u32; 2] {
        [self.size[0], self.size[1 % D]]
    }

    /// The number of pixels along each axis.
    #[inline]
    pub fn size(&self) -> [u32; D] {
        self.size
    }

    /// The whole image, without the padding.
    #[inline]
    pub fn bounds(&self) -> Bounds<D> {
        Bounds::new([0; D], self.size)
    }

    /// The root's level. The padded cube has a side of 2^depth.
    pub fn depth(&self) -> u8 {
        self.root().level()
    }

    /// The node of the whole image.
    #[inline]
    pub fn root(&self) -> Node<'_, T, D> {
        Node { tree: self, place: 0 }
    }

    /// The node with this id, or `None` if an edit has removed it or it is of another tree.
    pub fn node(&self, id: NodeId) -> Option<Node<'_, T, D>> {
        let (place, version) = id.parts(self.stamp)?;
        self.arena.is_live(place, version).then_some(Node { tree: self, place })
    }

    /// The leaf that holds a pixel, or `None` outside the image.
    #[inline]
    pub fn leaf_at(&self, pixel: [u32; D]) -> Option<Leaf<'_, T, D>> {
        let (mut node, mut level) =
            (Some(self.root()).filter(|_| self.bounds().contains(pixel))?, self.depth());
        while let Entry::Gray(first) = node.entry() {
            level -= 1;
            node.place = (0..D).fold(first, |place, i| place | (pixel[i] >> level & 1) << i);
        }
        node.to_leaf()
    }

    /// The value of a pixel, or `None` outside the image.
    #[inline]
    pub fn value_at(&self, pixel: [u32; D]) -> Option<T> {
        self.leaf_at(pixel).map(Leaf::value)
    }

    /// Every node that has a pixel in the image, fathers first.
    pub fn nodes(&self) -> impl FusedIterator<Item = Node<'_, T, D>> + Clone {
        self.root().preorder(|_| true)
    }

    /// The leaves in Morton order.
    pub fn leaves(&self) -> impl FusedIterator<Item = Leaf<'_, T, D>> + Clone {
        self.nodes().filter_map(Node::to_leaf)
    }

    /// The leaves that share a pixel with `bounds`, in Morton order.
    pub fn leaves_in(
        &self,
        bounds: Bounds<D>,
    ) -> impl FusedIterator<Item = Leaf<'_, T, D>> + Clone {
        self.root()
            .preorder(move |node| node.bounds().intersection(bounds).is_some())
            .filter_map(Node::to_leaf)
    }

    /// The bytes that this tree holds on the heap, spare capacity included.
    pub fn heap_bytes(&self) -> usize {
        self.arena.heap_bytes()
    }

    /// Sets the limit on nodes for edits and for the trees that are made from this one. A tree starts
    /// with the limits that it was read under, or else the default ones. Every GRAY node counts for
    /// 2^D, since sons in the padding take room too.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = self.limits.max_nodes(limits.get(Limit::Nodes));
    }
}

/// Trees are equal when their sizes and pixels are.
impl<T: Copy + Eq, const D: usize> PartialEq for ValueTree<T, D> {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && self.nodes().map(Node::value).eq(other.nodes().map(Node::value))
    }
}

impl<T: Copy + Eq, const D: usize> Eq for ValueTree<T, D> {}

impl<T: Copy + Eq, const D: usize> fmt::Debug for ValueTree<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ValueTree")
            .field("size", &self.size)
            .field("gray_nodes", &self.arena.gray_nodes())
            .finish_non_exhaustive()
    }
}
