//! The tasks of a tiled map. Messages are bytes, so Dask can weigh, send and spill them.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::Limits;
use quadmask::dataset::tiles::{self, Goal, Message, sums};
use quadmask::dataset::{Measuring, Scoring};
use quadmask::io::Values;
use quadmask::region::Brush;
use quadmask::valued::Adjacency;

use crate::data::Data;
use crate::options::options;
use crate::tables::{Columns, columns};
use crate::words::{Amount, Number, Radius, chosen};
use crate::work::{raised, work};

/// The arguments of a job on components. Each goal uses only some.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Arguments {
    goal: String,
    neighbors: Option<u32>,
    left_out: Vec<Number>,
    background: Number,
    area: Amount,
    count: u64,
    is_for_each: bool,
}

/// A job on the components of a tiled map.
#[pyclass(frozen, module = "quadmask._core")]
pub struct Parts(tiles::Parts);

#[pymethods]
impl Parts {
    #[new]
    fn new(map: &Data, given: Arguments) -> PyResult<Self> {
        let (count, is_for_each) =
            (given.count.try_into().unwrap_or(usize::MAX), given.is_for_each);
        let goals = [
            ("values", Goal::Values),
            ("components", Goal::Components),
            ("label", Goal::Label),
            ("drop_small", Goal::DropSmall(given.area.0)),
            ("keep_largest", Goal::KeepLargest { count, is_for_each }),
            ("sieve", Goal::Sieve(given.area.0)),
        ];
        let goal = chosen(&given.goal, &goals)?;
        let usual =
            if matches!(goal, Goal::Sieve(_)) { Adjacency::Face } else { Adjacency::Vertex };
        let how = Measuring::new(map.adjacency(given.neighbors, usual)?)
            .background(Values::of(given.left_out));
        tiles::Parts::new(&map.over(given.background), how, goal).map(Self).map_err(raised)
    }

    fn label_type(&self) -> String {
        self.0.label_type().to_string()
    }

    fn rim(&self, py: Python<'_>, tile: &Data, corner: Vec<u32>) -> PyResult<Message> {
        tile.ask(py, |tile| self.0.rim((tile, &corner)))
    }

    fn merge(&self, py: Python<'_>, axis: usize, low: &[u8], high: &[u8]) -> PyResult<Message> {
        work(py, || self.0.merge(([low, high], axis)))
    }

    fn values<'py>(&self, py: Python<'py>, rim: &[u8]) -> Columns<'py> {
        columns(py, work(py, || self.0.values(rim))?)
    }

    fn top(&self, py: Python<'_>, rim: &[u8]) -> PyResult<Message> {
        work(py, || self.0.top(rim))
    }

    fn totals(
        &self,
        py: Python<'_>,
        axis: usize,
        side: usize,
        low: &[u8],
        high: &[u8],
        totals: &[u8],
    ) -> PyResult<Message> {
        work(py, || self.0.totals(([low, high], axis), totals, side))
    }

    fn offers(
        &self,
        py: Python<'_>,
        tile: &Data,
        corner: Vec<u32>,
        totals: &[u8],
    ) -> PyResult<Message> {
        tile.ask(py, |tile| self.0.offers((tile, &corner), totals))
    }

    #[allow(clippy::too_many_arguments, reason = "each message is the result of its own task")]
    fn merge_offers(
        &self,
        py: Python<'_>,
        axis: usize,
        low: &[u8],
        high: &[u8],
        totals: &[u8],
        low_offers: &[u8],
        high_offers: &[u8],
    ) -> PyResult<Message> {
        work(py, || self.0.merge_offers(([low, high], axis), totals, [low_offers, high_offers]))
    }

    #[allow(clippy::too_many_arguments, reason = "each message is the result of its own task")]
    fn heirs(
        &self,
        py: Python<'_>,
        axis: usize,
        side: usize,
        low: &[u8],
        high: &[u8],
        totals: &[u8],
        low_offers: &[u8],
        high_offers: &[u8],
        heirs: Option<&[u8]>,
    ) -> PyResult<Message> {
        work(py, || {
            self.0.heirs(([low, high], axis), totals, [low_offers, high_offers], heirs, side)
        })
    }

    fn components<'py>(
        &self,
        py: Python<'py>,
        tile: &Data,
        corner: Vec<u32>,
        totals: &[u8],
    ) -> Columns<'py> {
        columns(py, tile.ask(py, |tile| self.0.components((tile, &corner), totals))?)
    }

    fn painted(
        &self,
        py: Python<'_>,
        tile: &Data,
        corner: Vec<u32>,
        totals: &[u8],
        heirs: Option<&[u8]>,
    ) -> PyResult<Data> {
        tile.step(py, |tile| self.0.painted((tile, &corner), totals, heirs))
    }
}

