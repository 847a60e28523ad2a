//! The one step that turns stored rows into bits of the region.

use std::mem::replace;
use std::ops::{Range, RangeInclusive};

use super::keys::Keys;
use super::pixels::{BATCH, Pixels, batches};
use super::rule::{Test, has_brightness};
use super::survey::{Findings, Guard, Survey};
use super::threshold::Cut;
use super::{Layout, Selection, pack};
use crate::error::Result;

pub(crate) struct Selector {
    width: u32,
    pixels: Pixels,
    test: Test,
    inverted: bool,
    route: Route,
    absent: Option<Vec<u64>>,
    guard: Option<Guard>,
    survey: Option<Survey>,
    rows: u32,
}

enum Route {
    /// Pixels of one bit or one byte: each value is judged once, not each pixel.
    Table(Box<Table>),
    /// Masks repeat themselves, so a batch like the last one takes its result.
    Batches(LastBatch),
}

#[derive(Default)]
struct LastBatch {
    stored: Vec<u8>,
    mask_bits: Vec<u8>,
    black: [u64; BATCH / 64],
    absent: [u64; BATCH / 64],
}

/// Some of the values that a bit or a byte can have.
struct ByteSet {
    has: [bool; BATCH],
    /// The set as ranges, if they are few enough for vector compares.
    ranges: Option<Vec<RangeInclusive<u8>>>,
}

impl ByteSet {
    fn new(has: [bool; BATCH]) -> Self {
        let bytes = Keys::new((0..256).filter(|&i| has[i as usize]).map(|i| i..=i).collect());
        let ranges = bytes.ranges().iter().map(|r| *r.start() as u8..=*r.end() as u8);
        Self { has, ranges: (ranges.len() <= 8).then(|| ranges.collect()) }
    }

    /// Sets a bit of `words` for each of the row's samples that is in the set.
    fn pack(&self, row: &[u8], bits: u8, words: &mut [u64]) {
        match (bits, &self.ranges) {
            (1, _) => pack::bits(row, [self.has[0], self.has[1]], words),
            (_, Some(ranges)) => pack::bytes(row, ranges, words),
            (_, None) => pack::each(row, |byte| self.has[usize::from(byte)], words),
        }
    }
}

struct Table {
    len: usize,
    black: ByteSet,
    absent: ByteSet,
    seen: [bool; BATCH],
    /// Two values that were met lately, which in a plain mask are all.
    recent: Option<[u8; 2]>,
}

impl Table {
    fn new_bits(&mut self, row: &[u8], width: u32) -> Vec<usize> {
        if self.seen[0] && self.seen[1] {
            return Vec::new();
        }
        let ones = pack::count_ones(row, width);
        let occurs = [ones < width.into(), ones > 0];
        (0..2).filter(|&bit| occurs[bit] && !replace(&mut self.seen[bit], true)).collect()
    }

    fn new_bytes(&mut self, row: &[u8]) -> Vec<usize> {
        let mut new = Vec::new();
        for chunk in row.chunks(1024) {
            let has_only = |[a, b]: [u8; 2]| {
                chunk.iter().fold(true, |all, &value| all & ((value == a) | (value == b)))
            };
            if self.recent.is_some_and(has_only) {
                continue;
            }
            let other = chunk.iter().find(|&&value| value != chunk[0]);
            let other = other.copied().or(self.recent.map(|[a, _]| a)).unwrap_or(chunk[0]);
            self.recent = Some([chunk[0], other]);
            let values = chunk.iter().map(|&value| usize::from(value));
            new.extend(values.filter(|&value| !replace(&mut self.seen[value], true)));
        }
        new
    }
}

impl Selector {
    pub(crate) fn new(
        width: u32,
        layout: Layout,
        selection: &Selection,
        otsu: Option<Cut>,
    ) -> Result<Self> {
        let pixels = Pixels::new(layout, selection.view)?;
        let is_guarded = selection.rule.is_default() && has_brightness(&pixels.layout);
        let has_gaps = pixels.layout.nodata.is_some() || pixels.layout.valid.is_some();
        let mut selector = Self {
            width,
            test: Test::new(&selection.rule, otsu, &pixels)?,
            inverted: selection.rule.is_inverted(),
            route: Route::Batches(LastBatch::default()),
            absent: has_gaps.then(|| vec![0; width.div_ceil(64) as usize]),
            guard: is_guarded.then(Guard::default),
            survey: selection.surveys.then(Survey::default),
            pixels,
            rows: 0,
        };
        if let Some(len) = selector.pixels.table_len() {
            selector.pixels.load_table(len);
            let passes = selector.test.apply(&mut selector.pixels);
            selector.route = Route::Table(Box::new(Table {
                len,
                black: ByteSet::new(selector.region(&passes)),
                absent: ByteSet::new(selector.pixels.batch.present.map(|present| !present)),
                seen: [false; _],
                recent: None,
            }));
        }
        Ok(selector)
    }

    pub(crate) fn is_guarded(&self) -> bool {
        self.guard.is_some() && self.pixels.layout.sample.bits() > 1
    }

