//! Polygons as flat arrays. Python builds the nested lists, so it can raise `MemoryError` if they do not fit.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::dataset::Column;
use quadmask::region::Ring;

use crate::data::Data;
use crate::tables::columns;
use crate::work::is_interrupted;

/// The table of the features; every x and every y on the map; and how many points each ring has, how many rings each
/// polygon, and how many polygons each feature.
type Flat<'py> =
    (Bound<'py, PyDict>, [Bound<'py, PyArray1<f64>>; 2], [Bound<'py, PyArray1<usize>>; 3]);

#[pyfunction]
pub fn polygons<'py>(py: Python<'py>, data: &Data) -> PyResult<Flat<'py>> {
    let (table, grid) = data.ask(py, |own| Ok((own.polygons(is_interrupted)?, own.grid()?)))?;
    let features =
        if let Some(Column::Polygons(all)) = table.get("polygons") { &all[..] } else { &[] };
    let (polygons, rings) = (|| features.iter().flatten(), || features.iter().flatten().flatten());
    // A ring's first point comes again at its end.
    let points = |ring: &Ring| ring.vertices().len() + 1;
    let len = rings().map(points).sum();
    let (mut xs, mut ys) = (with_room(len)?, with_room(len)?);
    for (x, y) in rings().flat_map(|ring| ring.map_points(&grid)) {
        xs.push(x);
        ys.push(y);
    }
    let mut counts =
        [with_room(rings().count())?, with_room(polygons().count())?, with_room(features.len())?];
    counts[0].extend(rings().map(points));
    counts[1].extend(polygons().map(|polygon| 1 + polygon.holes().len()));
    counts[2].extend(features.iter().map(Vec::len));
    Ok((
        columns(py, table)?,
        [xs, ys].map(|own| own.into_pyarray(py)),
        counts.map(|own| own.into_pyarray(py)),
    ))
}

fn with_room<T>(len: usize) -> PyResult<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(len).map_err(|_| {
        PyMemoryError::new_err("the polygons do not fit in memory; take a part of the image")
    })?;
    Ok(list)
}
