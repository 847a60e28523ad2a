//! A dataset that Python's threads share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use quadmask::dataset::SampleType;
use quadmask::geo::Georeference;
use quadmask::valued::Adjacency;
use quadmask::{Dataset, Result};

use crate::grid::Grid;
use crate::tables::{Columns, array, columns};
use crate::words::{Number, Sizes, parsed, spacing};
use crate::work::{raised, warn, work};

/// The lock is held only together with the GIL, so no thread waits for it and no fork finds it taken. An edit holds
/// both throughout. Any other long call works on a clone, which shares the pixels, and lets both go.
#[pyclass(frozen, module = "quadmask._core")]
pub struct Data(Mutex<Dataset>);

impl Data {
    pub fn lock(&self) -> MutexGuard<'_, Dataset> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The dataset as it is now.
    pub fn get(&self) -> Dataset {
        self.lock().clone()
    }

    /// A clone of the dataset with its background set to `background`, for one step.
    pub fn over(&self, background: Number) -> Dataset {
        let mut own = self.get();
        own.set_background(background.0);
        own
    }

    /// Runs a job that makes a dataset, and issues the dataset's notices as Python warnings.
    pub fn made(py: Python<'_>, job: impl FnOnce() -> Result<Dataset> + Send) -> PyResult<Self> {
        Self::telling(py, work(py, job)?)
    }

    /// Wraps a new dataset, and issues its notices as Python warnings.
    pub fn telling(py: Python<'_>, mut dataset: Dataset) -> PyResult<Self> {
        // Each call names its own background.
        dataset.set_background(0.into());
        warn(py, &dataset.take_notices()).map(|()| Self(dataset.into()))
    }

    pub fn ask<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Dataset) -> Result<T> + Send,
    ) -> PyResult<T> {
        let own = self.get();
        work(py, move || job(&own))
    }

    pub fn step(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Dataset) -> Result<Dataset> + Send,
    ) -> PyResult<Self> {
        let own = self.get();
        Self::made(py, move || job(&own))
    }

    pub fn edit<T>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut Dataset) -> Result<T>,
    ) -> PyResult<T> {
        let mut own = self.lock();
        let (result, notices) = (change(&mut own), own.take_notices());
        drop(own);
        warn(py, &notices).and(result.map_err(raised))
    }

    /// The adjacency for a pixel's number of neighbors, or `usual` if no number is given.
    pub fn adjacency(&self, neighbors: Option<u32>, usual: Adjacency) -> PyResult<Adjacency> {
        neighbors.map_or(Ok(usual), |count| self.lock().adjacency(count)).map_err(raised)
    }
}

pub fn combined(own: &Dataset, operator: char, other: &Dataset) -> Result<Dataset> {
    match operator {
        '&' => own.intersection(other),
        '|' => own.union(other),
        '^' => own.symmetric_difference(other),
        _ => own.difference(other),
    }
}

#[pymethods]
impl Data {
    #[staticmethod]
    fn mosaic(py: Python<'_>, tiles: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        let tiles = Vec::from_iter(tiles.iter().map(|tile| tile.get()));
        Self::made(py, || Dataset::mosaic(tiles))
    }

    fn copy(&self) -> Self {
        Self(self.get().into())
    }

    // The dataset's size, type and metadata.

    fn size(&self) -> Vec<u32> {
        self.lock().size()
    }

    fn sample_type(&self) -> String {
        self.lock().sample_type().to_string()
    }

    fn heap_bytes(&self) -> usize {
        self.lock().heap_bytes()
    }

    fn leaf_count(&self, py: Python<'_>) -> PyResult<u64> {
        self.ask(py, |own| Ok(own.leaf_count()))
    }

    fn grid(&self) -> PyResult<Grid> {
        self.lock().grid().map(Grid).map_err(raised)
    }

    fn transform(&self) -> Option<[f64; 6]> {
        self.lock().georeference().map(Georeference::transform)
    }

    fn epsg(&self) -> Option<u16> {
        self.lock().georeference()?.crs()?.epsg()
    }

    fn spacing(&self) -> Option<Sizes> {
        self.lock()
            .spacing()
            .map(|own| (own.sizes().to_vec(), own.unit().map(|unit| unit.to_string())))
    }

    fn affine(&self) -> Option<[[f64; 4]; 3]> {
        self.lock().spacing()?.affine()
    }

    fn palette(&self) -> Option<Vec<[u16; 4]>> {
        self.lock().palette().map(Vec::from)
    }

    fn set_scale(&self, scale: f64, offset: f64) {
        self.lock().set_scale(Some((scale, offset)));
    }

    fn categories(&self) -> Vec<(Number, String)> {
        self.lock()
            .categories()
            .iter()
            .map(|(value, name)| (Number(*value), name.clone()))
            .collect()
    }

