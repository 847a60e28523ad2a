//! The chessboard distance transform.

use std::collections::HashSet;

use crate::geometry::{Quadrant, Rect};
use crate::tree::{Color, Leaf, Link, Node, NodeMap, Place, Quadtree};

/// # Distance
impl Quadtree {
    /// For each BLACK leaf, the chessboard distance from its center to the nearest WHITE.
    ///
    /// That is half the side of the largest BLACK square around the center, so a lone pixel has
    /// 0.5. Everything outside the image, padding included, has the color `surround`. With a BLACK
    /// surround and no WHITE pixel, distances are infinite.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let tree = Quadtree::from_fn(8, 4, |x, _| x < 7)?;
    /// let leaf = tree.leaf_at(0, 0).unwrap(); // 4×4, with its center at (2, 2)
    /// assert_eq!(tree.distance_transform(Color::White)[leaf.id()], 2.0);
    /// assert_eq!(tree.distance_transform(Color::Black)[leaf.id()], 5.0);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "chessboard", alias = "chebyshev")]
    pub fn distance_transform(&self, surround: Color) -> NodeMap<f64> {
        margins(self, surround)
            .map(|(leaf, margin)| (leaf.id(), distance(leaf.block().size(), margin)))
            .collect()
    }
}

/// The margin of a leaf that no WHITE pixel bounds.
const ENDLESS: u32 = u32::MAX;

pub(super) fn distance(size: u32, margin: u32) -> f64 {
    if margin == ENDLESS { f64::INFINITY } else { f64::from(size) / 2.0 + f64::from(margin) }
}

/// Each BLACK leaf with its *margin*: the number of whole rings of BLACK pixels around it.
pub(super) fn margins(tree: &Quadtree, surround: Color) -> impl Iterator<Item = (Leaf<'_>, u32)> {
    let mut search = Search { image: tree.rect(), surround, without_white: HashSet::new() };
    if surround == Color::Black {
        search.has_white(tree.root());
    }
    tree.leaves()
        .filter(|leaf| leaf.color() == Color::Black)
        .map(move |leaf| (leaf, search.margin(leaf)))
}

struct Search {
    image: Rect,
    surround: Color,
    /// The nodes that are GRAY only because of the padding. Under a BLACK surround, each leaf along
    /// the border would otherwise search them all in vain.
    without_white: HashSet<Place>,
}

impl Search {
    fn has_white(&mut self, node: Node<'_>) -> bool {
        let Some(sons) = node.sons() else {
            return node.link == Link::WHITE && !node.is_padding();
        };
        let found = self.image.covers(node.block().rect())
            || sons.map(|son| self.has_white(son)).contains(&true);
        if !found {
            self.without_white.insert(node.place);
        }
        found
    }

    /// Searches the brothers of ever higher ancestors, until one ancestor holds the whole margin.
    fn margin(&self, leaf: Leaf<'_>) -> u32 {
        let (rect, image) = (leaf.rect(), self.image);
        let mut best = match self.surround {
            Color::White => rect
                .x()
                .min(rect.y())
                .min(image.right() - rect.right())
                .min(image.bottom() - rect.bottom()),
            Color::Black => ENDLESS,
        };
        let mut node = leaf.node();
        while let Some(father) =
            node.father().filter(|_| !node.block().rect().covers(rect.grown(best, image)))
        {
            self.lower(father, node.son_type(), rect, &mut best);
            node = father;
        }
        best
    }

    /// Lowers `best` to the gap between `rect` and any WHITE pixel in the sons of `father`.
    fn lower(&self, father: Node<'_>, skip: Option<Quadrant>, rect: Rect, best: &mut u32) {
        let Some(sons) = father.sons() else { return };
        let mut sons = sons.map(|son| {
            let is_useless = son.link == Link::BLACK || son.son_type() == skip || son.is_padding();
            (if is_useless { ENDLESS } else { gap(rect, son.block().rect()) }, son)
        });
        sons.sort_unstable_by_key(|&(gap, _)| gap);
        for (gap, son) in sons {
            if gap >= *best {
                break;
            }
            if !son.is_gray() {
                *best = gap;
            } else if self.image.covers(son.block().rect())
                || !self.without_white.contains(&son.place)
            {
                self.lower(son, None, rect, best);
            }
        }
    }
}

/// The number of rings of pixels around `a` that do not reach `b`.
fn gap(a: Rect, b: Rect) -> u32 {
    let across = b.x().saturating_sub(a.right()).max(a.x().saturating_sub(b.right()));
    let down = b.y().saturating_sub(a.bottom()).max(a.y().saturating_sub(b.bottom()));
    across.max(down)
}
