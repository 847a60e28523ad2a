//! Conversions between a tree's nodes and locational codes.

use std::iter::{self, FusedIterator};

use super::{Leaf, Node, Quadtree};
use crate::code::{Code, Curve};

/// # Locational codes
impl Quadtree {
    /// The node with this locational code, or `None` if the code's block lies inside a larger leaf.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(4, 4, |x, y| (x, y) == (2, 1))?;
    /// let node = tree.node_at_code("12".parse()?).unwrap();
    /// assert_eq!(node.block().to_string(), "1×1 at (2, 1)");
    /// assert_eq!(node.code().to_string(), "12");
    /// assert_eq!(tree.node_at_code("30".parse()?), None);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[inline]
    pub fn node_at_code(&self, code: Code) -> Option<Node<'_>> {
        code.digits().try_fold(self.root(), Node::son)
    }

    /// The image's [`leaves`](Self::leaves) in the order of the Hilbert curve. See [`Code::hilbert_index`].
    ///
    /// Each leaf shares a piece of a side with the previous leaf, except where the curve crosses padding.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(2, 2, |x, y| x == y)?;
    /// assert!(
    ///     tree.hilbert_leaves().map(|leaf| leaf.code().to_string()).eq(["0", "2", "3", "1"])
    /// );
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn hilbert_leaves(&self) -> impl FusedIterator<Item = Leaf<'_>> + Clone {
        let mut waiting = vec![(self.root(), Curve::default())];
        let nodes = iter::from_fn(move || {
            let (node, curve) = waiting.pop()?;
            let sons = curve.sons().into_iter().rev();
            waiting.extend(sons.filter_map(|(quadrant, curve)| Some((node.son(quadrant)?, curve))));
            Some(node)
        });
        nodes.filter_map(Node::to_leaf).fuse()
    }
}

impl Node<'_> {
    /// This node's locational code, which is its path from the root. Takes constant time.
    #[inline]
    pub fn code(self) -> Code {
        Code::of(self.block(), self.arena.depth())
    }
}
