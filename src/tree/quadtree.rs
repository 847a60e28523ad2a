//! The `Quadtree` type: its size, its counts, and finding a node in it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::cells::Cells;
use super::{Arena, Changes, Color, Draft, Leaf, Links, Node, NodeId, Part, Twig};
use crate::error::{Limit, Result};
use crate::geometry::{Block, Ground, Rect, cell};
use crate::limits::{Limits, check_size};
use crate::memory::{or_panic, probe};

/// A binary image, stored as a region quadtree.
///
/// For more than two values, or for a volume, [pick another type](crate#which-type).
///
/// The image sits at the top left of the smallest square whose side is a power of two. The rest
/// of the square is *padding*, which is always WHITE. The tree is always *canonical*: no four
/// brother leaves share a color, so equal images are equal trees.
///
/// The tree stores its pixels in *cells* of 8×8, and builds the [links](Self::link) between its nodes only when a
/// call first needs a node.
///
/// ```
/// use quadmask::{Color, Quadtree};
///
/// let tree = Quadtree::from_fn(6, 4, |x, _| x < 4)?;
/// assert_eq!(tree.depth(), 3);
/// assert_eq!(tree.leaves().count(), 2);
/// assert_eq!(tree.color_at(5, 0), Some(Color::White));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct Quadtree {
    pub(crate) cells: Cells,
    pub(super) links: Links<Cells, Arena>,
    pub(super) changes: Changes<2>,
    max_nodes: u64,
    pub(crate) ground: Ground,
    /// Never an empty tree, and never with nodata of its own.
    pub(crate) nodata: Option<Arc<Quadtree>>,
}

