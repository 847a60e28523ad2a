//! A TIFF file's header and directories. A tag's values are read only when they are asked for.

use std::collections::BTreeMap;
use std::io::Read;

use super::faults::{damaged, unsupported};
use super::tags::{DOUBLE, FLOAT, FRACTION, SIGNED_FRACTION, TEXT, value_size};
use crate::error::{Error, Result};
use crate::io::formats::stream::{Input, remaining, seek_to};
use crate::memory::zeroed;

pub(super) struct File<'a, 'b> {
    pub(super) input: &'a mut Input<'b>,
    pub(super) len: u64,
    pub(super) big_endian: bool,
    /// The bytes in an offset or a count: 4, or 8 in BigTIFF.
    word: usize,
    /// The total size of the directories read so far. It is bounded, since overlapping ones could take quadratic time.
    listed: u64,
}

pub(super) struct Directory {
    /// The entries by tag. If a tag is repeated, the last entry is kept.
    entries: BTreeMap<u16, Entry>,
    pub(super) next: u64,
}

#[derive(Clone, Copy)]
struct Entry {
    field_type: u16,
    /// The bytes in one value.
    size: u8,
    count: u64,
    /// The values if they fit in a word, and else their offset.
    value: [u8; 8],
}

impl<'a, 'b> File<'a, 'b> {
    /// The file, and the offset of its first directory.
    pub(super) fn open(input: &'a mut Input<'b>) -> Result<(Self, u64)> {
        let (len, mut head) = (remaining(input)?, [0; 4]);
        input.read_exact(&mut head)?;
        let word = if head.contains(&43) { 8 } else { 4 };
        let mut file = Self { input, len, big_endian: head[0] == b'M', word, listed: 0 };
        let first = file.read(word as u64, word as u64)?;
        let first = file.number(&first);
        if first == 0 { Err(damaged("there is no page")) } else { Ok((file, first)) }
    }

    pub(super) fn read(&mut self, offset: u64, len: u64) -> Result<Vec<u8>> {
        if offset.saturating_add(len) > self.len {
            return Err(Error::truncated());
        }
        let mut bytes = zeroed(len)?;
        seek_to(self.input, offset)?;
        self.input.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }

    /// A directory is a count, the entries and the next one's offset. An entry is a tag and a type
    /// of two bytes each, then a count and a value of a word each.
    pub(super) fn directory(&mut self, offset: u64) -> Result<Directory> {
        let (word, count_len) = (self.word, if self.word == 8 { 8 } else { 2 });
        let count = self.read(offset, count_len)?;
        let len = self.number(&count).saturating_mul(4 + 2 * word as u64);
        let bytes = self.read(offset + count_len, len)?;
        self.listed += len;
        if self.listed > self.len || len == 0 {
            return Err(damaged("its directories are empty or overlap"));
        }
        let mut entries = BTreeMap::new();
        for bytes in bytes.chunks_exact(4 + 2 * word) {
            let [tag, field_type] = [0, 2].map(|at| self.number(&bytes[at..at + 2]) as u16);
            let Some(size) = value_size(field_type) else { continue };
            let (count, mut value) = (self.number(&bytes[4..4 + word]), [0; 8]);
            value[..word].copy_from_slice(&bytes[4 + word..]);
            entries.insert(tag, Entry { field_type, size, count, value });
        }
        let next = self.read(offset + count_len + len, word as u64)?;
        Ok(Directory { entries, next: self.number(&next) })
    }
}

/// The tags of one directory.
pub(super) struct Tags<'f, 'a, 'b>(pub(super) &'f mut File<'a, 'b>, pub(super) &'f Directory);

impl Tags<'_, '_, '_> {
    pub(super) fn has(&self, tag: u16) -> bool {
        self.1.entries.contains_key(&tag)
    }

    fn field_type(&self, tag: u16) -> Option<u16> {
        self.1.entries.get(&tag).map(|entry| entry.field_type)
    }

    /// The bytes of at most `most` of a tag's values, and the size of each.
    fn values(&mut self, tag: u16, most: u64) -> Result<(Vec<u8>, usize)> {
        let Self(file, directory) = self;
        let Some(entry) = directory.entries.get(&tag) else { return Ok((Vec::new(), 1)) };
        let size = usize::from(entry.size);
        let len = entry.count.min(most).saturating_mul(size as u64);
        if entry.count <= (file.word / size) as u64 {
            return Ok((entry.value[..len as usize].to_vec(), size));
        }
        Ok((file.read(file.number(&entry.value[..file.word]), len)?, size))
    }

    /// A tag's values as they are stored; none if it is absent.
    pub(super) fn bytes(&mut self, tag: u16) -> Result<Vec<u8>> {
        Ok(self.values(tag, u64::MAX)?.0)
    }

    /// At most `most` of a tag's whole numbers; none if it is absent.
    pub(super) fn list(&mut self, tag: u16, most: u64) -> Result<Vec<u64>> {
        if let Some(TEXT | FRACTION | SIGNED_FRACTION | FLOAT | DOUBLE) = self.field_type(tag) {
            return Err(damaged(format!("tag {tag} does not hold whole numbers")));
        }
        let (bytes, size) = self.values(tag, most)?;
        let mut numbers = zeroed((bytes.len() / size) as u64)?;
        numbers.iter_mut().zip(bytes.chunks(size)).for_each(|(n, bytes)| *n = self.0.number(bytes));
        Ok(numbers)
    }

    /// The two parts of a tag's fraction, if it has one.
    pub(super) fn fraction(&mut self, tag: u16) -> Option<[u64; 2]> {
        self.field_type(tag).filter(|&own| own == FRACTION)?;
        let (bytes, _) = self.values(tag, 1).ok()?;
        let (above, below) = bytes.split_at_checked(4)?;
        Some([self.0.number(above), self.0.number(below)])
    }

    /// At most `most` of a tag's doubles; none if it is absent, and `None` if it is damaged.
    pub(super) fn doubles(&mut self, tag: u16, most: u64) -> Option<Vec<f64>> {
        if self.field_type(tag).is_some_and(|own| own != DOUBLE) {
            return None;
        }
        let (bytes, _) = self.values(tag, most).ok()?;
        Some(bytes.chunks(8).map(|bytes| f64::from_bits(self.0.number(bytes))).collect())
    }

    pub(super) fn get(&mut self, tag: u16, default: u64) -> Result<u64> {
        Ok(self.list(tag, 1)?.pop().unwrap_or(default))
    }

    pub(super) fn side(&mut self, tag: u16, default: u32) -> Result<u32> {
        Ok(self.get(tag, default.into())?.try_into().unwrap_or(u32::MAX))
    }

    /// A tag that has a value for each channel, which must all be the same.
    pub(super) fn uniform(&mut self, tag: u16, channels: usize) -> Result<u64> {
        let values = self.list(tag, channels as u64)?;
        if values.iter().any(|&value| value != values[0]) {
            let advice = "convert it with `magick in.tif out.png`";
            return Err(unsupported("channels of different widths or types", advice));
        }
        Ok(values.first().copied().unwrap_or(1))
    }
}