    /// Waives the default threshold's guard, for an image that came partly as bits.
    pub(crate) fn drop_guard(&mut self) {
        self.guard = None;
    }

    /// Writes the bits of `row` in the form that `pack` describes.
    pub(crate) fn select(&mut self, row: &[u8], words: &mut [u64]) -> Result<()> {
        let row = &row[..self.pixels.layout.row_bytes(self.width) as usize];
        self.pixels.start_row();
        if let Route::Table(table) = &self.route {
            self.pixels.check_table_row(row)?;
            let bits = self.pixels.layout.sample.bits();
            table.black.pack(row, bits, words);
            if let Some(absent) = &mut self.absent {
                table.absent.pack(row, bits, absent);
            }
            self.watch_table_row(row);
        } else {
            self.select_batches(row, words)?;
        }
        self.rows += 1;
        if let Some(survey) = self.survey.as_mut().filter(|survey| survey.wants_row(self.rows)) {
            for columns in batches(self.width) {
                self.pixels.load(row, columns)?;
                self.pixels.find_keys();
                survey.count_changes(&self.pixels.batch);
            }
        }
        Ok(())
    }

    /// The last row's nodata pixels, as bits like those of `select`. `None` if the image cannot have nodata.
    pub(crate) fn absent(&self) -> Option<&[u64]> {
        self.absent.as_deref()
    }

    fn select_batches(&mut self, row: &[u8], words: &mut [u64]) -> Result<()> {
        for columns in batches(self.width) {
            let span = columns.start / 64..columns.end.div_ceil(64);
            let Route::Batches(last) = &mut self.route else { break };
            let (bytes, bits) = (self.pixels.bytes(row, &columns), self.pixels.mask_bits(&columns));
            if columns.len() != self.pixels.batch.len
                || last.stored != bytes
                || last.mask_bits != bits
            {
                bytes.clone_into(&mut last.stored);
                bits.clone_into(&mut last.mask_bits);
                self.judge_batch(row, columns)?;
            }
            let Route::Batches(last) = &self.route else { break };
            words[span.clone()].copy_from_slice(&last.black[..span.len()]);
            if let Some(absent) = &mut self.absent {
                absent[span.clone()].copy_from_slice(&last.absent[..span.len()]);
            }
        }
        Ok(())
    }

    fn judge_batch(&mut self, row: &[u8], columns: Range<usize>) -> Result<()> {
        self.pixels.load(row, columns)?;
        let passes = self.test.apply(&mut self.pixels);
        let black = self.region(&passes);
        if let Route::Batches(last) = &mut self.route {
            pack::each(&black, |black| black, &mut last.black);
            if self.absent.is_some() {
                pack::each(&self.pixels.batch.present, |present| !present, &mut last.absent);
            }
        }
        self.watch(&passes, 0..self.pixels.batch.len);
        Ok(())
    }

    /// Nodata is never in the region, inverted or not.
    fn region(&self, passes: &[bool; BATCH]) -> [bool; BATCH] {
        std::array::from_fn(|i| (passes[i] != self.inverted) & self.pixels.batch.present[i])
    }

    fn is_watching(&self) -> bool {
        self.guard.is_some() || self.survey.as_ref().is_some_and(Survey::is_open)
    }

    /// Passes some of the loaded pixels to the guard and the survey, until each has seen enough.
    fn watch(&mut self, passes: &[bool; BATCH], which: impl Iterator<Item = usize> + Clone) {
        if self.guard.as_mut().is_some_and(|guard| guard.add(&self.pixels.batch, which.clone())) {
            self.guard = None;
        }
        if let Some(survey) = self.survey.as_mut().filter(|survey| survey.is_open()) {
            self.pixels.find_keys();
            self.pixels.find_opacities();
            survey.add(&self.pixels.batch, passes, which);
        }
    }

    /// Passes the values that first appear in `row` to the guard and the survey.
    fn watch_table_row(&mut self, row: &[u8]) {
        let (is_watching, bits) = (self.is_watching(), self.pixels.layout.sample.bits());
        let Route::Table(table) = &mut self.route else { return };
        let new = match bits {
            _ if !is_watching => return,
            1 => table.new_bits(row, self.width),
            _ => table.new_bytes(row),
        };
        if !new.is_empty() {
            self.pixels.load_table(table.len);
            let passes = self.test.apply(&mut self.pixels);
            self.watch(&passes, new.into_iter());
        }
    }

    /// What was learned of the image, if it was surveyed.
    ///
    /// # Errors
    /// If the default threshold's guard objects.
    pub(crate) fn finish(self, selection: &Selection) -> Result<Option<Findings>> {
        self.guard.map_or(Ok(()), |guard| guard.check(&self.pixels.layout))?;
        let region = self.test.describe(&selection.rule, self.inverted);
        let can_match = !matches!(&self.test, Test::Keys(keys) | Test::Classes(keys, _) if keys.ranges().is_empty());
        Ok(self.survey.map(|survey| survey.findings(&self.pixels, region, can_match)))
    }
}