fn scoring(keeps_values: bool) -> Scoring {
    if keeps_values { Scoring::new().keep_values() } else { Scoring::new() }
}

/// In these methods, the dataset is the blank map that stands for the whole.
#[pymethods]
impl Data {
    fn blank_map(&self, py: Python<'_>, size: Vec<u32>, meaning: &Self) -> PyResult<Self> {
        let meaning = meaning.get();
        self.step(py, |grid| tiles::blank(&size, grid, &meaning))
    }

    fn check_same_grid(&self, other: &Self) -> PyResult<()> {
        self.get().check_same_grid(&other.get()).map_err(raised)
    }

    fn reach(&self, radius: Radius) -> PyResult<Vec<u32>> {
        tiles::reach(&self.get(), Brush::disk(0).with_radius(radius.0)).map_err(raised)
    }

    fn contacts_in(&self, py: Python<'_>, tile: &Self, across: Option<usize>) -> PyResult<Message> {
        let tile = tile.get();
        self.ask(py, |map| sums::contacts_in(map, &tile, across))
    }

    fn contacts_of<'py>(&self, py: Python<'py>, all: &[u8]) -> Columns<'py> {
        columns(py, self.ask(py, |map| sums::contacts(map, all))?)
    }

    fn label_zones_in(
        &self,
        py: Python<'_>,
        zones: &Self,
        tile: &Self,
        of_zones: &Self,
    ) -> PyResult<Message> {
        let [zones, tile, of_zones] = [zones, tile, of_zones].map(Self::get);
        self.ask(py, |map| sums::label_zones_in([map, &zones], [&tile, &of_zones]))
    }

    fn label_zones_of<'py>(&self, py: Python<'py>, zones: &Self, all: &[u8]) -> Columns<'py> {
        let zones = zones.get();
        columns(py, self.ask(py, |map| sums::label_zones([map, &zones], all))?)
    }

    fn zones_in(
        &self,
        tile: &Self,
        corner: [u32; 2],
        shapes: &[u8],
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Message> {
        let (tile, options) = (tile.get(), options(keywords, Limits::default())?);
        self.ask(keywords.py(), |map| sums::zones_in(map, &tile, corner, shapes, &options))
    }

    fn zones_of<'py>(
        &self,
        all: &[u8],
        shapes: &[u8],
        keywords: &Bound<'py, PyDict>,
    ) -> Columns<'py> {
        let (py, options) = (keywords.py(), options(keywords, Limits::default())?);
        columns(py, self.ask(py, |map| sums::zones(map, all, shapes, &options))?)
    }

    fn scores_in(
        &self,
        py: Python<'_>,
        other: &Self,
        tile: &Self,
        of_other: &Self,
        keeps_values: bool,
    ) -> PyResult<Message> {
        let [other, tile, of_other] = [other, tile, of_other].map(Self::get);
        self.ask(py, |map| {
            sums::scores_in([map, &other], [&tile, &of_other], &scoring(keeps_values))
        })
    }

    fn scores_of<'py>(
        &self,
        py: Python<'py>,
        other: &Self,
        all: &[u8],
        keeps_values: bool,
    ) -> Columns<'py> {
        let other = other.get();
        columns(py, self.ask(py, |map| sums::scores([map, &other], all, &scoring(keeps_values)))?)
    }
}

#[pyfunction]
pub fn add_sums(py: Python<'_>, all: Vec<pyo3::pybacked::PyBackedBytes>) -> PyResult<Message> {
    work(py, || sums::add(&Vec::from_iter(all.iter().map(|own| &**own))))
}

#[pyfunction]
pub fn tiff_layout(path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<Option<[[u32; 2]; 2]>> {
    let options = options(keywords, Limits::default())?;
    work(keywords.py(), || tiles::layout(&path, &options))
}

#[pyfunction]
pub fn is_raster(path: PathBuf) -> bool {
    tiles::is_raster(&path)
}
