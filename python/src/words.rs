//! The library's small types, and the words and numbers that Python has for them.

use std::str::FromStr;

use pyo3::prelude::*;
use quadmask::geo::{Coordinates, Spacing};
use quadmask::io::Value;
use quadmask::valued::Adjacency;
use quadmask::{Color, Connectivity, Direction};

use crate::work::{invalid, raised};

pub fn parsed<T: FromStr<Err = quadmask::Error>>(text: &str) -> PyResult<T> {
    // A line and a column help only in a file.
    text.parse().map_err(|error: quadmask::Error| {
        let message = error.to_string();
        invalid(format!(
            "{text:?}: {}",
            message.split_once(": ").map_or(&*message, |(_, problem)| problem)
        ))
    })
}

/// The choice that a word names.
pub fn chosen<T: Copy>(word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|choice| choice.1).ok_or_else(|| {
        invalid(format!(
            "{word:?} is none of {:?}; give one of those",
            Vec::from_iter(choices.iter().map(|choice| choice.0))
        ))
    })
}

pub fn coordinates(word: &str) -> PyResult<Coordinates> {
    chosen(
        word,
        &[
            ("pixels", Coordinates::Pixels),
            ("map", Coordinates::Map),
            ("lonlat", Coordinates::LonLat),
        ],
    )
}

pub fn direction(word: &str) -> PyResult<Direction> {
    const NAMES: [&str; 8] = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
    chosen(word, &std::array::from_fn::<_, 8, _>(|i| (NAMES[i], Direction::ALL[i])))
}

/// The adjacency that a pixel's number of neighbors names, in so many axes.
pub fn adjacency(neighbors: i64, axes: usize) -> PyResult<Adjacency> {
    match neighbors {
        _ if axes == 2 => connectivity(neighbors).map(Adjacency::from),
        6 => Ok(Adjacency::Face),
        18 => Ok(Adjacency::Edge),
        26 => Ok(Adjacency::Vertex),
        _ => Err(invalid(format!("a voxel cannot have {neighbors} neighbors; give 6, 18 or 26"))),
    }
}

pub fn connectivity(neighbors: i64) -> PyResult<Connectivity> {
    match neighbors {
        4 => Ok(Connectivity::Four),
        8 => Ok(Connectivity::Eight),
        _ => Err(invalid(format!("a pixel cannot have {neighbors} neighbors; give 4 or 8"))),
    }
}

/// A stored value as Python has it. A color is 0xRRGGBB.
#[derive(IntoPyObject)]
pub enum Number {
    Signed(i64),
    Unsigned(u64),
    Real(f64),
}

impl From<Value> for Number {
    fn from(value: Value) -> Self {
        // Only its text has every digit of a large whole number.
        let text = value.to_string();
        let unsigned =
            text.strip_prefix('#').map_or_else(|| text.parse(), |rgb| u64::from_str_radix(rgb, 16));
        let whole = unsigned.map(Self::Unsigned).or_else(|_| text.parse().map(Self::Signed));
        whole.unwrap_or(Self::Real(value.to_f64()))
    }
}

pub fn color(is_black: bool) -> Color {
    if is_black { Color::Black } else { Color::White }
}

/// Sizes with x first, and a unit.
pub type Sizes = (Vec<f64>, Option<String>);

pub fn spacing((sizes, unit): Sizes) -> PyResult<Spacing> {
    let unit = unit.as_deref().map(parsed).transpose()?;
    Ok(unit.into_iter().fold(Spacing::new(sizes).map_err(raised)?, Spacing::with_unit))
}

/// The first `D` of three numbers. Python fills up those of an image.
pub fn axes<T: Copy, const D: usize>(numbers: [T; 3]) -> [T; D] {
    std::array::from_fn(|axis| numbers[axis])
}
