//! How well two masks agree.

use crate::error::Result;
use crate::tree::Quadtree;

/// The areas of two masks and of their intersection; from [`Quadtree::overlap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Overlap {
    pub(crate) areas: [u64; 2],
    pub(crate) both: u64,
}

impl Overlap {
    /// The areas of the first and the second mask, in pixels.
    pub fn areas(self) -> [u64; 2] {
        self.areas
    }

    /// The number of pixels that are BLACK in both masks.
    pub fn intersection(self) -> u64 {
        self.both
    }

    /// The number of pixels that are BLACK in either mask.
    pub fn union(self) -> u64 {
        self.areas[0] + self.areas[1] - self.both
    }

    /// The intersection over the union, or `None` if both masks are empty.
    pub fn iou(self) -> Option<f64> {
        (self.union() > 0).then(|| self.both as f64 / self.union() as f64)
    }

    /// The Dice coefficient: twice the intersection over the sum of the areas, or `None` if both masks are empty.
    #[doc(alias = "f1")]
    pub fn dice(self) -> Option<f64> {
        (self.union() > 0).then(|| 2.0 * self.both as f64 / (self.areas[0] + self.areas[1]) as f64)
    }
}

/// # Scores
impl Quadtree {
    /// Measures the areas of this mask, of `other` and of their intersection. A pixel that is [nodata](Self::nodata) in
    /// either mask counts in neither.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let mut truth = Quadtree::from_fn(4, 1, |x, _| x < 2)?;
    /// let guess = Quadtree::from_fn(4, 1, |x, _| x != 2)?;
    /// assert_eq!(truth.overlap(&guess)?.areas(), [2, 3]);
    /// truth.set_nodata(Some(Quadtree::from_fn(4, 1, |x, _| x == 3)?))?;
    /// assert_eq!(truth.overlap(&guess)?.iou(), Some(1.0));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sizes or the [grids](Self::check_same_grid) differ.
    pub fn overlap(&self, other: &Self) -> Result<Overlap> {
        let both = self.intersection_area(other)?;
        let Some(nodata) = self.nodata_with(other)? else {
            return Ok(Overlap { areas: [self.area(), other.area()], both });
        };
        let (a, b) = (nodata.intersection(self)?, nodata.intersection_area(other)?);
        let areas = [self.area() - a.area(), other.area() - b];
        Ok(Overlap { areas, both: both - a.intersection_area(other)? })
    }
}
