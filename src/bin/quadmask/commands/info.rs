//! `quadmask info`.

use crate::Result;
use crate::args::Cli;
use crate::input::Input;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(&self, cli: &Cli) -> Result<Report> {
        let mask = self.input.mask(cli)?;
        let (tree, counts) = (mask.tree(), mask.tree().counts());
        Ok(Report::default()
            .text("contents", mask.contents())
            .text("region", mask.region())
            .number("width", tree.width())
            .number("height", tree.height())
            .number("depth", tree.depth())
            .number("gray_nodes", counts.gray_nodes())
            .number("black_leaves", counts.black_leaves())
            .number("white_leaves", counts.white_leaves())
            .number("area", tree.area())
            .number("heap_bytes", tree.heap_bytes()))
    }
}
