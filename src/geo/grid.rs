//! Conversions between map coordinates and pixels.

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use super::project::{Inward, Point, System, TURNS, Transform, bounds_of};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::ground::{TOLERANCE, mismatch};
use crate::geometry::spacing::SLACK;
use crate::geometry::{Crs, Georeference, Ground, Length, Rect, Unit};
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// The coordinates in which a point is given. x, or the longitude, comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coordinates {
    /// Pixels east and south from the image's top-left corner.
    Pixels,
    /// The map coordinates of the image's georeference.
    Map,
    /// Longitude and latitude in degrees on WGS 84. For an image in any other coordinate reference system, this needs
    /// the `proj` feature.
    LonLat,
}

/// Reads `pixels`, `map` or `lonlat`, ignoring case.
impl FromStr for Coordinates {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match &*text.trim().to_lowercase().replace(['-', '_'], "") {
            "pixels" | "pixel" => Ok(Self::Pixels),
            "map" => Ok(Self::Map),
            "lonlat" => Ok(Self::LonLat),
            _ => Err(Error::syntax(text, 0, "give pixels, map or lonlat")),
        }
    }
}

impl Length {
    /// Converts the length to a number of `grid`'s pixels. A length that is already in pixels is returned unchanged.
    /// For a plain number and a [`Unit`], call [`Grid::length_in_pixels`].
    ///
    /// # Errors
    /// If the length has a unit, and [`Grid::length_in_pixels`] cannot convert it.
    pub fn in_pixels(self, grid: &Grid) -> Result<f64> {
        self.unit.map_or(Ok(self.amount), |unit| grid.length_in_pixels(self.amount, unit))
    }
}

/// An image's size and georeference, which convert between pixels and map coordinates. [`Quadtree::grid`] returns one.
///
/// Reuse a grid to convert many points in longitude and latitude, since it sets up the projection only once.
///
/// ```
/// use quadmask::geo::{Coordinates::Map, Crs, Georeference, Unit};
/// use quadmask::{Quadtree, route::RouteOptions};
///
/// let mut room = Quadtree::from_fn(100, 80, |x, y| x == 50 && y < 60)?;
/// let place = Georeference::new([-2.5, 0.05, 0.0, 4.0, 0.0, -0.05])?;
/// room.set_georeference(Some(place.with_crs(Crs::local_meters())));
///
/// let grid = room.grid();
/// let (start, goal) = (grid.pixel_at((-1.0, 3.0), Map)?, grid.pixel_at((1.0, 3.0), Map)?);
/// let robot = RouteOptions::new().clearance(grid.length_in_pixels(0.25, Unit::Meter)?);
/// let route = room.shortest_path_with(start, goal, &robot)?.unwrap();
/// // The wall ends at y = 1 m, and the robot passes a quarter of a meter from it.
/// assert!(grid.points_in(route.points(), Map)?.iter().any(|&(_, y)| y < 0.76));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct Grid {
    size: [u32; 2],
    pub(crate) ground: Ground,
    to_wgs84: OnceLock<Arc<Transform>>,
}

/// # Places on the map
impl Quadtree {
    /// The image's [`Grid`], which converts points, boxes and lengths between pixels and the map.
    pub fn grid(&self) -> Grid {
        Grid::new(self.size(), self.ground.clone())
    }
}

/// # Places on the map
impl<T: Copy + Eq> ValueTree<T> {
    /// The image's [`Grid`], which converts points, boxes and lengths between pixels and the map.
    pub fn grid(&self) -> Grid {
        Grid::new(self.size(), self.ground.clone())
    }
}

/// A conversion fails if it needs a georeference that the image lacks, or if the image's coordinate reference system
/// cannot be converted.
impl Grid {
    pub(crate) fn new(size: [u32; 2], ground: Ground) -> Self {
        Self { size, ground, to_wgs84: OnceLock::new() }
    }

    /// The image's width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The pixel that contains a point. Fails if the point is outside the image.
    pub fn pixel_at(&self, point: (f64, f64), coordinates: Coordinates) -> Result<(u32, u32)> {
        self.find_pixel(point, coordinates)?
            .ok_or_else(|| self.misses(&format!("{point:?}"), point, coordinates))
    }

