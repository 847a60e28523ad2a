//! The sections of a tree of values: its legend, and a few bits for each node.

use super::lists::{List, pack};
use super::sections::{impossible, take};
use crate::error::{Limit, Result};
use crate::io::formats::legend::Legend;
use crate::limits::Limits;
use crate::memory::zeroed;
use crate::sample::Sample;
use crate::sample::pack::{get_bits, put_bits};
use crate::tree::preorder::not_canonical;
use crate::valued::{Cube, Draft, Paint, Part, ValueTree, Word};

/// A legend starts with its kind, its bits, and whether it has nodata.
const HEAD_BYTES: usize = 3;

pub(super) fn write_legend(legend: &Legend) -> Vec<u8> {
    let (kind, bits) = match legend.sample {
        Some(Sample::Unsigned(bits)) => (0, bits),
        Some(Sample::Signed(bits)) => (1, bits),
        Some(Sample::Float(bits)) => (2, bits),
        None => (3, 24),
    };
    [vec![kind, bits, legend.nodata.is_some().into()], legend.row()].concat()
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
    let mut legend = Legend { sample, raws: bytes.to_vec(), nodata: None, is_spare: false };
    if has_nodata == 1 {
        let last = legend.len().checked_sub(1).ok_or_else(impossible)?;
        legend.nodata = legend.value(last);
        legend.raws.truncate(last as usize * legend.pixel_bytes());
    }
    let is_ascending = legend.values().map(|value| legend.key(value)).is_sorted_by(|a, b| a < b);
    let is_whole = bytes.len().is_multiple_of(legend.pixel_bytes()) && has_nodata < 2;
    if is_ascending && is_whole && !legend.nodata.is_some_and(|nodata| legend.has(nodata)) {
        Ok(legend)
    } else {
        Err(impossible())
    }
}

/// Compresses a long legend with Deflate. The values ascend, so each byte is stored as its difference from the same
/// byte of the previous value. All first bytes come first, then all second bytes, and so on.
pub(super) fn pack_legend(legend: &Legend) -> Result<Vec<u8>> {
    let (plain, size) = (write_legend(legend), legend.pixel_bytes());
    let (head, row) = plain.split_at(HEAD_BYTES);
    let step =
        |at: usize| row[at].wrapping_sub(at.checked_sub(size).map_or(0, |before| row[before]));
    let steps = (0..size).flat_map(|place| (place..row.len()).step_by(size)).map(step);
    Ok([head, &legend.numbers().to_le_bytes(), &pack(&[steps.collect()])?].concat())
}

pub(super) fn unpack_legend(mut bytes: &[u8], limits: Limits) -> Result<Legend> {
    let (head, count) = (take::<HEAD_BYTES>(&mut bytes)?, u32::from_le_bytes(take(&mut bytes)?));
    let ([mut steps], size) = (List::all(bytes)?, usize::from(head[1] / 8));
    limits.check(Limit::DecoderBytes, u64::from(count) * size as u64)?;
    let mut plain: Vec<u8> = zeroed(HEAD_BYTES as u64 + u64::from(count) * size as u64)?;
    plain[..HEAD_BYTES].copy_from_slice(&head);
    for place in 0..size {
        let mut before = 0_u8;
        for byte in plain.iter_mut().skip(HEAD_BYTES + place).step_by(size) {
            before = before.wrapping_add(steps.next::<1>()?[0]);
            *byte = before;
        }
    }
    steps.finish().and_then(|()| read_legend(&plain))
}

/// The bits in a node's symbol, which is 0 for GRAY and else one more than its number.
fn symbol_bits(legend: &Legend) -> usize {
    (legend.numbers() | 1).ilog2() as usize + 1
}

pub(super) fn write_nodes<const D: usize>(tree: &ValueTree<u32, D>, legend: &Legend) -> Vec<u8> {
    let (bits, mut bytes) = (symbol_bits(legend), Vec::new());
    for (i, node) in tree.store.root().preorder(|_| true).enumerate() {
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

pub(super) fn read_nodes<const D: usize>(
    bytes: &[u8],
    size: [u32; D],
    legend: &Legend,
    limits: Limits,
) -> Result<ValueTree<u32, D>> {
    let mut reader =
        Reader { bytes, at: 0, bits: symbol_bits(legend), numbers: legend.numbers(), size };
    let mut draft = Draft::new(size, limits)?;
    let top = reader.part(&mut draft, Cube::around(size))?;
    let spare = 8 * bytes.len() - reader.at;
    if spare >= 8 || bytes[bytes.len() - 1] & !(0xff << spare) != 0 {
        return Err(not_canonical("symbols follow the last node"));
    }
    Ok(draft.finish(top))
}

struct Reader<'a, const D: usize> {
    bytes: &'a [u8],
    /// The number of bits read so far, and the number of bits in a symbol.
    at: usize,
    bits: usize,
    numbers: u32,
    size: [u32; D],
}

impl<const D: usize> Reader<'_, D> {
    /// The number of the next node if it is a leaf, or `None` if it is GRAY.
    fn symbol(&mut self, cube: Cube<D>) -> Result<Option<u32>> {
        self.at += self.bits;
        if self.at > 8 * self.bytes.len() {
            return Err(not_canonical("a GRAY node has no sons"));
        }
        match get_bits(self.bytes, self.at - self.bits, self.bits).checked_sub(1) {
            Some(number) if number < self.numbers.into() => Ok(Some(number as u32)),
            Some(_) => Err(not_canonical("a leaf has no value")),
            None if cube.level == 0 => Err(not_canonical("a single pixel is split")),
            None => Ok(None),
        }
    }

    fn part(&mut self, draft: &mut Draft<u32, D>, cube: Cube<D>) -> Result<Part<u32>> {
        if cube.level <= Word::<D>::LEVEL {
            return draft.cell(cube, |paint| self.paint(cube, paint).map(drop));
        }
        match self.symbol(cube)? {
            Some(number) => Ok(Part::Leaf(number)),
            None => match draft.split(cube, |draft, _, son| self.part(draft, son))? {
                Part::Leaf(_) => Err(not_canonical("brothers share a value")),
                branch => Ok(branch),
            },
        }
    }

    /// Paints a node that lies in a cell, and gives its symbol.
    fn paint(&mut self, cube: Cube<D>, paint: &mut Paint<u32>) -> Result<Option<u32>> {
        if let Some(number) = self.symbol(cube)? {
            paint.add(number, Word::of_cube(cube, self.size));
            return Ok(Some(number));
        }
        let (size, first) = (self.size, self.paint(cube.son(0), paint)?);
        let mut is_even = first.is_some();
        for son in (1..1 << D).map(|son| cube.son(son)).filter(|son| son.is_in(size)) {
            is_even &= self.paint(son, paint)? == first;
        }
        if is_even { Err(not_canonical("brothers share a value")) } else { Ok(None) }
    }
}
