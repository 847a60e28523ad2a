//! Stored values, and sets of them, as users name them.

use std::any::type_name;
use std::fmt;
use std::ops::{RangeFrom, RangeInclusive, RangeToInclusive};
use std::str::FromStr;

use crate::error::{Error, Result};

/// What a pixel stores: a sample, a palette index or a color. Whole numbers are kept exactly.
///
/// ```
/// use quadmask::io::Value;
///
/// assert_eq!("9007199254740993".parse::<Value>()?, Value::from(9007199254740993_u64));
/// assert_eq!("#800000".parse::<Value>()?, Value::from([128, 0, 0]));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value(pub(crate) Stored);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stored {
    Whole(i128),
    Real(f64),
    Color([u8; 3]),
}

impl Value {
    const LEAST: Self = Self(Stored::Real(f64::NEG_INFINITY));
    const GREATEST: Self = Self(Stored::Real(f64::INFINITY));

    /// Returns the value as the nearest `f64`, or NaN for a color.
    pub fn to_f64(self) -> f64 {
        match self.0 {
            Stored::Whole(whole) => whole as f64,
            Stored::Real(real) => real,
            Stored::Color(_) => f64::NAN,
        }
    }

    /// Returns an integer value exactly, a color as 0xRRGGBB, or `None` for a float.
    pub fn to_i128(self) -> Option<i128> {
        if let Stored::Whole(whole) = self.as_number().0 { Some(whole) } else { None }
    }

    pub(crate) fn is_color(self) -> bool {
        matches!(self.0, Stored::Color(_))
    }

    pub(super) fn is_nan(self) -> bool {
        matches!(self.0, Stored::Real(real) if real.is_nan())
    }

    /// A float that is whole, as a whole number.
    pub(crate) fn plainest(self) -> Self {
        match self.0 {
            Stored::Real(real) if real.fract() == 0.0 && real.abs() < 1e30 => {
                Self(Stored::Whole(real as i128))
            }
            _ => self,
        }
    }

    /// Numbers of any types in ascending order, then NaN, and then colors.
    pub(crate) fn order(&self, other: &Self) -> std::cmp::Ordering {
        let real = |value: &Self| {
            Some(value.to_f64()).filter(|real| !real.is_nan()).unwrap_or(f64::NAN.abs())
        };
        match (self.plainest().0, other.plainest().0) {
            (Stored::Whole(a), Stored::Whole(b)) => a.cmp(&b),
            (Stored::Color(a), Stored::Color(b)) => a.cmp(&b),
            _ => self.is_color().cmp(&other.is_color()).then(real(self).total_cmp(&real(other))),
        }
    }

    fn parse(text: &str) -> Option<Self> {
        // Word processors and spreadsheets write a minus sign or a dash for a hyphen.
        let text = text.trim().replace(['\u{2212}', '\u{2013}'], "-");
        let Some(hex) = text.strip_prefix('#') else {
            let real = || text.parse().map(Stored::Real);
            return text.parse().map(Stored::Whole).or_else(|_| real()).ok().map(Self);
        };
        let [_, rgb @ ..] = u32::from_str_radix(hex, 16).ok()?.to_be_bytes();
        (hex.len() == 6 && !hex.starts_with('+')).then_some(rgb.into())
    }
}

macro_rules! from_numbers {
    ($variant:ident: $($type:ty)*) => {$(
        impl From<$type> for Value {
            fn from(number: $type) -> Self {
                Self(Stored::$variant(number.into()))
            }
        }
    )*};
}

from_numbers!(Whole: u8 u16 u32 u64 i8 i16 i32 i64);
from_numbers!(Real: f32 f64);

/// Makes a color from its red, green and blue.
impl From<[u8; 3]> for Value {
    fn from(rgb: [u8; 3]) -> Self {
        Self(Stored::Color(rgb))
    }
}

/// Reads a number, `nan`, or a color such as `#800000`.
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let problem = "a value is a number, or a color such as #800000";
        Self::parse(text).ok_or_else(|| Error::syntax(text, 0, problem))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self.0 {
            Stored::Whole(whole) => whole.to_string(),
            Stored::Real(real) if real == 0.0 || (1e-5..1e16).contains(&real.abs()) => {
                real.to_string()
            }
            Stored::Real(real) => format!("{real:e}"),
            Stored::Color([r, g, b]) => format!("#{r:02x}{g:02x}{b:02x}"),
        })
    }
}

/// A set of stored values, such as those that [`Options::values`](crate::io::Options::values) selects as the region.
///
/// Ranges include both ends. A real number is first rounded to the precision of the file's floats, so 0.1 matches the
/// 32-bit 0.1. Colors are compared at 8 bits a channel, and in a palette image match every index of that color.
///
/// A bare array of three bytes, such as `[23, 24, 25]`, means a color if the image is in color or its palette has that
/// color. In any other image it means three classes. A [`Value`] made from such an array, or text such as `#171819`,
/// always means a color.
///
/// ```
/// use quadmask::io::Values;
///
/// let classes = Values::from(23..=25).or(Values::of([1, 3]));
/// assert_eq!("23..25, 1, 3".parse::<Values>()?, classes);
/// assert_eq!(Values::from(0.5..).to_string(), "0.5..");
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    pub(super) ranges: Vec<[Value; 2]>,
    pub(super) inverted: bool,
    /// The places in `ranges` of the colors that were given as bare arrays.
    arrays: Vec<usize>,
}

