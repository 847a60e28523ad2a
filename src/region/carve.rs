//! Shapes filled in place.

use super::capsule::Capsule;
use super::outline::draft_rings;
use crate::error::Result;
use crate::geometry::Vertex;
use crate::tree::{Color, Draft, Drafted, Quadtree, Runs};

/// # Carving
///
/// These methods are [edits](#edits): the cost depends on the shape, the ids of untouched nodes stay valid, and an edit
/// that fails changes nothing. A shape may lie partly or wholly outside the image. All fail if the tree would exceed
/// its [node limit](Self::set_limits). [`IntoPoint`](crate::IntoPoint) converts a hit's pixel, a centroid or any other
/// point to the form that they take.
///
/// ```
/// # use quadmask::{Color, Quadtree};
/// let mut ground = Quadtree::from_fn(100, 60, |_, y| y >= 30)?;
/// ground.fill_disk((-2, 30), 10, Color::White)?;
/// ground.fill_line((50, 0), (70, 80), 1.5, Color::White)?;
/// assert_eq!(ground.color_at(5, 35), Some(Color::White));
/// assert_eq!(ground.components(quadmask::Connectivity::Eight).len(), 2);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// Fills the pixels with dx² + dy² ≤ `radius`² around the pixel `center`. A fractional radius has the same
    /// tolerance as in a [`Brush`](super::Brush). For a center in another form, pass
    /// [`center.into_point()`](crate::IntoPoint).
    ///
    /// # Errors
    /// If the radius is negative or not a number, or a coordinate is beyond ±2⁵³.
    #[doc(alias = "circle")]
    pub fn fill_disk(
        &mut self,
        center: (i64, i64),
        radius: impl Into<f64>,
        color: Color,
    ) -> Result<()> {
        self.fill_line(center, center, radius, color)
    }

    /// Fills the pixels whose centers are within `radius` of the segment between the centers of two pixels. The ends
    /// are round, and the line has no gaps if the radius is at least 0.5.
    ///
    /// # Errors
    /// As for [`fill_disk`](Self::fill_disk).
    #[doc(alias = "capsule")]
    pub fn fill_line(
        &mut self,
        from: (i64, i64),
        to: (i64, i64),
        radius: impl Into<f64>,
        color: Color,
    ) -> Result<()> {
        let (capsule, size) =
            (Capsule::new(from, to, radius.into())?, (self.width(), self.height()));
        self.fill_with(color, |draft, root| capsule.runs(size, draft)?.draft(draft, root))
    }

    /// Fills a polygon, given as its rings: an outer one and any holes. The rules are those of
    /// [`from_rings`](Self::from_rings).
    ///
    /// The vertices are in pixels, and a polygon that misses the image fills nothing. For a map's
    /// coordinates or for longitudes, call [`fill_polygon_in`](Self::fill_polygon_in).
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let mut tree = Quadtree::new(8, 8)?;
    /// tree.fill_polygon([[(-4, 0), (4, 0), (4, 2), (-4, 2)]], Color::Black)?;
    /// assert_eq!(tree.area(), 8);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is not a number between -2⁵³ and 2⁵³.
    pub fn fill_polygon<R, T>(
        &mut self,
        rings: impl IntoIterator<Item = R>,
        color: Color,
    ) -> Result<()>
    where
        R: IntoIterator<Item: Vertex<T>>,
        T: Into<f64>,
    {
        let image = self.rect();
        self.fill_with(color, |draft, root| draft_rings(draft, root, image, rings))
    }

    /// Gives `color` to the pixels under the BLACK pixels of `shape`, whose top left is placed at the pixel `at`.
    ///
    /// # Errors
    /// If the tree would exceed its node limit.
    #[doc(alias = "stamp")]
    pub fn fill_tree(&mut self, shape: &Self, at: (i64, i64), color: Color) -> Result<()> {
        let runs = Runs::of_placed(shape, at.0, at.1, (self.width(), self.height()))?;
        self.fill_with(color, |draft, root| runs.draft(draft, root))
    }

    /// Copies the BLACK and the WHITE pixels of `other` into this image, with its top left at the pixel `at`.
    ///
    /// ```
    /// # use quadmask::{Quadtree, Rect};
    /// let tile = Quadtree::from_fn(5, 5, |x, y| x > y)?;
    /// let mut mosaic = Quadtree::new(10, 5)?;
    /// mosaic.paste(&tile, (0, 0))?;
    /// mosaic.paste(&tile, (5, 0))?;
    /// assert_eq!(mosaic.crop(Rect::new(5, 0, 5, 5))?, tile);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the tree would exceed its node limit.
    #[doc(alias = "blit")]
    pub fn paste(&mut self, other: &Self, at: (i64, i64)) -> Result<()> {
        let Some(covered) = self.rect().overlap(at, (other.width(), other.height())) else {
            return Ok(());
        };
        let runs = Runs::of_placed(other, at.0, at.1, (self.width(), self.height()))?;
        let (mut draft, root) = (Draft::for_shapes(self.limits()), self.top().1);
        let black = runs.draft(&mut draft, root)?;
        let white = runs.complement_in(covered)?.draft(&mut draft, root)?;
        self.stamp(Drafted::new(&draft, white, black), self.limits())
    }
}
