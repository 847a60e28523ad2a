//! Datasets from and to files, bytes and arrays.

use std::io::{self, Cursor, Write};
use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use quadmask::dataset::{Array, Kind};
use quadmask::io::Format;
use quadmask::{Dataset, Limit, Limits, Result};

use crate::data::Data;
use crate::options::{limits, options};
use crate::words::{chosen, sample_type};
use crate::work::{warn, work};

#[derive(FromPyObject)]
pub enum Source {
    Bytes(PyBackedBytes),
    Path(PathBuf),
}

fn kind(is_mask: bool) -> Kind {
    if is_mask { Kind::Mask } else { Kind::Labels }
}

/// Reads a dataset. `is_own` says that this package wrote the file, so no limits apply and no notice is issued.
#[pyfunction]
pub fn read(
    source: Source,
    is_mask: bool,
    keywords: &Bound<'_, PyDict>,
    is_own: bool,
) -> PyResult<Data> {
    let options = options(keywords, if is_own { Limits::none() } else { Limits::default() })?;
    Data::made(keywords.py(), || {
        let mut found = match source {
            Source::Path(path) => Dataset::open(path, kind(is_mask), &options)?,
            Source::Bytes(bytes) => {
                Dataset::from_reader(Cursor::new(&*bytes), kind(is_mask), &options)?
            }
        };
        if is_own {
            found.take_notices();
        }
        Ok(found)
    })
}

/// An array's bytes from its lowest address, its type's name, its size, and its strides in bytes.
#[derive(FromPyObject)]
pub struct Strided<'py>(PyReadonlyArray1<'py, u8>, String, Vec<u32>, Vec<isize>);

impl Strided<'_> {
    /// Runs a job on the array, with the GIL released.
    pub fn read<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Array<'_>) -> Result<T> + Send,
    ) -> PyResult<T> {
        let Self(bytes, name, size, strides) = self;
        let (bytes, sample) = (bytes.as_slice()?, sample_type(name)?);
        work(py, || job(&Array::of_bytes(bytes, sample, size, strides)?))
    }
}

#[pyfunction]
pub fn of_array(array: Strided<'_>, is_mask: bool, keywords: &Bound<'_, PyDict>) -> PyResult<Data> {
    let (py, options) = (keywords.py(), options(keywords, Limits::none())?);
    Data::telling(py, array.read(py, |array| Dataset::from_array(array, kind(is_mask), &options))?)
}

/// A dataset of zeros, under the limits among the keywords.
#[pyfunction]
pub fn blank(size: Vec<u32>, name: &str, keywords: &Bound<'_, PyDict>) -> PyResult<Data> {
    let (sample, limits) = (sample_type(name)?, limits(keywords, Limits::none())?);
    Data::made(keywords.py(), || {
        let mut blank = Dataset::new(&size, sample)?;
        put_under(&mut blank, limits).map(|()| blank)
    })
}

/// Puts a dataset under the limits among the keywords.
#[pyfunction]
pub fn limit(data: &Data, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
    let limits = limits(keywords, Limits::none())?;
    data.edit(keywords.py(), |own| put_under(own, limits))
}

fn put_under(dataset: &mut Dataset, limits: Limits) -> Result<()> {
    limits.check(Limit::Pixels, dataset.pixel_count())?;
    limits.check(Limit::Width, dataset.size()[0].into())?;
    dataset.set_limits(limits)
}

#[pyfunction]
pub fn save(data: &Data, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
    let (py, options) = (keywords.py(), options(keywords, Limits::default())?);
    warn(py, &data.ask(py, |own| own.save(path, &options))?)
}

/// Encodes a dataset in memory: as a saved tree for a pickle, or as GeoJSON.
#[pyfunction]
pub fn write<'py>(
    data: &Data,
    format: &str,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Bytes<'py>> {
    let format = chosen(format, &[("qmk", Format::Qmk), ("geojson", Format::GeoJson)])?;
    let (py, own, options) = (keywords.py(), data.get(), options(keywords, Limits::none())?);
    let mut notices = Vec::new();
    let bytes =
        written(py, |out| own.to_writer(out, format, &options).map(|found| notices = found))?;
    // A pickle needs no notices of lost metadata, since it separately stores what the format does not.
    warn(py, if format == Format::Qmk { &[] } else { &notices }).map(|()| bytes)
}

/// Writes a file so that a failure leaves the old one whole.
#[pyfunction]
pub fn save_text(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    work(py, || quadmask::io::write_file(&path, |out| Ok(out.write_all(text.as_bytes())?)))
}

/// A byte buffer that returns an error when memory runs out, where a plain `Vec` would abort.
pub struct Buffer(Vec<u8>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub type Bytes<'py> = Bound<'py, PyArray1<u8>>;

pub fn written<'py>(
    py: Python<'py>,
    write: impl FnOnce(&mut Buffer) -> Result<()> + Send,
) -> PyResult<Bytes<'py>> {
    let mut buffer = Buffer(Vec::new());
    work(py, || write(&mut buffer))?;
    Ok(buffer.0.into_pyarray(py))
}
