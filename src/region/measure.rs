//! Numbers that describe the whole region.

use super::moments::Moments;
use crate::geometry::{Connectivity, Quadrant, Rect, Side};
use crate::tree::{Color, Link, Quadtree};

/// # Measures
impl Quadtree {
    /// The number of BLACK pixels, in constant time.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// assert_eq!(Quadtree::from_fn(5, 4, |x, _| x < 3)?.area(), 12);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn area(&self) -> u64 {
        self.arena.black.area
    }

    /// The number of pixel edges between BLACK and anything else, the image's border included.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// assert_eq!(Quadtree::from_fn(5, 4, |x, _| x < 3)?.perimeter(), 14);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn perimeter(&self) -> u64 {
        let (mut sides, mut shared) = (0, 0);
        for brothers in self.arena.all_brothers() {
            let ([nw, ne, sw, se], size) = (brothers.links, 1 << brothers.level());
            sides += 4 * size * brothers.black_count();
            shared += self.shared(nw, Side::East, ne, size) + self.shared(sw, Side::East, se, size);
            shared +=
                self.shared(nw, Side::South, sw, size) + self.shared(ne, Side::South, se, size);
        }
        sides - 2 * shared
    }

    /// How much of the seam of length `size` on one side of `a` has BLACK on both sides.
    #[inline]
    fn shared(&self, a: Link, side: Side, b: Link, size: u64) -> u64 {
        let is_open = (a != Link::WHITE) & (b != Link::WHITE);
        if is_open & (a.is_gray() | b.is_gray()) {
            return self.shared_by_halves(a, side, b, size / 2);
        }
        u64::from(is_open) * size
    }

    fn shared_by_halves(&self, a: Link, side: Side, b: Link, size: u64) -> u64 {
        let ([a0, a1], [b0, b1]) =
            (self.arena.halves(a, side), self.arena.halves(b, side.opposite()));
        self.shared(a0, side, b0, size) + self.shared(a1, side, b1, size)
    }

    /// The mean of the BLACK pixels' centers, or `None` if there are none.
    ///
    /// The center of pixel (0, 0) is (0.5, 0.5).
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// assert_eq!(Quadtree::from_fn(5, 4, |x, _| x < 3)?.centroid(), Some((1.5, 2.0)));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn centroid(&self) -> Option<(f64, f64)> {
        self.black_rects()
            .map(Moments::of_rect)
            .reduce(Moments::plus)
            .map(|moments| moments.centroid())
    }

    /// The smallest rectangle around the BLACK pixels, or `None` if there are none.
    ///
    /// ```
    /// # use quadmask::{Quadtree, Rect};
    /// assert_eq!(
    ///     Quadtree::from_fn(5, 4, |x, _| x < 3)?.bounding_box(),
    ///     Some(Rect::new(0, 0, 3, 4))
    /// );
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn bounding_box(&self) -> Option<Rect> {
        self.black_rects().reduce(Rect::hull)
    }

    /// The number of BLACK components less the number of their holes.
    ///
    /// A hole is a WHITE component, under the other connectivity, that does not reach the border.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let ring = Quadtree::from_fn(3, 3, |x, y| (x, y) != (1, 1))?;
    /// assert_eq!(ring.euler_number(Connectivity::Eight), 0);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "genus")]
    pub fn euler_number(&self, connectivity: Connectivity) -> i64 {
        let other = match connectivity {
            Connectivity::Four => Connectivity::Eight,
            Connectivity::Eight => Connectivity::Four,
        };
        let inner = self.rect().interior();
        let holes = self
            .components_of(Color::White, other)
            .iter()
            .filter(|white| inner.covers(white.bounding_box()))
            .count();
        self.components(connectivity).len() as i64 - holes as i64
    }

    /// The blocks of the BLACK leaves, in the arena's order.
    fn black_rects(&self) -> impl Iterator<Item = Rect> {
        self.arena.all_brothers().flat_map(|brothers| {
            let black =
                Quadrant::ALL.into_iter().filter(|&q| brothers.links[q as usize] == Link::BLACK);
            black.map(|quadrant| brothers.block(quadrant).rect())
        })
    }
}
