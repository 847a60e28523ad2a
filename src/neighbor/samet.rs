//! Samet's procedures under the report's names.

use super::walk::{self, Level};
use crate::geometry::{Direction, Quadrant, Side};
use crate::tree::{Color, Node, NodeType};

/// # Samet's procedures
///
/// From Hanan Samet, *Neighbor Finding Techniques for Images Represented by Quadtrees* (1980). The procedures only
/// follow links, and they see the whole padded square: "the border" is the square's, and a neighbor may lie in the
/// padding. [`LinkCounter`](super::LinkCounter) runs them and counts the links. The examples use this tree, with
/// `at(x, y)` for the node of the leaf at a pixel:
///
/// ```text
///     0   1   2   3
///   ┌───┬───┬───────┐
/// 0 │ a │ b │       │
///   ├───┼───┤   E   │   d and E are BLACK.
/// 1 │ c │ d │       │
///   ├───┴───┼───────┤
/// 2 │       │       │
///   │   F   │   G   │
/// 3 │       │       │
///   └───────┴───────┘
/// ```
impl Node<'_> {
    /// The node of the same size across `side`, which may be GRAY.
    ///
    /// Returns `None` at the border, and where the neighboring block is inside a larger leaf.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (d, c) = (at(1, 1), at(0, 1));
    /// assert_eq!(d.equal_adj_neighbor(Side::West), Some(c));
    /// assert_eq!(d.equal_adj_neighbor(Side::East), None); // E is larger.
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "EQUAL_ADJ_NEIGHBOR")]
    #[inline]
    pub fn equal_adj_neighbor(self, side: Side) -> Option<Self> {
        walk::equal(self, side.into(), &mut ())
    }

    /// The node of the same size across `corner`, which may be GRAY.
    ///
    /// Returns `None` at the border, and where the neighboring block is inside a larger leaf.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (e, f, d) = (at(2, 0), at(0, 2), at(1, 1));
    /// assert_eq!(e.equal_corner_neighbor(Quadrant::SouthWest), Some(f));
    /// assert_eq!(d.equal_corner_neighbor(Quadrant::SouthEast), None); // G is larger.
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "EQUAL_CORNER_NEIGHBOR")]
    #[inline]
    pub fn equal_corner_neighbor(self, corner: Quadrant) -> Option<Self> {
        walk::equal(self, corner.into(), &mut ())
    }

    /// The smallest node across `side` that is at least as large as this one.
    ///
    /// The result is a leaf of greater or equal size, or a GRAY node of equal size. Returns `None` at the border.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (d, e) = (at(1, 1), at(2, 0));
    /// assert_eq!(d.gtequal_adj_neighbor(Side::East), Some(e));
    /// assert_eq!(e.gtequal_adj_neighbor(Side::West), d.father());
    /// assert_eq!(e.gtequal_adj_neighbor(Side::North), None);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "GTEQUAL_ADJ_NEIGHBOR")]
    #[inline]
    pub fn gtequal_adj_neighbor(self, side: Side) -> Option<Self> {
        walk::gtequal(self, side.into(), &mut ())
    }

    /// The smallest node across `corner` that is at least as large as this one.
    ///
    /// Returns `None` at the border. A larger neighbor holds the diagonal pixel, but need not have a corner of its
    /// own there:
    ///
    /// ```text
    /// ┌───┬───────┐
    /// │   │ *     │   The * is the pixel across d's NE corner,
    /// ├───┤   E   │   so E is d's NE neighbor as well as its east one.
    /// │ d │       │
    /// └───┴───────┘
    /// ```
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (d, e, g) = (at(1, 1), at(2, 0), at(2, 2));
    /// assert_eq!(d.gtequal_corner_neighbor(Quadrant::NorthEast), Some(e));
    /// assert_eq!(d.gtequal_corner_neighbor(Quadrant::SouthEast), Some(g));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "GTEQUAL_CORNER_NEIGHBOR")]
    #[inline]
    pub fn gtequal_corner_neighbor(self, corner: Quadrant) -> Option<Self> {
        walk::gtequal(self, corner.into(), &mut ())
    }

    /// The leaf of any size across `side` that touches this node's `corner`.
    ///
    /// Returns `None` at the border, and if `corner` is not one of the two corners on `side`.
    ///
    /// ```text
    /// ┌───┬───────┐
    /// │ b │NW     │   Across E's west side, b is at the NW corner
    /// ├───┤   E   │   and d at the SW corner.
    /// │ d │SW     │
    /// └───┴───────┘
    /// ```
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (e, d) = (at(2, 0), at(1, 1));
    /// assert_eq!(e.corner_adj_neighbor(Side::West, Quadrant::SouthWest), Some(d));
    /// assert_eq!(e.corner_adj_neighbor(Side::West, Quadrant::SouthEast), None);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "CORNER_ADJ_NEIGHBOR")]
    #[inline]
    pub fn corner_adj_neighbor(self, side: Side, corner: Quadrant) -> Option<Self> {
        walk::corner_adj(self, side, corner, &mut ())
    }

    /// The leaf of any size that holds the pixel across `corner`, or `None` at the border.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (g, d) = (at(2, 2), at(1, 1));
    /// assert_eq!(g.corner_corner_neighbor(Quadrant::NorthWest), Some(d));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "CORNER_CORNER_NEIGHBOR")]
    #[inline]
    pub fn corner_corner_neighbor(self, corner: Quadrant) -> Option<Self> {
        walk::corner_corner(self, corner, &mut ())
    }

    /// Whether the edges of this node and of `other` on `side` lie on the same line.
    ///
    /// As in the report, the two nodes must be adjacent across a side at right angles to `side`. For any other pair,
    /// the answer only says whether the smaller node lies along `side` of its own ancestor at the larger node's
    /// level.
    ///
    /// ```text
    ///     ┌───────┐
    ///     │       │   d and E are aligned toward the south.
    /// ┌───┤   E   │   Toward the north, E reaches past d.
    /// │ d │       │
    /// └───┴───────┘
    /// ```
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (d, e) = (at(1, 1), at(2, 0));
    /// assert!(d.aligned(e, Side::South));
    /// assert!(!d.aligned(e, Side::North));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "ALIGNED")]
    #[inline]
    pub fn aligned(self, other: impl Into<Self>, side: Side) -> bool {
        walk::aligned(self, other.into(), side, &mut ())
    }

    /// The node that [`gtequal_adj_neighbor`](Self::gtequal_adj_neighbor) finds, and its level, which is counted
    /// during the search.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (d, e) = (at(1, 1), at(2, 0));
    /// assert_eq!(d.gtequal_adj_neighbor2(Side::East), Some((e, 1)));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "GTEQUAL_ADJ_NEIGHBOR2")]
    #[inline]
    pub fn gtequal_adj_neighbor2(self, side: Side) -> Option<(Self, u8)> {
        self.with_level(|level| walk::gtequal(self, side.into(), level))
    }

    /// The node that [`gtequal_corner_neighbor`](Self::gtequal_corner_neighbor) finds, and its level.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (d, g) = (at(1, 1), at(2, 2));
    /// assert_eq!(d.gtequal_corner_neighbor2(Quadrant::SouthEast), Some((g, 1)));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "GTEQUAL_CORNER_NEIGHBOR2")]
    #[inline]
    pub fn gtequal_corner_neighbor2(self, corner: Quadrant) -> Option<(Self, u8)> {
        self.with_level(|level| walk::gtequal(self, corner.into(), level))
    }

    /// The leaf that [`corner_adj_neighbor`](Self::corner_adj_neighbor) finds, and its level.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (e, b) = (at(2, 0), at(1, 0));
    /// assert_eq!(e.corner_adj_neighbor2(Side::West, Quadrant::NorthWest), Some((b, 0)));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "CORNER_ADJ_NEIGHBOR2")]
    #[inline]
    pub fn corner_adj_neighbor2(self, side: Side, corner: Quadrant) -> Option<(Self, u8)> {
        self.with_level(|level| walk::corner_adj(self, side, corner, level))
    }

    /// The leaf that [`corner_corner_neighbor`](Self::corner_corner_neighbor) finds, and its level.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let (g, d) = (at(2, 2), at(1, 1));
    /// assert_eq!(g.corner_corner_neighbor2(Quadrant::NorthWest), Some((d, 0)));
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "CORNER_CORNER_NEIGHBOR2")]
    #[inline]
    pub fn corner_corner_neighbor2(self, corner: Quadrant) -> Option<(Self, u8)> {
        self.with_level(|level| walk::corner_corner(self, corner, level))
    }

    /// The type of the neighbor of greater or equal size, as if the padded square were surrounded by blocks of the
    /// color `surround` (the report's Figure 5).
    ///
    /// The surround begins where the padded square ends. The padding itself is WHITE.
    ///
    /// ```
    /// # use quadmask::*;
    /// # let tree = Quadtree::from_fn(4, 4, |x, y| x >= 2 && y < 2 || (x, y) == (1, 1))?;
    /// # let at = |x, y| tree.leaf_at(x, y).unwrap().node();
    /// let e = at(2, 0);
    /// assert_eq!(e.neighbor_type(Side::West, Color::White), NodeType::Gray);
    /// assert_eq!(e.neighbor_type(Side::North, Color::White), NodeType::White);
    /// assert_eq!(e.neighbor_type(Side::North, Color::Black), NodeType::Black);
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "surround")]
    #[inline]
    pub fn neighbor_type(self, direction: impl Into<Direction>, surround: Color) -> NodeType {
        walk::gtequal(self, direction.into(), &mut ()).map_or(surround.into(), Self::node_type)
    }

    #[inline]
    fn with_level(self, walk: impl FnOnce(&mut Level) -> Option<Self>) -> Option<(Self, u8)> {
        let mut level = Level(self.level());
        walk(&mut level).map(|neighbor| (neighbor, level.0))
    }
}
