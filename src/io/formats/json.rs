//! Reading a JSON file whole.

use std::io::Read;

use serde_json::Value;

use super::stream::{Input, remaining};
use super::text;
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::limits::{Limits, probe, zeroed};

/// What a parsed file takes for each byte of a list of one-digit numbers, the usual worst case.
const BYTES_PER_BYTE: u64 = 16;

pub(super) fn read(input: &mut Input<'_>, limits: Limits) -> Result<Value> {
    let len = remaining(input)?;
    limits.check(Limit::DecoderBytes, len.saturating_mul(BYTES_PER_BYTE))?;
    probe(len.saturating_mul(BYTES_PER_BYTE))?;
    let mut bytes = zeroed(len)?;
    input.read_exact(&mut bytes)?;
    serde_json::from_str(&text::decode(&bytes)).map_err(|error| match error.is_eof() {
        true => Error::truncated(),
        false => Error::new(
            ErrorKind::Syntax { line: error.line(), column: error.column() },
            format!("this is not valid JSON: {error}; mend it there, or write it again"),
        ),
    })
}
