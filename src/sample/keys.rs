//! A set of values, translated for one kind of sample so that a test is a few integer compares.

use std::ops::RangeInclusive;

use super::value::Stored;
use super::{Layout, Model, Sample, SampleType, Value, Values};
use crate::advice::BAND;
use crate::error::{Error, Result};

/// Sorted, disjoint ranges of keys. `Sample::key` gives a number's key, and `color_key` a color's.
#[derive(Clone, Debug)]
pub(super) struct Keys(Vec<RangeInclusive<u64>>);

impl Keys {
    pub(super) fn new(mut ranges: Vec<RangeInclusive<u64>>) -> Self {
        ranges.sort_unstable_by_key(|range| *range.start());
        ranges.dedup_by(|next, kept| {
            let joins = *next.start() <= kept.end().saturating_add(1);
            if joins {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            joins
        });
        Self(ranges)
    }

    pub(super) fn ranges(&self) -> &[RangeInclusive<u64>] {
        &self.0
    }

    #[inline]
    pub(super) fn contains(&self, key: u64) -> bool {
        let candidate = self.0.get(self.0.partition_point(|range| *range.end() < key));
        candidate.is_some_and(|range| *range.start() <= key)
    }
}

#[inline]
pub(super) fn color_key([r, g, b]: [u8; 3]) -> u64 {
    u32::from_be_bytes([0, r, g, b]).into()
}

pub(super) fn color_of_key(key: u64) -> [u8; 3] {
    let [.., r, g, b] = key.to_be_bytes();
    [r, g, b]
}

/// The keys of `values` for this kind of sample, or for colors if `sample` is `None`. `image` is named in errors.
pub(super) fn keys_of(
    sample: Option<Sample>,
    model: &Model,
    image: &Layout,
    values: &Values,
) -> Result<Keys> {
    let classes = sample.and_then(|_| values.classes(|rgb| model.indexes_of(rgb).next().is_some()));
    let values = classes.as_ref().unwrap_or(values);
    let mut ranges = Vec::new();
    for &[first, last] in &values.ranges {
        let fail = |advice| Err(Error::argument(format!("this {image} image {advice}")));
        match (first.0, sample, model) {
            _ if first != last && (first.is_color() || last.is_color()) => {
                return Err(Error::argument("colors have no order; list each one, not a range"));
            }
            (Stored::Color(rgb), None, _) => ranges.push(color_key(rgb)..=color_key(rgb)),
            (Stored::Color(rgb), _, Model::Palette(..)) => {
                ranges.extend(model.indexes_of(rgb).map(|index| index..=index))
            }
            (Stored::Color(_), ..) => {
                return fail(format!("is read as numbers; give a number, not the color {first}"));
            }
            (_, Some(sample), _) => ranges.extend(sample.keys([first, last])),
            (_, None, _) => {
                let advice = format!("give one such as #800000, or pick a channel with {BAND}");
                return fail(format!("stores colors, not numbers; {advice}"));
            }
        }
    }
    Ok(Keys::new(ranges))
}

/// The keys of nodata, and whether they are of a color and not of each sample.
pub(super) fn nodata_keys(layout: &Layout, value: Value) -> Result<(Keys, bool)> {
    let is_color = value.is_color() && layout.model.channels() > 1;
    // GDAL's tag often gives the extreme 32-bit float to a few digits only, as in -3.4e38.
    let (real, extreme) = (value.to_f64(), f64::from(f32::MAX));
    let mut values = Values::of([value]);
    if layout.sample == Sample::Float(32) && (real.abs() / extreme - 1.0).abs() < 1e-3 {
        values = values.or(Values::of([extreme.copysign(real)]));
    }
    let sample = (!is_color).then_some(layout.sample);
    Ok((keys_of(sample, &layout.model, layout, &values)?, is_color))
}

impl SampleType {
    /// The number by which a code of this type sorts among [`Values`].
    #[inline]
    pub(crate) fn key(self, code: u64) -> u64 {
        self.sample().key(self.bits_of_code(code))
    }
}

impl Values {
    /// The keys of the listed values in this type. A color counts as its number.
    fn keys_in(&self, kind: SampleType) -> Keys {
        let classes = self.classes(|_| kind == SampleType::Color);
        let ranges = classes.as_ref().unwrap_or(self).ranges.iter();
        Keys::new(
            ranges.filter_map(|ends| kind.sample().keys(ends.map(Value::as_number))).collect(),
        )
    }

    /// The test of whether a code of this type is among the values.
    pub(crate) fn among(&self, kind: SampleType) -> impl Fn(u64) -> bool + use<> {
        let (keys, inverted) = (self.keys_in(kind), self.inverted);
        move |code| keys.contains(kind.key(code)) != inverted
    }

    /// The items that are among the values, of a list that is sorted by their [keys](SampleType::key).
    pub(crate) fn pick<'a, T>(&self, kind: SampleType, keyed: &'a [(u64, T)]) -> Vec<&'a T> {
        let keys = self.keys_in(kind);
        if self.inverted {
            return keyed.iter().filter(|own| !keys.contains(own.0)).map(|own| &own.1).collect();
        }
        let within = |range: &RangeInclusive<u64>| {
            let rest = &keyed[keyed.partition_point(|own| own.0 < *range.start())..];
            &rest[..rest.partition_point(|own| own.0 <= *range.end())]
        };
        keys.ranges().iter().flat_map(within).map(|own| &own.1).collect()
    }
}
