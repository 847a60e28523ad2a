//! The rows of one strip or tile, under each compression.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;

use super::codec::Codec;
use super::faults::damaged;
use super::page::Page;
use super::stream::{BitReversed, Lzw, PackBits};
use super::{fax, jpeg, whole};
use crate::error::{Error, Limit, Result};
use crate::io::formats::stream::Visit;
use crate::limits::Limits;
use crate::memory::zeroed;

/// A strip or a tile: where it lies in the file, and how many of its pixels are in the image.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub(super) offset: u64,
    pub(super) len: u64,
    pub(super) columns: u32,
    pub(super) rows: u32,
}

/// Decodes the chunks of one page.
#[derive(Clone)]
pub(super) struct Reader {
    pub(super) page: Arc<Page>,
    pub(super) limits: Limits,
    pub(super) big_endian: bool,
    /// One row of a chunk, once any has been read.
    pub(super) row: Vec<u8>,
    /// What stands for a pixel that a chunk has no data for.
    pub(super) missing: Option<u64>,
}

impl Reader {
    /// Calls `visit` with each row of a chunk, whose bytes are `stored`. Only the pixels in the image
    /// need be right.
    pub(super) fn read(
        &mut self,
        stored: impl BufRead,
        chunk: Chunk,
        visit: Visit<'_>,
    ) -> Result<()> {
        let (page, limits, big_endian) = (&*self.page, self.limits, self.big_endian);
        let Chunk { len, columns, rows, .. } = chunk;
        let (bits, channels) = (page.layout.sample.bits(), page.chunk_channels());
        if self.row.is_empty() {
            limits.check(Limit::DecoderBytes, page.chunk_row_bytes())?;
            self.row = zeroed(page.chunk_row_bytes())?;
        }
        let mut stored: Box<dyn BufRead> = match page.is_bit_reversed {
            true => Box::new(BufReader::new(BitReversed(stored))),
            false => Box::new(stored),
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

/// Converts a decoder's error. The chunk is known to lie within the file, so an early end is damage, not truncation.
fn failure(error: io::Error, limits: Limits) -> Error {
    use io::ErrorKind::{InvalidData, InvalidInput, OutOfMemory, UnexpectedEof, Unsupported};
    match error.kind() {
        UnexpectedEof => damaged("a strip or tile has too few pixels"),
        InvalidData | InvalidInput | Unsupported => damaged(error),
        OutOfMemory => limits.exceeded(Limit::DecoderBytes, None),
        _ => error.into(),
    }
}
