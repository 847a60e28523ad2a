//! `quadmask compare`.

use std::cmp::Reverse;
use std::path::PathBuf;

use quadmask::io::Mask;
use quadmask::region::Overlap;
use quadmask::valued::SurfaceDistances;
use serde_json::json;

use crate::error::Result;
use crate::files::{Readable, name, notice, open, open_beside, open_labels, open_window, tell};
use crate::reading::Global;
use crate::region::{Region, UNLIKE};
use crate::report::{Report, SHOWN, value_json};
use crate::steps::Steps;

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
        if self.keep_values {
            return self.run_on_values(global);
        }
        let (a, b, steps) = match self.windows::<Mask>(global)? {
            Some(both) => both,
            None => {
                let a = open(&self.a, global)?;
                let b = open_beside(&self.b, global, Some(a.tree()))?;
                (a, b, self.steps.clone())
            }
        };
        let doubts = [(&self.a, a.notice_against(&b)), (&self.b, b.notice_against(&a))];
        let (a, b) = (steps.apply(a.into(), global)?, steps.apply(b.into(), global)?);
        let (overlap, distances) = self.scores(&a, &b).map_err(|error| self.of_both(&error))?;
        if let Some((path, Some(doubt))) = doubts.iter().find(|(_, doubt)| doubt.is_some()) {
            notice(path, doubt);
        }
        let report = Report::default()
            .number("area_a", overlap.areas()[0])
            .number("area_b", overlap.areas()[1])
            .number("intersection", overlap.intersection())
            .number("union", overlap.union())
            .real("iou", overlap.iou(), "both are empty")
            .real("dice", overlap.dice(), "both are empty");
        if !self.distances {
            return Ok(report);
        }
        let (distances, reason) = (distances.as_ref(), "a mask is empty");
        let report = report
            .real("hausdorff", distances.map(SurfaceDistances::hausdorff), reason)
            .real("hausdorff_95", distances.map(|all| all.percentile(95.0)), reason)
            .real("mean_surface_distance", distances.map(SurfaceDistances::mean), reason);
        let unit = distances.and_then(SurfaceDistances::unit).map(|unit| unit.to_string());
        let spacing = [a, b].iter().find_map(Region::spacing);
        let words = spacing
            .as_ref()
            .map_or("none, so distances are in pixels".to_owned(), ToString::to_string);
        Ok(report
            .line("spacing", words)
            .key("spacing", spacing.map(|own| own.sizes().to_vec()))
            .key("unit", unit))
    }

    fn scores(&self, a: &Region, b: &Region) -> Result<(Overlap, Option<SurfaceDistances>)> {
        let (overlap, distances) = match (a, b) {
            (Region::Image(a), Region::Image(b)) => {
                (a.overlap(b)?, self.distances.then(|| a.surface_distances(b)))
            }
            (Region::Volume(a), Region::Volume(b)) => {
                (a.overlap(b)?, self.distances.then(|| a.surface_distances(b)))
            }
            _ => return Err(UNLIKE.into()),
        };
        Ok((overlap, distances.transpose()?.flatten()))
    }

    fn run_on_values(&self, global: &Global) -> Result<Report> {
        self.steps.check_for_values()?;
        global.reading.check_for_values()?;
        let (a, b, steps) = match self.windows(global)? {
            Some(both) => both,
            None => {
                let a = open_labels(&self.a, global, None, |options| options)?;
                let b = open_labels(&self.b, global, Some(&a), |options| options)?;
                (a, b, self.steps.clone())
            }
        };
        let (a, b) = (steps.apply_to_values(a, global)?, steps.apply_to_values(b, global)?);
        let confusion = a.confusion(&b).map_err(|error| self.of_both(&error))?;
        let reason = "no pixel has data in both";
        let report = Report::default().real("accuracy", confusion.accuracy(), reason).real(
            "mean_iou",
            confusion.mean_iou(),
            reason,
        );
        let all = a
            .image()
            .map(|image| image.bounds().area())
            .or(a.volume().map(|volume| volume.bounds().area()));
        let scored: u64 = confusion.iter().map(|(.., area)| area).sum();
        let report = report.number("nodata_pixels", all.unwrap_or(scored) - scored);
        if global.json {
            let values = confusion.values().map(|(value, own)| {
                let [area_a, area_b] = own.areas();
                json!({"value": value_json(value), "area_a": area_a, "area_b": area_b, "iou": own.iou(), "dice": own.dice()})
            });
            let pairs = confusion
                .iter()
                .map(|(a, b, area)| json!({"a": value_json(a), "b": value_json(b), "area": area}));
            return Ok(report.list("values", values).list("confusion", pairs));
        }
        let mut values: Vec<_> = confusion.values().collect();
        let count = values.len();
        if count > SHOWN {
            values.sort_by_key(|(_, own)| Reverse(own.union()));
        }
        let rows = values.iter().take(SHOWN).map(|(value, own)| {
            let [iou, dice] =
                [own.iou(), own.dice()].map(|score| format!("{:.6}", score.unwrap_or(0.0)));
            [value.to_string(), own.areas()[0].to_string(), own.areas()[1].to_string(), iou, dice]
        });
        let pairs = format!("{} pairs of values, which --json lists", confusion.iter().count());
        Ok(report
            .count_of_values(count)
            .line("confusion", pairs)
            .table(["value", "area_a", "area_b", "iou", "dice"], rows))
    }

    /// The window of each file and the steps that remain, if both can be read so.
    fn windows<T: Readable>(&self, global: &Global) -> Result<Option<(T, T, Steps)>> {
        let window = |path| open_window::<T>(path, (&self.steps, global), |options| options);
        let Some((b, steps)) = window(&self.b)? else { return Ok(None) };
        let Some((a, _)) = window(&self.a)? else { return Ok(None) };
        tell(&self.a, a.notices());
        tell(&self.b, b.notices());
        Ok(Some((a, b, steps)))
    }

    fn of_both(&self, error: &dyn std::fmt::Display) -> String {
        format!("{} and {}: {error}", name(&self.a), name(&self.b))
    }
}
