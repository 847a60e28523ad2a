//! `quadmask mosaic`.

use std::path::{Path, PathBuf};

use quadmask::Quadtree;
use quadmask::geo::Grid;
use quadmask::io::Labels;

use crate::error::Result;
use crate::files::{name, open, open_labels};
use crate::reading::Global;
use crate::region::{NO_IMAGE, Region};
use crate::report::Report;
use crate::steps::Steps;
use crate::writing::Writing;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write, as for convert
    output: PathBuf,
    /// Tiles on one grid; a later one covers an earlier one, except with its nodata
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    steps: Steps,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let region = || {
            let tiles = self.tiles(|path| {
                let mask = open(path, global)?;
                Ok((mask.volume().is_none().then(|| mask.tree().grid()), mask.into_tree()))
            })?;
            self.steps.apply(Region::Image(Box::new(Quadtree::mosaic(tiles)?)), global)
        };
        let labels = || {
            self.steps.check_for_values()?;
            let tiles = self.tiles(|path| {
                let labels = open_labels(path, global, None, |options| options)?;
                Ok((labels.image().map(|image| image.grid()), labels))
            })?;
            self.steps.apply_to_values(Labels::mosaic(tiles)?, global)
        };
        self.writing.write(&self.output, global, region, labels)
    }

    /// `read` gives a tile with its grid, unless it is a volume. One that does not fit is named at once.
    fn tiles<T>(&self, read: impl Fn(&Path) -> Result<(Option<Grid>, T)>) -> Result<Vec<T>> {
        let mut first: Option<Grid> = None;
        let checked = |path: &PathBuf| {
            let (grid, tile) = read(path)?;
            let grid = grid.ok_or_else(|| format!("{}: {NO_IMAGE}", name(path)))?;
            let both = if first.is_some() {
                format!("{} and {}", name(&self.inputs[0]), name(path))
            } else {
                name(path)
            };
            first
                .get_or_insert_with(|| grid.clone())
                .offset_of(&grid)
                .map_err(|error| format!("{both}: {error}"))?;
            Ok(tile)
        };
        self.inputs.iter().map(checked).collect()
    }
}
