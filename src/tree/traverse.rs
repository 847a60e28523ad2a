//! Lazy preorder traversals. They follow FATHER links back up, so they need no stack.

use std::iter::{self, FusedIterator};

use super::{Color, Leaf, Node, Place, Quadtree};
use crate::geometry::{Block, Quadrant, Rect};

/// # Traversal
impl Quadtree {
    /// Every node of the padded square: fathers first, sons in the order NW, NE, SW, SE.
    ///
    /// ```
    /// # use quadmask::{NodeType::*, Quadtree};
    /// let tree = Quadtree::from_fn(2, 2, |x, y| x == y)?;
    /// let types: Vec<_> = tree.nodes().map(|node| node.node_type()).collect();
    /// assert_eq!(types, [Gray, Black, White, White, Black]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[inline]
    pub fn nodes(&self) -> impl FusedIterator<Item = Node<'_>> + Clone {
        self.root().preorder(|_| true)
    }

    /// The leaves of the image, without those wholly in the padding. They come in *Morton order*: depth first, with
    /// the sons of each node in the order NW, NE, SW, SE.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(5, 3, |x, y| x > y)?;
    /// assert_eq!(tree.leaves().map(|leaf| leaf.rect().area()).sum::<u64>(), 15);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "morton", alias = "z-order")]
    #[inline]
    pub fn leaves(&self) -> impl FusedIterator<Item = Leaf<'_>> + Clone {
        self.nodes().filter_map(Node::to_leaf)
    }

    /// The leaves that share a pixel of the image with `rect`, in Morton order. Like every call that returns a node,
    /// this builds the [links](Self::link) of the whole tree. [`blocks_in`](Self::blocks_in) avoids that cost.
    ///
    /// ```
    /// # use quadmask::{Quadtree, Rect};
    /// let tree = Quadtree::from_fn(8, 8, |x, _| x < 4)?;
    /// assert_eq!(tree.leaves_in(Rect::new(3, 0, 2, 1)).count(), 2);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn leaves_in(&self, rect: Rect) -> impl FusedIterator<Item = Leaf<'_>> + Clone {
        let rect = rect.intersection(self.rect()).unwrap_or(Rect::new(0, 0, 0, 0));
        self.root().leaves_in(rect)
    }

    /// The block and the color of each leaf that shares a pixel of the image with `rect`, in Morton order. Unlike
    /// [`leaves_in`](Self::leaves_in), this builds no links, so its cost depends on the rectangle, not on the whole
    /// tree.
    ///
    /// ```
    /// # use quadmask::{Block, Color, Quadtree, Rect};
    /// let tree = Quadtree::from_fn(8, 8, |x, _| x < 4)?;
    /// assert!(tree.blocks_in(Rect::new(1, 5, 2, 2)).eq([(Block::new(0, 4, 2)?, Color::Black)]));
    /// assert!(!tree.is_linked());
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn blocks_in(&self, rect: Rect) -> impl Iterator<Item = (Block, Color)> {
        let rect = rect.intersection(self.rect()).unwrap_or(Rect::new(0, 0, 0, 0));
        let spots = self.cells.root().preorder(move |spot| spot.block.rect().meets(rect));
        spots.filter_map(|spot| Some((spot.block, spot.color()?)))
    }
}

impl<'t> Node<'t> {
    /// The leaves at or below this node that meet `rect`, which must be within the image.
    pub(crate) fn leaves_in(self, rect: Rect) -> impl FusedIterator<Item = Leaf<'t>> + Clone {
        let meets = move |node: Self| node.block().rect().meets(rect);
        self.preorder(meets).filter(move |&node| !node.is_gray() && meets(node)).map(Leaf)
    }

    /// This node and its descendants, without those below a GRAY node that `enter` refuses.
    #[inline]
    pub(crate) fn preorder(
        self,
        enter: impl Fn(Self) -> bool + Clone,
    ) -> impl FusedIterator<Item = Self> + Clone {
        iter::successors(Some(self), move |&node| match node.son(Quadrant::NorthWest) {
            Some(son) if enter(node) => Some(son),
            _ => node.after_subtree(self.place),
        })
    }

    /// The next node in preorder that is not below this one, but is below `top`.
    #[inline]
    fn after_subtree(mut self, top: Place) -> Option<Self> {
        while self.place != top {
            if self.place.quadrant() != Quadrant::SouthEast {
                return Some(self.arena.at(Place(self.place.0 + 1)));
            }
            self.place = self.brothers().father;
        }
        None
    }
}
