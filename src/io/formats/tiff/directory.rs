//! A TIFF file's header and directories. A tag's values are read only when they are asked for.

use std::collections::BTreeMap;
use std::io::Read;

use super::faults::{damaged, unsupported};
use crate::error::{Error, Result};
use crate::io::formats::stream::{Input, remaining, seek_to};
use crate::limits::zeroed;

pub(super) struct File<'a, 'b> {
    pub(super) input: &'a mut Input<'b>,
    pub(super) len: u64,
    pub(super) big_endian: bool,
    /// The bytes in an offset or a count: 4, or 8 in BigTIFF.
    word: usize,
    /// The bytes of the directories read so far. Those that overlap could make it quadratic.
    listed: u64,
}

pub(super) struct Directory {
    /// Of a tag that is repeated, the last.
    entries: BTreeMap<u16, Entry>,
    pub(super) next: u64,
}

#[derive(Clone, Copy)]
struct Entry {
    field_type: u64,
    count: u64,
    /// The values if they fit in a word, and else their offset.
    value: [u8; 8],
}

impl Entry {
    /// The bytes in one value, or `None` for a type that TIFF does not have.
    fn size(&self) -> Option<usize> {
        match self.field_type {
            1 | 2 | 6 | 7 => Some(1),
            3 | 8 => Some(2),
            4 | 9 | 11 | 13 => Some(4),
            5 | 10 | 12 | 16..=18 => Some(8),
            _ => None,
        }
    }
}

impl Directory {
    pub(super) fn has(&self, tag: u16) -> bool {
        self.entries.contains_key(&tag)
    }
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
            let (field_type, count) = (self.number(&bytes[2..4]), self.number(&bytes[4..4 + word]));
            let mut entry = Entry { field_type, count, value: [0; 8] };
            entry.value[..word].copy_from_slice(&bytes[4 + word..]);
            if entry.size().is_some() {
                entries.insert(self.number(&bytes[..2]) as u16, entry);
            }
        }
        let next = self.read(offset + count_len + len, word as u64)?;
        Ok(Directory { entries, next: self.number(&next) })
    }

    /// The bytes of at most `most` of a tag's values, and the size of each.
    fn values(&mut self, directory: &Directory, tag: u16, most: u64) -> Result<(Vec<u8>, usize)> {
        let Some(entry) = directory.entries.get(&tag) else { return Ok((Vec::new(), 1)) };
        let size = entry.size().unwrap_or(1);
        let len = entry.count.min(most).saturating_mul(size as u64);
        if entry.count <= (self.word / size) as u64 {
            return Ok((entry.value[..len as usize].to_vec(), size));
        }
        Ok((self.read(self.number(&entry.value[..self.word]), len)?, size))
    }

    /// A tag's values as they are stored; none if it is absent.
    pub(super) fn bytes(&mut self, directory: &Directory, tag: u16) -> Result<Vec<u8>> {
        Ok(self.values(directory, tag, u64::MAX)?.0)
    }

    /// At most `most` of a tag's whole numbers; none if it is absent.
    pub(super) fn numbers(
        &mut self,
        directory: &Directory,
        tag: u16,
        most: u64,
    ) -> Result<Vec<u64>> {
        if directory.entries.get(&tag).is_some_and(|e| matches!(e.field_type, 2 | 5 | 10..=12)) {
            return Err(damaged(format!("tag {tag} does not hold whole numbers")));
        }
        let (bytes, size) = self.values(directory, tag, most)?;
        let mut numbers = zeroed((bytes.len() / size) as u64)?;
        numbers.iter_mut().zip(bytes.chunks(size)).for_each(|(n, bytes)| *n = self.number(bytes));
        Ok(numbers)
    }

    /// The two parts of a tag's fraction, if it has one.
    pub(super) fn fraction(&mut self, directory: &Directory, tag: u16) -> Option<[u64; 2]> {
        directory.entries.get(&tag).filter(|entry| entry.field_type == 5)?;
        let (bytes, _) = self.values(directory, tag, 1).ok()?;
        bytes.split_at_checked(4).map(|(above, below)| [self.number(above), self.number(below)])
    }

    /// At most `most` of a tag's doubles; none if it is absent, and `None` if it is damaged.
    pub(super) fn doubles(
        &mut self,
        directory: &Directory,
        tag: u16,
        most: u64,
    ) -> Option<Vec<f64>> {
        if directory.entries.get(&tag).is_some_and(|entry| entry.field_type != 12) {
            return None;
        }
        let (bytes, _) = self.values(directory, tag, most).ok()?;
        Some(bytes.chunks(8).map(|bytes| f64::from_bits(self.number(bytes))).collect())
    }

    pub(super) fn first(&mut self, directory: &Directory, tag: u16) -> Result<Option<u64>> {
        Ok(self.numbers(directory, tag, 1)?.pop())
    }
}

/// The tags of one directory.
pub(super) struct Tags<'f, 'a, 'b>(pub(super) &'f mut File<'a, 'b>, pub(super) &'f Directory);

impl Tags<'_, '_, '_> {
    pub(super) fn get(&mut self, tag: u16, default: u64) -> Result<u64> {
        Ok(self.0.first(self.1, tag)?.unwrap_or(default))
    }

    pub(super) fn list(&mut self, tag: u16, most: u64) -> Result<Vec<u64>> {
        self.0.numbers(self.1, tag, most)
    }

    pub(super) fn bytes(&mut self, tag: u16) -> Result<Vec<u8>> {
        self.0.bytes(self.1, tag)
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
