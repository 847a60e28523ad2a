//! The `ValueTree` type: its size, and finding nodes in it.

use std::fmt;
use std::iter::FusedIterator;
use std::num::NonZeroU32;
use std::sync::Arc;

use super::links::arena::{Arena, Entry};
use super::space::bounds::{Bounds, joined};
use super::space::cube::Cube;
use super::space::word::Word;
use super::store::draft::{Draft, Paint};
use super::store::spot::ValueSpot;
use super::store::{Part, Store, TOP};
use super::{ValueLeaf, ValueNode};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::geometry::Ground;
use crate::limits::Limits;
use crate::memory::or_panic;
use crate::tree::{Changes, Links, NodeId, new_stamp};

/// An image of any values in `D` dimensions, from 1 to 8, stored as a tree of blocks of one value.
///
/// Use this type for a label map or a volume, and a [`Quadtree`](crate::Quadtree) for an image of two colors. To get a
/// file's notices, or to read a file whose value type you do not know, open a [`Dataset`](crate::Dataset). The crate's
/// page [compares these types](crate#which-type).
///
/// The tree is always *canonical*: a node has sons only if its pixels differ, so equal images are equal trees. The
/// pixels are stored in *cells*, which are blocks of up to 64 pixels. The [links](Self::link) between nodes are built
/// only when a call first returns a node.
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
    pub(crate) store: Store<T, D>,
    pub(super) links: Links<Store<T, D>, Arena<T, D>>,
    pub(super) changes: Changes<D>,
    /// The store's size in bytes after it was built or last checked for entries that edits have replaced.
    pub(super) tidy_bytes: usize,
    pub(super) stamp: NonZeroU32,
    pub(crate) limits: Limits,
    pub(crate) ground: Ground,
    /// The pixels that have no data. Only a mask can have nodata.
    pub(crate) nodata: Option<Arc<ValueTree<bool, D>>>,
}

/// A [`ValueTree`] in three dimensions.
pub type Octree<T> = ValueTree<T, 3>;

impl<T: Copy + Eq, const D: usize> Draft<T, D> {
    /// The tree under `top`, with the draft's limits.
    pub(crate) fn finish(self, top: Part<T>) -> ValueTree<T, D> {
        let limits = self.limits;
        ValueTree::of_store(self.into_store(top), limits)
    }
}

