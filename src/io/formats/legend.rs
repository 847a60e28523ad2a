//! The values that a tree's numbers stand for, and how a file stores them.

use std::cmp::Ordering;

use super::metadata::Metadata;
use crate::sample::{Alpha, Layout, Model, Sample, Stored, Value};
use crate::valued::ValueTree;

/// A label map that was made of shapes.
pub(crate) type Painted = (ValueTree<u32>, Legend, Metadata);

#[derive(Clone, Debug)]
pub(crate) struct Legend {
    /// A sample of a whole number of bytes, or `None` for colors.
    pub(crate) sample: Option<Sample>,
    /// The values in ascending order, as a file stores them. The number after the last is nodata's.
    pub(crate) raws: Vec<u8>,
    /// The value that is stored for nodata. It is not among the values, and is always set if any pixel is nodata.
    pub(crate) nodata: Option<Value>,
    /// Whether `nodata` was picked as an unused value, and not named by the file or the caller.
    pub(crate) is_spare: bool,
}

impl Legend {
    /// `has_gaps` says that some pixel is nodata. If `nodata` is then missing, in use or out of range, an unused value
    /// is picked instead.
    pub(crate) fn new(
        sample: Option<Sample>,
        values: impl IntoIterator<Item = Value>,
        nodata: Option<Value>,
        has_gaps: bool,
    ) -> Self {
        let mut legend = Self {
            sample: sample.map(|sample| sample.at_least(8)),
            raws: Vec::new(),
            nodata: None,
            is_spare: true,
        };
        let values = values.into_iter();
        legend.raws.reserve_exact(values.size_hint().0 * legend.pixel_bytes());
        for value in values {
            legend.raws.extend(legend.pixel(value));
        }
        let is_free = |&value: &Value| legend.raw(value).is_some() && !legend.has(value);
        let named = nodata.filter(is_free);
        let mut spares = (0..=legend.len()).map(|i| legend.spare(i)).take_while(|_| has_gaps);
        let nodata = named.or_else(|| spares.find(is_free));
        legend.is_spare = named.is_none();
        match legend.sample {
            _ if nodata.is_some() || !has_gaps => Self { nodata, ..legend },
            // Every value is in use. Colors cannot be widened, so nodata must share black.
            None => Self { nodata: Some([0; 3].into()), ..legend },
            Some(sample) => Self::new(
                Some(sample.at_least(2 * sample.bits())),
                Vec::from_iter(legend.values()),
                None,
                true,
            ),
        }
    }

    /// Values of any types, each once and in ascending order, with the smallest sample that has them all unless
    /// one is given.
    #[cfg(any(feature = "coco", feature = "geojson"))]
    pub(crate) fn sorted(
        sample: Option<Option<Sample>>,
        mut values: Vec<Value>,
    ) -> (Option<Sample>, Vec<Value>) {
        let is_whole = |value: &Value| matches!(value.plainest().0, Stored::Whole(_));
        let has_all = |sample: &Sample| {
            values.iter().all(|value| is_whole(value) && sample.raw_of(*value).is_some())
        };
        let mut whole = [8, 16, 32, 64]
            .into_iter()
            .flat_map(|bits| [Sample::Unsigned(bits), Sample::Signed(bits)]);
        let sample = sample.unwrap_or_else(|| whole.find(has_all).or(Some(Sample::Float(64))));
        values.iter_mut().for_each(|value| *value = as_stored(sample, *value));
        values.sort_by(Value::order);
        values.dedup_by(|a, b| a.order(b).is_eq());
        (sample, values)
    }

    /// The number of `value` in a list that `sorted` returned.
    #[cfg(any(feature = "coco", feature = "geojson"))]
    pub(crate) fn place_among(values: &[Value], sample: Option<Sample>, value: Value) -> u32 {
        values.partition_point(|own| own.order(&as_stored(sample, value)).is_lt()) as u32
    }

    /// The number of values, which is also the number that stands for nodata.
    pub(crate) fn len(&self) -> u32 {
        (self.raws.len() / self.pixel_bytes()) as u32
    }

    /// The value that a number stands for, or `None` for nodata.
    pub(crate) fn value(&self, number: u32) -> Option<Value> {
        let raw = self.raws.chunks_exact(self.pixel_bytes()).nth(number as usize)?;
        Some(self.value_of_raw(raw.iter().rfold(0, |all, &byte| all << 8 | u64::from(byte))))
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.len()).filter_map(|number| self.value(number))
    }

    /// The bytes of a pixel that has this value.
    fn pixel(&self, value: Value) -> impl Iterator<Item = u8> + use<> {
        self.raw(value).unwrap_or(0).to_le_bytes().into_iter().take(self.pixel_bytes())
    }

    /// A row that has a pixel for each number, nodata's included.
    pub(crate) fn row(&self) -> Vec<u8> {
        self.raws
            .iter()
            .copied()
            .chain(self.nodata.into_iter().flat_map(|value| self.pixel(value)))
            .collect()
    }

    /// The count of numbers, including nodata's. It is the width of `row`.
    pub(crate) fn numbers(&self) -> u32 {
        self.len() + u32::from(self.nodata.is_some())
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

    pub(crate) fn has(&self, value: Value) -> bool {
        let (key, mut span) = (self.key(value), 0..self.len());
        while !span.is_empty() {
            let middle = span.start.midpoint(span.end);
            span = match self.value(middle).and_then(|other| self.key(other)).cmp(&key) {
                Ordering::Less => middle + 1..span.end,
                Ordering::Equal => return true,
                Ordering::Greater => span.start..middle,
            };
        }
        false
    }

    /// A number that is ordered as the values are.
    pub(crate) fn key(&self, value: Value) -> Option<u64> {
        self.raw(value).map(|raw| self.sample.map_or(raw.swap_bytes(), |sample| sample.key(raw)))
    }

    /// The bytes that store a value, lowest first.
    fn raw(&self, value: Value) -> Option<u64> {
        match (self.sample, value.0) {
            (Some(sample), _) => sample.raw_of(value),
            (None, Stored::Color([r, g, b])) => Some(u32::from_le_bytes([r, g, b, 0]).into()),
            (None, _) => None,
        }
    }

    fn value_of_raw(&self, raw: u64) -> Value {
        let [r, g, b, ..] = raw.to_le_bytes();
        self.sample.map_or([r, g, b].into(), |sample| sample.value_of_key(sample.key(raw)))
    }

    pub(crate) fn pixel_bytes(&self) -> usize {
        self.sample.map_or(3, |sample| usize::from(sample.bits() / 8))
    }

    /// The layout of rows that store this legend's values.
    pub(crate) fn layout(&self) -> Layout {
        let (sample, model) =
            self.sample.map_or((Sample::Unsigned(8), Model::Rgb), |sample| (sample, Model::Labels));
        Layout { big_endian: false, nodata: self.nodata, ..Layout::new(sample, model, Alpha::None) }
    }
}

/// Two large whole numbers may be one float.
#[cfg(any(feature = "coco", feature = "geojson"))]
fn as_stored(sample: Option<Sample>, value: Value) -> Value {
    if let Some(Sample::Float(_)) = sample { value.to_f64().into() } else { value }
}
