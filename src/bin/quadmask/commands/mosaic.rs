//! `quadmask mosaic`.

use std::path::PathBuf;

use quadmask::Dataset;
use quadmask::geo::Grid;

use crate::error::{Failure, Result};
use crate::files::{Opener, name};
use crate::reading::Global;
use crate::report::Report;
use crate::steps::Steps;
use crate::writing::Writing;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write, as for convert
    output: PathBuf,
    /// Tiles on one grid; in an overlap the later tile wins, unless it is nodata
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    steps: Steps,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        self.writing.write(&self.output, global, |opener| {
            opener.check(&self.steps)?;
            self.steps.apply(Dataset::mosaic(self.tiles(opener)?)?, global)
        })
    }

    /// Reads the tiles. Fails at the first tile that is off the first tile's grid, and names its file.
    fn tiles(&self, opener: Opener<'_>) -> Result<Vec<Dataset>> {
        let mut first: Option<Grid> = None;
        let checked = |path: &PathBuf| {
            let tile = opener.open(path, None)?;
            let grid = tile.grid().map_err(|error| Failure::of(name(path), error))?;
            let both = if first.is_some() {
                format!("{} and {}", name(&self.inputs[0]), name(path))
            } else {
                name(path)
            };
            first
                .get_or_insert_with(|| grid.clone())
                .offset_of(&grid)
                .map_err(|error| Failure::of(both, error))?;
            Ok(tile)
        };
        self.inputs.iter().map(checked).collect()
    }
}
