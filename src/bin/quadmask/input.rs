//! A command's input: a file, and the operations on it.

use std::path::PathBuf;

use quadmask::io::{Labels, Mask, Options};
use quadmask::{Leaf, Quadtree, Rect};

use crate::error::{Result, Usage};
use crate::files::{name, open, open_labels, open_window, tell};
use crate::ground::tell_of_datum;
use crate::reading::Global;
use crate::region::{NO_IMAGE, Region};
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
    pub fn tree(&self, global: &Global) -> Result<Quadtree> {
        match self.region(global)? {
            Region::Image(tree) => Ok(*tree),
            Region::Volume(_) => Err(format!("{}: {NO_IMAGE}", name(&self.path)).into()),
        }
    }

    pub fn region(&self, global: &Global) -> Result<Region> {
        let (mask, steps) = self.mask(global)?;
        steps.apply(mask.into(), global)
    }

    /// The mask as it is read, and the steps that are still to be taken.
    pub fn mask(&self, global: &Global) -> Result<(Mask, Steps)> {
        match open_window::<Mask>(&self.path, (&self.steps, global), |options| options)? {
            Some(part) => Ok(part).inspect(|(mask, _)| tell(&self.path, mask.notices())),
            None => Ok((open(&self.path, global)?, self.steps.clone())),
        }
    }

    /// The file's values, read with the options as `adjust` changes them.
    pub fn labels(&self, global: &Global, adjust: impl Fn(Options) -> Options) -> Result<Labels> {
        self.steps.check_for_values()?;
        global.reading.check_for_values()?;
        let (labels, steps) =
            match open_window::<Labels>(&self.path, (&self.steps, global), &adjust)? {
                Some((labels, rest)) => {
                    tell(&self.path, labels.notices());
                    (labels, rest)
                }
                None => (open_labels(&self.path, global, None, adjust)?, self.steps.clone()),
            };
        steps.apply_to_values(labels, global)
    }

    pub fn leaf_at<'t>(
        &self,
        tree: &'t Quadtree,
        point: [f64; 2],
        global: &Global,
    ) -> Result<Leaf<'t>> {
        let grid = tree.grid();
        let [x, y] = global.pixel(&grid, point)?;
        tell_of_datum(&self.path, &grid, global, false);
        tree.link()?;
        let pixel = u32::try_from(x).ok().zip(u32::try_from(y).ok());
        let leaf = pixel.and_then(|(x, y)| tree.leaf_at(x, y));
        leaf.ok_or_else(|| self.outside(tree.rect(), &format!("the point ({x}, {y})")).into())
    }

    /// An error with this file's name before it, unless the fault is the command line's.
    pub fn blamed(&self, error: Box<dyn std::error::Error>) -> Box<dyn std::error::Error> {
        if error.is::<Usage>() { error } else { format!("{}: {error}", name(&self.path)).into() }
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
