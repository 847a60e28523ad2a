//! What only the mask of an image has: shapes to draw, and questions about a place.

use pyo3::prelude::*;
use quadmask::ErrorKind;

use crate::data::Data;
use crate::grid::Grid;
use crate::words::color;
use crate::work::{notice, raised};

type Point = (f64, f64);

#[pyfunction]
pub fn ground_area(py: Python<'_>, mask: &Data) -> PyResult<f64> {
    mask.ask(py, |own| own.quadtree()?.ground_area())
}

#[pyfunction]
pub fn fill_line(
    py: Python<'_>,
    mask: &Data,
    ends: [(i64, i64); 2],
    radius: f64,
    is_black: bool,
) -> PyResult<()> {
    mask.edit(py, |own| own.quadtree_mut()?.fill_line(ends[0], ends[1], radius, color(is_black)))
}

#[pyfunction]
pub fn fill_polygon(
    py: Python<'_>,
    mask: &Data,
    rings: Vec<Vec<[f64; 2]>>,
    meant: &str,
    is_black: bool,
) -> PyResult<()> {
    let grid = mask.lock().grid().map_err(raised)?;
    let coordinates = Grid(grid).coordinates(py, meant)?;
    match mask.edit(py, |own| {
        Ok(own.quadtree_mut()?.fill_polygon_in(rings, coordinates, color(is_black)))
    })? {
        Err(miss) if miss.kind() == ErrorKind::OutOfBounds => {
            notice(py, &format!("nothing was drawn, since {miss}"))
        }
        result => result.map_err(raised),
    }
}

#[pyfunction]
pub fn nearest_pixel(mask: &Data, x: u32, y: u32, is_black: bool) -> PyResult<Option<(u32, u32)>> {
    Ok(mask.lock().quadtree().map_err(raised)?.nearest_pixel(x, y, color(is_black)))
}

#[pyfunction]
pub fn clearance(mask: &Data, point: Point) -> PyResult<f64> {
    Ok(mask.lock().quadtree().map_err(raised)?.clearance(point))
}

/// The pixel that a ray meets, the point at which it does, and how far that is.
type Hit = ((u32, u32), Point, f64);

#[pyfunction]
pub fn cast_ray(mask: &Data, origin: Point, direction: Point) -> PyResult<Option<Hit>> {
    let hit = mask.lock().quadtree().and_then(|tree| tree.cast_ray(origin, direction));
    Ok(hit.map_err(raised)?.map(|hit| (hit.pixel(), hit.point(), hit.distance())))
}
