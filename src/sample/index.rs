//! Stored rows to runs of one value, for trees of values. Each value gets a number as it is met.

use rustc_hash::FxHashMap;

use super::keys::Keys;
use super::pixels::{BATCH, Pixels, batches, keys_of};
use super::{Layout, Model, Occupancy, Rule, Sample, Selection, Value, pack};
use crate::error::{Error, ErrorKind, Result};

/// The number of the pixels that have no data.
pub(crate) const NODATA: u32 = u32::MAX;

/// What is taken for a pixel's value.
#[derive(Clone, Copy)]
enum Source {
    Stored,
    Luma,
    /// As in ROS: 0 for free, 100 for occupied and -1 for unknown.
    Occupancy(Occupancy),
}

const CELL: Sample = Sample::Signed(8);

pub(crate) struct Indexer {
    width: u32,
    pixels: Pixels,
    source: Source,
    /// The values that are asked for, or with `true` those that are not. The rest are nodata.
    wanted: Option<(Keys, bool)>,
    /// For rows of bits or bytes, the key of each sample.
    table: Option<[Option<u64>; BATCH]>,
    words: Vec<u64>,
    numbers: Numbers,
}

#[derive(Default)]
struct Numbers {
    keys: Vec<u64>,
    of_key: FxHashMap<u64, u32>,
}

impl Numbers {
    #[inline]
    fn get(&mut self, key: Option<u64>) -> u32 {
        key.map_or(NODATA, |key| {
            *self.of_key.entry(key).or_insert_with(|| {
                self.keys.push(key);
                self.keys.len() as u32 - 1
            })
        })
    }
}

impl Indexer {
    pub(crate) fn new(
        width: u32,
        layout: Layout,
        selection: &Selection,
        reads_luma: bool,
    ) -> Result<Self> {
        let pixels = Pixels::new(layout, selection.view)?;
        let (source, wanted) = match (&selection.rule, selection.cells) {
            _ if reads_luma => (Source::Luma, None),
            (Rule::Occupancy(map), _) => (Source::Occupancy(*map), None),
            (Rule::Values(values), Some(map)) => {
                let keys = keys_of(Some(CELL), &Model::Labels, &pixels.layout, values)?;
                (Source::Occupancy(map), Some((keys, values.inverted)))
            }
            (Rule::Values(values), None) => {
                (Source::Stored, Some((pixels.keys_of(values)?, values.inverted)))
            }
            (Rule::Threshold(_), _) => (Source::Stored, None),
        };
        let words = vec![0; width.div_ceil(64) as usize];
        let mut indexer =
            Self { width, pixels, source, wanted, table: None, words, numbers: Numbers::default() };
        if let Some(len) = indexer.pixels.table_len() {
            indexer.pixels.load_table(len);
            indexer.table = Some(indexer.keys());
        }
        Ok(indexer)
    }

    /// Goes on numbering where the page before left off.
    pub(crate) fn after(self, before: Self) -> Result<Self> {
        if (self.width, self.sample()) != (before.width, before.sample()) {
            return Err(unlike_pages());
        }
        Ok(Self { numbers: before.numbers, ..self })
    }

    /// The kind of number that the values are, or `None` if they are colors.
    pub(crate) fn sample(&self) -> Option<Sample> {
        match self.source {
            Source::Stored => self.pixels.value_sample(),
            Source::Luma => Some(Sample::Float(64)),
            Source::Occupancy(_) => Some(CELL),
        }
    }

    /// The file's own nodata value, if it is of the values' kind.
    pub(crate) fn nodata(&self) -> Option<Value> {
        self.pixels.layout.nodata.filter(|_| matches!(self.source, Source::Stored))
    }

    /// The number of values so far.
    pub(crate) fn count(&self) -> u64 {
        self.numbers.keys.len() as u64
    }

    /// The values in ascending order, each with its number.
    pub(crate) fn values(&self) -> Vec<(Value, u32)> {
        let mut keys: Vec<(u64, u32)> = self.numbers.keys.iter().copied().zip(0..).collect();
        keys.sort_unstable();
        let value = |key| {
            self.sample()
                .map_or_else(|| self.pixels.value_of_key(key), |sample| sample.value_of_key(key))
        };
        keys.into_iter().map(|(key, number)| (value(key), number)).collect()
    }

