//! Bytes between Python and the library's readers and writers.
//!
//! An array of any type is read as a `.npy` file that Python makes piece by piece, so it is never copied whole.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::work::{keep, work};

#[derive(FromPyObject)]
pub enum Source {
    /// The length of a file, and a function that gives the start and the bytes of the piece that holds a position.
    Pieces(u64, Py<PyAny>),
    Path(PathBuf),
}

pub struct Pieces {
    len: u64,
    fetch: Py<PyAny>,
    position: u64,
    start: u64,
    piece: Vec<u8>,
}

impl Pieces {
    pub fn new(len: u64, fetch: Py<PyAny>) -> Self {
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
    write: impl FnOnce(&mut Buffer) -> quadmask::Result<()> + Send,
) -> PyResult<Bytes<'py>> {
    let mut buffer = Buffer(Vec::new());
    work(py, || write(&mut buffer))?;
    Ok(buffer.0.into_pyarray(py))
}
