//! Nearest search, best first. It opens nodes in order of distance, so no direction is missed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::{self, FusedIterator};

use crate::tree::{Color, Leaf, Node, Quadtree};

/// # Nearest search
///
/// Distances are Euclidean, between pixel centers. The query may be outside the image. Of pixels
/// equally near, the top-most wins, and then the left-most.
impl Quadtree {
    /// The pixel of `color` nearest to (`x`, `y`), or `None` if the image has none.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let tree = Quadtree::from_fn(100, 100, |x, y| x + y >= 150)?;
    /// assert_eq!(tree.nearest_pixel(50, 50, Color::Black), Some((75, 75)));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn nearest_pixel(&self, x: u32, y: u32, color: Color) -> Option<(u32, u32)> {
        self.best_first(x, y, Some(!color)).next().map(|found| (found.x, found.y))
    }

    /// Every leaf with the distance to its nearest pixel, nearest first. The work is done lazily.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(8, 8, |x, _| x < 4)?;
    /// let distances: Vec<f64> =
    ///     tree.leaves_by_distance(0, 1).map(|(_, distance)| distance).collect();
    /// assert_eq!(distances, [0.0, 3.0, 4.0, 5.0]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn leaves_by_distance(
        &self,
        x: u32,
        y: u32,
    ) -> impl FusedIterator<Item = (Leaf<'_>, f64)> + Clone {
        self.best_first(x, y, None).map(|found| (Leaf(found.node), (found.squared as f64).sqrt()))
    }

    fn best_first(
        &self,
        x: u32,
        y: u32,
        skip: Option<Color>,
    ) -> impl FusedIterator<Item = Candidate<'_>> + Clone {
        let candidate = move |node| Candidate::new(node, x, y, skip).map(Reverse);
        let mut heap: BinaryHeap<_> = candidate(self.root()).into_iter().collect();
        let next_leaf = move || loop {
            let Reverse(nearest) = heap.pop()?;
            let Some(sons) = nearest.node.sons() else { return Some(nearest) };
            heap.extend(sons.into_iter().filter_map(candidate));
        };
        iter::from_fn(next_leaf).fuse()
    }
}

/// A node and its pixel nearest to the query, ordered by that pixel.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<'t> {
    squared: u128,
    y: u32,
    x: u32,
    node: Node<'t>,
}

impl<'t> Candidate<'t> {
    fn new(node: Node<'t>, from_x: u32, from_y: u32, skip: Option<Color>) -> Option<Self> {
        if skip.is_some() && node.color() == skip {
            return None;
        }
        let rect = node.block().rect().intersection(node.tree.rect())?;
        let (x, y) =
            (from_x.clamp(rect.x(), rect.right() - 1), from_y.clamp(rect.y(), rect.bottom() - 1));
        let squared = u128::from(x.abs_diff(from_x)).pow(2) + u128::from(y.abs_diff(from_y)).pow(2);
        Some(Self { squared, y, x, node })
    }
}
