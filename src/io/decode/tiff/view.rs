//! A TIFF file as the `tiff` crate can best read it.
//!
//! That crate refuses palette images and some white-is-zero ones, but gives the stored samples of
//! any black-is-zero image. So it is shown a file whose PhotometricInterpretation says that, and
//! the samples get their real meaning in `raster::luma`. It also ignores FillOrder, which is
//! undone here.

use std::io::{self, Read, Seek, SeekFrom};

use crate::io::input::Input;

/// Where the PhotometricInterpretation's value is stored, and the bytes that say black-is-zero.
pub(super) type Patch = (u64, [u8; 4]);

pub(super) struct View<'a, 'b> {
    input: &'a mut Input<'b>,
    position: u64,
    patch: Option<Patch>,
    reverse_bits: bool,
}

impl<'a, 'b> View<'a, 'b> {
    /// The file as it is. It must be rewound before use.
    pub(super) fn new(input: &'a mut Input<'b>) -> Self {
        Self { input, position: 0, patch: None, reverse_bits: false }
    }

    pub(super) fn patched(self, patch: Option<Patch>) -> Self {
        Self { patch, ..self }
    }

    /// Call once the tags are read, since FillOrder applies only to pixel data.
    pub(super) fn reverse_bits(&mut self, reverse: bool) {
        self.reverse_bits = reverse;
    }
}

impl Read for View<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let read = self.position..self.position + count as u64;
        if let Some((start, bytes)) = self.patch {
            for (at, byte) in (start..).zip(bytes).filter(|(at, _)| read.contains(at)) {
                buffer[(at - read.start) as usize] = byte;
            }
        }
        if self.reverse_bits {
            buffer[..count].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        self.position = read.end;
        Ok(count)
    }
}

impl Seek for View<'_, '_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            // Chunks mostly follow one another, and a short hop keeps the buffer.
            SeekFrom::Start(at) if at > 0 && at.abs_diff(self.position) < 1 << 16 => {
                self.input.seek_relative(at as i64 - self.position as i64)?;
                self.position = at;
            }
            _ => self.position = self.input.seek(to)?,
        }
        Ok(self.position)
    }
}
