//! A reader that decoders can treat as a whole file, wherever in its stream the image starts.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

/// Deflate never shrinks data by more than this.
#[cfg(any(feature = "png", feature = "nifti"))]
pub(super) const MAX_COMPRESSION: u64 = 1032;

pub(crate) trait ReadSeek: Read + Seek {}

impl<R: Read + Seek> ReadSeek for R {}

pub(in crate::io) type Input<'a> = BufReader<Window<'a>>;

/// Takes the rows that are to be written, one at a time.
pub(in crate::io) type Visit<'a> = &'a mut dyn FnMut(&[u8]) -> crate::Result<()>;

/// The rest of a stream, with positions counted from where it stood.
pub(in crate::io) struct Window<'a> {
    stream: Box<dyn ReadSeek + 'a>,
    start: u64,
    len: u64,
    position: u64,
}

pub(in crate::io) fn input<'a>(mut stream: Box<dyn ReadSeek + 'a>) -> io::Result<Input<'a>> {
    let start = stream.stream_position()?;
    let len = stream.seek(SeekFrom::End(0))?.saturating_sub(start);
    stream.seek(SeekFrom::Start(start))?;
    Ok(BufReader::with_capacity(1 << 16, Window { stream, start, len, position: 0 }))
}

/// The first `most` bytes of a small file beside an image.
pub(super) fn start_of(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

/// The bytes not yet read.
pub(in crate::io) fn remaining(input: &mut Input<'_>) -> io::Result<u64> {
    Ok(input.get_ref().len.saturating_sub(input.stream_position()?))
}

/// Goes to `position`, and keeps the buffer if that is in it.
#[cfg_attr(not(feature = "codecs"), allow(dead_code))]
pub(in crate::io) fn seek_to(input: &mut Input<'_>, position: u64) -> io::Result<()> {
    let (from, to) = (input.stream_position()?, position.min(input.get_ref().len));
    input.seek_relative(to as i64 - from as i64)
}

impl Read for Window<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer).inspect(|&count| self.position += count as u64)
    }
}

impl Seek for Window<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let to = match to {
            // A damaged offset then reads as the end of the file, not as a failed system call.
            SeekFrom::Start(offset) => SeekFrom::Start(self.start + offset.min(self.len)),
            relative => relative,
        };
        self.position = self.stream.seek(to)?.saturating_sub(self.start);
        Ok(self.position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}
