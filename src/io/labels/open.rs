//! The calls that read a label map.

use std::io::{Read, Seek};
use std::path::Path;

use super::make::make;
use super::result::Labels;
use crate::error::Result;
use crate::io::array::Array;
use crate::io::job::Job;
use crate::io::options::Options;
use crate::io::read::{Contents, read};
use crate::io::source::Source;

impl Labels {
    /// Reads a file's stored values.
    ///
    /// # Errors
    /// As for [`Quadtree::open`](crate::Quadtree::open), or if the file has neither two nor three dimensions.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        read(Source::Path(path.as_ref()), &Job::for_values(options, false), make)
    }

    /// Reads the stored values from the rest of `reader`, which needs no buffering.
    pub fn from_reader(mut reader: impl Read + Seek, options: &Options) -> Result<Self> {
        read(Source::Reader(&mut reader), &Job::for_values(options, false), make)
    }

    /// Reads the stored values from a source that cannot seek. All of its bytes are read into memory first.
    pub fn from_stream(mut stream: impl Read, options: &Options) -> Result<Self> {
        read(Source::Stream(&mut stream), &Job::for_values(options, false), make)
    }
}

impl Labels {
    pub(crate) fn from_array(array: &Array<'_>, options: &Options) -> Result<Self> {
        make(Contents::Array(array), &Job::for_values(options, false))
    }
}
