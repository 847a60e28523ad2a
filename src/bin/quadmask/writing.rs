//! The options that say how a mask or a label map is written.

use std::cell::Cell;
use std::path::Path;

use quadmask::Dataset;
use quadmask::io::{Format, Options};

use crate::error::{Failure, Result};
use crate::files::{Opener, name, notice, tell};
use crate::ground::tell_of_datum;
use crate::output;
use crate::progress::with_bar;
use crate::reading::Global;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Writing {
    /// Write every stored value, not a mask
    ///
    /// With --value, the values that are not listed become nodata
    #[arg(long)]
    keep_values: bool,
    /// Write GeoJSON in longitude and latitude, as RFC 7946 has it
    #[arg(long)]
    wgs84: bool,
    /// Write a cloud-optimized GeoTIFF: in tiles, with overviews by majority
    #[arg(long)]
    cog: bool,
    /// Write COCO's counts as a list of numbers, not as a string
    #[arg(long)]
    coco_list: bool,
    /// Bits per pixel of a mask in TIFF or PNG [default: 1]
    ///
    /// ImageJ needs 8 for a TIFF
    #[arg(long, value_name = "1|8", value_parser = ["1", "8"], hide_possible_values = true)]
    #[arg(conflicts_with = "keep_values")]
    bits: Option<String>,
}

impl Writing {
    /// Writes what `read` gives.
    pub fn write(
        &self,
        path: &Path,
        global: &Global,
        read: impl FnOnce(Opener<'_>) -> Result<Dataset>,
    ) -> Result<Report> {
        // A mistyped extension is reported before the long read, not after.
        let format = self.format(path)?;
        let mut options = Options::new().limits(global.limits()).format(format);
        options = if self.bits.as_deref() == Some("8") { options.eight_bits() } else { options };
        options = if self.wgs84 { options.wgs84() } else { options };
        options = if self.cog { options.cog() } else { options };
        let (dataset, notices) = (read(global.opener(self.keep_values))?, Cell::new(Vec::new()));
        if dataset.has_lost_classes() {
            notice(
                path,
                "the input has several values, and only a mask of two is written; --keep-values keeps them all, and --value picks the region",
            );
        }
        if let Some(grid) = dataset.grid().ok().filter(|_| !self.wgs84) {
            tell_of_datum(path, &grid, global);
        }
        let report = with_bar("writing", &options, |options| {
            output::write(
                path,
                || dataset.save(path, options).map(|found| notices.set(found)),
                |out| dataset.to_writer(out, format, options).map(|found| notices.set(found)),
            )
        });
        tell(name(path), &notices.take());
        report
    }

    fn format(&self, path: &Path) -> Result<Format> {
        let format = if self.keep_values {
            output::format_for_values(path)?
        } else {
            Format::from_path(path)?
        };
        let problem = match format {
            _ if self.bits.is_some() && !matches!(format, Format::Tiff | Format::Png) => {
                "--bits is for an output that ends in .tif or .png"
            }
            _ if self.wgs84 && format != Format::GeoJson => {
                "--wgs84 is for an output that ends in .geojson; no raster is warped"
            }
            _ if self.cog && format != Format::Tiff => "--cog is for an output that ends in .tif",
            Format::Coco if self.coco_list => return Ok(Format::CocoList),
            format => return Ok(format),
        };
        Err(Failure::usage(problem))
    }
}
