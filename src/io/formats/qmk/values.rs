//! The sections of a tree of values: its legend, and a few bits for each node.

use super::sections::{impossible, take};
use crate::error::Result;
use crate::io::formats::legend::Legend;
use crate::limits::Limits;
use crate::sample::Sample;
use crate::sample::pack::{get_bits, put_bits};
use crate::tree::preorder::not_canonical;
use crate::valued::{Draft, Entry, ValueTree};

pub(super) fn write_legend(legend: &Legend) -> Vec<u8> {
    let (kind, bits) = match legend.sample {
        Some(Sample::Unsigned(bits)) => (0, bits),
        Some(Sample::Signed(bits)) => (1, bits),
        Some(Sample::Float(bits)) => (2, bits),
        None => (3, 24),
    };
    let raws = legend.stored().map(|value| legend.raw(value).unwrap_or(0).to_le_bytes());
    let values = raws.flat_map(|raw| raw.into_iter().take(legend.pixel_bytes()));
    [kind, bits, legend.nodata.is_some().into()].into_iter().chain(values).collect()
}

pub(super) fn read_legend(mut bytes: &[u8]) -> Result<Legend> {
    let [kind, bits, has_nodata] = take(&mut bytes)?;
    let sample = match (kind, bits) {
        (0, 8 | 16 | 32 | 64) => Some(Sample::Unsigned(bits)),
        (1, 8 | 16 | 32 | 64) => Some(Sample::Signed(bits)),
        (2, 32 | 64) => Some(Sample::Float(bits)),
        (3, 24) => None,
        _ => return Err(impossible()),
    };
    let mut legend = Legend { sample, values: Vec::new(), nodata: None };
    let raws = bytes
        .chunks(legend.pixel_bytes())
        .map(|raw| raw.iter().rfold(0, |all, &byte| all << 8 | u64::from(byte)));
    legend.values = raws.map(|raw| legend.value_of_raw(raw)).collect();
    if has_nodata == 1 {
        legend.nodata = Some(legend.values.pop().ok_or_else(impossible)?);
    }
    let is_ascending = legend.values.is_sorted_by(|&a, &b| legend.key(a) < legend.key(b));
    let is_whole = bytes.len().is_multiple_of(legend.pixel_bytes()) && has_nodata < 2;
    if is_ascending && is_whole && !legend.nodata.is_some_and(|nodata| legend.has(nodata)) {
        Ok(legend)
    } else {
        Err(impossible())
    }
}

/// The bits in a node's symbol, which is 0 for GRAY and else one more than its number.
fn symbol_bits(legend: &Legend) -> usize {
    (legend.stored().count() | 1).ilog2() as usize + 1
}

pub(super) fn write_nodes<const D: usize>(tree: &ValueTree<u32, D>, legend: &Legend) -> Vec<u8> {
    let (bits, mut bytes) = (symbol_bits(legend), Vec::new());
    for (i, node) in tree.nodes().enumerate() {
        bytes.resize(((i + 1) * bits).div_ceil(8), 0);
        put_bits(
            &mut bytes,
            i * bits,
            bits,
            node.value().map_or(0, |number| u64::from(number) + 1),
        );
    }
    bytes
}

pub(super) fn read_nodes(
    bytes: &[u8],
    size: &[u32],
    legend: &Legend,
    limits: Limits,
) -> Result<Draft<u32>> {
    let (draft, numbers) = (Draft::new(size, limits)?, legend.stored().count() as u64);
    let mut reader =
        Reader { bytes, at: 0, bits: symbol_bits(legend), numbers, draft, stack: Vec::new() };
    reader.draft.root = reader.entry([0; 8], reader.draft.depth())?;
    let spare = 8 * bytes.len() - reader.at;
    if spare >= 8 || bytes[bytes.len() - 1] & !(0xff << spare) != 0 {
        return Err(not_canonical("symbols follow the last node"));
    }
    Ok(reader.draft)
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    bits: usize,
    numbers: u64,
    draft: Draft<u32>,
    stack: Vec<Entry<u32>>,
}

impl Reader<'_> {
    /// Reads the node whose block starts at `start`.
    fn entry(&mut self, start: [u32; 8], level: u8) -> Result<Entry<u32>> {
        self.at += self.bits;
        if self.at > 8 * self.bytes.len() {
            return Err(not_canonical("a GRAY node has no sons"));
        }
        match get_bits(self.bytes, self.at - self.bits, self.bits).checked_sub(1) {
            Some(number) if number < self.numbers => return Ok(Entry::Leaf(number as u32)),
            Some(_) => return Err(not_canonical("a leaf has no value")),
            None if level == 0 => return Err(not_canonical("a single pixel is split")),
            None => {}
        }
        let first = self.stack.len();
        for son in 0..1_u32 << self.draft.size.len() {
            let start: [u32; 8] = std::array::from_fn(|i| start[i] | (son >> i & 1) << (level - 1));
            let is_inside = start.iter().zip(&self.draft.size).all(|(at, side)| at < side);
            let entry = if is_inside { self.entry(start, level - 1)? } else { Entry::Padding };
            self.stack.push(entry);
        }
        let father = self.draft.join(&self.stack[first..], 1)?;
        self.stack.truncate(first);
        if father.value().is_some() {
            Err(not_canonical("brothers share a value"))
        } else {
            Ok(father)
        }
    }
}
