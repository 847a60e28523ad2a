//! Where pixels lie in the world.

use std::fmt;

use super::Crs;
use crate::error::{Error, Result};

type Point = (f64, f64);

/// An affine transform from pixels to a map's coordinates, and that map's [`Crs`] if it is known.
///
/// ```
/// use quadmask::geo::{Crs, Georeference};
///
/// let place = Georeference::new([500.0, 10.0, 0.0, 900.0, 0.0, -10.0])?.with_crs(Crs::projected(32632));
/// assert_eq!(place.to_map((0.5, 0.5)), (505.0, 895.0));
/// assert_eq!(place.to_pixel((520.0, 870.0)), (2.0, 3.0));
/// assert_eq!(place.pixel_area(), Some(100.0));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Georeference {
    transform: [f64; 6],
    crs: Option<Crs>,
}

impl Georeference {
    /// Creates a georeference from GDAL's geotransform `t`: the point (x, y) of the image lies at
    /// (`t[0] + t[1]·x + t[2]·y`, `t[3] + t[4]·x + t[5]·y`).
    ///
    /// # Errors
    /// If a number is not finite or is above 10¹⁰⁰ in size, or a pixel would have no area.
    pub fn new(transform: [f64; 6]) -> Result<Self> {
        let new = Self { transform, crs: None };
        if transform.iter().all(|number| number.abs() <= 1e100) && new.determinant().is_normal() {
            return Ok(new);
        }
        Err(Error::argument(format!(
            "{transform:?} is no transform; give finite numbers under which a pixel has an area"
        )))
    }

    /// Returns the georeference with `crs` as the coordinate reference system of the map.
    #[must_use]
    pub fn with_crs(self, crs: Crs) -> Self {
        Self { crs: Some(crs), ..self }
    }

    /// GDAL's six geotransform numbers, as [`new`](Self::new) takes them.
    pub fn transform(&self) -> [f64; 6] {
        self.transform
    }

    /// The map's coordinate reference system, if it is known.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// Converts a point from pixel coordinates to map coordinates. The center of pixel (0, 0) is (0.5, 0.5).
    #[inline]
    pub fn to_map(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let t = &self.transform;
        (t[0] + t[1] * x + t[2] * y, t[3] + t[4] * x + t[5] * y)
    }

    /// Converts a point from map coordinates to real-valued pixel coordinates. Round them down to get the pixel.
    pub fn to_pixel(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let (t, determinant) = (&self.transform, self.determinant());
        let (x, y) = (x - t[0], y - t[3]);
        ((t[5] * x - t[2] * y) / determinant, (t[1] * y - t[4] * x) / determinant)
    }

    /// A pixel's area on the map, or `None` unless the coordinates are [lengths](Crs::unit).
    pub fn pixel_area(&self) -> Option<f64> {
        self.crs()?.unit().map(|_| self.determinant().abs())
    }

    /// The length in map units of a polyline given in pixel coordinates, or `None` unless the map's coordinates are
    /// lengths.
    pub fn length(&self, points: &[(f64, f64)]) -> Option<f64> {
        let t = &self.transform;
        let steps = points.windows(2).map(|ends| (ends[1].0 - ends[0].0, ends[1].1 - ends[0].1));
        let lengths = steps.map(|(x, y)| (t[1] * x + t[2] * y).hypot(t[4] * x + t[5] * y));
        self.crs()?.unit().map(|_| lengths.fold(0.0, |sum, length| sum + length))
    }

    /// Negative if the map mirrors the image, as it does when north is up.
    pub(crate) fn determinant(&self) -> f64 {
        self.transform[1] * self.transform[5] - self.transform[2] * self.transform[4]
    }

    /// The georeference of an image whose origin is at `origin` in this image, and whose pixels have the sides `across`
    /// and `down`, in this image's pixels.
    pub(crate) fn regridded(&self, origin: Point, [across, down]: [Point; 2]) -> Self {
        let (t, (x, y)) = (&self.transform, self.to_map(origin));
        // Adding zero leaves no negative zero.
        let along = |row: usize, (dx, dy): Point| t[row + 1] * dx + t[row + 2] * dy + 0.0;
        let transform = [x, along(0, across), along(0, down), y, along(3, across), along(3, down)];
        Self { transform, crs: self.crs.clone() }
    }
}

impl fmt::Display for Georeference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, a, b, y, c, d] = self.transform;
        match b == 0.0 && c == 0.0 {
            true => write!(f, "top left at ({x}, {y}), pixels of {a} by {d}")?,
            false => write!(f, "top left at ({x}, {y}), pixels of ({a}, {c}) by ({b}, {d})")?,
        }
        self.crs().map_or(Ok(()), |crs| write!(f, ", in {crs}"))
    }
}
