//! Where pixels lie in the world.

use std::fmt;
use std::sync::Arc;

use super::Crs;
use crate::error::{Error, ErrorKind, Result};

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
    /// Takes GDAL's six numbers `t`: the point (x, y) of the image lies at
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

    /// The same in this system.
    #[must_use]
    pub fn with_crs(self, crs: Crs) -> Self {
        Self { crs: Some(crs), ..self }
    }

    /// The numbers that [`new`](Self::new) takes.
    pub fn transform(&self) -> [f64; 6] {
        self.transform
    }

    /// The system of the map's coordinates.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// Where a point of the image lies. The center of pixel (0, 0) is (0.5, 0.5).
    #[inline]
    pub fn to_map(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let t = &self.transform;
        (t[0] + t[1] * x + t[2] * y, t[3] + t[4] * x + t[5] * y)
    }

    /// The point of the image that lies at a point of the map. Round it down for its pixel.
    pub fn to_pixel(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let (t, determinant) = (&self.transform, self.determinant());
        let (x, y) = (x - t[0], y - t[3]);
        ((t[5] * x - t[2] * y) / determinant, (t[1] * y - t[4] * x) / determinant)
    }

    /// A pixel's area on the map, or `None` unless the coordinates are [lengths](Crs::unit).
    pub fn pixel_area(&self) -> Option<f64> {
        self.crs()?.unit().map(|_| self.determinant().abs())
    }

    /// The length on the map of a line through these points of the image, on the same condition.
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

    /// That of an image whose origin is at `origin` in this one, and whose pixels have these sides.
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

/// A tree's georeference, if it has one, and what moving the tree does to it.
#[derive(Clone, Default)]
pub(crate) struct Ground(Option<Arc<Georeference>>);

impl Ground {
    pub(crate) fn new(georeference: Option<Georeference>) -> Self {
        Self(georeference.map(Arc::new))
    }

    pub(crate) fn get(&self) -> Option<&Georeference> {
        self.0.as_deref()
    }

    /// This one, or the other if there is none.
    pub(crate) fn or(&self, other: &Self) -> Self {
        if self.0.is_some() { self } else { other }.clone()
    }

    fn regridded(&self, origin: Point, sides: [Point; 2]) -> Self {
        Self::new(self.get().map(|own| own.regridded(origin, sides)))
    }

    pub(crate) fn cropped(&self, x: f64, y: f64) -> Self {
        self.regridded((x, y), [(1.0, 0.0), (0.0, 1.0)])
    }

    /// For pixels that are `factor` of these on a side.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        self.regridded((0.0, 0.0), [(factor, 0.0), (0.0, factor)])
    }

    /// x and y are exchanged, and then each is reversed. `size` is that of the result.
    pub(crate) fn turned(&self, transposes: bool, flips: [bool; 2], size: [u32; 2]) -> Self {
        let [x, y] = [0, 1].map(|i| if flips[i] { f64::from(size[i]) } else { 0.0 });
        let [dx, dy] = flips.map(|flips| if flips { -1.0 } else { 1.0 });
        match transposes {
            true => self.regridded((y, x), [(0.0, dx), (dy, 0.0)]),
            false => self.regridded((x, y), [(dx, 0.0), (0.0, dy)]),
        }
    }

    /// Accepts two grids of `size` whose corners are within a hundredth of a pixel. What either does
    /// not say is taken to agree.
    pub(crate) fn check(&self, other: &Self, size: [u32; 2]) -> Result<()> {
        let Some((a, b)) = self.get().zip(other.get()) else { return Ok(()) };
        let [width, height] = size.map(f64::from);
        let is_near = |corner: Point| {
            let (x, y) = a.to_pixel(b.to_map(corner));
            (x - corner.0).hypot(y - corner.1) <= 0.01
        };
        let corners = [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)];
        if corners.into_iter().all(is_near)
            && a.crs().zip(b.crs()).is_none_or(|(a, b)| a.may_equal(b))
        {
            return Ok(());
        }
        let hidden = a.crs().zip(b.crs()).and_then(|(a, b)| a.hidden_difference(b));
        let hidden = hidden.map(|words| format!(" ({words})")).unwrap_or_default();
        let message = format!(
            "the grids differ: one has its {a}, and the other its {b}{hidden}; warp one onto the other, as gdalwarp does"
        );
        Err(Error::new(ErrorKind::GridMismatch, message))
    }
}
