//! `quadmask segment`.

use std::path::PathBuf;

use quadmask::io::{Options, Value};

use crate::error::Result;
use crate::files::Opener;
use crate::input::Input;
use crate::output;
use crate::reading::Global;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The label image, ending in .npy, .tif or .qmk; regions count from 1, and nodata is 0
    output: PathBuf,
    /// The greatest standard deviation of a region's luma, on a scale of 0 to 255
    #[arg(long, value_name = "S", value_parser = deviation, allow_hyphen_values = true)]
    max_deviation: f64,
}

fn deviation(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim().parse().ok().filter(|&bound| bound >= 0.0).ok_or("give a number from 0, such as 10")
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let format = output::format_for_values(&self.output)?;
        let lumas = self
            .input
            .read(Opener { adjust: Options::luma, ..global.opener(true) })?
            .to_labels()?;
        let image = lumas.image().ok_or("segment needs an image; pick a slice with --page")?;
        let gray = |number| lumas.value(number).map_or(f64::NAN, Value::to_f64);
        let regions =
            image.split_and_merge(gray, |grays| grays.deviation() <= self.max_deviation)?;
        let options = Options::new().limits(global.limits());
        let save = || regions.save_with(&self.output, &options);
        let report =
            output::write(&self.output, save, |out| regions.to_writer(out, format, &options))?;
        Ok(report.number("regions", regions.measures().into_keys().next_back().unwrap_or(0)))
    }
}
