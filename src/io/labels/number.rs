//! From a tree of codes to one of numbers, which count the values in ascending order.

use super::gather::Gathered;
use super::result::Tree;
use crate::error::Result;
use crate::io::formats::legend::Legend;
use crate::memory::{make_room, zeroed};
use crate::sample::{Indexer, Numbering, Sample, Value};
use crate::valued::ValueTree;

pub(super) fn numbered(
    Gathered { mut tree, large_codes }: Gathered,
    indexer: &mut Indexer,
) -> Result<(Tree, Legend)> {
    let legend = match &mut tree {
        Tree::Image(image) => renumber(image, large_codes, indexer),
        Tree::Volume(volume) => renumber(volume, large_codes, indexer),
    }?;
    Ok((tree, legend))
}

fn renumber<const D: usize>(
    tree: &mut ValueTree<u32, D>,
    large_codes: Option<Numbering>,
    indexer: &mut Indexer,
) -> Result<Legend> {
    let mut codes = CodeSet::default();
    tree.store.for_each_value_mut(|code| codes.insert(*code));
    let count = codes.count();

    // `keys` is indexed by a code's rank among the codes, and `with_data` lists the ranks that are not nodata.
    let (mut keys, mut with_data) = (Vec::new(), Vec::new());
    make_room(&mut keys, count).and(make_room(&mut with_data, count))?;
    let whole =
        |code: u32| large_codes.as_ref().and_then(|all| all.item(code)).unwrap_or(code.into());
    indexer.explain(codes.iter().map(whole), |key| {
        with_data.extend(key.map(|_| keys.len() as u32));
        keys.push(key.unwrap_or(0));
    })?;
    let key = |&place: &u32| keys[place as usize];
    with_data.sort_unstable_by_key(key);
    let values = || with_data.chunk_by(|a, b| key(a) == key(b));

    // In a color image, a numeric nodata value means the gray with that number in every channel.
    let nodata = indexer.nodata().map(|value| match Sample::Unsigned(8).raw_of(value) {
        Some(gray) if indexer.sample().is_none() => Value::from([gray as u8; 3]),
        _ => value,
    });
    let has_gaps = with_data.len() < count;
    let legend = Legend::new(
        indexer.sample(),
        values().map(|own| indexer.value_of_key(key(&own[0]))),
        nodata,
        has_gaps,
    );

    // Often the codes are already in order, one for each value, and their places are the numbers.
    if legend.len() as usize == count && with_data.is_sorted() {
        tree.store.for_each_value_mut(|code| *code = codes.place(*code));
        return Ok(legend);
    }
    let mut numbers: Vec<u32> = zeroed(count as u64)?;
    numbers.fill(legend.len());
    for (own, number) in values().zip(0..) {
        own.iter().for_each(|&place| numbers[place as usize] = number);
    }
    let number = |code: u32| numbers[codes.place(code) as usize];
    if legend.len() as usize + usize::from(has_gaps) == count {
        tree.store.for_each_value_mut(|code| *code = number(*code));
    } else {
        // Some codes share a number, so blocks may merge.
        *tree = tree.recolored(number)?;
    }
    Ok(legend)
}

/// A set of small numbers that can return each member's rank.
#[derive(Default)]
struct CodeSet {
    /// For each 64 numbers, which of them are in the set, and how many lesser ones are.
    blocks: Vec<(u64, u32)>,
}

impl CodeSet {
    #[inline]
    fn insert(&mut self, code: u32) {
        if code as usize / 64 >= self.blocks.len() {
            self.blocks.resize(code as usize / 64 + 1, (0, 0));
        }
        self.blocks[code as usize / 64].0 |= 1 << (code % 64);
    }

    /// Call it after the last `insert`, and before `place`.
    fn count(&mut self) -> usize {
        let mut count = 0;
        for (bits, lesser) in &mut self.blocks {
            (*lesser, count) = (count, count + bits.count_ones());
        }
        count as usize
    }

    #[inline]
    fn place(&self, code: u32) -> u32 {
        let (bits, lesser) = self.blocks[code as usize / 64];
        lesser + (bits & !(u64::MAX << (code % 64))).count_ones()
    }

    fn iter(&self) -> impl Iterator<Item = u32> {
        let members = |(i, &(word, _)): (usize, &(u64, u32))| {
            crate::valued::bits(word).map(move |bit| (64 * i + bit) as u32)
        };
        self.blocks.iter().enumerate().flat_map(members)
    }
}
