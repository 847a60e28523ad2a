//! Units of length.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A unit of length.
///
/// ```
/// # use quadmask::geo::Unit;
/// assert_eq!("micron".parse::<Unit>()?, Unit::Micrometer);
/// assert_eq!((Unit::Kilometer.to_string(), Unit::Kilometer.meters()), ("km".into(), 1000.0));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `nm`
    Nanometer,
    /// `um`
    Micrometer,
    /// `mm`
    Millimeter,
    /// `cm`
    Centimeter,
    /// `m`
    Meter,
    /// `km`
    Kilometer,
    /// `inch`
    Inch,
    /// `ft`, which is 0.3048 m.
    Foot,
    /// `US ft`, which is 1200/3937 m.
    SurveyFoot,
}

impl Unit {
    /// Each unit in the order of its number, with its length in meters and its names. The first name is printed.
    const ALL: [(Self, f64, &[&str]); 9] = [
        (Self::Nanometer, 1e-9, &["nm", "nanometer"]),
        (Self::Micrometer, 1e-6, &["um", "µm", "μm", "micron", "micrometer"]),
        (Self::Millimeter, 1e-3, &["mm", "millimeter"]),
        (Self::Centimeter, 1e-2, &["cm", "centimeter"]),
        (Self::Meter, 1.0, &["m", "meter"]),
        (Self::Kilometer, 1e3, &["km", "kilometer"]),
        (Self::Inch, 0.0254, &["inch", "in", "inches"]),
        (Self::Foot, 0.3048, &["ft", "foot", "feet"]),
        (Self::SurveyFoot, 1200.0 / 3937.0, &["US ft"]),
    ];

    /// The unit's length in meters.
    pub fn meters(self) -> f64 {
        Self::ALL[self as usize].1
    }

    /// How many of `other` make one `own`, or 1 if either unit is not known.
    pub(crate) fn ratio(own: Option<Self>, other: Option<Self>) -> f64 {
        own.zip(other).map_or(1.0, |(own, other)| own.meters() / other.meters())
    }

    pub(crate) fn from_number(number: u8) -> Option<Self> {
        Self::ALL.get(usize::from(number)).map(|row| row.0)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::ALL[*self as usize].2[0])
    }
}

/// Reads a symbol or a name, ignoring case.
impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let word = text.trim().to_lowercase().replace("metre", "meter");
        let singular = word.strip_suffix('s').filter(|word| word.len() > 2).unwrap_or(&word);
        let is_named =
            |name: &&str| [&*word, singular].iter().any(|own| name.eq_ignore_ascii_case(own));
        let found = Self::ALL.iter().find(|row| row.2.iter().any(is_named));
        found
            .map(|row| row.0)
            .ok_or_else(|| Error::syntax(text, 0, "a unit is nm, um, mm, cm, m, km, inch or ft"))
    }
}
