//! `quadmask values`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};

use quadmask::io::Labels;
use quadmask::valued::{Adjacency, Census, ValueTree};
use serde_json::json;

use crate::error::{Result, Usage};
use crate::input::Input;
use crate::reading::Global;
use crate::report::Report;

/// The most values in the table for people.
const SHOWN: usize = 50;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Read a TIFF's pages as the slices of a volume
    #[arg(long)]
    stack: bool,
    /// A pixel's neighbors: 4 or 8 in an image, 6, 18 or 26 in a volume [default: 8 or 26]
    #[arg(long, value_name = "N", value_parser = ["4", "8", "6", "18", "26"], hide_possible_values = true)]
    connectivity: Option<String>,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let labels = self
            .input
            .labels(global, |options| if self.stack { options.stack() } else { options })?;
        let adjacency = match (self.connectivity.as_deref(), labels.image()) {
            (Some("4"), Some(_)) | (Some("6"), None) => Adjacency::Face,
            (Some("18"), None) => Adjacency::Edge,
            (Some("8"), Some(_)) | (Some("26"), None) | (None, _) => Adjacency::Vertex,
            (_, Some(_)) => {
                return Err(Usage(
                    "an image has --connectivity 4 or 8; --stack reads pages as a volume"
                        .to_owned(),
                )
                .into());
            }
            (_, None) => {
                return Err(Usage("a volume has --connectivity 6, 18 or 26".to_owned()).into());
            }
        };
        let census = labels.census(adjacency)?;
        let gaps = census.iter().last().filter(|&(number, ..)| labels.value(number).is_none());
        let report =
            labels.image().map(heading).or(labels.volume().map(heading)).unwrap_or_default();
        let report = report.number("nodata_pixels", gaps.map_or(0, |(_, area, _)| area));
        let count = census.iter().count() - usize::from(gaps.is_some());
        Ok(match global.json {
            true => report.streamed("values", move |out| write_json(&labels, &census, out)),
            false => table(report, &labels, census.iter().take(count), count),
        })
    }
}

fn heading<const D: usize>(tree: &ValueTree<u32, D>) -> Report {
    Report::default()
        .line("size", tree.size().map(|side| side.to_string()).join("×"))
        .key("size", tree.size().to_vec())
        .number("leaves", tree.leaf_count())
}

/// Each of the `count` rows is a number, its area and its components.
fn table(
    mut report: Report,
    labels: &Labels,
    rows: impl Iterator<Item = (u32, u64, u64)>,
    count: usize,
) -> Report {
    let mut shown = BinaryHeap::new();
    for (number, area, components) in rows {
        let row = (Reverse(area), number, components);
        if shown.len() < SHOWN {
            shown.push(row);
        } else if let Some(mut least) = shown.peek_mut().filter(|least| row < **least) {
            *least = row;
        }
    }
    let mut shown = shown.into_sorted_vec();
    match count > SHOWN {
        true => {
            report = report.line(
                "values",
                format!("{count}; the {SHOWN} largest follow, and --json lists all"),
            )
        }
        false => shown.sort_by_key(|&(_, number, _)| number),
    }
    let rows = shown.iter().filter_map(|&(Reverse(area), number, components)| {
        Some([labels.value(number)?.to_string(), area.to_string(), components.to_string()])
    });
    report.table(["value", "area", "components"], rows)
}

/// There may be millions of values, so no object is built for one.
fn write_json(labels: &Labels, census: &Census, out: &mut dyn Write) -> io::Result<()> {
    let pixel_area = labels.image().and_then(|image| image.georeference()?.pixel_area());
    let rows = census
        .iter()
        .filter_map(|(number, area, parts)| Some((labels.value(number)?, area, parts)));
    out.write_all(b"[")?;
    for (i, (value, area, components)) in rows.enumerate() {
        // Colors, NaN and the infinities have no JSON number.
        let (comma, quote) =
            (if i > 0 { "," } else { "" }, if value.to_f64().is_finite() { "" } else { "\"" });
        write!(
            out,
            r#"{comma}{{"value":{quote}{value}{quote},"area":{area},"components":{components}"#
        )?;
        if let Some(pixel) = pixel_area {
            write!(out, r#","map_area":{}"#, json!(pixel * area as f64))?;
        }
        out.write_all(b"}")?;
    }
    out.write_all(b"]")
}
