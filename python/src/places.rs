//! Drawing shapes, and distance and ray queries.

use pyo3::prelude::*;
use quadmask::io::Values;
use quadmask::{Color, ErrorKind};

use crate::data::Data;
use crate::grid::Grid;
use crate::words::{Number, parsed};
use crate::work::{notice, raised};

type Point = (f64, f64);
/// The pixel that a ray meets, the point at which it does, and how far that is. An image has 0 for each z.
type Hit = ([u32; 3], [f64; 3], f64);
/// The distance that a disk moves, its point of contact, and the normal there.
type Touch = (f64, Point, Point);

/// The values that a list such as "1,5..9" names, or all values but 0 if there is no list.
fn values(listed: Option<&str>) -> PyResult<Values> {
    listed.map_or_else(|| Ok(Values::from(0).inverted()), parsed)
}

#[pymethods]
impl Data {
    fn ground_area(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, |own| own.quadtree()?.ground_area())
    }

    fn fill_line(
        &self,
        py: Python<'_>,
        ends: [Vec<i64>; 2],
        radius: f64,
        value: Option<Number>,
    ) -> PyResult<()> {
        self.edit(py, |own| own.fill_line(&ends[0], &ends[1], radius, value.map(Into::into)))
    }

    fn fill_polygon(
        &self,
        py: Python<'_>,
        rings: Vec<Vec<[f64; 2]>>,
        meant: &str,
        value: Option<Number>,
    ) -> PyResult<()> {
        let mut shape = self.lock().blank().map_err(raised)?;
        let coordinates = Grid(shape.grid().map_err(raised)?).coordinates(py, meant)?;
        match shape
            .quadtree_mut()
            .and_then(|tree| tree.fill_polygon_in(rings, coordinates, Color::Black))
        {
            Err(miss) if miss.kind() == ErrorKind::OutOfBounds => {
                notice(py, &format!("nothing was drawn, since {miss}"))
            }
            Err(error) => Err(raised(error)),
            Ok(()) => self.edit(py, |own| own.fill_mask(&shape, value.map(Into::into))),
        }
    }

    fn nearest_pixel(&self, pixel: Vec<u32>, wanted: Option<&str>) -> PyResult<Option<Vec<u32>>> {
        self.lock().nearest_pixel(&pixel, &values(wanted)?).map_err(raised)
    }

    fn clearance(&self, point: Vec<f64>, solid: Option<&str>) -> PyResult<f64> {
        self.lock().clearance(&point, &values(solid)?).map_err(raised)
    }

    fn cast_ray(
        &self,
        origin: Vec<f64>,
        direction: Vec<f64>,
        solid: Option<&str>,
    ) -> PyResult<Option<Hit>> {
        let hit = self.lock().cast_ray(&origin, &direction, &values(solid)?).map_err(raised)?;
        Ok(hit.map(|hit| (hit.pixel(), hit.point(), hit.distance())))
    }

    fn cast_disk(&self, start: Point, end: Point, radius: f64) -> PyResult<Option<Touch>> {
        let touch = self.lock().quadtree().and_then(|tree| tree.cast_disk(start, end, radius));
        Ok(touch.map_err(raised)?.map(|touch| (touch.distance(), touch.point(), touch.normal())))
    }
}
