//! `quadmask contacts`.

use crate::csv::{self, Csv};
use crate::error::Result;
use crate::files::{name, tell};
use crate::input::Input;
use crate::reading::Global;
use crate::report::Report;
use crate::tables::{SHOWN, cells, counts, plain_keys, shown};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Changes nothing, since the values are always kept
    #[arg(long, hide = true)]
    keep_values: bool,
    #[command(flatten)]
    csv: Csv,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let is_csv = self.csv.is_wanted(global)?;
        let dataset = self.input.read(global.opener(true))?;
        let table = dataset.contacts()?;
        tell(name(&self.input.path), table.notices());
        if is_csv {
            return Ok(csv::whole(&table));
        }
        let report = Report::default().size(&dataset.size()).spacing(dataset.own_spacing(), None);
        if global.json {
            let keys = plain_keys(&table);
            return Ok(report.rows("contacts", table, keys));
        }
        let (heading, areas) =
            (Vec::from_iter(table.columns().map(|(name, _)| name)), counts(&table, "area"));
        let rows = shown(table.len(), |row| areas[row])
            .into_iter()
            .map(|row| cells(&table, &heading, row, Some(2)));
        let more = if table.len() > SHOWN {
            format!("; the {SHOWN} largest follow, and --csv lists all")
        } else {
            String::new()
        };
        Ok(report.line("contacts", format!("{}{more}", table.len())).table(&heading, rows))
    }
}
