//! A TIFF file as the `tiff` crate can best read it, with three tags changed on the way.
//!
//! - That crate refuses palette images and some white-is-zero ones, but gives the stored samples of
//!   any black-is-zero image. So PhotometricInterpretation says that, and the samples get their
//!   real meaning in `raster::luma`.
//! - It reads a tile that overhangs the image row by row, and its LZW decoder then stops early.
//!   So ImageWidth and ImageLength are whole numbers of tiles.
//!
//! It also ignores FillOrder, which is undone here.

use std::io::{self, Read, Seek, SeekFrom};

use tiff::decoder::ChunkType;
use tiff::tags::{ByteOrder, Tag};

use super::page::Page;
use super::{Decoder, damaged};
use crate::error::Result;
use crate::io::input::Input;

/// A position in the file, and the bytes to show from there on.
pub(super) type Patch = (u64, Vec<u8>);

/// The changes to the directory entries of the decoder's page.
pub(super) fn patches(decoder: &mut Decoder<'_, '_>, page: &Page) -> Result<Vec<Patch>> {
    const BLACK_IS_ZERO: u32 = 1;
    /// TIFF's number for a field of 32 bits.
    const LONG: u64 = 4;

    let mut values = vec![(Tag::PhotometricInterpretation, BLACK_IS_ZERO)];
    if decoder.get_chunk_type() == ChunkType::Tile {
        let (tile_width, tile_height) = decoder.chunk_dimensions();
        for (tag, side, tile) in [
            (Tag::ImageWidth, page.width, tile_width),
            (Tag::ImageLength, page.height, tile_height),
        ] {
            values.push((
                tag,
                side.checked_next_multiple_of(tile)
                    .ok_or_else(|| damaged("the tiles are too large"))?,
            ));
        }
    }
    let is_big_endian = decoder.byte_order() == ByteOrder::BigEndian;
    let bytes = |value: u64, size: usize| match is_big_endian {
        true => value.to_be_bytes()[8 - size..].to_vec(),
        false => value.to_le_bytes()[..size].to_vec(),
    };

    // A directory is a count, then entries: a tag and a type of 2 bytes, a count and a value of a
    // word.
    let directory = decoder.ifd_pointer().ok_or_else(|| damaged("there is no page"))?.0;
    decoder.goto_offset_u64(2)?;
    let is_bigtiff = decoder.read_short()? == 43;
    decoder.goto_offset_u64(directory)?;
    let (entries, first_entry, word) = match is_bigtiff {
        true => (decoder.read_long8()?, directory + 8, 8),
        false => (decoder.read_short()?.into(), directory + 2, 4),
    };
    let mut patches = Vec::new();
    for entry in (0..entries).map(|i| first_entry + i * (4 + 2 * word as u64)) {
        decoder.goto_offset_u64(entry)?;
        let tag = decoder.read_short()?;
        if let Some(&(_, value)) = values.iter().find(|(wanted, _)| wanted.to_u16() == tag) {
            patches.push((
                entry + 2,
                [bytes(LONG, 2), bytes(1, word), bytes(value.into(), 4)].concat(),
            ));
        }
    }
    Ok(patches)
}

pub(super) struct View<'a, 'b> {
    input: &'a mut Input<'b>,
    position: u64,
    patches: Vec<Patch>,
    reverse_bits: bool,
}

impl<'a, 'b> View<'a, 'b> {
    /// The file as it is. It must be rewound before use.
    pub(super) fn new(input: &'a mut Input<'b>) -> Self {
        Self { input, position: 0, patches: Vec::new(), reverse_bits: false }
    }

    pub(super) fn patched(self, patches: Vec<Patch>) -> Self {
        Self { patches, ..self }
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
        for (start, bytes) in &self.patches {
            for (at, &byte) in (*start..).zip(bytes).filter(|(at, _)| read.contains(at)) {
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
