//! Lengths and areas as users give them: in pixels, or with a unit.

use std::str::FromStr;

use super::spacing::SLACK;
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

/// Parses a number that is 0 or more, optionally followed by a [`Unit`] or by `px`.
impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wanted = "give a length of 0 or more pixels, or one with a unit such as 0.25m";
        let (number, unit) = match split(text) {
            _ if text.trim().parse::<f64>().is_ok() => (text, None),
            (number, word) if is_pixels(word) => (number, None),
            _ => with_unit(text, wanted)?,
        };
        Ok(Self { amount: size(number).ok_or_else(|| refusal(text, wanted))?, unit })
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
    /// An amount in square units if `axes` is 2, or in cubic units if it is 3.
    Scaled {
        amount: f64,
        unit: Unit,
        axes: usize,
    },
}

impl Area {
    /// Converts the area to the fewest pixels of `spacing` that add up to it. An area that is already in pixels is
    /// returned unchanged. For a plain number and a [`Unit`], call [`Spacing::area_in_pixels`].
    ///
    /// # Errors
    /// If the area has a unit, and the spacing is missing or has no unit. Also if a square unit meets a 3-D spacing, or
    /// a cubic unit a 2-D spacing.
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

    /// The area in square meters, reduced slightly to allow for rounding. It is `None` for an area in pixels and for a
    /// volume.
    pub(crate) fn in_square_meters(self) -> Option<f64> {
        let Extent::Scaled { amount, unit, axes: 2 } = self.0 else { return None };
        Some(amount * unit.meters().powi(2) * (1.0 - SLACK))
    }
}

/// An area in pixels.
impl From<u64> for Area {
    fn from(pixels: u64) -> Self {
        Self(Extent::Pixels(pixels))
    }
}

/// Reads a whole number of pixels, or an amount such as `500m2`, `2 km²`, `3 hectares`, `5 acres`, `40mm3` or `5cc`.
impl FromStr for Area {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        /// Units with names of their own: the names, and the size as a factor, a unit of length and a power.
        const NAMED: [(&[&str], f64, Unit, usize); 5] = [
            (&["ha", "hectare"], 1e4, Unit::Meter, 2),
            (&["ac", "acre"], 43_560.0, Unit::Foot, 2),
            (&["l", "liter"], 1e3, Unit::Centimeter, 3),
            (&["ml", "cc", "milliliter"], 1.0, Unit::Centimeter, 3),
            (&["ul", "µl", "μl", "microliter"], 1.0, Unit::Millimeter, 3),
        ];
        const POWERS: [(&str, usize); 4] = [("square", 2), ("sq", 2), ("cubic", 3), ("cu", 3)];
        let wanted = "give a whole number of pixels, or an area such as 500m2, 1ha or 2km2, or a volume such as 40mm3";
        let plain = text.trim().to_lowercase().replace('^', "").replace('²', "2").replace('³', "3");
        let (number, words) = split(&plain);
        let name = words.trim_end_matches('s').replace("litre", "liter");
        let scaled = |number: &str, times: f64, unit, axes| {
            Some(Extent::Scaled { amount: size(number)? * times, unit, axes })
        };
        let named = NAMED.iter().find(|own| own.0.contains(&&*name));
        let spelled =
            POWERS.iter().find_map(|&(word, axes)| Some((words.strip_prefix(word)?, axes)));
        let found = match (number.trim().parse(), named, spelled, plain.strip_suffix(['2', '3'])) {
            (Ok(pixels), ..) if words.is_empty() || is_pixels(words) => {
                Some(Extent::Pixels(pixels))
            }
            (_, Some(&(_, times, unit, axes)), ..) => scaled(number, times, unit, axes),
            (_, _, Some((unit, axes)), _) => scaled(number, 1.0, unit.parse()?, axes),
            (.., Some(rest)) => {
                let (number, unit) = with_unit(rest, wanted)?;
                unit.and_then(|unit| {
                    scaled(number, 1.0, unit, if plain.ends_with('2') { 2 } else { 3 })
                })
            }
            _ => None,
        };
        found.map(Self).ok_or_else(|| refusal(text, wanted))
    }
}

/// Parses up to three sizes separated by commas or `x`, as in `0.5,0.5,2um` or `1x1x4`. A single size stands for all
/// axes. A [`Unit`] at the end applies to every size that has no unit of its own.
impl FromStr for Spacing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wanted = "give 1 to 3 sizes above 0, with commas between them and any unit at the end";
        let (numbers, unit) = with_unit(text, wanted)?;
        let own = |part: &str| {
            let (number, own) = with_unit(part, wanted).ok()?;
            Some(size(number)? * Unit::ratio(own, unit)).filter(|_| own.is_none() || unit.is_some())
        };
        let parts = numbers.trim().trim_matches(['(', ')', '[', ']']).split([',', 'x', 'X', '×']);
        // If `x` separates the sizes, a comma would be a decimal comma.
        let is_mixed = numbers.contains(',') && numbers.contains(['x', 'X', '×']);
        let sizes = parts.map(own).collect::<Option<Vec<f64>>>();
        let sizes = sizes.filter(|sizes| sizes.len() <= 3 && !is_mixed);
        let spacing = sizes.and_then(|sizes| Self::new(sizes).ok());
        let wanted = format!("{wanted}; a decimal takes a point");
        Ok(spacing.ok_or_else(|| Error::syntax(text, 0, wanted))?.in_unit(unit))
    }
}

/// A warning that says how a length, an area or a spacing was read, if its point or comma means something else in many
/// countries.
pub(crate) fn other_reading(text: &str) -> Option<String> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(|c: char| !"0123456789.,".contains(c))?);
    let (whole, rest) = number.split_once(['.', ','])?;
    let is_area = text.parse::<Area>().is_ok();
    let may_be_thousands = (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && rest.len() == 3
        && (is_area || rest.ends_with("00"));
    match number.matches(['.', ',']).collect::<String>().as_str() {
        "." if may_be_thousands && (is_area || unit.parse::<Unit>().is_ok()) => Some(format!(
            "the point in {text} was read as a decimal one; if it marks thousands, write {whole}{rest}{unit}"
        )),
        "," if whole != rest && unit.parse::<Unit>().is_ok() => Some(format!(
            "{text} was read as pixels of {whole} by {rest}; if the comma is a decimal one, write {whole}.{rest}{unit}"
        )),
        _ => None,
    }
}

fn size(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|&size| size >= 0.0)
}

fn is_pixels(word: &str) -> bool {
    ["px", "pixel", "vox", "voxel"].contains(&word.to_lowercase().trim_end_matches('s'))
}

/// The syntax error for `text`. A comma may be a decimal comma or mark thousands, so neither is guessed.
fn refusal(text: &str, wanted: &str) -> Error {
    let of_comma = "a comma may be decimal or mark thousands; write a decimal point, and nothing between thousands";
    Error::syntax(text, 0, if text.contains(',') { of_comma } else { wanted })
}

/// What comes before the words at the end, and those words.
fn split(text: &str) -> (&str, &str) {
    let number =
        text.trim_end_matches(|letter: char| letter.is_alphabetic() || letter.is_whitespace());
    (number, text[number.len()..].trim())
}

/// Splits off the words at the end, which name a unit. `wanted` is the complaint if there is nothing else.
fn with_unit<'t>(text: &'t str, wanted: &str) -> Result<(&'t str, Option<Unit>)> {
    match split(text) {
        ("", _) => Err(Error::syntax(text, 0, wanted)),
        (number, "") => Ok((number, None)),
        (number, unit) => Ok((number, Some(unit.parse()?))),
    }
}
