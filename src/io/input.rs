//! A reader that decoders can treat as a whole file, wherever in its stream the image starts.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

pub(super) trait ReadSeek: Read + Seek {}

impl<R: Read + Seek> ReadSeek for R {}

pub(super) type Input<'a> = BufReader<Window<'a>>;

/// The rest of a stream, with positions counted from where it stood.
pub(super) struct Window<'a> {
    stream: &'a mut dyn ReadSeek,
    start: u64,
    len: u64,
}

pub(super) fn input(stream: &mut dyn ReadSeek) -> io::Result<Input<'_>> {
    let start = stream.stream_position()?;
    let len = stream.seek(SeekFrom::End(0))?.saturating_sub(start);
    stream.seek(SeekFrom::Start(start))?;
    Ok(BufReader::with_capacity(1 << 16, Window { stream, start, len }))
}

/// The bytes not yet read.
pub(super) fn remaining(input: &mut Input<'_>) -> io::Result<u64> {
    Ok(input.get_ref().len.saturating_sub(input.stream_position()?))
}

impl Read for Window<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer)
    }
}

impl Seek for Window<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let to = match to {
            // A damaged offset then reads as the end of the file, not as a failed system call.
            SeekFrom::Start(offset) => SeekFrom::Start(self.start + offset.min(self.len)),
            relative => relative,
        };
        Ok(self.stream.seek(to)?.saturating_sub(self.start))
    }
}
