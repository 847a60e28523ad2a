//! A raster's polygons and lines in longitude and latitude, as RFC 7946 has them.

use super::antimeridian::{self, Rounded};
use super::bend::{Bend, distance};
use super::{Point, Transform, near};
use crate::advice::WGS84;
use crate::error::{Error, ErrorKind, Result};
use crate::geo::Grid;
use crate::geometry::Rect;
use crate::region::{Outline, Ring};

pub(crate) struct Outward<'a> {
    grid: &'a Grid,
    /// `None` if the map is in WGS 84's degrees.
    transform: Option<&'a Transform>,
    /// The column at which the image has spanned 360° of longitude. Polygons are cut off there.
    last_column: f64,
}

impl<'a> Outward<'a> {
    pub(crate) fn new(grid: &'a Grid) -> Result<Self> {
        let last_column = grid.columns_of_turn().unwrap_or(f64::INFINITY);
        Ok(Self { grid, transform: grid.to_wgs84()?, last_column })
    }

    /// The pixels in the first 360° of longitude, if the image has further pixels, which would overlap them.
    pub(crate) fn first_turn(grid: &Grid) -> Option<Rect> {
        let (columns, [width, height]) =
            ((grid.columns_of_turn()? - 1e-6).ceil() as u32, grid.size());
        (columns < width).then(|| Rect::new(0, 0, columns.max(1), height))
    }

    /// The polygons of one feature, cut at the antimeridian. Rings are closed, and shells run counterclockwise.
    pub(crate) fn polygons(&self, polygons: &[Outline]) -> Result<Vec<Vec<Vec<Point>>>> {
        let is_mirrored =
            polygons.first().is_some_and(|first| self.mirrors_at(first.outer().vertices()[0]));
        let ring = |ring: &Ring| {
            let corners = ring.vertices().iter().chain(ring.vertices().first());
            let mut line =
                self.line(corners.map(|&(x, y)| (f64::from(x).min(self.last_column), y.into())))?;
            if is_mirrored {
                line.reverse();
            }
            Ok(line)
        };
        let polygons = polygons.iter().map(|polygon| polygon.into_iter().map(ring).collect());
        let cut = antimeridian::polygons(polygons.collect::<Result<_>>()?);
        Ok(cut.into_iter().map(|rings| rings.into_iter().map(in_degrees).collect()).collect())
    }

    /// A line through points of the image, in pieces that do not cross the antimeridian.
    pub(crate) fn lines(&self, points: &[Point]) -> Result<Vec<Vec<Point>>> {
        Ok(antimeridian::lines(&self.line(points.iter().copied())?)
            .into_iter()
            .map(in_degrees)
            .collect())
    }

    fn project(&self, pixel: Point) -> Option<Point> {
        let point = self.grid.ground.to_map(pixel);
        self.transform.map_or(Some(point), |transform| transform.forward(point))
    }

    /// Whether converting to degrees reverses the winding of a pixel's corners.
    fn mirrors_at(&self, (x, y): (u32, u32)) -> bool {
        let [first, across, down] = [(0.25, 0.25), (0.3, 0.25), (0.25, 0.3)].map(|(dx, dy)| {
            self.project((f64::from(x) + dx, f64::from(y) + dy)).unwrap_or_default()
        });
        let [across, down] = [across, down].map(|(x, y)| (near(x, first.0) - first.0, y - first.1));
        across.0 * down.1 < across.1 * down.0
    }

    fn line(&self, pixels: impl Iterator<Item = Point>) -> Result<Vec<Rounded>> {
        let stray = |pixel: Point, image: Point| match self.transform {
            Some(transform) => {
                Some(distance(self.grid.ground.to_pixel(transform.backward(image)?), pixel))
            }
            None => Some(0.0),
        };
        let line = Bend {
            project: &|pixel| self.project(pixel),
            stray: &stray,
            wraps: !self.grid.is_degrees(),
        }
        .line(pixels);
        let on_earth = line.and_then(|line| {
            line.iter()
                .find(|at| at.0.abs() > 1e4 || at.1.abs() > 100.0)
                .copied()
                .map_or(Ok(line), Err)
        });
        let line = on_earth.map_err(|(x, y)| {
            Error::new(ErrorKind::OutOfBounds, format!("the corner at ({x}, {y}) is off the Earth; crop the image or mark such pixels as nodata, or leave out {WGS84}"))
        })?;
        Ok(line.into_iter().map(antimeridian::spot).collect())
    }
}

fn in_degrees(line: Vec<Rounded>) -> Vec<Point> {
    line.into_iter().map(antimeridian::degrees).collect()
}