/// # Size and lookup
impl Quadtree {
    /// An all-WHITE image.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::new(1 << 31, 1 << 31)?;
    /// assert_eq!(tree.counts().nodes(), 1);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a side is 0 or above 2³¹.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        Draft::build(width, height, Limits::none(), |_, _| Ok(Part::WHITE))
    }

    fn of_cells(cells: Cells) -> Self {
        let max_nodes = Limits::default().get(Limit::Nodes);
        let (changes, ground) = Default::default();
        Self { cells, links: Links::new(), changes, max_nodes, ground, nodata: None }
    }

    /// The image's width in pixels.
    #[inline]
    pub fn width(&self) -> u32 {
        self.rect().width()
    }

    /// The image's height in pixels.
    #[inline]
    pub fn height(&self) -> u32 {
        self.rect().height()
    }

    /// The width and the height.
    #[inline]
    pub fn size(&self) -> [u32; 2] {
        [self.width(), self.height()]
    }

    /// The whole image, without the padding.
    #[inline]
    pub fn rect(&self) -> Rect {
        self.cells.image
    }

    /// The root's level. The padded square has a side of 2^depth.
    #[inline]
    pub fn depth(&self) -> u8 {
        self.cells.square().level()
    }

    /// Unless they exist already, builds the FATHER and SON links, which lead from each node to its father and its
    /// sons. The links take 8 bytes a node.
    ///
    /// Every call that returns or visits [`Node`]s builds the links automatically, and panics if they do not fit in
    /// memory. Call this method first to get an error instead. Reading pixels, counting nodes, editing, measuring,
    /// computing new trees, and reading or writing files need no links.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(500, 500, |x, y| x * y % 7 == 0)?;
    /// let bytes = tree.heap_bytes();
    /// assert!(tree.perimeter() > 0 && !tree.is_linked());
    /// tree.link()?;
    /// assert!(tree.heap_bytes() > 10 * bytes);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the links do not fit in memory.
    pub fn link(&self) -> Result<()> {
        self.links.laid(&self.cells).map(drop)
    }

    /// Whether the tree's [links](Self::link) have been built.
    pub fn is_linked(&self) -> bool {
        self.links.get().is_some()
    }

    /// Frees the tree's [links](Self::link), which also makes edits faster. Every [`NodeId`] of this tree becomes
    /// invalid.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let mut tree = Quadtree::from_fn(9, 9, |x, y| x > y)?;
    /// let id = tree.root().id();
    /// tree.unlink();
    /// assert!(!tree.is_linked() && tree.node(id).is_none());
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn unlink(&mut self) {
        (self.links, self.cells.stamp) = (Links::new(), super::new_stamp());
    }

    #[inline]
    pub(crate) fn arena(&self) -> &Arena {
        or_panic(self.links.laid(&self.cells))
    }

    /// The root node, whose block is the whole padded square.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.arena().root()
    }

    /// Where a pass that stops at the cells starts: the root, or the cell around a smaller one.
    #[inline]
    pub(crate) fn top(&self) -> (Twig, Block) {
        (self.cells.top, self.cells.top_block())
    }

    /// The node with this id, or `None` if an edit has removed it or the id is from another tree.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let mut tree = Quadtree::from_fn(2, 2, |x, y| (x, y) == (0, 0))?;
    /// let id = tree.leaf_at(1, 1).unwrap().id();
    /// assert!(tree.node(id).is_some());
    ///
    /// tree.set_pixel(0, 0, Color::White)?; // The four pixels merge.
    /// assert!(tree.node(id).is_none());
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[inline]
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        let arena = (id.stamp == self.cells.stamp).then(|| self.arena())?;
        arena.is_live(id.place, id.version).then(|| arena.at(id.place))
    }

    /// The leaf that holds the pixel (`x`, `y`), or `None` outside the image.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(8, 8, |x, _| x < 4)?;
    /// assert_eq!(tree.leaf_at(5, 2).unwrap().block().to_string(), "4×4 at (4, 0)");
    /// assert!(tree.leaf_at(8, 0).is_none());
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[inline]
    pub fn leaf_at(&self, x: u32, y: u32) -> Option<Leaf<'_>> {
        self.rect().contains(x, y).then(|| Leaf(self.arena().descend_to(x, y)))
    }

    /// The color of the pixel (`x`, `y`), or `None` outside the image.
    #[inline]
    pub fn color_at(&self, x: u32, y: u32) -> Option<Color> {
        let is_black = || self.cells.word_at(x, y) & cell::of_pixel(x, y) != 0;
        self.rect().contains(x, y).then(|| if is_black() { Color::Black } else { Color::White })
    }

    /// Counts the nodes of each type in the whole square, padding included. Calls after the first take constant
    /// time.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let counts = Quadtree::from_fn(2, 2, |x, y| (x, y) == (0, 0))?.counts();
    /// assert_eq!(
    ///     (counts.gray_nodes(), counts.black_leaves(), counts.white_leaves()),
    ///     (1, 1, 3)
    /// );
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn counts(&self) -> NodeCounts {
        NodeCounts { gray: self.cells.gray_nodes(), black: self.cells.black().leaves }
    }

    /// The bytes that this tree holds on the heap, spare capacity included.
    ///
    /// A newly built tree takes 8 bytes for each cell of 8×8 pixels that holds both colors, and 16 for each larger GRAY
    /// node, which is at most 0.21 bytes a pixel. The [links](Self::link) add 32 bytes for every GRAY node. Edits keep
    /// the memory of the nodes that they remove, for reuse.
    pub fn heap_bytes(&self) -> usize {
        let cells = self.links.origin().into_iter().chain([&self.cells]).map(Cells::heap_bytes);
        cells
            .chain(self.links.get().map(Arena::heap_bytes))
            .chain(self.nodata().map(Self::heap_bytes))
            .sum()
    }

    /// Sets the limit on nodes for [moving and scaling](#moving-and-scaling), [morphology](#morphology),
    /// [cleaning](#cleaning) and [carving](#carving). The trees that these operations return inherit the limit. A tree
    /// starts with the limit that it was read with, or else the default. Only the limit on nodes is taken from
    /// `limits`.
    ///
    /// ```
    /// # use quadmask::{Limits, Quadtree};
    /// let mut tree = Quadtree::from_fn(64, 64, |x, _| x < 32)?;
    /// tree.set_limits(Limits::default().max_nodes(100));
    /// assert!(tree.shift(16, 0).is_ok() && tree.shift(1, 0).is_err());
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn set_limits(&mut self, limits: Limits) {
        self.max_nodes = limits.get(Limit::Nodes);
    }

    /// The tree behind `shared`, to be edited. If others hold it too it is copied first, but without its links and
    /// its ids, which would cost more than the cells.
    pub(crate) fn unshared(shared: &mut Arc<Self>) -> Result<&mut Self> {
        if Arc::get_mut(shared).is_none() {
            probe(shared.cells.heap_bytes() as u64)?;
            let mut cells = shared.cells.clone();
            cells.stamp = super::new_stamp();
            *shared = Arc::new(Self::of_cells(cells).like(shared));
        }
        Ok(Arc::make_mut(shared))
    }

    pub(crate) fn limits(&self) -> Limits {
        Limits::none().max_nodes(self.max_nodes)
    }

    pub(crate) fn with_limits(mut self, limits: Limits) -> Self {
        self.set_limits(limits);
        self
    }

    /// The complement of an image with no padding, which has the same nodes.
    pub(crate) fn inverted_copy(&self) -> Option<Self> {
        (self.rect() == self.top().1.rect())
            .then(|| Self::of_cells(self.cells.inverted()).like(self))
    }

    pub(crate) fn on(self, ground: Ground) -> Self {
        Self { ground, ..self }
    }

    /// Takes over the limit and the georeference of `source`, and its nodata if that fits.
    pub(crate) fn like(self, source: &Self) -> Self {
        let nodata = source.nodata.clone().filter(|_| self.rect() == source.rect());
        Self { max_nodes: source.max_nodes, ground: source.ground.clone(), nodata, ..self }
    }

    /// A new tree [like](Self::like) this one, whose root is built by the callback `root`.
    pub(crate) fn derive(
        &self,
        (width, height): (u32, u32),
        root: impl FnOnce(&mut Draft, Block) -> Result<Part>,
    ) -> Result<Self> {
        Ok(Draft::build(width, height, self.limits(), root)?.like(self))
    }
}