    fn nodata(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        Ok(self.ask(py, Dataset::nodata)?.map(|gaps| Self(gaps.into())))
    }

    fn nodata_value(&self) -> Option<Number> {
        self.lock().nodata_value().map(Number)
    }

    fn set_nodata_value(&self, py: Python<'_>, value: Option<Number>) -> PyResult<()> {
        self.edit(py, |own| own.set_nodata_value(value.map(Into::into)))
    }

    /// Sets the georeference. With no `crs`, the dataset keeps its coordinate reference system.
    fn set_place(&self, py: Python<'_>, transform: [f64; 6], crs: Option<&str>) -> PyResult<()> {
        let (place, crs) =
            (Georeference::new(transform).map_err(raised)?, crs.map(parsed).transpose()?);
        self.edit(py, |own| {
            let crs = crs.or_else(|| own.georeference()?.crs().cloned());
            own.set_georeference(Some(crs.into_iter().fold(place, Georeference::with_crs)))
        })
    }

    fn set_spacing(&self, py: Python<'_>, sizes: Option<Sizes>) -> PyResult<()> {
        let sizes = sizes.map(spacing).transpose()?;
        self.edit(py, |own| own.set_spacing(sizes))
    }

    /// Copies the metadata of `other`. It works in place, so that this dataset's pixels need no copy.
    fn make_like(&self, py: Python<'_>, other: &Self) -> PyResult<()> {
        let other = other.get();
        self.edit(py, |own| {
            *own = std::mem::replace(own, other.clone()).like(&other)?;
            Ok(())
        })
    }

    // Reading pixels.

    fn at(&self, pixel: [u32; 3], axes: usize) -> PyResult<Option<Number>> {
        let own = self.lock();
        let value = own.value_at(pixel.get(..axes).unwrap_or(&pixel)).map_err(raised)?;
        // The library gives an `f32` value by its shortest decimal digits, whereas NumPy gives its exact value.
        let is_narrow = own.sample_type() == SampleType::F32;
        Ok(value
            .map(|value| Number(if is_narrow { (value.to_f64() as f32).into() } else { value })))
    }

    fn values_at<'py>(&self, pixels: PyReadonlyArray1<'py, u32>) -> PyResult<Bound<'py, PyAny>> {
        let (py, all) = (pixels.py(), pixels.as_slice()?);
        array(py, &self.ask(py, |own| own.values_at(all))?)
    }

    fn distinct<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        array(py, &self.ask(py, Dataset::distinct)?)
    }

    fn region_pixels<'py>(&self, py: Python<'py>) -> Columns<'py> {
        columns(py, self.ask(py, Dataset::region_pixels)?)
    }

    fn copy_to(&self, pixels: &Bound<'_, PyAny>) -> PyResult<()> {
        let own = self.get();
        with_type!(own.sample_type(), |T| {
            let mut array: PyReadwriteArray1<'_, T> = pixels.extract()?;
            let all = array.as_slice_mut()?;
            work(pixels.py(), || own.copy_to_slice(all))
        })
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let other = other.get();
        self.ask(py, |own| Ok(*own == other))
    }

    // Edits.

    fn fill(
        &self,
        py: Python<'_>,
        corner: Vec<u32>,
        size: Vec<u32>,
        value: Option<Number>,
    ) -> PyResult<()> {
        self.edit(py, |own| own.fill(&corner, &size, value.map(Into::into)))
    }

    fn fill_mask(&self, py: Python<'_>, mask: &Self, value: Option<Number>) -> PyResult<()> {
        let mask = mask.get();
        self.edit(py, |own| own.fill_mask(&mask, value.map(Into::into)))
    }

    fn paste(&self, py: Python<'_>, tile: &Self, corner: Vec<i64>) -> PyResult<()> {
        let tile = tile.get();
        self.edit(py, |own| own.paste(&tile, &corner))
    }

    fn paste_in(&self, py: Python<'_>, other: &Self, mask: &Self) -> PyResult<()> {
        let (other, mask) = (other.get(), mask.get());
        self.edit(py, |own| own.paste_in(&other, &mask))
    }

    /// Sets single pixels. `pixels` is a flat array of their coordinates, pixel after pixel.
    fn set_pixels(
        &self,
        pixels: PyReadonlyArray1<'_, u32>,
        values: Vec<Option<Number>>,
    ) -> PyResult<()> {
        let all = pixels.as_slice()?;
        self.edit(pixels.py(), |own| {
            let one = vec![1; own.size().len()];
            all.chunks(one.len())
                .zip(values)
                .try_for_each(|(pixel, value)| own.fill(pixel, &one, value.map(Into::into)))
        })
    }

    fn combine_in_place(&self, py: Python<'_>, operator: char, other: &Self) -> PyResult<()> {
        let other = other.get();
        self.edit(py, |own| combined(own, operator, &other).map(|result| *own = result))
    }
}
