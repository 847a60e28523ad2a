//! Handles on the nodes of a linked arena.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::ptr;

#[cfg(doc)]
use super::Quadtree;
use super::arena::{Arena, Brothers};
use super::{Color, Link, NodeId, NodeType, Place};
use crate::geometry::{Block, Quadrant, Rect};

/// Any node of a tree: GRAY or a leaf, in the image or in its padding.
///
/// [Samet's procedures](Node#samets-procedures) are methods of this type. Two handles are equal when they refer to
/// the same node of the same tree. The ordering of handles is arbitrary but consistent.
///
/// ```
/// use quadmask::{NodeType, Quadrant, Quadtree};
///
/// let tree = Quadtree::from_fn(4, 4, |x, _| x >= 2)?;
/// let node = tree.root().son(Quadrant::NorthEast).unwrap();
/// assert_eq!(node.node_type(), NodeType::Black);
/// assert_eq!(node.son_type(), Some(Quadrant::NorthEast));
/// assert_eq!(node.father(), Some(tree.root()));
/// assert_eq!((node.level(), node.block().x()), (1, 2));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(crate) arena: &'t Arena,
    pub(crate) place: Place,
    /// A copy of the node's link in the arena, kept in bytes that would otherwise be struct padding.
    pub(crate) link: Link,
}

/// # Links and contents
///
/// Each of these methods takes constant time.
impl<'t> Node<'t> {
    #[inline]
    pub(crate) fn brothers(self) -> &'t Brothers {
        self.arena.brothers(self.place)
    }

    /// This node's id, which can be kept after the handle is dropped and across edits.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId {
            place: self.place,
            version: self.arena.version(self.place),
            stamp: self.arena.stamp,
        }
    }

    /// The node one level up, or `None` for the root.
    #[doc(alias = "FATHER", alias = "parent")]
    #[inline]
    pub fn father(self) -> Option<Self> {
        (self.place != Place::ROOT).then(|| self.arena.at(self.brothers().father))
    }

    /// The son in one quadrant, or `None` for a leaf.
    #[doc(alias = "SON", alias = "child")]
    #[inline]
    pub fn son(self, quadrant: Quadrant) -> Option<Self> {
        self.is_gray().then(|| self.arena.at(self.link.son(quadrant)))
    }

    /// The four sons in the order NW, NE, SW, SE, or `None` for a leaf.
    #[doc(alias = "children")]
    #[inline]
    pub fn sons(self) -> Option<[Self; 4]> {
        let links = self.arena.sons(self.link);
        let son =
            |q: usize| Self { place: self.link.son(Quadrant::ALL[q]), link: links[q], ..self };
        self.is_gray().then(|| [son(0), son(1), son(2), son(3)])
    }

    /// The quadrant of its father that this node occupies, or `None` for the root.
    #[doc(alias = "SONTYPE")]
    #[inline]
    pub fn son_type(self) -> Option<Quadrant> {
        (self.place != Place::ROOT).then(|| self.place.quadrant())
    }

    /// Whether this node is WHITE, BLACK or GRAY.
    #[doc(alias = "NODETYPE")]
    #[inline]
    pub fn node_type(self) -> NodeType {
        self.link.node_type()
    }

    /// The color of all this node's pixels, or `None` if it is GRAY.
    #[inline]
    pub fn color(self) -> Option<Color> {
        self.link.color()
    }

    /// Whether this node has sons.
    #[doc(alias = "GRAY")]
    #[inline]
    pub fn is_gray(self) -> bool {
        self.link.is_gray()
    }

    /// The base-2 logarithm of the block's side: a pixel is level 0.
    #[inline]
    pub fn level(self) -> u8 {
        self.brothers().level()
    }

    /// The square that this node stands for. It may reach into the padding.
    #[inline]
    pub fn block(self) -> Block {
        self.brothers().block(self.place.quadrant())
    }

    /// Whether the block lies wholly outside the image.
    #[inline]
    pub fn is_padding(self) -> bool {
        let block = self.block();
        (block.x() >= self.arena.image.width()) | (block.y() >= self.arena.image.height())
    }

    /// This node as a [`Leaf`], or `None` if it is GRAY or lies wholly in the padding.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(2, 1, |x, _| x == 0)?;
    /// let sons = tree.root().sons().unwrap();
    /// assert_eq!(sons.map(|son| son.to_leaf().is_some()), [true, true, false, false]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[inline]
    pub fn to_leaf(self) -> Option<Leaf<'t>> {
        (!self.is_gray() && !self.is_padding()).then_some(Leaf(self))
    }

    #[inline]
    fn identity(&self) -> (Place, *const Arena) {
        (self.place, ptr::from_ref(self.arena))
    }
}

/// A BLACK or WHITE node with at least one pixel in the image.
///
/// Most calls take and return leaves. A leaf dereferences to its [`Node`], so it has that type's methods too.
///
/// ```
/// use quadmask::{Color, Quadtree, Rect};
///
/// let tree = Quadtree::new(5, 3)?;
/// let leaf = tree.leaf_at(0, 0).unwrap();
/// assert_eq!(leaf.color(), Color::White);
/// assert_eq!(leaf.block().size(), 8);
/// assert_eq!(leaf.rect(), Rect::new(0, 0, 5, 3));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Leaf<'t>(pub(crate) Node<'t>);

impl<'t> Leaf<'t> {
    /// The color of all this leaf's pixels.
    #[inline]
    pub fn color(self) -> Color {
        if self.link == Link::BLACK { Color::Black } else { Color::White }
    }

    /// The part of this leaf's block that is in the image. For a BLACK leaf, that is the whole block.
    #[inline]
    pub fn rect(self) -> Rect {
        self.block().rect().grown(0, self.arena.image)
    }

    /// This leaf as a plain node.
    #[inline]
    pub fn node(self) -> Node<'t> {
        self.0
    }
}

impl<'t> Deref for Leaf<'t> {
    type Target = Node<'t>;

    #[inline]
    fn deref(&self) -> &Node<'t> {
        &self.0
    }
}

impl<'t> From<Leaf<'t>> for Node<'t> {
    #[inline]
    fn from(leaf: Leaf<'t>) -> Self {
        leaf.0
    }
}

impl Arena {
    #[inline]
    pub(crate) fn at(&self, place: Place) -> Node<'_> {
        Node { arena: self, place, link: self.link(place) }
    }

    #[inline]
    pub(crate) fn root(&self) -> Node<'_> {
        self.at(Place::ROOT)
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
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node<'_> {}

impl PartialOrd for Node<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Node<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl Hash for Node<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.place.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {}", self.node_type(), self.block())
    }
}