    pub(super) fn find_pixel(
        &self,
        point: Point,
        coordinates: Coordinates,
    ) -> Result<Option<(u32, u32)>> {
        let [width, height] = self.size;
        // In map coordinates the image includes its far edges, because a robot's origin lies on one.
        let is_inside = |&(x, y): &Point| {
            self.holds((x, y))
                && (coordinates != Coordinates::Pixels || (x < width.into() && y < height.into()))
        };
        let inside = self.find_point(point, coordinates)?.filter(is_inside);
        Ok(inside.map(|(x, y)| ((x as u32).min(width - 1), (y as u32).min(height - 1))))
    }

    /// Converts a point to real-valued pixel coordinates, as [`cast_ray`](Quadtree::cast_ray) and
    /// [`clearance`](Quadtree::clearance) take them. The result may be outside the image.
    pub fn point_at(&self, point: (f64, f64), coordinates: Coordinates) -> Result<(f64, f64)> {
        let found = self.find_point(point, coordinates)?;
        found
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .ok_or_else(|| self.misses(&format!("{point:?}"), point, coordinates))
    }

    /// The point in pixel coordinates. A longitude is shifted by 360° if that brings it nearer to the image.
    fn find_point(&self, point: Point, coordinates: Coordinates) -> Result<Option<Point>> {
        if coordinates == Coordinates::Pixels {
            return Ok(Some(point));
        }
        let is_lonlat = coordinates == Coordinates::LonLat;
        let (way, place) = (if is_lonlat { self.to_wgs84()? } else { None }, self.place()?);
        let turns = if is_lonlat || self.is_degrees() { &TURNS[..] } else { &[0.0] };
        let in_pixels = |turn: &f64| {
            let point = (point.0 + turn, point.1);
            Some(snapped(place.to_pixel(way.map_or(Some(point), |way| way.backward(point))?)))
        };
        let [width, height] = self.size.map(f64::from);
        let gap = |&(x, y): &Point| (x - x.clamp(0.0, width)).hypot(y - y.clamp(0.0, height));
        Ok(turns.iter().filter_map(in_pixels).min_by(|a, b| gap(a).total_cmp(&gap(b))))
    }

