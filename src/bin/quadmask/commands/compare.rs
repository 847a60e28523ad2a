//! `quadmask compare`.

use std::path::PathBuf;

use crate::error::Result;
use crate::files::{name, open, open_beside};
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
        let a = open(&self.a, global)?.into_tree();
        let b = open_beside(&self.b, global, Some(&a))?.into_tree();
        let (a, b) = (self.steps.apply(a, global)?, self.steps.apply(b, global)?);
        let both = a.intersection_area(&b);
        let both =
            both.map_err(|error| format!("{} and {}: {error}", name(&self.a), name(&self.b)))?;
        let iou = a.iou(&b)?;
        Ok(Report::default()
            .number("area_a", a.area())
            .number("area_b", b.area())
            .number("intersection", both)
            .number("union", a.area() + b.area() - both)
            .line(
                "iou",
                iou.map_or("none, as both are empty".to_owned(), |iou| format!("{iou:.6}")),
            )
            .key("iou", iou))
    }
}
