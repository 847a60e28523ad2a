//! `quadmask compare`.

use std::path::PathBuf;

use quadmask::Dataset;
use quadmask::dataset::{Scoring, Table};

use crate::error::{Failure, Result};
use crate::files::{Opener, name, tell};
use crate::reading::Global;
use crate::report::Report;
use crate::steps::Steps;
use crate::tables::{cell, cells, counts, plain_keys, real, shown};

#[derive(clap::Args)]
pub struct Args {
    /// A mask or a label map, in any format that is read
    a: PathBuf,
    /// Another on the same grid; options and operations apply to both
    b: PathBuf,
    /// Add the Hausdorff distance, its 95th percentile and the mean distance
    #[arg(long)]
    distances: bool,
    /// Score each value, and list which are taken for which
    #[arg(long, conflicts_with = "distances")]
    keep_values: bool,
    #[command(flatten)]
    steps: Steps,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let ([a, b], steps) = self.open(global.opener(self.keep_values))?;
        let (a, b) = (steps.apply(a, global)?, steps.apply(b, global)?);
        let how = if self.keep_values { Scoring::new().keep_values() } else { Scoring::new() };
        let both = format!("{} and {}", name(&self.a), name(&self.b));
        let scores = a.compare(&b, &if self.distances { how.distances() } else { how });
        let scores = scores.map_err(|error| Failure::of(&both, error))?;
        tell(both, scores.notices());
        Ok(if self.keep_values { of_values(scores, global) } else { self.of_masks(&scores) })
    }

    /// Both files, or only a window of each if both can be read so, and the steps that remain.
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

    fn of_masks(&self, scores: &Table) -> Report {
        let report = Report::default().scores(
            scores,
            &["area_a", "area_b", "intersection", "union", "iou", "dice"],
            "both are empty",
        );
        if !self.distances {
            return report;
        }
        let sizes = Vec::from_iter(
            ["spacing_x", "spacing_y", "spacing_z"].iter().filter_map(|name| real(scores, name, 0)),
        );
        let (unit, sides) = (
            cell(scores, "unit", 0, None),
            Vec::from_iter(sizes.iter().map(f64::to_string)).join("×"),
        );
        let words = match &unit {
            _ if sizes.is_empty() => "none, so distances are in pixels".to_owned(),
            Some(unit) => format!("{sides} {unit}"),
            None => sides,
        };
        report
            .scores(
                scores,
                &["hausdorff", "hausdorff_95", "mean_surface_distance"],
                "a mask is empty",
            )
            .line("spacing", words)
            .key("spacing", Some(sizes).filter(|sizes| !sizes.is_empty()))
            .key("unit", unit)
    }
}

fn of_values(scores: Table, global: &Global) -> Report {
    let report = Report::default().scores(
        &scores,
        &["accuracy", "mean_iou", "nodata_pixels"],
        "no pixel has data in both",
    );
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
    let heading = ["value", "area_a", "area_b", "iou", "dice"];
    let rows =
        shown(values.len(), union).into_iter().map(|row| cells(values, &heading, row, Some(6)));
    report
        .count_of_values(values.len())
        .line("confusion", format!("{} pairs of values, which --json lists", pairs.len()))
        .table(heading, rows)
}

impl Report {
    /// Adds some columns of a table of one row. `reason` says why a score may not be defined.
    fn scores(self, table: &Table, names: &[&str], reason: &str) -> Self {
        names.iter().fold(self, |report, name| match counts(table, name) {
            &[count] => report.number(name, count),
            _ => report.real(name, real(table, name, 0), reason),
        })
    }
}
