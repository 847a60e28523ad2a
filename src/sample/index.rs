//! Stored rows to *codes*, for trees of values.
//!
//! Where possible, a pixel's code is just its bytes. The tree is built from the codes, and only then is each distinct
//! code decoded to a value. So the work on a pixel is a copy, whatever the options are.

use rustc_hash::FxHashMap;

use super::keys::{Keys, keys_of};
use super::pixels::{BATCH, Pixels, batches};
use super::{Layout, Model, Occupancy, Rule, Sample, Selection, Value};
use crate::advice::PAGE;
use crate::error::{Error, ErrorKind, Result};

/// What is taken for a pixel's value.
#[derive(Clone, Copy)]
enum Source {
    Stored,
    Luma,
    /// As in ROS: 0 for free, 100 for occupied and -1 for unknown.
    Occupancy(Occupancy),
}

const CELL: Sample = Sample::Signed(8);

/// What a code is.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// The pixel's one bit, as a byte.
    Bit,
    /// The pixel's 1, 2, 4 or 8 bytes.
    Bytes(usize),
    /// The pixel's three bytes as one big-endian number, so that codes sort as colors do.
    Triple,
    /// A number assigned to the pixel's value on its first appearance, or 0 for nodata. This form works for any layout.
    Numbered,
}

pub(crate) struct Indexer {
    width: u32,
    pixels: Pixels,
    source: Source,
    /// The values that are asked for, or with `true` those that are not. The rest are nodata.
    wanted: Option<(Keys, bool)>,
    form: Form,
    numbered: Numbering,
}

/// Gives each distinct `u64` a number from 1, as it is met.
#[derive(Default)]
pub(crate) struct Numbering {
    items: Vec<u64>,
    numbers: FxHashMap<u64, u32>,
    /// Whether memory ran out. Numbers are then wrong, and [`check`](Self::check) fails.
    is_full: bool,
}

impl Numbering {
    #[inline]
    pub(crate) fn number(&mut self, item: u64) -> u32 {
        self.is_full = self.is_full
            || self.items.try_reserve(1).is_err()
            || self.numbers.try_reserve(1).is_err();
        if self.is_full {
            return 0;
        }
        *self.numbers.entry(item).or_insert_with(|| {
            self.items.push(item);
            self.items.len() as u32
        })
    }

    /// Fails if memory ran out while items were numbered.
    pub(crate) fn check(&self) -> Result<()> {
        let bytes = 2 * self.items.len() * size_of::<(u64, u32)>();
        if self.is_full { Err(Error::out_of_memory(bytes as u64)) } else { Ok(()) }
    }

    pub(crate) fn item(&self, number: u32) -> Option<u64> {
        Some(self.items[number.checked_sub(1)? as usize])
    }
}

impl Indexer {
    /// With `judges_first`, each pixel is decoded to its value as it arrives, which is slower.
    pub(crate) fn new(
        width: u32,
        layout: Layout,
        selection: &Selection,
        reads_luma: bool,
        judges_first: bool,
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
        let form = match pixels.layout.held.len() * usize::from(pixels.layout.sample.bits()) {
            _ if judges_first || pixels.layout.valid.is_some() => Form::Numbered,
            1 => Form::Bit,
            24 => Form::Triple,
            bits @ (8 | 16 | 32 | 64) => Form::Bytes(bits / 8),
            _ => Form::Numbered,
        };
        Ok(Self { width, pixels, source, wanted, form, numbered: Numbering::default() })
    }

    /// Continues the numbering of the previous page. Returns `None` if a code would mean something else on this page.
    pub(crate) fn after(self, before: Self) -> Result<Option<Self>> {
        if (self.width, self.sample()) != (before.width, before.sample()) {
            return Err(unlike_pages());
        }
        let is_alike = || self.pixels.layout.is_like(&before.pixels.layout);
        let goes_on = self.form == before.form && (self.form == Form::Numbered || is_alike());
        Ok(goes_on.then(|| Self { numbered: before.numbered, ..self }))
    }

    /// Whether many codes may mean one value, so that their tree is far larger than that of the values.
    pub(crate) fn may_merge(&self) -> bool {
        let is_as_stored = matches!(self.source, Source::Stored) && self.wanted.is_none();
        let is_whole = self.pixels.layout.held.len() == self.pixels.layout.model.channels();
        self.form != Form::Numbered && !(is_as_stored && is_whole)
    }

