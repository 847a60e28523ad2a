//! `quadmask compare`.

use std::path::PathBuf;

use crate::error::Result;
use crate::files::{name, notice, open, open_beside};
use crate::reading::Global;
use crate::report::Report;
use crate::steps::Steps;

#[derive(clap::Args)]
pub struct Args {
    /// A mask, in any format that is read
    a: PathBuf,
    /// Another of the same size; options and operations apply to both
    b: PathBuf,
    #[command(flatten)]
    steps: Steps,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let a = open(&self.a, global)?;
        let b = open_beside(&self.b, global, Some(a.tree()))?;
        let doubts = [(&self.a, a.notice_against(&b)), (&self.b, b.notice_against(&a))];
        let a = self.steps.apply(a.into_tree(), global)?;
        let overlap = a.overlap(&self.steps.apply(b.into_tree(), global)?);
        let overlap =
            overlap.map_err(|error| format!("{} and {}: {error}", name(&self.a), name(&self.b)))?;
        if let Some((path, Some(doubt))) = doubts.iter().find(|(_, doubt)| doubt.is_some()) {
            notice(path, doubt);
        }
        let ([area_a, area_b], iou) = (overlap.areas(), overlap.iou());
        Ok(Report::default()
            .number("area_a", area_a)
            .number("area_b", area_b)
            .number("intersection", overlap.intersection())
            .number("union", overlap.union())
            .line(
                "iou",
                iou.map_or("none, as both are empty".to_owned(), |iou| format!("{iou:.6}")),
            )
            .key("iou", iou))
    }
}
