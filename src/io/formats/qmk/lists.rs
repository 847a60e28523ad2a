//! Lists of bytes under Deflate, as the sections of version 3 hold them.

use std::io::{self, BufRead, BufReader, Read, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;

use super::sections::{impossible, take};
use crate::error::Result;
use crate::threads;
use crate::tree::preorder::not_canonical;

/// Each list as its length and its stream.
pub(super) fn pack(lists: &[Vec<u8>]) -> Result<Vec<u8>> {
    let packed = threads::map(lists, |list| {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(list).and_then(|()| encoder.finish())
    });
    let mut section = Vec::new();
    for list in packed {
        let list = list?;
        section.extend((list.len() as u64).to_le_bytes().into_iter().chain(list));
    }
    Ok(section)
}

pub(super) struct List<'a>(BufReader<DeflateDecoder<&'a [u8]>>);

impl<'a> List<'a> {
    /// The lists that make up all of `section`.
    pub(super) fn all<const N: usize>(mut section: &'a [u8]) -> Result<[Self; N]> {
        let mut streams = [&[][..]; N];
        for stream in &mut streams {
            let len = u64::from_le_bytes(take(&mut section)?).try_into().unwrap_or(usize::MAX);
            *stream = section.split_off(..len).ok_or_else(impossible)?;
        }
        let open = |stream| Self(BufReader::with_capacity(1 << 16, DeflateDecoder::new(stream)));
        section.is_empty().then(|| streams.map(open)).ok_or_else(impossible)
    }

    #[inline]
    pub(super) fn next<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.0.read_exact(&mut bytes).map(|()| bytes).map_err(|_: io::Error| impossible())
    }

    /// Checks that the list has been read to its end.
    pub(super) fn finish(mut self) -> Result<()> {
        let is_spent = self.0.fill_buf().is_ok_and(<[u8]>::is_empty);
        is_spent.then_some(()).ok_or_else(|| not_canonical("data follows the last node"))
    }
}
