//! One number as people type it, in an option or in a file of queries.

use std::str::FromStr;

/// A number, whose sign may be the minus or the dash of a word processor.
pub fn signed<T: FromStr>(text: &str) -> Option<T> {
    text.trim().replace(['\u{2212}', '\u{2013}'], "-").parse().ok()
}
