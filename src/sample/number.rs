//! One channel of one pixel: its bits, the number that they stand for, and their place in a row.

use std::fmt;
use std::ops::RangeInclusive;

use super::value::{Stored, Value};
use crate::geometry::end_of_run;

/// How a sample is stored. Widths other than 8, 16, 32 and 64 are packed from the top of a byte.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sample {
    /// 1 to 64 bits.
    Unsigned(u8),
    /// 1 to 64 bits. Zero is black.
    Signed(u8),
    /// 16, 32 or 64 bits. Zero is black and one is white.
    Float(u8),
}

const SIGN: u64 = 1 << 63;
const NAN_KEY: u64 = u64::MAX;

impl Sample {
    pub(crate) fn bits(self) -> u8 {
        let (Self::Unsigned(bits) | Self::Signed(bits) | Self::Float(bits)) = self;
        bits
    }

    /// The same kind of sample in a width that all formats have, of at least `bits`.
    pub(crate) fn at_least(self, bits: u8) -> Self {
        match (self, self.bits().max(bits).next_power_of_two()) {
            (Self::Unsigned(_), bits) => Self::Unsigned(bits),
            (Self::Signed(_), bits) => Self::Signed(bits),
            (Self::Float(_), bits) => Self::Float(bits.max(32)),
        }
    }

    /// The number that stands for white.
    pub(super) fn full_scale(self) -> f64 {
        match self {
            Self::Float(_) => 1.0,
            _ => (*self.whole_range().end()).max(1) as f64,
        }
    }

    fn whole_range(self) -> RangeInclusive<i128> {
        match self {
            Self::Signed(bits) => -(1 << (bits - 1))..=(1 << (bits - 1)) - 1,
            _ => 0..=(1 << self.bits()) - 1,
        }
    }

    /// The number that a sample's bits stand for.
    #[inline]
    pub(crate) fn number(self, raw: u64) -> f64 {
        match self {
            Self::Unsigned(..64) => raw as i64 as f64,
            Self::Unsigned(_) => raw as f64,
            Self::Signed(bits) => ((raw << (64 - bits)) as i64 >> (64 - bits)) as f64,
            Self::Float(16) => from_half(raw as u16),
            Self::Float(32) => f32::from_bits(raw as u32).into(),
            Self::Float(_) => f64::from_bits(raw),
        }
    }

    /// A sample's *key*: a whole number that is equal and ordered as the values are, exactly.
    #[inline]
    pub(crate) fn key(self, raw: u64) -> u64 {
        match self {
            Self::Unsigned(_) => raw,
            Self::Signed(bits) => raw ^ 1 << (bits - 1),
            Self::Float(_) => float_key(self.number(raw)),
        }
    }

    pub(crate) fn value_of_key(self, key: u64) -> Value {
        let real = f64::from_bits(if key & SIGN == 0 { !key } else { key ^ SIGN });
        match self {
            // The shortest digits that tell this float from others of its width.
            Self::Float(..64) => (real as f32).to_string().parse().unwrap_or(real).into(),
            Self::Float(_) => real.into(),
            _ => Value(Stored::Whole(i128::from(key) + self.whole_range().start())),
        }
    }

    /// The keys of the numbers from `first` to `last`, if a sample can hold any.
    pub(super) fn keys(self, [first, last]: [Value; 2]) -> Option<RangeInclusive<u64>> {
        if let Self::Float(_) = self {
            let [first, last] = [first, last].map(|end| float_key(self.rounded(end.to_f64())));
            return (first <= last).then_some(first..=last);
        }
        let whole = |end: Value, round: fn(f64) -> f64| match end.0 {
            Stored::Whole(whole) => Some(whole),
            _ => Some(round(end.to_f64())).filter(|real| !real.is_nan()).map(|real| real as i128),
        };
        let (least, greatest) = self.whole_range().into_inner();
        let (first, last) = (whole(first, f64::ceil)?.max(least), whole(last, f64::floor)?);
        let last = last.min(greatest);
        (first <= last).then(|| (first - least) as u64..=(last - least) as u64)
    }

