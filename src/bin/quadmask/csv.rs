//! Tables as CSV, for spreadsheets.

use quadmask::dataset::{Column, Table};

use crate::error::{Failure, Result};
use crate::reading::Global;
use crate::report::Report;
use crate::tables::cell;

#[derive(clap::Args)]
pub struct Csv {
    /// Print the whole table as CSV, for a spreadsheet
    #[arg(long)]
    csv: bool,
}

impl Csv {
    pub fn is_wanted(&self, global: &Global) -> Result<bool> {
        if self.csv && global.json {
            return Err(Failure::usage("give --csv or --json, not both"));
        }
        Ok(self.csv)
    }
}

/// All the columns of a table.
pub fn whole(table: &Table) -> Report {
    let names = Vec::from_iter(table.columns().map(|(name, _)| name));
    Report::csv(&names, (0..table.len()).map(|row| row_of(table, &names, row)))
}

/// A row's cells in the named columns that the table has. An undefined measure gives an empty cell.
pub fn row_of(table: &Table, names: &[&str], row: usize) -> Vec<String> {
    let own = |name: &&str| match table.get(name)? {
        Column::Texts(items) => Some(text(&items[row])),
        Column::Reals(items) if items[row].is_nan() => Some(String::new()),
        _ => cell(table, name, row, None),
    };
    names.iter().filter_map(own).collect()
}

/// A cell for a user's text. Text that a spreadsheet would take for a formula gets a leading apostrophe.
pub fn text(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    // Some spreadsheets also start a cell after a semicolon or a tab.
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
