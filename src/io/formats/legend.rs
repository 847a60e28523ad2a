//! The values that a tree's numbers stand for, and how a file stores them.

use crate::sample::{Alpha, Layout, Model, Sample, Stored, Value};

#[derive(Clone, Debug)]
pub(in crate::io) struct Legend {
    /// A sample of a whole number of bytes, or `None` for colors.
    pub(in crate::io) sample: Option<Sample>,
    /// In ascending order. The number after the last is nodata's.
    pub(in crate::io) values: Vec<Value>,
    /// What is stored for nodata. It is not among the values, and is set if any pixel has none.
    pub(in crate::io) nodata: Option<Value>,
}

impl Legend {
    /// `has_gaps` says that some pixel has no data. If `nodata` cannot stand for it, a value that
    /// is not in use does.
    pub(in crate::io) fn new(
        sample: Option<Sample>,
        values: Vec<Value>,
        nodata: Option<Value>,
        has_gaps: bool,
    ) -> Self {
        let mut legend =
            Self { sample: sample.map(|sample| sample.at_least(8)), values, nodata: None };
        legend.nodata = nodata.filter(|&value| legend.raw(value).is_some() && !legend.has(value));
        while has_gaps && legend.nodata.is_none() {
            let unused = (0..=legend.values.len() as u32).map(|i| legend.spare(i));
            let found = unused
                .take_while(|&value| legend.raw(value).is_some())
                .find(|&value| !legend.has(value));
            legend.nodata = found;
            if found.is_none() {
                // Every value is in use. For colors that leaves only sharing one.
                legend.sample = legend.sample.map(|sample| sample.at_least(2 * sample.bits()));
                legend.nodata = legend.sample.is_none().then(|| [0; 3].into());
            }
        }
        legend
    }

    /// The candidates for nodata, the customary ones first.
    fn spare(&self, i: u32) -> Value {
        match self.sample {
            Some(Sample::Unsigned(bits)) => Value(Stored::Whole((1 << bits) - 1 - i128::from(i))),
            Some(Sample::Signed(bits)) => Value(Stored::Whole(i128::from(i) - (1 << (bits - 1)))),
            Some(Sample::Float(_)) => {
                (if i == 0 { f64::NAN } else { -9998.0 - f64::from(i) }).into()
            }
            None => [i, i ^ i >> 8, i ^ i >> 16].map(|channel| !channel as u8).into(),
        }
    }

    pub(in crate::io) fn has(&self, value: Value) -> bool {
        self.values.binary_search_by_key(&self.key(value), |&other| self.key(other)).is_ok()
    }

    /// A number that is ordered as the values are.
    pub(in crate::io) fn key(&self, value: Value) -> Option<u64> {
        self.raw(value).map(|raw| self.sample.map_or(raw.swap_bytes(), |sample| sample.key(raw)))
    }

    /// The bytes that store a value, lowest first.
    pub(in crate::io) fn raw(&self, value: Value) -> Option<u64> {
        match (self.sample, value.0) {
            (Some(sample), _) => sample.raw_of(value),
            (None, Stored::Color([r, g, b])) => Some(u32::from_le_bytes([r, g, b, 0]).into()),
            (None, _) => None,
        }
    }

    pub(in crate::io) fn value_of_raw(&self, raw: u64) -> Value {
        let [r, g, b, ..] = raw.to_le_bytes();
        self.sample.map_or([r, g, b].into(), |sample| sample.value_of_key(sample.key(raw)))
    }

    /// What is stored for each number, nodata's included.
    pub(in crate::io) fn stored(&self) -> impl Iterator<Item = Value> {
        self.values.iter().copied().chain(self.nodata)
    }

    pub(in crate::io) fn pixel_bytes(&self) -> usize {
        self.sample.map_or(3, |sample| usize::from(sample.bits() / 8))
    }

    /// The layout of rows of such pixels.
    pub(in crate::io) fn layout(&self) -> Layout {
        let (sample, model) =
            self.sample.map_or((Sample::Unsigned(8), Model::Rgb), |sample| (sample, Model::Labels));
        Layout { big_endian: false, nodata: self.nodata, ..Layout::new(sample, model, Alpha::None) }
    }
}
