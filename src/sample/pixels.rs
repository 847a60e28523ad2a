//! Reads stored rows in batches, and tells each pixel's value, luma, opacity and presence.
//!
//! Every format's samples get their meaning here, whatever is then made of them.

use std::ops::Range;

use super::keys::{Keys, color_key, color_of_key, keys_of, nodata_keys};
use super::mask_band::RowPainter;
use super::{Alpha, Band, Layout, Model, Sample, Value, Values, luma};
use crate::error::{Error, Result};

/// Pixels read at a time, so that their samples stay in cache. A multiple of 64.
pub(super) const BATCH: usize = 256;

/// Which pixels have no data.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Nodata {
    /// Those with the file's nodata value, and those that its mask band hides.
    #[default]
    AsFile,
    /// Those with this value, and those that the mask band hides.
    Is(Value),
    None,
}

/// The part of a file's pixels that the caller wants.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct View {
    pub(crate) band: Option<Band>,
    pub(crate) nodata: Nodata,
}

/// What is known of the pixels last loaded. Each part is filled when it is asked for.
pub(super) struct Batch {
    pub(super) len: usize,
    /// False for nodata.
    pub(super) present: [bool; BATCH],
    pub(super) keys: [u64; BATCH],
    /// Laid over white, unrounded, from 0 to 255. Signed and float images can go off the scale.
    pub(super) lumas: [f64; BATCH],
    /// From 0 to 1.
    pub(super) opacities: [f64; BATCH],
}

pub(super) struct Pixels {
    /// The file's layout, with the model of the chosen band.
    pub(super) layout: Layout,
    /// The file's own layout, in words.
    pub(super) stored: String,
    /// The channels that are read, among those that a row holds.
    channels: Range<usize>,
    /// Whether the opacity is read as a gray image.
    pub(super) reads_alpha: bool,
    /// The keys of nodata, and whether they are of a color and not of each sample.
    nodata: Option<(Keys, bool)>,
    valid: Option<RowPainter>,
    raws: Vec<u64>,
    numbers: Vec<f64>,
    pub(super) batch: Box<Batch>,
}

impl Pixels {
    pub(super) fn new(mut layout: Layout, view: View) -> Result<Self> {
        let (needed, stored) = (layout.needed(view.band)?, layout.to_string());
        let reads_alpha = view.band.is_some_and(|band| layout.is_alpha(band));
        if view.band.is_some() && !reads_alpha {
            layout.alpha = Alpha::None;
            if layout.model.channels() > 1 || (needed.start > 0 && layout.model != Model::Labels) {
                layout.model = Model::Gray;
            }
        }
        match view.nodata {
            Nodata::AsFile => {}
            Nodata::Is(value) => layout.nodata = Some(value),
            Nodata::None => (layout.nodata, layout.valid) = (None, None),
        }
        let batch = Batch {
            len: 0,
            present: [true; BATCH],
            keys: [0; BATCH],
            lumas: [0.0; BATCH],
            opacities: [1.0; BATCH],
        };
        Ok(Self {
            channels: needed.start - layout.held.start..needed.end - layout.held.start,
            reads_alpha,
            stored,
            nodata: layout.nodata.map(|value| nodata_keys(&layout, value)).transpose()?,
            valid: layout.valid.as_deref().map(RowPainter::new).transpose()?,
            raws: vec![0; BATCH * needed.len()],
            numbers: vec![0.0; BATCH * needed.len()],
            batch: Box::new(batch),
            layout,
        })
    }

    /// The number of values that a pixel can have, if it is one bit or one byte and stands alone.
    /// Such rows can go through a table.
    pub(super) fn table_len(&self) -> Option<usize> {
        let (bits, known) = (self.layout.sample.bits(), self.palette_len());
        let fits = bits == 8 || (bits == 1 && known >= 2);
        (fits && self.layout.held.len() == 1 && self.valid.is_none()).then(|| known.min(1 << bits))
    }

    fn palette_len(&self) -> usize {
        match &self.layout.model {
            Model::Palette(colors, _) => colors.len(),
            _ => usize::MAX,
        }
    }

    /// Loads the samples from 0 up to `len`, as if they were a row.
    pub(super) fn load_table(&mut self, len: usize) {
        self.raws.iter_mut().zip(0..).for_each(|(raw, sample)| *raw = sample);
        self.batch.len = len;
        self.find_nodata();
    }

