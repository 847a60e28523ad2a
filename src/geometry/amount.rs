//! Lengths and areas as users give them: in pixels, or with a unit.

use std::str::FromStr;

use super::{Spacing, Unit};
use crate::advice::SPACING;
use crate::error::{Error, Result};

/// A length in pixels or in a unit, such as a brush's radius.
///
/// ```
/// # use quadmask::geo::{Length, Unit};
/// assert_eq!("0.25 m".parse::<Length>()?, Length::new(0.25, Unit::Meter));
/// assert_eq!("3".parse::<Length>()?, Length::from(3.0));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    pub(crate) amount: f64,
    /// `None` for pixels.
    pub(crate) unit: Option<Unit>,
}

impl Length {
    /// A length in a unit.
    pub fn new(amount: f64, unit: Unit) -> Self {
        Self { amount, unit: Some(unit) }
    }
}

/// A length in pixels.
impl From<f64> for Length {
    fn from(pixels: f64) -> Self {
        Self { amount: pixels, unit: None }
    }
}

/// Reads a number of 0 or more, which may end in a [`Unit`].
impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wanted = "give a length of 0 or more pixels, or one with a unit such as 0.25m";
        let (number, unit) = if text.trim().parse::<f64>().is_ok() {
            (text, None)
        } else {
            with_unit(text, wanted)?
        };
        Ok(Self { amount: size(number).ok_or_else(|| Error::syntax(text, 0, wanted))?, unit })
    }
}

/// An area or a volume, in pixels or in a unit.
///
/// ```
/// # use quadmask::geo::{Area, Spacing};
/// let landsat: Spacing = "30,30m".parse()?;
/// assert_eq!("1ha".parse::<Area>()?.in_pixels(Some(&landsat))?, 12);
/// assert_eq!(Area::from(5).in_pixels(None)?, 5);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area(Extent);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Extent {
    Pixels(u64),
    /// So many squares of a unit on two axes, or cubes of it on three.
    Scaled {
        amount: f64,
        unit: Unit,
        axes: usize,
    },
}

impl Area {
    /// The fewest pixels of this spacing that add up to the area.
    ///
    /// # Errors
    /// If the area has a unit, and the spacing is missing, has no unit or has another number of axes.
    pub fn in_pixels(self, spacing: Option<&Spacing>) -> Result<u64> {
        let problem = match (self.0, spacing) {
            (Extent::Pixels(pixels), _) => return Ok(pixels),
            (Extent::Scaled { amount, unit, axes }, Some(own)) if own.sizes().len() == axes => {
                return own.area_in_pixels(amount, unit);
            }
            (Extent::Scaled { axes: 2, .. }, Some(_)) => {
                "this is a volume; give a size such as 40mm3".to_owned()
            }
            (_, Some(_)) => "this is an image; give an area such as 500m2".to_owned(),
            (_, None) => format!(
                "its pixels have no one size, as on a grid in degrees or with no spacing; count in pixels, or give {SPACING}"
            ),
        };
        Err(Error::argument(problem))
    }
}

/// An area in pixels.
impl From<u64> for Area {
    fn from(pixels: u64) -> Self {
        Self(Extent::Pixels(pixels))
    }
}

/// Reads a whole number of pixels, or an amount such as `500m2`, `2 km²`, `1ha`, `40mm3` or `5ml`.
impl FromStr for Area {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        /// Units with names of their own: how many of which unit's power each is.
        const NAMED: [(&str, f64, Unit, usize); 2] =
            [("ha", 1e4, Unit::Meter, 2), ("ml", 1.0, Unit::Centimeter, 3)];
        let wanted = "give a whole number of pixels, or an area such as 500m2, 1ha or 2km2, or a volume such as 40mm3";
        let plain = text.trim().to_lowercase().replace('^', "").replace('²', "2").replace('³', "3");
        if let Ok(pixels) = plain.parse() {
            return Ok(Self(Extent::Pixels(pixels)));
        }
        let named = NAMED.iter().find_map(|&(name, times, unit, axes)| {
            Some(Extent::Scaled { amount: size(plain.strip_suffix(name)?)? * times, unit, axes })
        });
        let found = match (named, plain.strip_suffix(['2', '3'])) {
            (None, Some(rest)) => {
                let (number, unit) = with_unit(rest, wanted)?;
                let axes = if plain.ends_with('2') { 2 } else { 3 };
                size(number).zip(unit).map(|(amount, unit)| Extent::Scaled { amount, unit, axes })
            }
            _ => named,
        };
        found.map(Self).ok_or_else(|| Error::syntax(text, 0, wanted))
    }
}

/// Reads two or three sizes with commas between them, which may end in a [`Unit`], as in `0.5,0.5,2um`.
impl FromStr for Spacing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wanted = "give 2 or 3 sizes above 0, with commas between them and any unit at the end";
        let (numbers, unit) = with_unit(text, wanted)?;
        let sizes: Option<Vec<f64>> =
            numbers.trim().trim_matches(['(', ')']).split(',').map(size).collect();
        let sizes = sizes.filter(|sizes| (2..=3).contains(&sizes.len()));
        let spacing = sizes.and_then(|sizes| Self::new(sizes).ok());
        Ok(spacing.ok_or_else(|| Error::syntax(text, 0, wanted))?.in_unit(unit))
    }
}

fn size(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|&size| size >= 0.0)
}

/// Splits off the words at the end, which name a unit. `wanted` is the complaint if there is nothing else.
fn with_unit<'t>(text: &'t str, wanted: &str) -> Result<(&'t str, Option<Unit>)> {
    let number =
        text.trim_end_matches(|letter: char| letter.is_alphabetic() || letter.is_whitespace());
    match text[number.len()..].trim() {
        _ if number.is_empty() => Err(Error::syntax(text, 0, wanted)),
        "" => Ok((number, None)),
        unit => Ok((number, Some(unit.parse()?))),
    }
}
