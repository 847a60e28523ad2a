//! `quadmask compare`.

use std::path::PathBuf;

use quadmask::Dataset;
use quadmask::dataset::{Scoring, Table};
use quadmask::geo::Length;

use crate::error::{Failure, Result};
use crate::files::{Opener, name, tell};
use crate::parse::{measure, real as real_number};
use crate::reading::Global;
use crate::report::Report;
use crate::steps::Steps;
use crate::tables::{cell, cells, counts, plain_keys, real, shown};

const DISTANCES: &[&str] =
    &["hausdorff", "hausdorff_95", "mean_surface_distance", "hausdorff_95_max", "surface_dice"];

#[derive(clap::Args)]
pub struct Args {
    /// A mask or a label map, in any supported format
    a: PathBuf,
    /// A second file on the same grid; options and operations apply to both
    b: PathBuf,
    /// Add the Hausdorff distance, its 95th percentile and the mean distance
    #[arg(long)]
    distances: bool,
    /// Score each value, and list the confusion matrix
    #[arg(long)]
    keep_values: bool,
    /// Add the surface Dice: the share of the distances that are T or less
    ///
    /// T is in the unit of the spacing, unless it ends in a unit, as in 2mm
    #[arg(long, value_name = "T", value_parser = measure::<Length>)]
    tolerance: Option<Length>,
    /// Match the labels of two label maps, and add the F1 score and the panoptic quality
    #[arg(long)]
    instances: bool,
    /// With --instances, two labels match if their IoU is over this
    #[arg(long, value_name = "R", default_value = "0.5", value_parser = real_number, requires = "instances")]
    min_iou: f64,
    #[command(flatten)]
    steps: Steps,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let ([a, b], steps) = self.open(global.opener(self.keep_values || self.instances))?;
        let (a, b) = (steps.apply(a, global)?, steps.apply(b, global)?);
        let how = if self.keep_values { Scoring::new().keep_values() } else { Scoring::new() };
        let how = if self.distances { how.distances() } else { how };
        let how = if self.instances { how.instances(self.min_iou) } else { how };
        let how = self.tolerance.into_iter().fold(how, Scoring::tolerance);
        let both = format!("{} and {}", name(&self.a), name(&self.b));
        let scores = a.compare(&b, &how).map_err(|error| Failure::of(&both, error))?;
        tell(both, scores.notices());
        let mut report = Report::default()
            .scores(
                &scores,
                &["accuracy", "mean_iou", "nodata_pixels"],
                "no pixel has data in both",
            )
            .scores(
                &scores,
                &["area_a", "area_b", "intersection", "union", "iou", "dice"],
                "both are empty",
            )
            .scores(&scores, DISTANCES, "a mask is empty");
        if self.distances || self.tolerance.is_some() {
            report = with_spacing(report, &scores);
        }
        let instances = ["matched", "unmatched_a", "unmatched_b", "f1", "panoptic_quality"];
        Ok(with_parts(report.scores(&scores, &instances, "neither has a label"), scores, global))
    }

    /// Reads both files, or only a window of each if both allow that. Also returns the steps that remain.
    fn open(&self, opener: Opener<'_>) -> Result<([Dataset; 2], Steps)> {
        opener.check(&self.steps)?;
        if let Some((mut b, steps)) = opener.open_window(&self.b, &self.steps)?
            && let Some((mut a, _)) = opener.open_window(&self.a, &self.steps)?
            // Scans may have to be turned onto one grid before they are cropped.
            && (a.size().len() == 2 || a.check_same_grid(&b).is_ok())
        {
            tell(name(&self.a), &a.take_notices());
            tell(name(&self.b), &b.take_notices());
            return Ok(([a, b], steps));
        }
        let a = opener.open(&self.a, None)?;
        let b = opener.open(&self.b, Some(&a))?;
        Ok(([a, b], self.steps.clone()))
    }
}

fn with_spacing(report: Report, scores: &Table) -> Report {
    let sizes = Vec::from_iter(
        ["spacing_x", "spacing_y", "spacing_z"].iter().filter_map(|name| real(scores, name, 0)),
    );
    let (unit, sides) =
        (cell(scores, "unit", 0, None), Vec::from_iter(sizes.iter().map(f64::to_string)).join("×"));
    let words = match &unit {
        _ if sizes.is_empty() => "none, so distances are in pixels".to_owned(),
        Some(unit) => format!("{sides} {unit}"),
        None => sides,
    };
    report
        .line("spacing", words)
        .key("spacing", Some(sizes).filter(|sizes| !sizes.is_empty()))
        .key("unit", unit)
}

/// Adds the tables that come with the scores. If there is a table of values, the text output shows only that table.
fn with_parts(report: Report, scores: Table, global: &Global) -> Report {
    let (Some(values), Some(pairs), false) =
        (scores.part("values"), scores.part("confusion"), global.json)
    else {
        return scores.into_parts().1.into_iter().fold(report, |report, (name, part)| {
            let keys = plain_keys(&part);
            report.rows(name, part, keys)
        });
    };
    // The two areas add up to the union and the intersection, and the IoU is the ratio of those.
    let union = |row: usize| {
        let both = counts(values, "area_a")[row] + counts(values, "area_b")[row];
        (both as f64 / (1.0 + real(values, "iou", row).unwrap_or(0.0))).round() as u64
    };
    let heading = Vec::from_iter(values.columns().map(|(name, _)| name));
    let rows =
        shown(values.len(), union).into_iter().map(|row| cells(values, &heading, row, Some(6)));
    report
        .count_of_values(values.len())
        .line("confusion", format!("{} pairs of values, which --json lists", pairs.len()))
        .table(&heading, rows)
}

impl Report {
    /// Adds the named columns of a one-row table, where present. `reason` says why a score may be undefined.
    fn scores(self, table: &Table, names: &[&str], reason: &str) -> Self {
        names.iter().filter(|name| table.get(name).is_some()).fold(
            self,
            |report, name| match counts(table, name) {
                &[count] => report.number(name, count),
                _ => report.real(name, real(table, name, 0), reason),
            },
        )
    }
}
