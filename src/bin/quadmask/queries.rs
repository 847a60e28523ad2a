//! A file of path queries, as people and spreadsheets write it.

use std::io;
use std::path::Path;

use crate::error::Result;
use crate::files::name;

/// Shared as source, since decoding text is no part of the library's API.
#[path = "../../io/formats/text.rs"]
mod text;

/// Each query with the number of its line.
pub fn read(path: &Path) -> Result<Vec<(usize, [i64; 4])>> {
    let bytes = if path == "-" {
        io::read_to_string(io::stdin()).map(String::into_bytes)
    } else {
        std::fs::read(path)
    };
    let bytes = bytes.map_err(|error| format!("{}: {error}", name(path)))?;
    parse(&text::decode(&bytes)).map_err(|fault| format!("{}: {fault}", name(path)).into())
}

fn parse(text: &str) -> std::result::Result<Vec<(usize, [i64; 4])>, String> {
    let (text, mut queries) = (text.replace("\r\n", "\n"), Vec::new());
    let (mut heading, mut columns) = (None, [0, 1, 2, 3]);
    for (line, number) in text.split(['\n', '\r']).zip(1..) {
        let fields = fields(line.split('#').next().unwrap_or(line));

        let fault = || {
            format!(
                "line {number} is {:?}; give four whole numbers, X0 Y0 X1 Y1",
                line.trim().chars().take(60).collect::<String>()
            )
        };
        match columns.map(|column| whole(fields.get(column)?)) {
            [Some(x0), Some(y0), Some(x1), Some(y1)] => queries.push((number, [x0, y0, x1, y1])),
            _ if fields.iter().all(|field| field.is_empty()) => {}
            // Words above the first query are a title or the columns' names.
            _ if queries.is_empty()
                && !fields
                    .iter()
                    .take(4)
                    .any(|field| field.starts_with(|c: char| c.is_ascii_digit())) =>
            {
                columns = named_columns(&fields).unwrap_or(columns);
                heading.get_or_insert_with(fault);
            }
            _ => return Err(fault()),
        }
    }
    heading.filter(|_| queries.is_empty()).map_or(Ok(queries), Err)
}

/// A line's fields. A comma separates them only if nothing else does, since it may be decimal.
fn fields(line: &str) -> Vec<&str> {
    // A separator is the right one if it gives four fields, with no other within the first three.
    let splits_well = |&separator: &char| {
        let is_bare = |field: &str| !field.trim().contains([';', '|', '\t', ' ']);
        line.split(separator).nth(3).is_some() && line.split(separator).take(3).all(is_bare)
    };
    let fields: Vec<&str> = match [';', '|', ','].into_iter().find(splits_well) {
        Some(separator) => line.split(separator).collect(),
        None => line.split_whitespace().map(|field| field.trim_end_matches(',')).collect(),
    };
    fields
        .into_iter()
        .map(|field| {
            field.trim_matches(|c: char| c.is_whitespace() || "\"'()\u{feff}\u{1a}".contains(c))
        })
        .collect()
}

fn whole(field: &str) -> Option<i64> {
    let real = field.parse::<f64>().ok().filter(|real| real.fract() == 0.0);
    real.map(|real| real as i64)
}

/// The places of the four columns, if a heading names them all.
fn named_columns(names: &[&str]) -> Option<[usize; 4]> {
    let place = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    Some([place("x0")?, place("y0")?, place("x1")?, place("y1")?])
}