    /// Checks the indexes of a row that goes through a table.
    #[inline]
    pub(super) fn check_table_row(&self, row: &[u8]) -> Result<()> {
        if self.layout.sample.bits() == 8 && self.palette_len() < 256 {
            return self.check_index(row.iter().copied().fold(0, u8::max).into());
        }
        Ok(())
    }

    fn check_index(&self, index: u64) -> Result<()> {
        if index < self.palette_len() as u64 {
            return Ok(());
        }
        Err(Error::corrupt("image", "a pixel's color is not in the palette"))
    }

    /// Moves on to the next row of the mask band. Call it before each row's first `load`.
    pub(super) fn start_row(&mut self) {
        if let Some(painter) = &mut self.valid {
            painter.advance();
        }
    }

    /// The mask band's bits for the pixels `columns` of this row; none if there is no such band.
    pub(super) fn mask_bits(&self, columns: &Range<usize>) -> &[u8] {
        let bytes = columns.start / 8..columns.end.div_ceil(8);
        self.valid.as_ref().map_or(&[], |painter| &painter.row()[bytes])
    }

    /// The bytes of `row` that hold the pixels `columns`, which start at a multiple of 8.
    pub(super) fn bytes<'r>(&self, row: &'r [u8], columns: &Range<usize>) -> &'r [u8] {
        let [start, end] = [columns.start, columns.end].map(|x| self.layout.row_bytes(x as u32));
        &row[start as usize..end as usize]
    }

    /// Loads the pixels `columns` of a row, and finds which are present.
    pub(super) fn load(&mut self, row: &[u8], columns: Range<usize>) -> Result<()> {
        let (layout, bytes) = (&self.layout, self.bytes(row, &columns));
        let (held, step) = (layout.held.len(), self.channels.len());
        let raws = &mut self.raws[..columns.len() * step];
        if held == step {
            layout.sample.read(bytes, layout.big_endian, 0.., raws);
        } else {
            let places = (0..).flat_map(|x| self.channels.clone().map(move |c| x * held + c));
            layout.sample.read(bytes, layout.big_endian, places, raws);
        }
        if let Model::Palette(..) = layout.model {
            let greatest = raws.iter().step_by(step).copied().fold(0, u64::max);
            self.check_index(greatest)?;
        }
        self.batch.len = columns.len();
        self.find_nodata();
        if let Some(painter) = &self.valid {
            for (present, x) in self.batch.present.iter_mut().zip(columns) {
                *present &= painter.row()[x / 8] << (x % 8) >= 0x80;
            }
        }
        Ok(())
    }

    fn find_nodata(&mut self) {
        self.batch.present.fill(true);
        if self.nodata.as_ref().is_some_and(|&(_, is_color)| is_color) {
            self.find_numbers();
        }
        let Some((nodata, is_color)) = &self.nodata else { return };
        let (layout, step) = (&self.layout, self.channels.len());
        let pixels = self.raws.chunks_exact(step).zip(self.numbers.chunks_exact(step));
        for (present, (raws, numbers)) in self.batch.present.iter_mut().zip(pixels) {
            // As in GDAL, a color is nodata when all its channels are.
            let color = layout.model.channels();
            let mut samples = raws
                [if self.reads_alpha && step > color { step - 1..step } else { 0..color }]
            .iter();
            *present = match is_color {
                true => !nodata.contains(color_key(luma::color(layout, numbers))),
                false => !samples.all(|&raw| nodata.contains(layout.sample.key(raw))),
            };
        }
    }

    fn find_numbers(&mut self) {
        let pairs = self.numbers.iter_mut().zip(&self.raws[..self.batch.len * self.channels.len()]);
        match self.layout.sample {
            // The common case, in a form that vectorizes.
            Sample::Unsigned(..32) => {
                pairs.for_each(|(number, &raw)| *number = (raw as i32).into())
            }
            sample => pairs.for_each(|(number, &raw)| *number = sample.number(raw)),
        }
    }

    /// Fills `batch.opacities`. An image of opacities is itself opaque.
    pub(super) fn find_opacities(&mut self) {
        if !self.reads_alpha {
            self.read_opacities();
        }
    }

    fn read_opacities(&mut self) {
        let (layout, color) = (&self.layout, self.layout.model.channels());
        let pixels = self.raws.chunks_exact(self.channels.len());
        let pairs = self.batch.opacities[..self.batch.len].iter_mut().zip(pixels);
        match (layout.alpha, &layout.model) {
            (Alpha::Straight | Alpha::Premultiplied, _) => pairs.for_each(|(opacity, raws)| {
                *opacity = layout.opacity(raws[color + layout.before_alpha]);
            }),
            (Alpha::Keyed(clear), _) => {
                pairs.for_each(|(opacity, raws)| *opacity = (*raws != clear[..color]).into());
            }
            (Alpha::None, Model::Palette(colors, full)) => pairs.for_each(|(opacity, raws)| {
                *opacity = colors.get(raws[0] as usize).map_or(1.0, |c| f64::from(c[3]) / full);
            }),
            (Alpha::None, _) => {}
        }
    }

    /// Fills `batch.lumas` and `batch.opacities`.
    pub(super) fn find_lumas(&mut self) {
        self.weigh(luma::REC_709);
        let Batch { len, lumas, opacities, .. } = &mut *self.batch;
        let pairs = lumas[..*len].iter_mut().zip(opacities);
        match (self.layout.alpha, &self.layout.model) {
            (Alpha::Premultiplied, _) => pairs.for_each(|(luma, a)| *luma += 255.0 * (1.0 - *a)),
            (Alpha::Straight | Alpha::Keyed(_), _) | (_, Model::Palette(..)) => {
                pairs.for_each(|(luma, a)| *luma = *luma * *a + 255.0 * (1.0 - *a));
            }
            (Alpha::None, _) => {}
        }
    }

    /// Fills `batch.lumas` and `batch.opacities` as ROS does: with Rec. 601 weights, and without compositing over
    /// white.
    pub(super) fn find_grays(&mut self) {
        self.weigh(luma::REC_601);
    }

    fn weigh(&mut self, weights: luma::Weights) {
        self.read_opacities();
        if self.reads_alpha {
            self.batch.lumas = self.batch.opacities.map(|opacity| 255.0 * opacity);
            return self.batch.opacities.fill(1.0);
        }
        self.find_numbers();
        let lumas = &mut self.batch.lumas[..self.batch.len];
        luma::opaque(&self.layout, weights, &self.numbers, self.channels.len(), lumas);
    }

    /// Fills `batch.keys` with the keys of the stored values.
    pub(super) fn find_keys(&mut self) {
        let step = self.channels.len();
        if self.reads_alpha && step == self.layout.model.channels() {
            self.read_opacities();
            self.batch.keys =
                self.batch.opacities.map(|opacity| luma::to_byte(opacity, 1.0).into());
            self.batch.opacities.fill(1.0);
        } else if self.value_sample().is_some() {
            let channel = if self.reads_alpha { step - 1 } else { 0 };
            for (key, raws) in self.batch.keys.iter_mut().zip(self.raws.chunks_exact(step)) {
                *key = self.layout.sample.key(raws[channel]);
            }
        } else if self.layout.model == Model::Rgb && self.layout.full_scale == 255.0 {
            for (key, raws) in self.batch.keys.iter_mut().zip(self.raws.chunks_exact(step)) {
                *key = color_key([raws[0], raws[1], raws[2]].map(|raw| raw as u8));
            }
        } else {
            self.find_numbers();
            for (key, numbers) in self.batch.keys.iter_mut().zip(self.numbers.chunks_exact(step)) {
                *key = color_key(luma::color(&self.layout, numbers));
            }
        }
    }

    /// The kind of number that the stored values are, or `None` if they are colors.
    pub(super) fn value_sample(&self) -> Option<Sample> {
        let color = self.layout.model.channels();
        match self.reads_alpha {
            true if self.channels.len() == color => Some(Sample::Unsigned(8)),
            true => Some(self.layout.sample),
            false => (color == 1).then_some(self.layout.sample),
        }
    }

    pub(super) fn value_of_key(&self, key: u64) -> Value {
        self.value_sample().map_or(color_of_key(key).into(), |sample| sample.value_of_key(key))
    }

    /// The keys of the values that `values` lists.
    pub(super) fn keys_of(&self, values: &Values) -> Result<Keys> {
        let model = if self.reads_alpha { &Model::Gray } else { &self.layout.model };
        keys_of(self.value_sample(), model, &self.layout, values)
    }
}

/// The columns of each batch of a row.
pub(super) fn batches(width: u32) -> impl Iterator<Item = Range<usize>> {
    (0..width as usize).step_by(BATCH).map(move |left| left..(left + BATCH).min(width as usize))
}
