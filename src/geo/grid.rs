//! From places on a map to pixels, and back.

use std::fmt;

use super::project::{Inward, Point, System, Transform, bounds_of};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::ground::{TOLERANCE, mismatch};
use crate::geometry::spacing::SLACK;
use crate::geometry::{Crs, Georeference, Ground, Rect, Unit};
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// How a point is meant. x, or the longitude, comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coordinates {
    /// East and south from the image's top-left corner.
    Pixels,
    /// Those of the image's georeference.
    Map,
    /// Degrees on WGS 84. On any other map this needs the `proj` feature.
    LonLat,
}

/// An image's size and its place; from [`Quadtree::grid`]. It converts between pixels and the map.
///
/// ```
/// use quadmask::geo::{Coordinates::Map, Crs, Georeference, Unit};
/// use quadmask::{Quadtree, region::Brush};
///
/// let mut room = Quadtree::from_fn(100, 80, |x, y| x == 50 && y < 60)?;
/// let place = Georeference::new([-2.5, 0.05, 0.0, 4.0, 0.0, -0.05])?;
/// room.set_georeference(Some(place.with_crs(Crs::local_meters())));
///
/// let (grid, safe) = (room.grid(), room.dilate(Brush::disk(0.25).in_unit(Unit::Meter))?);
/// let route = safe.shortest_path(grid.pixel_at((-1.0, 3.0), Map)?, grid.pixel_at((1.0, 3.0), Map)?)?.unwrap();
/// let meters = grid.points_in(route.points(), Map)?;
/// assert!(meters.iter().any(|&(_, y)| (y - 0.75).abs() < 1e-9));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct Grid {
    size: [u32; 2],
    pub(crate) ground: Ground,
}

/// # Places on the map
impl Quadtree {
    /// Its size and its place, for points, boxes and lengths on the map.
    pub fn grid(&self) -> Grid {
        Grid::new(self.size(), self.ground.clone())
    }
}

/// # Places on the map
impl<T: Copy + Eq> ValueTree<T> {
    /// Its size and its place, for points, boxes and lengths on the map.
    pub fn grid(&self) -> Grid {
        Grid::new(self.size(), self.ground.clone())
    }
}

