//! The library's tables, as text and as JSON.

use std::io::{self, Write};

use quadmask::dataset::{Column, Table};

/// The most rows of values in a table of the text output.
pub const SHOWN: usize = 50;

/// A key of each row's JSON object. It is left out if the table has none of its columns.
#[derive(Clone, Copy)]
pub enum Key {
    /// The column of this name.
    Plain(&'static str),
    /// The column of this name, or null if there is no such column.
    OrNull(&'static str),
    /// Several columns as a list, as an object, or as a list of lists of three.
    List(&'static str, &'static [&'static str]),
    Object(&'static str, &'static [&'static str]),
    Triples(&'static str, &'static [&'static str]),
}

/// A row's JSON object: each column with the text that comes before it, and then the text that ends the row.
pub struct Template<'t>(Vec<(String, &'t Column)>, String);

impl<'t> Template<'t> {
    pub fn new(table: &'t Table, keys: &[Key]) -> Self {
        let (mut cells, mut text) = (Vec::new(), "{".to_owned());
        for key in keys {
            let (name, names, [open, close]) = match key {
                Key::Plain(name) | Key::OrNull(name) => {
                    (name, std::slice::from_ref(name), ["", ""])
                }
                Key::List(name, names) => (name, *names, ["[", "]"]),
                Key::Object(name, names) => (name, *names, ["{", "}"]),
                Key::Triples(name, names) => (name, *names, ["[[", "]]"]),
            };
            let columns =
                Vec::from_iter(names.iter().filter_map(|own| Some((own, table.get(own)?))));
            let comma = if cells.is_empty() { "" } else { "," };
            if columns.is_empty() {
                text.extend(
                    matches!(key, Key::OrNull(_)).then(|| format!("{comma}\"{name}\":null")),
                );
                continue;
            }
            text += &format!("{comma}\"{name}\":{open}");
            for (place, (own, column)) in columns.into_iter().enumerate() {
                text += match key {
                    _ if place == 0 => "",
                    Key::Triples(..) if place % 3 == 0 => "],[",
                    _ => ",",
                };
                text.extend(matches!(key, Key::Object(..)).then(|| format!("\"{own}\":")));
                cells.push((std::mem::take(&mut text), column));
            }
            text += close;
        }
        Self(cells, text + "}")
    }

    /// Writes some rows as a list. There may be millions, so no object is built for one.
    pub fn write(&self, rows: std::ops::Range<usize>, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"[")?;
        for row in rows.clone() {
            out.write_all(if row > rows.start { b"," } else { b"" })?;
            for (before, column) in &self.0 {
                out.write_all(before.as_bytes())?;
                write_cell(column, row, out)?;
            }
            out.write_all(self.1.as_bytes())?;
        }
        out.write_all(b"]")
    }
}

/// A key for each column, under its own name.
pub fn plain_keys(table: &Table) -> Vec<Key> {
    table.columns().map(|(name, _)| Key::Plain(name)).collect()
}

fn write_cell(column: &Column, row: usize, out: &mut dyn Write) -> io::Result<()> {
    match column {
        Column::Counts(items) => write!(out, "{}", items[row]),
        Column::Reals(items) => Ok(serde_json::to_writer(out, &items[row])?),
        Column::Texts(items) => Ok(serde_json::to_writer(out, &items[row])?),
        Column::Values(items) => match items.get(row) {
            Some(value) if value.to_f64().is_finite() => write!(out, "{value}"),
            // Colors, NaN and the infinities have no JSON number.
            Some(value) => write!(out, "\"{value}\""),
            None => out.write_all(b"null"),
        },
        _ => out.write_all(b"null"),
    }
}

/// A cell as text, rounded to `decimals` if that is given. A missing column gives `None`.
pub fn cell(table: &Table, name: &str, row: usize, decimals: Option<usize>) -> Option<String> {
    Some(match (table.get(name)?, decimals) {
        (Column::Counts(items), _) => items[row].to_string(),
        (Column::Reals(items), Some(decimals)) => format!("{:.decimals$}", items[row]),
        (Column::Reals(items), None) => items[row].to_string(),
        (Column::Texts(items), _) => items[row].clone(),
        (Column::Values(items), _) => {
            items.get(row).map_or("nodata".to_owned(), |value| value.to_string())
        }
        _ => return None,
    })
}

/// A row's cells in the named columns that the table has.
pub fn cells(table: &Table, names: &[&str], row: usize, decimals: Option<usize>) -> Vec<String> {
    names.iter().filter_map(|name| cell(table, name, row, decimals)).collect()
}

/// A column of whole numbers, which is empty if it is not there.
pub fn counts<'t>(table: &'t Table, name: &str) -> &'t [u64] {
    if let Some(Column::Counts(items)) = table.get(name) { items } else { &[] }
}

/// A measure, unless it is not there or not defined.
pub fn real(table: &Table, name: &str, row: usize) -> Option<f64> {
    let Column::Reals(items) = table.get(name)? else { return None };
    Some(items[row]).filter(|real| !real.is_nan())
}

/// A row's area on the ground in square kilometers, to the nearest square meter.
pub fn square_kilometers(table: &Table, row: usize) -> Option<String> {
    real(table, "ground_area", row).map(|area| format!("{:.6}", area / 1e6))
}

/// The rows that the text output shows: all rows of a short table, and otherwise those of the greatest `size`.
pub fn shown(len: usize, size: impl Fn(usize) -> u64) -> Vec<usize> {
    let (mut rows, rank) =
        (Vec::from_iter(0..len), |&row: &usize| (std::cmp::Reverse(size(row)), row));
    if len > SHOWN {
        rows.select_nth_unstable_by_key(SHOWN, rank);
        rows.truncate(SHOWN);
        rows.sort_by_key(rank);
    }
    rows
}
