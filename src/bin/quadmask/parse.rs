//! Values as people type them after an option.

use std::str::FromStr;

use quadmask::{Limit, Limits};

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
    let parts = text.trim().trim_matches(['(', ')']).split(',');
    let numbers: Option<Vec<i64>> = parts.map(|part| part.trim().parse().ok()).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("give {N} whole numbers with commas between them"))
}
