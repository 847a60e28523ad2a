//! Polygons as Python's lists, which is several times as fast as parsing their GeoJSON.

use pyo3::prelude::*;
use quadmask::geo::Grid;
use quadmask::region::{Outline, Ring};

use crate::pictures::Tree;
use crate::words::connectivity;
use crate::work::work;

/// A component's number, its area, and the rings of each of its polygons on the map.
type Feature = (u32, u64, Vec<Vec<Vec<(f64, f64)>>>);

#[pyfunction]
pub fn polygons(py: Python<'_>, tree: Tree<'_>, neighbors: i64) -> PyResult<Vec<Feature>> {
    let touch = connectivity(neighbors)?;
    match &tree {
        Tree::Mask(mask) => {
            let tree = mask.image()?;
            let grid = tree.grid();
            Ok(py
                .detach(|| tree.polygons(touch).iter().map(|own| feature(1, own, &grid)).collect()))
        }
        Tree::Labels(labels) => {
            let tree = labels.image()?;
            let grid = tree.grid();
            let number = |own: &[Outline]| {
                own.first().and_then(|first| tree.value_at(first.outer().vertices()[0].into()))
            };
            let feature = |own: &Vec<Outline>| Some(feature(number(own)?, own, &grid));
            work(py, || Ok(tree.polygons(touch)?.iter().filter_map(feature).collect()))
        }
    }
}

fn feature(number: u32, polygons: &[Outline], grid: &Grid) -> Feature {
    let closed = |ring: &Ring| ring.map_points(grid).collect();
    let rings = polygons.iter().map(|polygon| polygon.into_iter().map(closed).collect());
    (number, polygons.iter().flatten().map(signed_area).sum::<i128>() as u64, rings.collect())
}

/// That of a hole is negative.
fn signed_area(ring: &Ring) -> i128 {
    let edges = ring.vertices().iter().zip(ring.vertices().iter().cycle().skip(1));
    edges.map(|(from, to)| i128::from(from.0) * (i128::from(to.1) - i128::from(from.1))).sum()
}