/// Each call fails if the image lacks a georeference that it needs, or if its system cannot be converted.
impl Grid {
    pub(crate) fn new(size: [u32; 2], ground: Ground) -> Self {
        Self { size, ground }
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The pixel that holds a point. It also fails if that is outside the image.
    pub fn pixel_at(&self, point: (f64, f64), coordinates: Coordinates) -> Result<(u32, u32)> {
        let is_lonlat = coordinates == Coordinates::LonLat;
        let way = if is_lonlat { self.to_wgs84()? } else { None };
        let place = (coordinates != Coordinates::Pixels).then(|| self.place()).transpose()?;
        let is_degrees = is_lonlat || (place.is_some() && self.is_degrees());
        let turns = if is_degrees { &[0.0, 360.0, -360.0][..] } else { &[0.0] };
        let pixel = |turn: &f64| {
            let point = (point.0 + turn, point.1);
            let on_map = way.as_ref().map_or(Some(point), |way| way.backward(point))?;
            Some(place.map_or(on_map, |place| snapped(place.to_pixel(on_map))))
        };
        // On the map, the image's far edges are its own too, for a robot's origin lies on one.
        let is_inside = |&(x, y): &Point| {
            self.holds((x, y))
                && (place.is_some() || (x < self.size[0].into() && y < self.size[1].into()))
        };
        let (x, y) = turns
            .iter()
            .filter_map(pixel)
            .find(is_inside)
            .ok_or_else(|| self.misses(&format!("{point:?}"), coordinates))?;
        Ok(((x as u32).min(self.size[0] - 1), (y as u32).min(self.size[1] - 1)))
    }

    /// Points of the image, such as a route's, in other coordinates.
    pub fn points_in(
        &self,
        points: &[(f64, f64)],
        coordinates: Coordinates,
    ) -> Result<Vec<(f64, f64)>> {
        let place = (coordinates != Coordinates::Pixels).then(|| self.place()).transpose()?;
        let way = if coordinates == Coordinates::LonLat { self.to_wgs84()? } else { None };
        let convert = |&point: &Point| {
            let on_map = place.map_or(point, |place| place.to_map(point));
            let off = || {
                Error::new(
                    ErrorKind::OutOfBounds,
                    format!("{point:?} of the image is off the Earth"),
                )
            };
            way.as_ref().map_or(Some(on_map), |way| way.forward(on_map)).ok_or_else(off)
        };
        points.iter().map(convert).collect()
    }

    /// The smallest rectangle with all the pixels that a box overlaps, which is given as its least x, least y,
    /// greatest x and greatest y. In degrees, a west that is past its east crosses the antimeridian. It also
    /// fails if the box is empty or misses the image.
    pub fn rect_of(&self, bounds: [f64; 4], coordinates: Coordinates) -> Result<Rect> {
        let [west, south, mut east, north] = bounds;
        if east < west
            && (coordinates == Coordinates::LonLat
                || (coordinates == Coordinates::Map && self.is_degrees()))
        {
            east += 360.0;
        }
        if !(west < east && south < north && bounds.iter().all(|at| at.is_finite())) {
            return Err(Error::argument(format!(
                "{bounds:?} is no box; give west, south, east and north, in that order"
            )));
        }
        let grid = if coordinates == Coordinates::Pixels {
            &Self::new(self.size, Ground::default())
        } else {
            self.place().map(|_| self)?
        };
        let is_foreign = coordinates == Coordinates::LonLat && self.to_wgs84()?.is_some();
        let mut pieces: Vec<Rect> = Vec::new();
        let ring = [(west, south), (east, south), (east, north), (west, north)];
        Inward::new(grid, is_foreign.then(System::wgs84).as_ref())?.polygon(
            &[&ring],
            &mut |rings| {
                let [left, top, right, bottom] =
                    bounds_of(rings[0].iter().map(|&point| snapped(grid.ground.to_pixel(point))));
                let ([left, top], [right, bottom]) = (
                    [left, top].map(|at| at.floor() as u32),
                    [right, bottom].map(|at| at.ceil() as u32),
                );
                let rect =
                    Rect::new(left, top, right.saturating_sub(left), bottom.saturating_sub(top));
                pieces.extend(rect.intersection(Rect::new(0, 0, self.size[0], self.size[1])));
                Ok(())
            },
        )?;
        let hull = pieces
            .iter()
            .copied()
            .reduce(Rect::hull)
            .ok_or_else(|| self.misses(&format!("the box {bounds:?}"), coordinates))?;
        if self.is_degrees() && pieces.iter().map(|piece| piece.area()).sum::<u64>() < hull.area() {
            return Err(Error::argument(format!(
                "the box {bounds:?} lies at both ends of the image; take each end by itself, or give it as a polygon to --and"
            )));
        }
        Ok(hull)
    }

    /// A length as a number of pixels, as for [`fill_disk`](Quadtree::fill_disk). It also fails if the
    /// pixels are not square.
    pub fn length_in_pixels(&self, length: f64, unit: Unit) -> Result<f64> {
        match self.ground.steps(unit)? {
            [across, down] if (across / down - 1.0).abs() <= 1e-6 => Ok(length / across),
            [across, down] => Err(Error::argument(format!(
                "the pixels are {across}×{down} {unit}, so a length is no one number of them; count in pixels"
            ))),
        }
    }

    /// The pixel of this grid at which another starts. It also fails unless the two have one system, and the
    /// other's corners are within a hundredth of a pixel of this one's lattice.
    pub fn offset_of(&self, other: &Self) -> Result<(i64, i64)> {
        let (own, others) = (self.place()?, other.place()?);
        if let Some((a, b)) = own.crs().zip(others.crs()).filter(|(a, b)| !a.may_equal(b)) {
            return Err(mismatch(format!(
                "one is in {a}, and the other in {b}; warp one onto the other, as gdalwarp does"
            )));
        }
        let (x, y) = own.to_pixel(others.to_map((0.0, 0.0)));
        let gap = |corner: Point| {
            let found = own.to_pixel(others.to_map(corner));
            (found.0 - x.round() - corner.0).hypot(found.1 - y.round() - corner.1)
        };
        match other.corners().map(gap).into_iter().fold(0.0, f64::max) {
            ..=TOLERANCE => Ok((x.round() as i64, y.round() as i64)),
            gap => Err(mismatch(format!(
                "a corner is {gap:.3} pixels off; one has its {own}, and the other its {others}; warp both onto one grid, as gdalwarp -tap does"
            ))),
        }
    }

    /// What must be said of its longitudes and latitudes: that a shift of datum leaves them some meters off.
    pub fn doubt(&self) -> Option<String> {
        self.to_wgs84().ok()??.notice
    }

    fn place(&self) -> Result<&Georeference> {
        self.ground.get().ok_or_else(|| {
            Error::argument("the image has no georeference; give one that has, or count in pixels")
        })
    }

    pub(crate) fn system(&self) -> Result<System> {
        let unknown = || {
            Error::new(
                ErrorKind::Unsupported,
                "the image names no coordinate system; give it one, as gdal_edit -a_srs does",
            )
        };
        System::of(self.place()?.crs().ok_or_else(unknown)?)
    }

    /// `None` if the map's coordinates are WGS 84's already.
    pub(crate) fn to_wgs84(&self) -> Result<Option<Transform>> {
        const WGS_84: u16 = 4326;
        if self.ground.crs().is_some_and(|crs| crs.epsg() == Some(WGS_84)) {
            return Ok(None);
        }
        Transform::new(&self.system()?, &System::wgs84()).map(Some)
    }

    pub(crate) fn is_degrees(&self) -> bool {
        self.ground.crs().is_some_and(Crs::is_geographic)
    }

    /// How many columns go once round the Earth, if the image has more.
    #[cfg(feature = "geojson")]
    pub(crate) fn columns_of_turn(&self) -> Option<f64> {
        let [_, across, 0.0, _, 0.0, _] = self.ground.get()?.transform() else { return None };
        let turn = if self.is_degrees() { 360.0 } else { self.system().ok()?.turn()?.length };
        Some(turn / across.abs()).filter(|&columns| columns < self.size[0].into())
    }

    fn corners(&self) -> [Point; 4] {
        let [width, height] = self.size.map(f64::from);
        [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)]
    }

