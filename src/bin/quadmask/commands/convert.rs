//! `quadmask convert`.

use std::path::PathBuf;

use quadmask::io::{Format, Options};

use crate::error::{Result, Usage};
use crate::ground::warn_of_lost_place;
use crate::input::Input;
use crate::output;
use crate::progress::with_bar;
use crate::reading::Global;
use crate::region::Region;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A file ending in .qmk, .png, .pbm, .tif, .npy, .nii, .nii.gz, .json (COCO) or .geojson
    output: PathBuf,
    /// Write every stored value, not a mask; with --value, the others become nodata
    #[arg(long)]
    keep_values: bool,
    /// Write COCO's counts as a list of numbers, not as a string
    #[arg(long)]
    coco_list: bool,
    /// Bits a pixel of a mask written as TIFF or PNG; ImageJ needs 8 of a TIFF [default: 1]
    #[arg(long, value_name = "1|8", value_parser = ["1", "8"], hide_possible_values = true)]
    #[arg(conflicts_with = "keep_values")]
    bits: Option<String>,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        if self.keep_values {
            return self.run_on_values(global);
        }
        // A mistyped extension is told before the long read, not after.
        let format = match Format::from_path(&self.output)? {
            Format::Coco if self.coco_list => Format::CocoList,
            format => format,
        };
        if self.bits.is_some() && !matches!(format, Format::Tiff | Format::Png) {
            return Err(
                Usage("--bits is for an output that ends in .tif or .png".to_owned()).into()
            );
        }
        let region = self.input.region(global)?;
        let options = Options::new().limits(global.bounds.limits()).format(format);
        let options =
            if self.bits.as_deref() == Some("8") { options.eight_bits() } else { options };
        with_bar("writing", &options, |options| match &region {
            Region::Image(tree) => {
                warn_of_lost_place(&self.output, format, tree.georeference());
                let save = || tree.save_with(&self.output, options);
                output::write(&self.output, save, |out| tree.to_writer(out, format, options))
            }
            Region::Volume(tree) => {
                let save = || tree.save_mask(&self.output, options);
                output::write(&self.output, save, |out| tree.write_mask(out, format, options))
            }
        })
    }

    fn run_on_values(&self, global: &Global) -> Result<Report> {
        let format = output::format_for_values(&self.output)?;
        let labels = self.input.labels(global, |options| options)?;
        warn_of_lost_place(
            &self.output,
            format,
            labels.image().and_then(|image| image.georeference()),
        );
        with_bar("writing", &Options::new().limits(global.bounds.limits()), |options| {
            output::write(
                &self.output,
                || labels.save(&self.output, options),
                |out| labels.to_writer(out, format, options),
            )
        })
    }
}
