//! Where an image's pixels lie.

use pyo3::prelude::*;
use quadmask::geo::Coordinates;

use crate::words::{Radius, parsed};
use crate::work::{raised, warn};

type Point = (f64, f64);

#[pyclass(frozen, module = "quadmask._core")]
pub struct Grid(pub quadmask::geo::Grid);

impl Grid {
    /// Parses the name of a kind of coordinates. Issues a notice if longitudes and latitudes are inexact on this map.
    pub fn coordinates(&self, py: Python<'_>, meant: &str) -> PyResult<Coordinates> {
        let coordinates = parsed(meant)?;
        let doubt = (coordinates == Coordinates::LonLat).then(|| self.0.datum_notice()).flatten();
        warn(py, doubt.as_slice()).map(|()| coordinates)
    }
}

#[pymethods]
impl Grid {
    fn bounds(&self) -> [f64; 4] {
        self.0.map_bounds()
    }

    fn pixel_at(&self, py: Python<'_>, point: Point, meant: &str) -> PyResult<(u32, u32)> {
        self.0.pixel_at(point, self.coordinates(py, meant)?).map_err(raised)
    }

    fn point_at(&self, py: Python<'_>, point: Point, meant: &str) -> PyResult<Point> {
        self.0.point_at(point, self.coordinates(py, meant)?).map_err(raised)
    }

    /// The pixel of a point that may be outside the image.
    fn pixel_near(&self, py: Python<'_>, point: Point, meant: &str) -> PyResult<(i64, i64)> {
        let meant = self.coordinates(py, meant)?;
        let outside =
            |_| self.0.point_at(point, meant).map(|(x, y)| (x.floor() as i64, y.floor() as i64));
        self.0
            .pixel_at(point, meant)
            .map(|(x, y)| (x.into(), y.into()))
            .or_else(outside)
            .map_err(raised)
    }

    fn points_in(&self, py: Python<'_>, points: Vec<Point>, meant: &str) -> PyResult<Vec<Point>> {
        self.0.points_in(&points, self.coordinates(py, meant)?).map_err(raised)
    }

    fn rect_of(&self, py: Python<'_>, bounds: [f64; 4], meant: &str) -> PyResult<[u32; 4]> {
        let rect = self.0.rect_of(bounds, self.coordinates(py, meant)?).map_err(raised)?;
        Ok([rect.x(), rect.y(), rect.right(), rect.bottom()])
    }

    fn in_pixels(&self, length: Radius) -> PyResult<f64> {
        length.0.in_pixels(&self.0).map_err(raised)
    }
}
