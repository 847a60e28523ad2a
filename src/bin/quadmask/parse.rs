//! Values as people type them after an option.

use std::ffi::OsString;
use std::str::FromStr;

use quadmask::io::{Notice, Options};
use quadmask::valued::Adjacency;
use quadmask::{Connectivity, Dataset, Limit, Limits};

use crate::error::{Failure, complain};
use crate::number::signed;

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

pub fn by_library<T: FromStr<Err = quadmask::Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: quadmask::Error| error.problem())
}

/// Parses a length, an area or a spacing, and prints a notice if the text has a second likely reading.
pub fn measure<T: FromStr<Err = quadmask::Error>>(text: &str) -> Result<T, String> {
    let found = by_library(text)?;
    Notice::of_amount(text).into_iter().for_each(|notice| complain(format!("notice: {notice}")));
    Ok(found)
}

pub fn numbers<const N: usize>(text: &str) -> Result<[i64; N], String> {
    list(text)
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("give {N} whole numbers with commas between them"))
}

pub fn real(text: &str) -> Result<f64, &'static str> {
    signed(text).filter(|real: &f64| real.is_finite()).ok_or("give a number, with no unit")
}

/// Puts a space before numbers like `-.5` and `-5e-1`, which clap would take for options. Every parser trims it.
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

pub fn list<T: FromStr>(text: &str) -> Option<Vec<T>> {
    text.trim().trim_matches(['(', ')']).split(',').map(signed).collect()
}

pub const NEIGHBORS: [&str; 5] = ["4", "8", "6", "18", "26"];

pub fn connectivity(text: &str) -> Result<Connectivity, &'static str> {
    match text.trim() {
        "4" => Ok(Connectivity::Four),
        "8" => Ok(Connectivity::Eight),
        _ => Err("give 4 or 8"),
    }
}

/// The adjacency that an option names by a pixel's number of neighbors.
pub fn adjacency(
    flag: &str,
    neighbors: Option<&str>,
    dataset: &Dataset,
) -> Result<Option<Adjacency>, Failure> {
    let found = neighbors.map(|count| dataset.adjacency(count.parse().unwrap_or(0)));
    found.transpose().map_err(|error| Failure::usage(Failure::of(flag, error)))
}

/// How a connectivity option changes the options of reading: 6, 18 or 26 neighbors ask for a volume.
pub fn reading_for(neighbors: Option<&str>) -> fn(Options) -> Options {
    if matches!(neighbors, Some("6" | "18" | "26")) {
        Options::keep_axes
    } else {
        |options| options
    }
}