    /// Whether the values are the stored ones, so that the file's palette and scale apply to them.
    pub(crate) fn is_as_stored(&self) -> bool {
        matches!(self.source, Source::Stored) && !self.pixels.reads_alpha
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

    /// The bytes in a code.
    pub(crate) fn code_bytes(&self) -> usize {
        match self.form {
            Form::Bit => 1,
            Form::Bytes(bytes) => bytes,
            Form::Triple | Form::Numbered => 4,
        }
    }

    /// Whether codes are small enough to index a table.
    pub(crate) fn has_small_codes(&self) -> bool {
        !matches!(self.form, Form::Bytes(4..))
    }

    /// Writes the codes of a row, in the machine's byte order.
    pub(crate) fn row(&mut self, row: &[u8], codes: &mut [u8]) -> Result<()> {
        match self.form {
            Form::Bytes(_) => codes.copy_from_slice(&row[..codes.len()]),
            Form::Bit => {
                for (codes, bits) in codes.chunks_mut(8).zip(row) {
                    let spread = [7, 6, 5, 4, 3, 2, 1, 0].map(|bit| bits >> bit & 1);
                    match <&mut [u8; 8]>::try_from(&mut *codes) {
                        Ok(eight) => *eight = spread,
                        Err(_) => codes.copy_from_slice(&spread[..codes.len()]),
                    }
                }
            }
            Form::Triple => {
                for (code, &[a, b, c]) in codes.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0)
                {
                    *code = u32::from_be_bytes([0, a, b, c]).to_ne_bytes();
                }
            }
            Form::Numbered => self.number_row(row, codes.as_chunks_mut().0)?,
        }
        Ok(())
    }

    fn number_row(&mut self, row: &[u8], codes: &mut [[u8; 4]]) -> Result<()> {
        self.pixels.start_row();
        for columns in batches(self.width) {
            // Maps repeat themselves, so a batch like the last one takes its codes.
            let last = columns.start.checked_sub(BATCH).map(|start| start..columns.start);
            let stored =
                |columns| (self.pixels.bytes(row, columns), self.pixels.mask_bits(columns));
            if let Some(last) = last.clone().filter(|_| {
                columns.len() == BATCH && last.as_ref().map(stored) == Some(stored(&columns))
            }) {
                codes.copy_within(last, columns.start);
                continue;
            }
            self.pixels.load(row, columns.clone())?;
            let mut x = columns.start;
            for run in self.keys()[..columns.len()].chunk_by(|a, b| a == b) {
                let number = run[0].map_or(0, |key| self.numbered.number(key));
                codes[x..][..run.len()].fill(number.to_ne_bytes());
                x += run.len();
            }
        }
        self.numbered.check()
    }

    /// Writes the numbers of a row, with NaN for nodata.
    pub(crate) fn reals(&mut self, row: &[u8], reals: &mut [f64]) -> Result<()> {
        self.pixels.start_row();
        for columns in batches(self.width) {
            self.pixels.load(row, columns.clone())?;
            for (real, key) in reals[columns].iter_mut().zip(self.keys()) {
                *real = key.map_or(f64::NAN, |key| self.value_of_key(key).to_f64());
            }
        }
        Ok(())
    }

    /// Calls `visit` with the key of each code's value, or `None` for nodata. Keys are ordered as the
    /// values are.
    pub(crate) fn explain(
        &mut self,
        mut codes: impl Iterator<Item = u64>,
        mut visit: impl FnMut(Option<u64>),
    ) -> Result<()> {
        if self.form == Form::Numbered {
            codes.for_each(|code| visit(self.numbered.item(code as u32)));
            return Ok(());
        }
        // The codes are laid out as a row of the file, and read as one.
        loop {
            let (batch, mut row) = (Vec::from_iter(codes.by_ref().take(BATCH)), Vec::new());
            for (i, &code) in batch.iter().enumerate() {
                match self.form {
                    Form::Bytes(bytes) if cfg!(target_endian = "little") => {
                        row.extend(&code.to_le_bytes()[..bytes])
                    }
                    Form::Bytes(bytes) => row.extend(&code.to_be_bytes()[8 - bytes..]),
                    Form::Triple => row.extend(&code.to_be_bytes()[5..]),
                    _ => row = vec![row.first().unwrap_or(&0) | (code as u8) << (7 - i)],
                }
            }
            if batch.is_empty() {
                return Ok(());
            }
            self.pixels.load(&row, 0..batch.len())?;
            self.keys().into_iter().take(batch.len()).for_each(&mut visit);
        }
    }

    pub(crate) fn value_of_key(&self, key: u64) -> Value {
        self.sample()
            .map_or_else(|| self.pixels.value_of_key(key), |sample| sample.value_of_key(key))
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
    let message =
        format!("the pages differ in size or type, so they are no volume; read one with {PAGE}");
    Error::new(ErrorKind::SizeMismatch, message)
}