    /// Calls `run` with a number and the column where it ends, from west to east.
    pub(crate) fn row(&mut self, row: &[u8], mut run: impl FnMut(u32, u32)) -> Result<()> {
        let row = &row[..self.pixels.layout.row_bytes(self.width) as usize];
        self.pixels.start_row();
        let Some(table) = &self.table else { return self.row_by_batches(row, run) };
        self.pixels.check_table_row(row)?;
        let is_bits = self.pixels.layout.sample.bits() == 1;
        if is_bits {
            pack::bits(row, [false, true], &mut self.words);
        }
        let mut x = 0;
        while x < self.width as usize {
            let (sample, end) =
                if is_bits { run_of_bits(&self.words, x) } else { run_of_bytes(row, x) };
            x = end.min(self.width as usize);
            run(self.numbers.get(table[usize::from(sample)]), x as u32);
        }
        Ok(())
    }

    fn row_by_batches(&mut self, row: &[u8], mut run: impl FnMut(u32, u32)) -> Result<()> {
        // The bytes of the last batch, if it was all one value.
        let mut even: Option<(&[u8], u32)> = None;
        for columns in batches(self.width) {
            let (bytes, mut x) = (self.pixels.bytes(row, &columns), columns.start as u32);
            if let Some((_, number)) =
                even.filter(|&(last, _)| last == bytes && self.pixels.layout.valid.is_none())
            {
                run(number, columns.end as u32);
                continue;
            }
            self.pixels.load(row, columns.clone())?;
            for keys in self.keys()[..columns.len()].chunk_by(|a, b| a == b) {
                let number = self.numbers.get(keys[0]);
                x += keys.len() as u32;
                run(number, x);
                even = (keys.len() == BATCH).then_some((bytes, number));
            }
        }
        Ok(())
    }

    /// The key of each loaded pixel that has data.
    fn keys(&mut self) -> [Option<u64>; BATCH] {
        match self.source {
            Source::Stored => self.pixels.find_keys(),
            Source::Luma => self.pixels.find_lumas(),
            Source::Occupancy(_) => self.pixels.find_grays(),
        }
        let batch = &self.pixels.batch;
        let key = |i: usize| match self.source {
            Source::Stored => batch.keys[i],
            Source::Luma => Sample::Float(64).key(batch.lumas[i].to_bits()),
            Source::Occupancy(map) => {
                CELL.key(map.cell(batch.lumas[i], batch.opacities[i]).cast_unsigned().into())
            }
        };
        let is_wanted = |&key: &u64| {
            self.wanted.as_ref().is_none_or(|(keys, inverted)| keys.contains(key) != *inverted)
        };
        std::array::from_fn(|i| batch.present[i].then(|| key(i)).filter(is_wanted))
    }
}

pub(crate) fn unlike_pages() -> Error {
    let message = "the pages differ in size or type, so they are no volume; read one with --page";
    Error::new(ErrorKind::SizeMismatch, message)
}

/// The pixel at `x`, and where its run ends.
#[inline]
fn run_of_bits(words: &[u64], x: usize) -> (u8, usize) {
    let bit = words[x / 64] >> (x % 64) & 1;
    let others = |word: u64| word ^ bit.wrapping_neg();
    let first = others(words[x / 64]) >> (x % 64) << (x % 64);
    let rest = words[x / 64 + 1..].iter().map(|&word| others(word));
    let found = [first].into_iter().chain(rest).zip(x / 64..).find(|&(word, _)| word != 0);
    (bit as u8, found.map_or(usize::MAX, |(word, i)| 64 * i + word.trailing_zeros() as usize))
}

#[inline]
fn run_of_bytes(row: &[u8], x: usize) -> (u8, usize) {
    let start = x + 32
        * row[x..].as_chunks::<32>().0.iter().take_while(|&&chunk| chunk == [row[x]; 32]).count();
    (row[x], start + row[start..].iter().take_while(|&&byte| byte == row[x]).count())
}
