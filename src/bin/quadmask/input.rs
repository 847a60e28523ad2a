//! A command's input: a file, and the operations on it.

use std::path::PathBuf;

use quadmask::{Dataset, Leaf, Quadtree, Rect};

use crate::error::{Failure, Result};
use crate::files::{Opener, name, tell};
use crate::ground::tell_of_datum;
use crate::reading::Global;
use crate::steps::Steps;

#[derive(clap::Args)]
pub struct Input {
    /// An image, an array, a map or a saved tree; - for standard input
    ///
    /// It may be PNG, PNM, TIFF, JPEG, GIF, BMP, WebP, .npy, NIfTI, COCO, GeoJSON, ROS YAML or .qmk
    #[arg(id = "input", value_name = "INPUT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub steps: Steps,
}

impl Input {
    /// The dataset once all the steps are taken.
    pub fn read(&self, opener: Opener<'_>) -> Result<Dataset> {
        let (dataset, steps) = self.open(opener)?;
        steps.apply(dataset, opener.global)
    }

    /// The dataset as it is read, and the steps that are still to be taken.
    pub fn open(&self, opener: Opener<'_>) -> Result<(Dataset, Steps)> {
        opener.check(&self.steps)?;
        let Some((mut part, rest)) = opener.open_window(&self.path, &self.steps)? else {
            return Ok((opener.open(&self.path, None)?, self.steps.clone()));
        };
        tell(name(&self.path), &part.take_notices());
        Ok((part, rest))
    }

    pub fn leaf_at<'t>(
        &self,
        tree: &'t Quadtree,
        point: [f64; 2],
        global: &Global,
    ) -> Result<Leaf<'t>> {
        let grid = tree.grid();
        let [x, y] = global.pixel(&grid, point)?;
        tell_of_datum(&self.path, &grid, global);
        tree.link()?;
        let pixel = u32::try_from(x).ok().zip(u32::try_from(y).ok());
        let leaf = pixel.and_then(|(x, y)| tree.leaf_at(x, y));
        leaf.ok_or_else(|| self.outside(tree.rect(), &format!("the point ({x}, {y})")).into())
    }

    /// An error with this file's name before it, unless the fault is the command line's.
    pub fn blamed(&self, fault: impl Into<Failure>) -> Failure {
        let fault = fault.into();
        if fault.is_usage { fault } else { Failure::of(name(&self.path), fault) }
    }

    pub fn outside(&self, image: Rect, what: &str) -> String {
        let (width, height) = (image.width(), image.height());
        format!(
            "{}: {what} is outside the {width}×{height} image; x runs from 0 to {} and y from 0 to {}",
            name(&self.path),
            width - 1,
            height - 1
        )
    }
}
