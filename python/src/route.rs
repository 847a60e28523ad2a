//! Paths.

use pyo3::prelude::*;
use quadmask::Quadtree;
use quadmask::route::{self, RouteOptions, Router};

use crate::data::Data;
use crate::words::Number;
use crate::work::{is_interrupted, raised, warn};

#[pyclass(frozen, module = "quadmask._core")]
pub struct Route(pub route::Route);

#[pymethods]
impl Route {
    #[new]
    fn new(points: Vec<(f64, f64)>) -> PyResult<Self> {
        let anywhere = Quadtree::new(1 << 31, 1 << 31).map_err(raised)?;
        route::Route::from_geo_line(&points.into(), &anywhere).map(Self).map_err(raised)
    }

    fn points(&self) -> Vec<(f64, f64)> {
        self.0.points().to_vec()
    }

    fn length(&self) -> f64 {
        self.0.length()
    }

    fn cost(&self) -> Option<f64> {
        self.0.cost()
    }

    fn point_at(&self, distance: f64) -> (f64, f64) {
        self.0.point_at(distance)
    }

    fn is_clear(&self, py: Python<'_>, mask: &Data, clearance: f64) -> PyResult<bool> {
        mask.ask(py, |own| Ok(self.0.is_clear(own.quadtree()?, clearance)))
    }
}

type Ends = [(f64, f64); 2];

/// A search's keywords: `within`, `max_steps`, `clearance`, `snap` and `exact`.
#[derive(FromPyObject)]
pub struct Search(f64, u64, f64, bool, bool);

impl Search {
    fn options(&self) -> RouteOptions {
        let options = RouteOptions::new()
            .within(self.0)
            .max_steps(self.1)
            .clearance(self.2)
            .stop_when(is_interrupted);
        let options = if self.3 { options.snap_ends() } else { options };
        if self.4 { options } else { options.center_ends() }
    }
}

fn tell_of_degrees(py: Python<'_>, data: &Data) -> PyResult<()> {
    let grid = data.lock().grid().map_err(raised)?;
    warn(py, grid.path_notice().as_slice())
}

#[pyfunction]
pub fn shortest_paths(
    py: Python<'_>,
    mask: &Data,
    all: Vec<Ends>,
    search: Search,
) -> PyResult<Vec<Option<Route>>> {
    let found = mask.ask(py, |own| {
        let (tree, options) = (own.quadtree()?, search.options());
        let router = (all.len() > 1).then(|| Router::try_new(tree)).transpose()?;
        let find = |&[from, to]: &Ends| match &router {
            Some(router) => router.shortest_path_between(from, to, &options),
            None => tree.shortest_path_between(from, to, &options),
        };
        // Only the thread that Python called can detect Ctrl-C, so the queries run on that thread.
        all.iter()
            .take_while(|_| !is_interrupted())
            .map(|ends| Ok(find(ends)?.map(Route)))
            .collect()
    })?;
    tell_of_degrees(py, mask).map(|()| found)
}

#[pyfunction]
pub fn least_cost_path(
    py: Python<'_>,
    labels: &Data,
    costs: Option<Vec<(Number, f64)>>,
    ends: Ends,
    search: Search,
) -> PyResult<Option<Route>> {
    let costs =
        costs.map(|all| Vec::from_iter(all.into_iter().map(|(value, cost)| (value.0, cost))));
    let found = labels.ask(py, |own| {
        own.least_cost_path(ends[0], ends[1], costs.as_deref(), &search.options())
    })?;
    tell_of_degrees(py, labels).map(|()| found.map(Route))
}
