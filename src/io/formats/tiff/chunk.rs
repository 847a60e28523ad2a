//! The rows of one strip or tile, under each compression.

use std::io::{self, BufRead, BufReader, Read};

use super::codec::Codec;
use super::directory::File;
use super::faults::damaged;
use super::page::Page;
use super::stream::{BitReversed, Lzw, PackBits};
use super::{fax, jpeg, whole};
use crate::error::{Error, Limit, Result};
use crate::io::formats::stream::seek_to;
use crate::limits::Limits;

/// Reads the chunks of one page.
pub(super) struct Reader<'p> {
    pub(super) page: &'p Page,
    pub(super) limits: Limits,
    /// One row of a chunk, once any has been read.
    pub(super) row: Vec<u8>,
    /// What stands for a pixel that a chunk has no data for.
    pub(super) missing: Option<u64>,
}

impl Reader<'_> {
    /// Calls `visit` with each of the first `rows` rows of a chunk. Only the first `columns` pixels
    /// of each need be right.
    pub(super) fn read(
        &mut self,
        file: &mut File<'_, '_>,
        (offset, len): (u64, u64),
        (columns, rows): (u32, u32),
        visit: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (page, limits, big_endian) = (self.page, self.limits, file.big_endian);
        let (bits, channels) = (page.layout.sample.bits(), page.chunk_channels());
        if self.row.is_empty() {
            limits.check(Limit::DecoderBytes, page.chunk_row_bytes())?;
            self.row = crate::limits::zeroed(page.chunk_row_bytes())?;
        }
        seek_to(file.input, offset)?;
        let mut stored: Box<dyn BufRead> = match page.is_bit_reversed {
            true => Box::new(BufReader::new(BitReversed(file.input.take(len)))),
            false => Box::new(file.input.take(len)),
        };
        let mut all = || whole::read_all(&mut stored, len, limits);
        let held = |bytes: Vec<u8>| Box::new(io::Cursor::new(bytes));
        let mut decoded: Box<dyn Read> = match &page.codec {
            Codec::Raw => stored,
            Codec::PackBits => Box::new(PackBits::new(stored)),
            Codec::Lzw => Box::new(Lzw::new(stored)?),
            Codec::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(stored)),
            Codec::Fax(kind) => {
                let row = &mut self.row[..columns.div_ceil(8) as usize];
                return fax::decode(*kind, stored, page.chunk_width, rows, row, visit);
            }
            Codec::Jpeg(tables) => held(jpeg::decode(tables, &all()?, page, rows, limits)?),
            Codec::Lzma => whole::lzma(all()?, limits),
            Codec::Zstandard => held(whole::zstandard(&all()?, whole::most(page, limits)?)?),
            Codec::Lerc(outer) => held(whole::lerc(all()?, *outer, page, limits, self.missing)?),
        };
        // The decoders are slow on reads as short as a tile's row.
        if self.row.len() < 1 << 12
            && matches!(page.codec, Codec::Lzw | Codec::Deflate | Codec::Lzma)
        {
            let len = self.row.len() as u64 * u64::from(rows);
            decoded =
                Box::new(BufReader::with_capacity(len.min(1 << 16) as usize, decoded.take(len)));
        }
        for _ in 0..rows {
            decoded.read_exact(&mut self.row).map_err(|error| failure(error, limits))?;
            page.predictor.undo(&mut self.row, bits, channels, big_endian);
            // GDAL stores 24-bit samples in the byte order that is not the file's.
            if bits == 24 && big_endian {
                self.row.chunks_exact_mut(3).for_each(<[u8]>::reverse);
            }
            visit(&self.row)?;
        }
        Ok(())
    }
}

/// The chunk is known to lie within the file, so an early end is not a cut.
fn failure(error: io::Error, limits: Limits) -> Error {
    use io::ErrorKind::{InvalidData, InvalidInput, OutOfMemory, UnexpectedEof, Unsupported};
    match error.kind() {
        UnexpectedEof => damaged("a strip or tile has too few pixels"),
        InvalidData | InvalidInput | Unsupported => damaged(error),
        OutOfMemory => limits.exceeded(Limit::DecoderBytes, None),
        _ => error.into(),
    }
}
