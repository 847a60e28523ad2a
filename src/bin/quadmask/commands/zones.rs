//! `quadmask values --zones`.

use std::io::{self, Write};
use std::path::Path;

use quadmask::Dataset;
use quadmask::dataset::Table;
use serde_json::Value;

use crate::error::Result;
use crate::files::{name, tell};
use crate::reading::Global;
use crate::report::Report;
use crate::tables::{Key, Template, cell, cells, counts, square_kilometers};

pub fn report(dataset: &Dataset, path: &Path, global: &Global) -> Result<Report> {
    let table = dataset.zones_in_file(path)?;
    tell(name(path), table.notices());
    let report = Report::default().size(&dataset.size());
    if global.json {
        return Ok(report.streamed("zones", move |out| write_json(&table, out)));
    }
    let has_ground = table.get("ground_area").is_some() && !table.is_empty();
    let rows = counts(&table, "zone").iter().enumerate().map(|(row, zone)| {
        let own = cells(&table, &["value", "area"], row, None);
        Vec::from_iter(
            [(zone + 1).to_string()].into_iter().chain(own).chain(square_kilometers(&table, row)),
        )
    });
    let count = table.part("zones").map_or(0, Table::len);
    Ok(report
        .line("zones", format!("{count}, numbered from 1; --json gives their properties"))
        .table(&["zone", "value", "area", "km2"][..3 + usize::from(has_ground)], rows))
}

/// Each zone is an object, which holds its own rows of the table.
fn write_json(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let template =
        Template::new(table, &["value", "area", "map_area", "ground_area"].map(Key::Plain));
    let zones = table.part("zones").unwrap_or(table);
    let first_row = |zone: usize| counts(table, "zone").partition_point(|&own| own < zone as u64);
    out.write_all(b"[")?;
    for (zone, nodata) in counts(zones, "nodata_pixels").iter().enumerate() {
        let text = cell(zones, "properties", zone, None).unwrap_or_default();
        let (comma, properties) =
            (if zone > 0 { "," } else { "" }, text.parse::<Value>().unwrap_or_default());
        write!(out, r#"{comma}{{"properties":{properties},"nodata_pixels":{nodata},"values":"#)?;
        template.write(first_row(zone)..first_row(zone + 1), out)?;
        out.write_all(b"}")?;
    }
    out.write_all(b"]")
}