/// # Size and lookup
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Creates an image that has one value everywhere.
    ///
    /// # Errors
    /// If a side is 0 or above 2³¹, or there would be over 2⁶² pixels.
    pub fn new(size: [u32; D], value: T) -> Result<Self> {
        Ok(Draft::new(size, Limits::default())?.finish(Part::Leaf(value)))
    }

    fn of_store(store: Store<T, D>, limits: Limits) -> Self {
        let (tidy_bytes, ground) = (store.heap_bytes(), Ground::default());
        Self {
            store,
            links: Links::new(),
            changes: Changes::default(),
            tidy_bytes,
            stamp: new_stamp(),
            limits,
            ground,
            nodata: None,
        }
    }

    /// Copies the tree with each value converted, in one pass over the store's lists. `convert` must map distinct
    /// values in use to distinct results. It may also be called with values that edits have replaced.
    pub(crate) fn converted<U: Copy + Eq>(
        &self,
        convert: impl FnMut(T) -> U,
    ) -> Result<ValueTree<U, D>> {
        Ok(ValueTree::of_store(self.store.converted(convert)?, self.limits).on(self.ground.clone()))
    }

    /// Returns the tree behind `shared` for editing. If the tree has other owners it is copied first, but without its
    /// links and ids, which would cost more to copy than the cells.
    pub(crate) fn unshared(shared: &mut Arc<Self>) -> Result<&mut Self> {
        if Arc::get_mut(shared).is_none() {
            let copy = shared.converted(|value| value)?.like(shared);
            *shared = Arc::new(Self { tidy_bytes: shared.tidy_bytes, ..copy });
        }
        Ok(Arc::make_mut(shared))
    }

    /// Builds a tree with [`Draft::grow`], where `top` is the state of the top node.
    pub(crate) fn grow<S>(
        size: [u32; D],
        limits: Limits,
        top: S,
        son: impl Fn(&S, usize, Cube<D>) -> S,
        mut look: impl FnMut(&S, Cube<D>, &mut Paint<T>) -> Option<T>,
    ) -> Result<Self> {
        let mut draft = Draft::new(size, limits)?;
        let top = draft.grow(&top, draft.top(), &son, &mut look)?;
        Ok(draft.finish(top))
    }

    pub(crate) fn on(self, ground: Ground) -> Self {
        Self { ground: ground.for_axes(D), ..self }
    }

    pub(crate) fn check_same_size<U: Copy + Eq>(&self, other: &ValueTree<U, D>) -> Result<()> {
        if self.size() == other.size() {
            return Ok(());
        }
        let [a, b] = [self.size(), other.size()].map(|size| joined(&size, "×"));
        Err(Error::new(
            ErrorKind::SizeMismatch,
            format!("the images are {a} and {b}; give two of one size"),
        ))
    }

    /// Checks that `other` has the same size as this tree, and the same georeference, spacing and affine transform.
    /// Each of these three is compared only if both trees have it.
    ///
    /// # Errors
    /// With [`SizeMismatch`](ErrorKind::SizeMismatch) or [`GridMismatch`](ErrorKind::GridMismatch).
    pub fn check_same_grid<U: Copy + Eq>(&self, other: &ValueTree<U, D>) -> Result<()> {
        self.check_same_size(other)?;
        self.ground.check_with_spacing(&other.ground, &self.size())
    }

    /// The number of pixels along each axis.
    #[inline]
    pub fn size(&self) -> [u32; D] {
        self.store.size
    }

    /// The bounds of the whole image, without the padding.
    #[inline]
    pub fn bounds(&self) -> Bounds<D> {
        Bounds::new([0; D], self.size())
    }

    /// The root's level. The padded cube has a side of 2^depth.
    pub fn depth(&self) -> u8 {
        Cube::around(self.size()).level
    }

    /// Builds the FATHER and SON links of all nodes now, unless they already exist. With values of up to 32 bits, the
    /// links take 12 bytes a node in two dimensions and 10 in three.
    ///
    /// Every call that returns a [`ValueNode`] or a [`ValueLeaf`] builds the links automatically, and panics if that
    /// fails. No other call needs the links.
    ///
    /// # Errors
    /// If the links do not fit in memory.
    pub fn link(&self) -> Result<()> {
        self.links.laid(&self.store).map(drop)
    }

    /// Whether the [links](Self::link) have been built.
    pub fn is_linked(&self) -> bool {
        self.links.get().is_some()
    }

    /// Frees the [links](Self::link), which also makes edits quicker. All node ids of this tree become invalid.
    pub fn unlink(&mut self) {
        (self.links, self.stamp) = (Links::new(), new_stamp());
    }

    /// The root node, which covers the whole image.
    #[inline]
    pub fn root(&self) -> ValueNode<'_, T, D> {
        let arena = or_panic(self.links.laid(&self.store));
        ValueNode { tree: self, arena, place: 0 }
    }

    /// The node with this id, or `None` if an edit has removed the node or the id belongs to another tree.
    pub fn node(&self, id: NodeId) -> Option<ValueNode<'_, T, D>> {
        let (place, version) = id.parts(self.stamp)?;
        Some(ValueNode { place, ..self.root() }).filter(|node| node.arena.is_live(place, version))
    }

    /// The leaf that holds a pixel, or `None` outside the image.
    #[inline]
    pub fn leaf_at(&self, pixel: [u32; D]) -> Option<ValueLeaf<'_, T, D>> {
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
        let cell = || self.store.cell_at(self.store.place_of(pixel));
        self.bounds().contains(pixel).then(|| cell().value_at(Word::bit(pixel)))
    }

    /// Every node that has a pixel in the image, in preorder: each father comes before its sons.
    pub fn nodes(&self) -> impl FusedIterator<Item = ValueNode<'_, T, D>> + Clone {
        self.root().preorder(|_| true)
    }

    /// The leaves in Morton order.
    pub fn leaves(&self) -> impl FusedIterator<Item = ValueLeaf<'_, T, D>> + Clone {
        self.nodes().filter_map(ValueNode::to_leaf)
    }

    /// The leaves that share a pixel with `bounds`, in Morton order.
    pub fn leaves_in(
        &self,
        bounds: Bounds<D>,
    ) -> impl FusedIterator<Item = ValueLeaf<'_, T, D>> + Clone {
        self.root()
            .preorder(move |node| node.bounds().intersection(bounds).is_some())
            .filter_map(ValueNode::to_leaf)
    }

    /// The bounds and the value of each leaf that shares a pixel with `bounds`.
    ///
    /// Unlike [`leaves_in`](Self::leaves_in), this builds no links, so its cost depends on the box and not on the whole
    /// tree.
    pub fn blocks_in(&self, bounds: Bounds<D>) -> impl Iterator<Item = (Bounds<D>, T)> {
        let spots =
            self.store.root().preorder(move |spot| spot.bounds().intersection(bounds).is_some());
        spots.filter_map(|spot| Some((spot.bounds(), spot.value()?)))
    }

    /// The number of leaves. Counting them builds no links.
    pub fn leaf_count(&self) -> u64 {
        let crosses_border =
            |spot: ValueSpot<'_, T, D>| spot.bounds().size() != [1 << spot.cube.level; D];
        let on_border =
            self.store.root().preorder(crosses_border).filter(|spot| spot.value().is_none());
        let padding: u64 = on_border.map(|spot| (1 << D) - spot.sons().count() as u64).sum();
        self.store.gray_nodes() * ((1 << D) - 1) + 1 - padding
    }

    /// The bytes that this tree holds on the heap, spare capacity included.
    pub fn heap_bytes(&self) -> usize {
        let stores = self.links.origin().into_iter().chain([&self.store]).map(Store::heap_bytes);
        let nodata = self.nodata.as_deref().map(ValueTree::heap_bytes);
        stores.chain(self.links.get().map(Arena::heap_bytes)).chain(nodata).sum()
    }

    /// Sets the node limit for edits of this tree and for the trees that are made from it.
    ///
    /// A tree starts with the limits that it was read under, or else the default limits. Every GRAY (split) node counts
    /// as 2^D nodes, since sons in the padding take room too.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = self.limits.max_nodes(limits.get(Limit::Nodes));
    }
}

/// Trees are equal when their sizes and pixels are.
impl<T: Copy + Eq, const D: usize> PartialEq for ValueTree<T, D> {
    fn eq(&self, other: &Self) -> bool {
        self.size() == other.size() && self.store.is_alike(TOP, &other.store, TOP)
    }
}

impl<T: Copy + Eq, const D: usize> Eq for ValueTree<T, D> {}

impl<T: Copy + Eq, const D: usize> fmt::Debug for ValueTree<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ValueTree")
            .field("size", &self.size())
            .field("gray_nodes", &self.store.gray_nodes())
            .finish_non_exhaustive()
    }
}
