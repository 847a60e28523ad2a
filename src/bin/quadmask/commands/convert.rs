//! `quadmask convert`.

use std::path::PathBuf;

use crate::error::Result;
use crate::input::Input;
use crate::reading::Global;
use crate::report::Report;
use crate::writing::Writing;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A .qmk, .png, .pbm, .tif, .npy, .nii, .nii.gz, .yaml (ROS), .json (COCO) or .geojson
    output: PathBuf,
    #[command(flatten)]
    writing: Writing,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        self.writing.write(&self.output, global, |opener| self.input.read(opener))
    }
}
