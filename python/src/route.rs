//! Paths.

use pyo3::prelude::*;
use quadmask::Quadtree;
use quadmask::route::{self, RouteOptions, Router};

use crate::data::Data;
use crate::words::Number;
use crate::work::{is_interrupted, raised};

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

type Ends = [(u32, u32); 2];

/// The factor, the most steps, the clearance, and whether ends may move.
#[derive(FromPyObject)]
pub struct Search(f64, u64, f64, bool);

impl Search {
    /// Only the thread that Python called hears Ctrl-C, so the queries run on that one.
    fn each(
        &self,
        all: &[Ends],
        find: impl Fn(Ends, &RouteOptions) -> quadmask::Result<Option<route::Route>>,
    ) -> quadmask::Result<Vec<Option<Route>>> {
        let options = RouteOptions::new()
            .within(self.0)
            .max_steps(self.1)
            .clearance(self.2)
            .stop_when(is_interrupted);
        let options = if self.3 { options.snap_ends() } else { options };
        all.iter()
            .take_while(|_| !is_interrupted())
            .map(|&ends| Ok(find(ends, &options)?.map(Route)))
            .collect()
    }
}

#[pyfunction]
pub fn shortest_paths(
    py: Python<'_>,
    mask: &Data,
    all: Vec<Ends>,
    search: Search,
) -> PyResult<Vec<Option<Route>>> {
    mask.ask(py, |own| {
        let tree = own.quadtree()?;
        match (all.len() > 1).then(|| Router::try_new(tree)).transpose()? {
            Some(router) => search
                .each(&all, |[from, to], options| router.shortest_path_with(from, to, options)),
            None => {
                search.each(&all, |[from, to], options| tree.shortest_path_with(from, to, options))
            }
        }
    })
}

#[pyfunction]
pub fn least_cost_paths(
    py: Python<'_>,
    labels: &Data,
    costs: Option<Vec<(Number, f64)>>,
    all: Vec<Ends>,
    search: Search,
) -> PyResult<Vec<Option<Route>>> {
    let costs =
        costs.map(|all| Vec::from_iter(all.into_iter().map(|(value, cost)| (value.0, cost))));
    labels.ask(py, |own| {
        let map = own.cost_map(costs.as_deref())?;
        search.each(&all, |[from, to], options| map.least_cost_path_with(from, to, options))
    })
}