impl Draft {
    /// Builds a tree. The callback `top` makes the part for the topmost block.
    pub(crate) fn build(
        width: u32,
        height: u32,
        limits: Limits,
        top: impl FnOnce(&mut Self, Block) -> Result<Part>,
    ) -> Result<Quadtree> {
        check_size(width, height)?;
        let mut draft = Self::new(limits);
        let top = top(&mut draft, Self::top(width, height))?;
        draft.finish(width, height, top)
    }

    /// The tree under `top`, which is the part for the block `Draft::top`.
    pub(crate) fn finish(self, width: u32, height: u32, top: Part) -> Result<Quadtree> {
        self.into_cells(Rect::new(0, 0, width, height), top).map(Quadtree::of_cells)
    }
}

/// Trees are equal when their sizes and pixels are.
impl PartialEq for Quadtree {
    fn eq(&self, other: &Self) -> bool {
        let ((own, block), others) = (self.top(), other.top().0);
        self.rect() == other.rect() && self.cells.is_alike(own, &other.cells, others, block.level())
    }
}

impl Eq for Quadtree {}

impl Hash for Quadtree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.rect(), self.cells.root().node_type(), super::preorder::codes(self)).hash(state);
    }
}

impl fmt::Debug for Quadtree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Quadtree")
            .field("width", &self.width())
            .field("height", &self.height())
            .field("gray_nodes", &self.cells.gray_nodes())
            .finish_non_exhaustive()
    }
}

/// How many nodes of each type a tree has; from [`Quadtree::counts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeCounts {
    gray: u64,
    black: u64,
}

impl NodeCounts {
    /// The total number of nodes.
    pub fn nodes(self) -> u64 {
        4 * self.gray + 1
    }

    /// The number of GRAY nodes, which are the nodes with sons.
    pub fn gray_nodes(self) -> u64 {
        self.gray
    }

    /// The number of BLACK leaves.
    pub fn black_leaves(self) -> u64 {
        self.black
    }

    /// The number of WHITE leaves, those in the padding included.
    pub fn white_leaves(self) -> u64 {
        self.nodes() - self.gray - self.black
    }
}