    /// West, south, east and north on its map.
    pub(crate) fn map_bounds(&self) -> [f64; 4] {
        bounds_of(self.corners().map(|corner| self.ground.to_map(corner)))
    }

    /// Whether a point of the image is in it or on its border.
    pub(crate) fn holds(&self, (x, y): Point) -> bool {
        (0.0..=self.size[0].into()).contains(&x) && (0.0..=self.size[1].into()).contains(&y)
    }

    /// How far its corners reach, in words.
    pub(crate) fn extent(&self, coordinates: Coordinates) -> Option<String> {
        let corners = self.points_in(&self.corners(), coordinates).ok()?;
        let [west, south, east, north] = bounds_of(corners).map(|at| (at * 1e6).round() / 1e6);
        Some(format!("x from {west} to {east} and y from {south} to {north}"))
    }

    fn misses(&self, what: &str, coordinates: Coordinates) -> Error {
        let extent = self.extent(coordinates).map(|words| format!(", whose corners have {words}"));
        let message = format!("{what} is outside the image{}", extent.unwrap_or_default());
        Error::new(ErrorKind::OutOfBounds, message)
    }
}

/// A point that rounding has moved off a pixel's edge goes back on it.
fn snapped((x, y): Point) -> Point {
    [x, y].map(|at| if (at - at.round()).abs() <= 1e3 * SLACK { at.round() } else { at }).into()
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grid")
            .field("size", &self.size)
            .field("georeference", &self.ground.get())
            .finish()
    }
}
