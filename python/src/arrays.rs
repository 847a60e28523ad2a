//! Bytes between Python and the library's readers and writers.
//!
//! An array of any type is read as a `.npy` file that Python makes piece by piece, so it is never copied whole.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::io::{Notice, Options};
use quadmask::{Limits, Result};

use crate::options::options;
use crate::work::{keep, warn, work};

#[derive(FromPyObject)]
pub enum Source {
    /// The length of a file, and a function that gives the start and the bytes of the piece that holds a position.
    Pieces(u64, Py<PyAny>),
    Path(PathBuf),
}

/// The calls that read a `T` from a path and from pieces, and the one that gives its notices.
type Reader<T> =
    (fn(PathBuf, &Options) -> Result<T>, fn(Pieces, &Options) -> Result<T>, fn(&T) -> &[Notice]);

impl Source {
    /// `is_own` says that the package made the file, so that it has no limits and draws no notice.
    pub fn read<T: Send>(
        self,
        keywords: &Bound<'_, PyDict>,
        is_own: bool,
        (open, from_reader, notices): Reader<T>,
    ) -> PyResult<T> {
        let options = options(keywords, if is_own { Limits::none() } else { Limits::default() })?;
        let found = work(keywords.py(), || match self {
            Self::Path(path) => open(path, &options),
            Self::Pieces(len, fetch) => from_reader(Pieces::new(len, fetch), &options),
        })?;
        warn(keywords.py(), notices(&found).iter().filter(|_| !is_own)).map(|()| found)
    }
}

pub struct Pieces {
    len: u64,
    fetch: Py<PyAny>,
    position: u64,
    start: u64,
    piece: Vec<u8>,
}

impl Pieces {
    fn new(len: u64, fetch: Py<PyAny>) -> Self {
        Self { len, fetch, position: 0, start: 0, piece: Vec::new() }
    }

    fn fetch(&mut self, py: Python<'_>) -> PyResult<()> {
        let found = self.fetch.bind(py).call1((self.position,))?;
        let (start, piece): (u64, PyReadonlyArray1<'_, u8>) = found.extract()?;
        self.start = start;
        piece.as_slice()?.clone_into(&mut self.piece);
        Ok(())
    }
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position < self.len
            && !(self.start..self.start + self.piece.len() as u64).contains(&self.position)
        {
            Python::attach(|py| self.fetch(py))
                .map_err(keep)
                .map_err(|()| io::Error::other("Python has raised"))?;
        }
        let mut rest =
            self.piece.get(self.position.wrapping_sub(self.start) as usize..).unwrap_or_default();
        rest.read(buffer).inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Pieces {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(by) => self.len.saturating_add_signed(by),
            SeekFrom::Current(by) => self.position.saturating_add_signed(by),
        };
        Ok(self.position)
    }
}

/// A list that fails where a plain one would abort.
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