    /// The bits that stand for `value`, if any do.
    pub(crate) fn raw_of(self, value: Value) -> Option<u64> {
        let key = *self.keys([value; 2]).filter(|_| !value.is_color())?.start();
        match self {
            Self::Float(16) => Some(to_half(self.rounded(value.to_f64())).into())
                .filter(|&raw| self.key(raw) == key),
            Self::Float(32) => Some((value.to_f64() as f32).to_bits().into()),
            Self::Float(_) => Some(value.to_f64().to_bits()),
            // For integers, `key` is its own inverse.
            _ => Some(self.key(key)),
        }
    }

    /// The bits of the number nearest to `real`, or 0 if that is out of range.
    pub(crate) fn nearest(self, real: f64) -> u64 {
        let real = if let Self::Float(_) = self { real } else { real.round() };
        self.raw_of(real.into()).unwrap_or(0)
    }

    /// The nearest number of this float's precision.
    fn rounded(self, real: f64) -> f64 {
        match self {
            Self::Float(16) if real.is_finite() => {
                let step = (real.abs().log2().floor().max(-14.0) - 10.0).exp2();
                (real / step).round_ties_even() * step
            }
            Self::Float(32) => (real as f32).into(),
            _ => real,
        }
    }

    /// Reads the samples of `row` at `places`, counted in samples, until `raws` is full.
    #[inline]
    pub(super) fn read(
        self,
        row: &[u8],
        big_endian: bool,
        places: impl Iterator<Item = usize>,
        raws: &mut [u64],
    ) {
        let pairs = raws.iter_mut().zip(places);
        macro_rules! read {
            ($type:ty) => {
                for (raw, at) in pairs {
                    let bytes = row.as_chunks().0[at];
                    *raw = u64::from(match big_endian {
                        true => <$type>::from_be_bytes(bytes),
                        false => <$type>::from_le_bytes(bytes),
                    });
                }
            };
        }
        match usize::from(self.bits()) {
            8 => read!(u8),
            16 => read!(u16),
            32 => read!(u32),
            64 => read!(u64),
            bits => pairs.for_each(|(raw, at)| *raw = super::pack::get_bits(row, at * bits, bits)),
        }
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(bits) => write!(f, "{bits}-bit"),
            Self::Signed(bits) => write!(f, "{bits}-bit signed"),
            Self::Float(bits) => write!(f, "{bits}-bit float"),
        }
    }
}

/// Both zeros have one key, and so have all NaNs.
#[inline]
fn float_key(real: f64) -> u64 {
    match (real + 0.0).to_bits() {
        _ if real.is_nan() => NAN_KEY,
        bits if bits & SIGN == 0 => bits | SIGN,
        bits => !bits,
    }
}

/// IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
#[inline]
fn from_half(raw: u16) -> f64 {
    let (exponent, fraction) = (raw >> 10 & 31, u64::from(raw & 1023));
    let size = match exponent {
        0 => fraction as f64 / f64::from(1 << 24),
        31 if fraction == 0 => f64::INFINITY,
        31 => f64::NAN,
        _ => ((1024 + fraction) << (exponent - 1)) as f64 / f64::from(1 << 24),
    };
    if raw >> 15 == 0 { size } else { -size }
}

/// The bits of the nearest binary16 float toward zero.
fn to_half(real: f64) -> u16 {
    const INFINITY: u32 = 0x7c00;
    if real.is_nan() {
        return 0x7e00;
    }
    // Magnitudes sort in the order of their bits.
    let size = end_of_run(0..INFINITY + 1, |raw| from_half(raw as u16) <= real.abs()) - 1;
    size as u16 | u16::from(real < 0.0) << 15
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_half_float_has_its_own_bits() {
        let half = Sample::Float(16);
        for raw in 0..=0xffff {
            let found = half.raw_of(half.number(raw).into()).unwrap();
            assert_eq!(half.key(found), half.key(raw));
        }
        assert_eq!([0.1, 65520.0].map(|real| half.raw_of(real.into())), [Some(0x2e66), None]);
    }
}
