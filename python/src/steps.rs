//! The steps that make one dataset from another.

use pyo3::prelude::*;
use quadmask::Dataset;
use quadmask::dataset::Remapping;
use quadmask::io::Values;
use quadmask::region::{Brush, Quorum};
use quadmask::valued::Adjacency;

use crate::data::{Data, combined};
use crate::words::{Amount, Number, Radius, chosen, sample_type};

#[pymethods]
impl Data {
    fn blank(&self, py: Python<'_>) -> PyResult<Self> {
        self.step(py, Dataset::blank)
    }

    fn cast(&self, py: Python<'_>, name: &str) -> PyResult<Self> {
        let sample = sample_type(name)?;
        self.step(py, |own| own.cast(sample))
    }

    fn select(&self, py: Python<'_>, values: Vec<Number>) -> PyResult<Self> {
        self.step(py, |own| own.select(Values::of(values)))
    }

    fn select_range(&self, py: Python<'_>, ends: [Number; 2], is_inverted: bool) -> PyResult<Self> {
        let values = Values::from(ends[0].0..=ends[1].0);
        self.step(py, |own| own.select(if is_inverted { values.inverted() } else { values }))
    }

    fn subsample(
        &self,
        py: Python<'_>,
        start: Vec<u32>,
        steps: Vec<i64>,
        size: Vec<u32>,
    ) -> PyResult<Self> {
        self.step(py, |own| own.subsample(&start, &steps, &size))
    }

    fn slice(&self, py: Python<'_>, axis: usize, at: u32) -> PyResult<Self> {
        self.step(py, |own| own.slice(axis, at))
    }

    fn flip(&self, py: Python<'_>, axis: usize) -> PyResult<Self> {
        self.step(py, |own| own.flip(axis))
    }

    fn rotate(&self, py: Python<'_>, quarter_turns: i32) -> PyResult<Self> {
        self.step(py, |own| own.rotate(quarter_turns))
    }

    fn enlarge(&self, py: Python<'_>, factor: u32) -> PyResult<Self> {
        self.step(py, |own| own.enlarge(factor))
    }

    fn shrink(&self, py: Python<'_>, factor: u32, quorum: &str) -> PyResult<Self> {
        let quorum =
            chosen(quorum, &[("any", Quorum::Any), ("most", Quorum::Most), ("all", Quorum::All)])?;
        self.step(py, |own| own.shrink(factor, quorum))
    }

    fn shift(&self, py: Python<'_>, by: Vec<i64>) -> PyResult<Self> {
        self.step(py, |own| own.shift(&by))
    }

    fn combine(&self, py: Python<'_>, operator: char, other: &Self) -> PyResult<Self> {
        let other = other.get();
        self.step(py, |own| combined(own, operator, &other))
    }

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        self.step(py, Dataset::complement)
    }

    fn differs(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let other = other.get();
        self.step(py, |own| own.differs(&other))
    }

    fn resample(&self, py: Python<'_>, like: &Self) -> PyResult<Self> {
        let like = like.get();
        self.step(py, |own| own.resample(&like))
    }

    /// `None` as a new value is nodata.
    fn remap(
        &self,
        py: Python<'_>,
        rules: Vec<(Number, Option<Number>)>,
        default: Option<Number>,
    ) -> PyResult<Self> {
        let table = rules
            .into_iter()
            .fold(Remapping::new(), |table, (old, new)| table.with(old.0, new.map(Into::into)));
        let table = default.into_iter().fold(table, |table, new| table.otherwise(Some(new.0)));
        self.step(py, |own| own.remap(&table))
    }

    fn renumber(&self, py: Python<'_>, background: Number) -> PyResult<Self> {
        let own = self.over(background);
        Self::made(py, || own.renumber())
    }

    fn morph(
        &self,
        py: Python<'_>,
        name: &str,
        radius: Radius,
        is_square: bool,
        background: Number,
    ) -> PyResult<Self> {
        let brush = if is_square { Brush::square(0) } else { Brush::disk(0) }.with_radius(radius.0);
        let own = self.over(background);
        Self::made(py, || match name {
            "dilate" => own.dilate(brush),
            "erode" => own.erode(brush),
            "opening" => own.opening(brush),
            _ => own.closing(brush),
        })
    }

    fn clean(
        &self,
        py: Python<'_>,
        name: &str,
        area: Amount,
        neighbors: Option<u32>,
        background: Number,
    ) -> PyResult<Self> {
        let usual = if name == "drop_small" { Adjacency::Vertex } else { Adjacency::Face };
        let (touch, own) = (self.adjacency(neighbors, usual)?, self.over(background));
        Self::made(py, || match name {
            "drop_small" => own.drop_small(area.0, touch),
            "fill_holes" => own.fill_holes(area.0, touch),
            _ => own.sieve(area.0, touch),
        })
    }

    fn keep_largest(
        &self,
        py: Python<'_>,
        count: u64,
        is_for_each: bool,
        neighbors: Option<u32>,
        background: Number,
    ) -> PyResult<Self> {
        let (touch, own) = (self.adjacency(neighbors, Adjacency::Vertex)?, self.over(background));
        let keep = if is_for_each { Dataset::keep_largest_each } else { Dataset::keep_largest };
        Self::made(py, || keep(&own, count.try_into().unwrap_or(usize::MAX), touch))
    }

    fn clear_border(
        &self,
        py: Python<'_>,
        neighbors: Option<u32>,
        background: Number,
    ) -> PyResult<Self> {
        let (touch, own) = (self.adjacency(neighbors, Adjacency::Vertex)?, self.over(background));
        Self::made(py, || own.clear_border(touch))
    }
}
