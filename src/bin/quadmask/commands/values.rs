//! `quadmask values`.

use std::cmp::Reverse;

use quadmask::geo::Georeference;
use quadmask::io::{Labels, Value};
use quadmask::valued::{Adjacency, ValueTree};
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
        let (image, volume) = (labels.image(), labels.volume());
        match (self.connectivity.as_deref(), image, volume) {
            (Some("4"), Some(image), _) => Ok(report(&labels, image, Adjacency::Face)),
            (Some("8") | None, Some(image), _) => Ok(report(&labels, image, Adjacency::Vertex)),
            (Some("6"), _, Some(volume)) => Ok(report(&labels, volume, Adjacency::Face)),
            (Some("18"), _, Some(volume)) => Ok(report(&labels, volume, Adjacency::Edge)),
            (Some("26") | None, _, Some(volume)) => Ok(report(&labels, volume, Adjacency::Vertex)),
            (_, Some(_), _) => Err(Usage(
                "an image has --connectivity 4 or 8; --stack reads pages as a volume".to_owned(),
            )
            .into()),
            _ => Err(Usage("a volume has --connectivity 6, 18 or 26".to_owned()).into()),
        }
    }
}

fn report<const D: usize>(
    labels: &Labels,
    tree: &ValueTree<u32, D>,
    adjacency: Adjacency,
) -> Report {
    // The area and the components of each number.
    let mut counts: Vec<[u64; 2]> = Vec::new();
    for component in &tree.components(adjacency) {
        let number = component.value() as usize;
        counts.resize(counts.len().max(number + 1), [0; 2]);
        counts[number] = [counts[number][0] + component.area(), counts[number][1] + 1];
    }
    let found = counts.into_iter().zip(0..).filter(|([area, _], _)| *area > 0);
    let mut rows: Vec<(Value, [u64; 2])> =
        found.filter_map(|(counts, number)| Some((labels.value(number)?, counts))).collect();
    let place = labels.image().and_then(ValueTree::georeference);
    let object = |&(value, [area, components]): &(Value, [u64; 2])| {
        // Colors and NaN have no JSON number.
        let value = value.to_string().parse().unwrap_or_else(|_| json!(value.to_string()));
        let mut object = json!({"value": value, "area": area, "components": components});
        if let Some(pixel) = place.and_then(Georeference::pixel_area) {
            object["map_area"] = json!(pixel * area as f64);
        }
        object
    };
    let mut report = Report::default()
        .line("size", tree.size().map(|side| side.to_string()).join("×"))
        .key("size", tree.size().to_vec())
        .number("leaves", tree.leaves().count())
        .number(
            "nodata_pixels",
            tree.bounds().area() - rows.iter().map(|(_, [area, _])| area).sum::<u64>(),
        )
        .list("values", rows.iter().map(object));
    if rows.len() > SHOWN {
        report = report.line(
            "values",
            format!("{}; the {SHOWN} largest follow, and --json lists all", rows.len()),
        );
        rows.sort_by_key(|&(_, [area, _])| Reverse(area));
    }
    let table = rows.iter().take(SHOWN).map(|(value, [area, components])| {
        [value.to_string(), area.to_string(), components.to_string()]
    });
    report.table(["value", "area", "components"], table)
}