    /// Converts points, such as a route's, from pixel coordinates to `coordinates`.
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
            way.map_or(Some(on_map), |way| way.forward(on_map)).ok_or_else(off)
        };
        points.iter().map(convert).collect()
    }

    /// The smallest rectangle that contains all the pixels that a box overlaps. Fails if the box is empty or misses the
    /// image.
    ///
    /// `bounds` has the box's least x, least y, greatest x and greatest y: on a map, west, south, east and north. In
    /// degrees, a box whose west is greater than its east crosses the antimeridian.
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
        let grid = &self.for_points_in(coordinates)?;
        let mut pieces: Vec<Rect> = Vec::new();
        let ring = [(west, south), (east, south), (east, north), (west, north)];
        grid.inward(coordinates)?.polygon(&[&ring], &mut |rings| {
            let [left, top, right, bottom] =
                bounds_of(rings[0].iter().map(|&point| snapped(grid.ground.to_pixel(point))));
            let ([left, top], [right, bottom]) = (
                [left, top].map(|at| at.floor() as u32),
                [right, bottom].map(|at| at.ceil() as u32),
            );
            let rect = Rect::new(left, top, right.saturating_sub(left), bottom.saturating_sub(top));
            pieces.extend(rect.intersection(Rect::new(0, 0, self.size[0], self.size[1])));
            Ok(())
        })?;
        let hull = pieces.iter().copied().reduce(Rect::hull).ok_or_else(|| {
            self.misses(&format!("the box {bounds:?}"), (west, south), coordinates)
        })?;
        if self.is_degrees() && pieces.iter().map(|piece| piece.area()).sum::<u64>() < hull.area() {
            return Err(Error::argument(format!(
                "the box {bounds:?} lies at both ends of the image; take each end by itself, or intersect the image with it as a polygon"
            )));
        }
        Ok(hull)
    }

    /// Converts a length in `unit` to a number of pixels, such as a radius for [`fill_disk`](Quadtree::fill_disk).
    /// Fails if the pixels are not square, or if their size or its unit is not known. For a parsed [`Length`], which
    /// may be in pixels already, call [`Length::in_pixels`].
    pub fn length_in_pixels(&self, length: f64, unit: Unit) -> Result<f64> {
        match self.ground.steps(unit)? {
            [across, down] if (across / down - 1.0).abs() <= 1e-6 => Ok(length / across),
            [across, down] => Err(Error::argument(format!(
                "the pixels are {across}×{down} {unit}, so a length cannot be converted to pixels; count in pixels"
            ))),
        }
    }

    /// The position in this grid of the first pixel of `other`, which is where to [`paste`](Quadtree::paste) the other
    /// image. Fails unless the grids have the same coordinate reference system, and their pixels line up to within a
    /// hundredth of a pixel.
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

    /// The grid whose map coordinates [`inward`](Self::inward) gives for points in `coordinates`. For points in pixels,
    /// that grid has no georeference.
    pub(super) fn for_points_in(&self, coordinates: Coordinates) -> Result<Self> {
        match coordinates {
            Coordinates::Pixels => Ok(Self::new(self.size, Ground::default())),
            _ => self.place().map(|_| self.clone()),
        }
    }

    pub(super) fn inward(&self, coordinates: Coordinates) -> Result<Inward<'_>> {
        let is_foreign = coordinates == Coordinates::LonLat && self.to_wgs84()?.is_some();
        Inward::new(self, is_foreign.then(System::wgs84).as_ref())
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
        let center = self.ground.to_map(self.size.map(|side| f64::from(side) / 2.0).into());
        System::of(self.place()?.crs().ok_or_else(unknown)?, Some(center))
    }

    /// The transform from the map to WGS 84, or `None` if the map is in WGS 84 already.
    pub(crate) fn to_wgs84(&self) -> Result<Option<&Transform>> {
        const WGS_84: u16 = 4326;
        if self.ground.crs().is_some_and(|crs| crs.epsg() == Some(WGS_84)) {
            return Ok(None);
        }
        if let Some(known) = self.to_wgs84.get() {
            return Ok(Some(known));
        }
        let new = Transform::new(&self.system()?, &System::wgs84())?;
        Ok(Some(self.to_wgs84.get_or_init(|| Arc::new(new))))
    }

    pub(crate) fn is_degrees(&self) -> bool {
        self.ground.crs().is_some_and(Crs::is_geographic)
    }

    /// Whether the grid is in degrees that are not known to be within about 2 m of WGS 84's.
    #[cfg(feature = "geojson")]
    pub(crate) fn is_shifted_from_wgs84(&self) -> bool {
        let (x, y) = self.ground.to_map(self.size.map(|side| f64::from(side) / 2.0).into());
        let is_far =
            |(own_x, own_y): Point| ((own_x - x) * y.to_radians().cos()).hypot(own_y - y) > 2e-5;
        self.is_degrees()
            && match self.to_wgs84() {
                Ok(way) => way.and_then(|way| way.forward((x, y))).is_some_and(is_far),
                Err(_) => cfg!(feature = "proj"),
            }
    }

    /// The number of columns in 360° of longitude, if the image is wider than that.
    #[cfg(feature = "geojson")]
    pub(crate) fn columns_of_turn(&self) -> Option<f64> {
        let [_, across, 0.0, _, 0.0, _] = self.ground.get()?.transform() else { return None };
        let turn = if self.is_degrees() { 360.0 } else { self.system().ok()?.turn()?.length };
        Some(turn / across.abs()).filter(|&columns| columns < self.size[0].into())
    }

    pub(super) fn corners(&self) -> [Point; 4] {
        let [width, height] = self.size.map(f64::from);
        [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)]
    }

    /// The image's bounding box in map coordinates, as west, south, east and north. With no georeference, the box is in
    /// pixels.
    pub fn map_bounds(&self) -> [f64; 4] {
        bounds_of(self.corners().map(|corner| self.ground.to_map(corner)))
    }

    /// Whether a point in pixel coordinates is inside the image or on its border.
    pub(crate) fn holds(&self, (x, y): Point) -> bool {
        (0.0..=self.size[0].into()).contains(&x) && (0.0..=self.size[1].into()).contains(&y)
    }
}

/// Snaps a point back onto a pixel's edge if rounding has moved it off.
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
