//! Nearest search, best first. It opens nodes in order of distance, so no direction is missed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::{self, FusedIterator};

use crate::geometry::{Quadrant, Rect};
use crate::tree::{Color, Leaf, Quadtree, Spot};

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

    /// Iterates lazily over all leaves, nearest to (`x`, `y`) first, each with the distance to its nearest pixel.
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
        let arena = self.arena();
        let leaf = |found: Nearest| {
            (Leaf(arena.descend_to(found.x, found.y)), (found.squared as f64).sqrt())
        };
        self.best_first(x, y, None).map(leaf)
    }

    /// The nearest pixel of each leaf whose color is not `skip`.
    fn best_first(
        &self,
        x: u32,
        y: u32,
        skip: Option<Color>,
    ) -> impl FusedIterator<Item = Nearest> + Clone {
        /// A capacity that is enough for most searches, so that they never reallocate.
        const USUAL: usize = 64;
        // Heap entries are kept small, since the heap moves them. They refer to nodes by an index into a list.
        let (mut heap, mut spots) = (BinaryHeap::with_capacity(USUAL), Vec::with_capacity(USUAL));
        let (image, root) = (self.rect(), self.cells.root());
        let wanted = move |spot: Spot<'_>| {
            let rect = spot.block.rect().intersection(image);
            rect.filter(|_| skip.is_none() || spot.color() != skip)
                .map(|rect| Nearest::of(rect, x, y))
        };
        heap.extend(wanted(root).map(|nearest| Reverse((nearest, 0))));
        spots.push(root);
        let next_leaf = move || {
            let Reverse((mut nearest, place)) = heap.pop()?;
            let mut spot = spots[place];
            while spot.color().is_none() {
                // A son that has its father's nearest pixel would be the next off the heap.
                let mut heir = None;
                for son in Quadrant::ALL.map(|quadrant| spot.son(quadrant)) {
                    match wanted(son) {
                        Some(own) if own == nearest => heir = Some(son),
                        Some(own) => {
                            heap.push(Reverse((own, spots.len())));
                            spots.push(son);
                        }
                        None => {}
                    }
                }
                (nearest, spot) = match heir {
                    Some(son) => (nearest, son),
                    None => heap.pop().map(|Reverse((nearest, place))| (nearest, spots[place]))?,
                };
            }
            Some(nearest)
        };
        iter::from_fn(next_leaf).fuse()
    }
}

/// A node's nearest pixel to the query. The ordering puts the best candidate first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Nearest {
    squared: u128,
    y: u32,
    x: u32,
}

impl Nearest {
    fn of(rect: Rect, from_x: u32, from_y: u32) -> Self {
        let (x, y) =
            (from_x.clamp(rect.x(), rect.right() - 1), from_y.clamp(rect.y(), rect.bottom() - 1));
        let squared = u128::from(x.abs_diff(from_x)).pow(2) + u128::from(y.abs_diff(from_y)).pow(2);
        Self { squared, y, x }
    }
}