impl Values {
    /// Creates a set of exactly the listed values.
    pub fn of<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Self {
        let ranges = values.into_iter().map(|value| [value.into(); 2]).collect();
        Self { ranges, inverted: false, arrays: Vec::new() }
    }

    /// Adds the values that `other` lists to this set's list. The result is [inverted](Self::inverted) if `self` is,
    /// and any inversion of `other` is ignored.
    #[must_use]
    pub fn or(mut self, other: impl Into<Self>) -> Self {
        let other = other.into();
        self.arrays.extend(other.arrays.iter().map(|place| self.ranges.len() + place));
        self.ranges.extend(other.ranges);
        self
    }

    /// Returns the complement of this set. Nodata still stays out of the region.
    #[must_use]
    pub fn inverted(self) -> Self {
        Self { inverted: !self.inverted, ..self }
    }

    pub(super) fn between(first: Value, last: Value) -> Self {
        Self { ranges: vec![[first, last]], inverted: false, arrays: Vec::new() }
    }

    /// This set with each bare array read as three classes, unless `has_color` finds it in the palette. Returns `None`
    /// if the set has no bare arrays.
    pub(super) fn classes(&self, has_color: impl Fn([u8; 3]) -> bool) -> Option<Self> {
        let ranges = self.ranges.iter().enumerate().flat_map(|(place, &range)| match range[0].0 {
            Stored::Color(three) if self.arrays.contains(&place) && !has_color(three) => {
                Self::of(three).ranges
            }
            _ => vec![range],
        });
        let classes = || Self { ranges: ranges.collect(), arrays: Vec::new(), ..*self };
        (!self.arrays.is_empty()).then(classes)
    }
}

impl<T: Into<Value>> From<T> for Values {
    fn from(value: T) -> Self {
        // Arrays can have no `impl` of their own beside this one.
        let is_array = type_name::<T>() == type_name::<[u8; 3]>();
        Self { arrays: Vec::from_iter(is_array.then_some(0)), ..Self::of([value]) }
    }
}

impl<T: Into<Value>> From<RangeInclusive<T>> for Values {
    fn from(range: RangeInclusive<T>) -> Self {
        let (first, last) = range.into_inner();
        Self::between(first.into(), last.into())
    }
}

impl<T: Into<Value>> From<RangeFrom<T>> for Values {
    fn from(range: RangeFrom<T>) -> Self {
        Self::between(range.start.into(), Value::GREATEST)
    }
}

impl<T: Into<Value>> From<RangeToInclusive<T>> for Values {
    fn from(range: RangeToInclusive<T>) -> Self {
        Self::between(Value::LEAST, range.end.into())
    }
}

/// Reads a list such as `1,3`, `1..254`, `0.5..`, `..-1` or `#800000`.
impl FromStr for Values {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut ranges, mut offset) = (Vec::new(), 0);
        for item in text.split(',') {
            let fail =
                |problem| Error::syntax(text, offset, format!("{:?} {problem}", item.trim()));
            ranges.push(parse_range(item).map_err(fail)?);
            offset += item.len() + 1;
        }
        Ok(Self { ranges, inverted: false, arrays: Vec::new() })
    }
}

fn parse_range(item: &str) -> Result<[Value; 2], &'static str> {
    const MALFORMED: &str = "is not a number, a range such as 1..254 or a color such as #800000";
    let Some((first, last)) = item.split_once("..") else {
        return Value::parse(item).map(|value| [value; 2]).ok_or(MALFORMED);
    };
    let end = |text: &str, open: Value| match text.trim() {
        "" => Ok(open),
        text => Value::parse(text).filter(|value| !value.to_f64().is_nan()).ok_or(MALFORMED),
    };
    let last = last.strip_prefix('=').unwrap_or(last);
    let (first, last) = (end(first, Value::LEAST)?, end(last, Value::GREATEST)?);
    let is_backward = match (first.0, last.0) {
        (Stored::Whole(first), Stored::Whole(last)) => first > last,
        _ => first.to_f64() > last.to_f64(),
    };
    match item.trim() {
        ".." | "..=" => Err(MALFORMED),
        _ if is_backward => Err("runs backward; put the lower end first"),
        _ => Ok([first, last]),
    }
}

/// Prints the list in the syntax that is parsed, preceded by `all but` if the set is inverted.
impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let item = |&[first, last]: &[Value; 2]| match (first.to_string(), last.to_string()) {
            (from, to) if from == to => from,
            (from, _) if last == Value::GREATEST => format!("{from}.."),
            (_, to) if first == Value::LEAST => format!("..{to}"),
            (from, to) => format!("{from}..{to}"),
        };
        let items: Vec<String> = self.ranges.iter().map(item).collect();
        f.pad(&format!("{}{}", if self.inverted { "all but " } else { "" }, items.join(",")))
    }
}
