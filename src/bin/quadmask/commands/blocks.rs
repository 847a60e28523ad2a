//! `quadmask blocks`.

use quadmask::Color;
use quadmask::dataset::{Column, Table};

use crate::error::{Failure, Result};
use crate::files::Opener;
use crate::input::Input;
use crate::parse::{NEIGHBORS, adjacency, reading_for};
use crate::reading::Global;
use crate::report::{AXES, Report};
use crate::tables::{cells, counts, plain_keys};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Split the leaves until neighbors differ in size by at most a factor of two
    ///
    /// N counts a pixel's neighbors: 4 or 8 in an image, and 6, 18 or 26 in a volume
    #[arg(long, value_name = "N", value_parser = NEIGHBORS, hide_possible_values = true)]
    balance: Option<String>,
    /// List the blocks of the stored values, each with its value
    #[arg(long)]
    keep_values: bool,
    /// Print only the table, as CSV
    #[arg(long)]
    csv: bool,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        if self.csv && global.json {
            return Err(Failure::usage("give --csv or --json, not both"));
        }
        let balance = self.balance.as_deref();
        let dataset = self
            .input
            .read(Opener { adjust: reading_for(balance), ..global.opener(self.keep_values) })?;
        let (table, axes) =
            (dataset.blocks(adjacency("--balance", balance, &dataset)?)?, dataset.size().len());
        let numbers = [&AXES[..axes], &["size"]].concat();
        if global.json && self.keep_values {
            let keys = plain_keys(&table);
            return Ok(Report::default().rows("blocks", table, keys));
        }
        if global.json {
            return Ok(Report::default().streamed("blocks", move |out| {
                out.write_all(b"[")?;
                for row in 0..table.len() {
                    out.write_all(if row > 0 { b",{" } else { b"{" })?;
                    numbers.iter().try_for_each(|name| {
                        write!(out, r#""{name}":{},"#, counts(&table, name)[row])
                    })?;
                    write!(out, r#""color":"{}"}}"#, color(&table, row))?;
                }
                out.write_all(b"]")
            }));
        }
        let heading = [&numbers[..], &[if self.keep_values { "value" } else { "color" }]].concat();
        let rows = (0..table.len()).map(|row| {
            let mut own = cells(&table, &heading, row, None);
            own.extend((!self.keep_values).then(|| color(&table, row).to_string()));
            own
        });
        Ok(if self.csv {
            Report::csv(&heading, rows)
        } else {
            Report::default().line("blocks", table.len()).table(&heading, rows)
        })
    }
}

fn color(blocks: &Table, row: usize) -> Color {
    let is_black =
        matches!(blocks.get("value"), Some(Column::Values(all)) if all.get(row) == Some(1.into()));
    if is_black { Color::Black } else { Color::White }
}
