//! The `Quadtree` type: its size, its counts, and finding a node in it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::sync::Arc;

use super::{Arena, Color, Draft, Leaf, Link, Node, NodeId, Part, Place, new_stamp};
use crate::error::{Limit, Result};
use crate::geometry::cell::CELL_LEVEL;
use crate::geometry::{Block, Ground, Quadrant, Rect};
use crate::limits::{Limits, check_size};

/// A binary image, stored as a region quadtree.
///
/// The image sits at the top left of the smallest square whose side is a power of two. The rest
/// of the square is *padding*, which is always WHITE. The tree is always *canonical*: no four
/// brother leaves share a color, so equal images are equal trees.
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
    pub(crate) arena: Arena,
    width: u32,
    height: u32,
    /// Tells this tree's ids from those of trees built apart from it.
    pub(super) stamp: NonZeroU32,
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
        Self::with_room(width, height, Color::White, 0)
    }

    /// A single leaf, with room for exactly `slots` GRAY nodes.
    pub(super) fn with_room(width: u32, height: u32, root: Color, slots: u64) -> Result<Self> {
        check_size(width, height)?;
        let arena = Arena::new(Block::around_image(width, height).level(), root, slots)?;
        let stamp = new_stamp();
        Ok(Self {
            arena,
            width,
            height,
            stamp,
            max_nodes: Limits::default().get(Limit::Nodes),
            ground: Ground::default(),
            nodata: None,
        })
    }

    /// The image's width in pixels.
    #[inline]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The image's height in pixels.
    #[inline]
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The whole image, without the padding.
    #[inline]
    pub fn rect(&self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    /// The root's level. The padded square has a side of 2^depth.
    #[inline]
    pub fn depth(&self) -> u8 {
        self.root().level()
    }

    /// The node of the whole padded square.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.at(Place::ROOT)
    }

    #[inline]
    pub(crate) fn at(&self, place: Place) -> Node<'_> {
        Node { tree: self, place, link: self.arena.link(place) }
    }

    /// Where a pass that stops at the cells starts: the root, or the cell around a smaller one.
    #[inline]
    pub(crate) fn top(&self) -> (Link, Block) {
        match self.root() {
            root if root.level() >= CELL_LEVEL => (root.link, root.block()),
            root if root.link == Link::WHITE => (Link::WHITE, Block::at(0, 0, CELL_LEVEL)),
            _ => (Link::SMALL_IMAGE, Block::at(0, 0, CELL_LEVEL)),
        }
    }

    /// The node with this id, or `None` if an edit has removed it or it is of another tree.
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
        (id.stamp == self.stamp && self.arena.is_live(id.place, id.version))
            .then(|| self.at(id.place))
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
        self.rect().contains(x, y).then(|| Leaf(self.descend_to(x, y)))
    }

    /// The color of the pixel (`x`, `y`), or `None` outside the image.
    #[inline]
    pub fn color_at(&self, x: u32, y: u32) -> Option<Color> {
        self.leaf_at(x, y).map(Leaf::color)
    }

    /// The leaf that holds the pixel (`x`, `y`), which must be in the padded square.
    #[inline]
    pub(crate) fn descend_to(&self, x: u32, y: u32) -> Node<'_> {
        let mut node = self.root();
        for level in (0..self.depth()).rev() {
            let Some(son) = node.son(Quadrant::of_pixel(x, y, level)) else { break };
            node = son;
        }
        node
    }

    /// The nodes of each type in the whole square, padding included, in constant time.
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
        NodeCounts { gray: self.arena.len() as u64, black: self.arena.black.leaves }
    }

    /// The bytes that this tree holds on the heap, spare capacity included.
    ///
    /// After a build that is 32 for each GRAY node, and 8 more for each of 8×8 pixels or above:
    /// under 9 per node on a map. Edits keep the room of the nodes that they remove.
    pub fn heap_bytes(&self) -> usize {
        self.arena.heap_bytes() + self.nodata.as_deref().map_or(0, Self::heap_bytes)
    }

    /// Sets the limit on nodes for moving, morphology, cleaning and carving. Their results take it
    /// over. A tree starts with the limits that it was read under, or else the default ones.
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

    pub(crate) fn limits(&self) -> Limits {
        Limits::none().max_nodes(self.max_nodes)
    }

    pub(crate) fn with_limits(mut self, limits: Limits) -> Self {
        self.set_limits(limits);
        self
    }

    /// The complement of an image with no padding, which has the same nodes.
    pub(crate) fn inverted_copy(&self) -> Option<Self> {
        (self.rect() == self.top().1.rect()).then(|| {
            let mut copy = Self { stamp: new_stamp(), ..self.clone() };
            copy.arena.invert();
            copy
        })
    }

    pub(crate) fn on(self, ground: Ground) -> Self {
        Self { ground, ..self }
    }

    /// Takes over the limit and the georeference of `source`, and its nodata if that fits.
    pub(crate) fn like(self, source: &Self) -> Self {
        let nodata = source.nodata.clone().filter(|_| self.rect() == source.rect());
        Self { max_nodes: source.max_nodes, ground: source.ground.clone(), nodata, ..self }
    }

    /// A new tree [like](Self::like) this one, whose root `root` makes.
    pub(crate) fn derive(
        &self,
        (width, height): (u32, u32),
        root: impl FnOnce(&mut Draft, Block) -> Result<Part>,
    ) -> Result<Self> {
        Ok(Draft::build(width, height, self.limits(), root)?.like(self))
    }
}

/// Trees are equal when their sizes and pixels are.
impl PartialEq for Quadtree {
    fn eq(&self, other: &Self) -> bool {
        let types = |tree| Self::nodes(tree).map(Node::node_type);
        self.rect() == other.rect()
            && self.arena.len() == other.arena.len()
            && types(self).eq(types(other))
    }
}

impl Eq for Quadtree {}

impl Hash for Quadtree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.rect(), self.root().node_type(), super::preorder::codes(self)).hash(state);
    }
}

impl fmt::Debug for Quadtree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Quadtree")
            .field("width", &self.width)
            .field("height", &self.height)
            .field("gray_nodes", &self.arena.len())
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
    /// All nodes.
    pub fn nodes(self) -> u64 {
        4 * self.gray + 1
    }

    /// The nodes with sons.
    pub fn gray_nodes(self) -> u64 {
        self.gray
    }

    /// The BLACK leaves.
    pub fn black_leaves(self) -> u64 {
        self.black
    }

    /// The WHITE leaves, those in the padding included.
    pub fn white_leaves(self) -> u64 {
        self.nodes() - self.gray - self.black
    }
}
