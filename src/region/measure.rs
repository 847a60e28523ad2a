//! Numbers that describe the whole region.

use super::moments::Moments;
use super::quads::Quads;
use crate::geometry::cell::CELL_LEVEL;
use crate::geometry::{Block, Connectivity, Quadrant, Rect};
use crate::tree::{Quadtree, Twig};

/// # Measures
impl Quadtree {
    /// The number of BLACK pixels. Calls after the first take constant time.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// assert_eq!(Quadtree::from_fn(5, 4, |x, _| x < 3)?.area(), 12);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn area(&self) -> u64 {
        self.cells.black().area
    }

    /// The number of pixel edges between BLACK and anything else, the image's border included.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// assert_eq!(Quadtree::from_fn(5, 4, |x, _| x < 3)?.perimeter(), 14);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn perimeter(&self) -> u64 {
        self.edges().iter().sum()
    }

    /// The numbers of horizontal and of vertical pixel edges in the perimeter.
    pub(crate) fn edges(&self) -> [u64; 2] {
        let [beside, above] = Quads::of(self).pairs;
        [above, beside].map(|pairs| 2 * (self.area() - pairs))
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
        self.moments(self.top()).map(|moments| moments.centroid())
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
        self.moments(self.top()).map(|moments| moments.bounds)
    }

    /// The Euler number: the number of BLACK components minus the number of their holes.
    ///
    /// A hole is a WHITE component that does not reach the border. Holes are 4-connected if `connectivity` is 8, and
    /// 8-connected if it is 4.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let ring = Quadtree::from_fn(3, 3, |x, y| (x, y) != (1, 1))?;
    /// assert_eq!(ring.euler_number(Connectivity::Eight), 0);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "genus")]
    pub fn euler_number(&self, connectivity: Connectivity) -> i64 {
        // Vertices less edges plus faces, in the graph of pixels that share a side.
        let Quads { pairs: [beside, above], full, diagonal } = Quads::of(self);
        let joins = if connectivity == Connectivity::Eight { diagonal } else { 0 };
        (self.area() + full).wrapping_sub(beside + above + joins) as i64
    }

    fn moments(&self, (twig, block): (Twig, Block)) -> Option<Moments> {
        match twig {
            Twig::WHITE => None,
            Twig::BLACK => Some(Moments::of_rect(block.rect())),
            _ if block.level() == CELL_LEVEL => {
                Some(Moments::of_cell(self.cells.word(twig), block))
            }
            _ => {
                let sons =
                    self.cells.sons(twig).into_iter().zip(Quadrant::ALL.map(|q| block.quarter(q)));
                sons.filter_map(|son| self.moments(son)).reduce(Moments::plus)
            }
        }
    }
}
