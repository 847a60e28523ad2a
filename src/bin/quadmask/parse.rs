//! Values as people type them after an option.

use std::ffi::OsString;
use std::str::FromStr;

use quadmask::geo::{Coordinates, Spacing, Unit};
use quadmask::valued::Adjacency;
use quadmask::{Connectivity, Limit, Limits};

use crate::error::Usage;

const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];

/// The library's default for a limit, as `amount` reads it.
pub fn default(limit: Limit) -> String {
    let value = Limits::default().get(limit);
    let unit = (value.trailing_zeros() as usize / 10).min(UNITS.len() - 1);
    format!("{}{}", value >> (10 * unit), UNITS[unit])
}

pub fn amount(text: &str) -> Result<u64, &'static str> {
    let text = text.replace(['_', ' '], "").to_ascii_uppercase();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = text[digits.len()..].trim_end_matches('B').trim_end_matches('I');
    let unit = UNITS.iter().position(|&name| name == unit);
    let value = digits
        .parse::<u64>()
        .ok()
        .zip(unit)
        .and_then(|(value, unit)| value.checked_mul(1 << (10 * unit)));
    value.ok_or("give a whole number, which may end in K, M, G or T")
}

/// What the library parses, with its complaint less the line and column.
pub fn by_library<T: FromStr<Err = quadmask::Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: quadmask::Error| {
        let message = error.to_string();
        message.split_once(": ").map_or(&*message, |(_, problem)| problem).to_owned()
    })
}

pub fn numbers<const N: usize>(text: &str) -> Result<[i64; N], String> {
    list(text)
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("give {N} whole numbers with commas between them"))
}

pub fn real(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|real: &f64| real.is_finite())
        .ok_or("give a number, with no unit")
}

/// clap takes `-.5` and `-5e-1` for options. Behind a blank they are values, and every parser trims that.
pub fn shielded(argument: OsString) -> OsString {
    let is_mistaken = |text: &&str| {
        text.strip_prefix('-')
            .is_some_and(|rest| rest.starts_with('.') || rest.contains(['-', '+']))
    };
    let number = argument
        .to_str()
        .filter(is_mistaken)
        .filter(|text| real(text.trim_end_matches(char::is_alphabetic)).is_ok());
    number.map(|text| format!(" {text}").into()).unwrap_or(argument)
}

pub fn reals<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let reals = list::<f64>(text).filter(|all| all.iter().all(|real| real.is_finite()));
    reals
        .and_then(|all| all.try_into().ok())
        .ok_or(format!("give {N} numbers with commas between them"))
}

pub fn coordinates(text: &str) -> Result<Coordinates, &'static str> {
    match &*text.trim().to_lowercase().replace(['-', '_'], "") {
        "pixels" | "pixel" => Ok(Coordinates::Pixels),
        "map" => Ok(Coordinates::Map),
        "lonlat" => Ok(Coordinates::LonLat),
        _ => Err("give pixels, map or lonlat"),
    }
}

pub fn list<T: FromStr>(text: &str) -> Option<Vec<T>> {
    text.trim().trim_matches(['(', ')']).split(',').map(|part| part.trim().parse().ok()).collect()
}

/// Splits off the letters at the end, which name a unit.
pub fn with_unit(text: &str) -> Result<(&str, Option<Unit>), String> {
    let number = text.trim_end().trim_end_matches(char::is_alphabetic);
    let unit = Some(text[number.len()..].trim()).filter(|unit| !unit.is_empty());
    Ok((number, unit.map(by_library).transpose()?))
}

pub fn spacing(text: &str) -> Result<Spacing, String> {
    let (numbers, unit) = with_unit(text)?;
    let sizes = list::<f64>(numbers).filter(|sizes| (2..=3).contains(&sizes.len()));
    let spacing = sizes.and_then(|sizes| Spacing::new(sizes).ok());
    let spacing = spacing
        .ok_or("give 2 or 3 sizes above 0, with commas between them and any unit at the end")?;
    Ok(unit.into_iter().fold(spacing, Spacing::with_unit))
}

pub const NEIGHBORS: [&str; 5] = ["4", "8", "6", "18", "26"];

pub fn connectivity(text: &str) -> Result<Connectivity, &'static str> {
    match text.trim() {
        "4" => Ok(Connectivity::Four),
        "8" => Ok(Connectivity::Eight),
        _ => Err("give 4 or 8"),
    }
}

/// An option that counts a pixel's neighbors, and its value. With none, all that touch count.
#[derive(Clone, Copy)]
pub struct Neighbors<'a>(pub &'static str, pub Option<&'a str>);

impl Neighbors<'_> {
    pub fn in_image(self) -> Result<Connectivity, Usage> {
        connectivity(self.1.unwrap_or("8")).map_err(|_| {
            Usage(format!("an image has {} 4 or 8; --stack reads pages as a volume", self.0))
        })
    }

    pub fn adjacency(self, is_volume: bool) -> Result<Adjacency, Usage> {
        match self.1 {
            _ if !is_volume => self.in_image().map(Adjacency::from),
            Some("6") => Ok(Adjacency::Face),
            Some("18") => Ok(Adjacency::Edge),
            Some("26") | None => Ok(Adjacency::Vertex),
            Some(_) => Err(Usage(format!("a volume has {} 6, 18 or 26", self.0))),
        }
    }
}
