//! `quadmask info`.

use crate::error::Result;
use crate::input::Input;
use crate::reading::Global;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let (mask, steps) = self.input.open(global.opener(false))?;
        let words = self.input.steps.words();
        let region = words.fold(mask.region().to_owned(), |text, step| text + ", then " + step);
        let report = Report::default().text("contents", mask.contents()).text("region", &region);
        let mask = steps.apply(mask, global)?;
        if let Some(tree) = mask.octree() {
            let report = report
                .size(&tree.size())
                .number("leaves", tree.leaf_count())
                .number("area", tree.area());
            return Ok(report
                .number("heap_bytes", tree.heap_bytes())
                .spacing(tree.spacing(), None));
        }
        let tree = mask.quadtree()?;
        let counts = tree.counts();
        Ok(report
            .number("width", tree.width())
            .number("height", tree.height())
            .number("depth", tree.depth())
            .number("gray_nodes", counts.gray_nodes())
            .number("black_leaves", counts.black_leaves())
            .number("white_leaves", counts.white_leaves())
            .number("area", tree.area())
            .number("heap_bytes", tree.heap_bytes())
            .georeference(tree.georeference())
            .spacing(mask.own_spacing(), None))
    }
}
