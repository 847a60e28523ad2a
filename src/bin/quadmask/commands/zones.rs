//! `quadmask values --zones`.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use quadmask::Dataset;
use quadmask::dataset::Table;
use serde_json::{Map, Value};

use crate::csv;
use crate::error::{Result, printable};
use crate::files::{name, tell};
use crate::reading::Global;
use crate::report::Report;
use crate::tables::{Key, Template, cell, cells, counts, square_kilometers};

const MEASURES: [&str; 5] = ["value", "area", "map_area", "ground_area", "scaled_area"];

pub fn report(dataset: &Dataset, path: &Path, global: &Global, is_csv: bool) -> Result<Report> {
    let table = dataset.zones_in_file(path, &global.of_second_file())?;
    tell(name(path), table.notices());
    let report = Report::default().size(&dataset.size());
    Ok(match (global.json, is_csv) {
        (true, _) => report.streamed("zones", move |out| write_json(&table, out)),
        (_, true) => as_csv(&table),
        _ => as_text(&table, report),
    })
}

struct Zone {
    /// A feature's number from 1, or a label map's value.
    name: String,
    properties: Value,
    nodata: u64,
    /// Its rows of the table.
    rows: Range<usize>,
}

impl Zone {
    /// The index of each of the zone's rows, or a single `None` if it has no rows.
    fn rows_or_none(&self) -> impl Iterator<Item = Option<usize>> + Clone + use<> {
        self.rows.clone().map(Some).chain(self.rows.is_empty().then_some(None))
    }
}

fn zones(table: &Table) -> impl Iterator<Item = Zone> + Clone {
    let part = table.part("zones").unwrap_or(table);
    (0..part.len()).scan(0, move |end, index| {
        let (start, text) = (*end, |name| cell(part, name, index, None));
        *end += counts(part, "values")[index] as usize;
        let (name, properties) = match text("properties") {
            Some(json) => ((index + 1).to_string(), json.parse().unwrap_or_default()),
            None => (
                text("zone")?,
                text("name").map_or(Value::Null, |name| Value::from_iter([("name", name)])),
            ),
        };
        Some(Zone {
            name,
            properties,
            nodata: counts(part, "nodata_pixels")[index],
            rows: start..*end,
        })
    })
}

fn as_text(table: &Table, report: Report) -> Report {
    let has_ground = table.get("ground_area").is_some();
    let rows = zones(table).flat_map(|zone| {
        zone.rows_or_none().enumerate().map(move |(place, row)| {
            let mut all = vec![zone.name.clone()];
            match row {
                Some(row) => all.extend(
                    cells(table, &["value", "area"], row, None)
                        .into_iter()
                        .chain(square_kilometers(table, row)),
                ),
                None => all.extend(
                    ["none", "0", "0"]
                        .map(String::from)
                        .into_iter()
                        .take(2 + usize::from(has_ground)),
                ),
            }
            // What concerns the whole zone stands in its first row.
            if place == 0 {
                all.push(zone.nodata.to_string());
                all.extend((!zone.properties.is_null()).then(|| printable(&zone.properties)));
            }
            all
        })
    });
    let has_properties = zones(table).any(|zone| !zone.properties.is_null());
    let heading =
        ["zone", "value", "area"].into_iter().chain(has_ground.then_some("km2")).chain(["nodata"]);
    report
        .line("zones", zones(table).count())
        .table(Vec::from_iter(heading.chain(has_properties.then_some("properties"))), rows)
}

/// The table as CSV, with a column for each property. An empty zone gets one row, with no value.
fn as_csv(table: &Table) -> Report {
    let mut keys = Map::new();
    for zone in zones(table) {
        keys.extend(
            zone.properties
                .as_object()
                .into_iter()
                .flatten()
                .map(|(key, _)| (key.clone(), Value::Null)),
        );
    }
    let measures = Vec::from_iter(MEASURES.into_iter().filter(|name| table.get(name).is_some()));
    let own = [&["zone"], &measures[..], &["nodata_pixels"]].concat();
    let headings = Vec::from_iter(keys.keys().map(|key| match own.contains(&&**key) {
        true => format!("properties.{key}"),
        false => csv::text(key),
    }));
    let rows = zones(table).flat_map(|zone| {
        let properties = Vec::from_iter(keys.keys().map(|key| match &zone.properties[key] {
            Value::Null => String::new(),
            Value::String(text) => csv::text(text),
            Value::Number(number) => number.to_string(),
            other => csv::text(&other.to_string()),
        }));
        let measures = &measures;
        zone.rows_or_none().map(move |row| {
            let empty = || {
                measures
                    .iter()
                    .map(|&name| if name == "value" { "" } else { "0" }.to_owned())
                    .collect()
            };
            let measured = row.map_or_else(empty, |row| csv::row_of(table, measures, row));
            [vec![zone.name.clone()], measured, vec![zone.nodata.to_string()], properties.clone()]
                .concat()
        })
    });
    Report::csv(
        Vec::from_iter(own.iter().copied().chain(headings.iter().map(String::as_str))),
        rows,
    )
}

/// Writes each zone as a JSON object that holds its rows. A zone from a label map also has its label, as `zone`.
fn write_json(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let template = Template::new(table, &MEASURES.map(Key::Plain));
    let is_valued = table.part("zones").is_some_and(|part| part.get("properties").is_none());
    out.write_all(b"[")?;
    for (place, Zone { name, properties, nodata, rows }) in zones(table).enumerate() {
        out.write_all(if place > 0 { b",{" } else { b"{" })?;
        if is_valued {
            // Colors, NaN and the infinities have no JSON number.
            write!(out, r#""zone":{},"#, name.parse::<Value>().unwrap_or(name.into()))?;
        }
        write!(out, r#""properties":{properties},"nodata_pixels":{nodata},"values":"#)?;
        template.write(rows, out)?;
        out.write_all(b"}")?;
    }
    out.write_all(b"]")
}
