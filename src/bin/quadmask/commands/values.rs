//! `quadmask values`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};
use std::path::PathBuf;

use quadmask::geo::Georeference;
use quadmask::io::Labels;
use quadmask::valued::{Census, ValueTree};
use serde_json::json;

use super::zones;
use crate::error::Result;
use crate::ground::{own_spacing, square_kilometers};
use crate::input::Input;
use crate::parse::{NEIGHBORS, Neighbors};
use crate::reading::Global;
use crate::report::{Report, SHOWN};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A pixel's neighbors: 4 or 8 in an image, 6, 18 or 26 in a volume [default: 8 or 26]
    #[arg(long, value_name = "N", value_parser = NEIGHBORS, hide_possible_values = true)]
    connectivity: Option<String>,
    /// List each value's area within each polygon of this GeoJSON file instead
    #[arg(long, value_name = "FILE", conflicts_with = "connectivity")]
    zones: Option<PathBuf>,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let labels = self.input.labels(global, |options| options)?;
        if let Some(path) = &self.zones {
            return zones::report(&labels, path, global);
        }
        let ground = labels.ground_areas().ok();
        let neighbors = Neighbors("--connectivity", self.connectivity.as_deref());
        let census = labels.census(neighbors.adjacency(labels.image().is_none())?)?;
        let gaps = census.iter().last().filter(|&(number, ..)| labels.value(number).is_none());
        let report = labels.image().map(|image| heading(image, image.georeference()));
        let report =
            report.or(labels.volume().map(|volume| heading(volume, None))).unwrap_or_default();
        let report = report.number("nodata_pixels", gaps.map_or(0, |(_, area, _)| area));
        let count = census.iter().count() - usize::from(gaps.is_some());
        Ok(match global.json {
            true => report.streamed("values", move |out| {
                write_json(&labels, &census, ground.as_deref(), out)
            }),
            false => table(report, (&labels, ground.as_deref()), census.iter().take(count), count),
        })
    }
}

fn heading<const D: usize>(tree: &ValueTree<u32, D>, place: Option<&Georeference>) -> Report {
    let spacing = own_spacing(tree.spacing(), place);
    Report::default().size(&tree.size()).number("leaves", tree.leaf_count()).spacing(spacing, None)
}

/// Each of the `count` rows is a number, its area and its components.
fn table(
    report: Report,
    (labels, ground): (&Labels, Option<&[f64]>),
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
    if count <= SHOWN {
        shown.sort_by_key(|&(_, number, _)| number);
    }
    let rows = shown.iter().filter_map(|&(Reverse(area), number, components)| {
        let row = [labels.value(number)?.to_string(), area.to_string(), components.to_string()];
        Some(Vec::from_iter(
            row.into_iter().chain(ground.map(|all| square_kilometers(all[number as usize]))),
        ))
    });
    let heading = ["value", "area", "components", "km2"];
    report.count_of_values(count).table(&heading[..3 + usize::from(ground.is_some())], rows)
}

/// There may be millions of values, so no object is built for one.
fn write_json(
    labels: &Labels,
    census: &Census,
    ground: Option<&[f64]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let pixel_area = labels.image().and_then(|image| image.georeference()?.pixel_area());
    let rows = census
        .iter()
        .filter_map(|(number, area, parts)| Some((number, labels.value(number)?, area, parts)));
    out.write_all(b"[")?;
    for (i, (number, value, area, components)) in rows.enumerate() {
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
        if let Some(all) = ground {
            write!(out, r#","ground_area":{}"#, json!(all[number as usize]))?;
        }
        out.write_all(b"}")?;
    }
    out.write_all(b"]")
}
