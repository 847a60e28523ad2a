//! The options that say how a file is read, and what it may cost.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use quadmask::geo::{Coordinates, Spacing};
use quadmask::io::{Band, Options, Value, Values};
use quadmask::{Color, Limit, Limits, Threshold};

use crate::error::Usage;
use crate::parse::{amount, by_library, coordinates, default, spacing};

// The options that every command takes.
#[derive(Args)]
pub struct Global {
    /// Print one JSON object instead of text
    #[arg(long, global = true)]
    pub json: bool,
    /// How typed points and --bounds are meant [default: whole pixels; for --bounds, map]
    #[arg(long, global = true, value_name = "pixels|map|lonlat", value_parser = coordinates)]
    pub coordinates: Option<Coordinates>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args)]
#[command(next_help_heading = "Reading a mask")]
pub struct Reading {
    /// Which pixels are BLACK: those below N (0 to 255), the dark class by Otsu's method, or those
    /// that are not zero [default: 128; nonzero for .npy, NIfTI and COCO]
    #[arg(long, global = true, value_name = "N|otsu|nonzero", value_parser = by_library::<Threshold>)]
    threshold: Option<Threshold>,
    /// Or the stored values that are BLACK: 1 or 1,3 or 1..254 or 0.5.. or '#800000'
    #[arg(long, global = true, value_name = "LIST", allow_hyphen_values = true)]
    #[arg(conflicts_with = "threshold")]
    value: Option<String>,
    /// Exchange BLACK and WHITE; nodata stays WHITE
    #[arg(long, global = true)]
    invert: bool,
    /// The one channel to read, from 1
    #[arg(long, global = true, value_name = "N|alpha", value_parser = by_library::<Band>)]
    band: Option<Band>,
    /// The page or frame to read, from 1
    #[arg(long, global = true, value_name = "N")]
    page: Option<u32>,
    /// Read all pages, or all of an array's three axes, as a volume; a NIfTI file always is one
    #[arg(long, global = true)]
    pub stack: bool,
    /// The pixels' size, in place of the file's; it may end in a unit, as in 0.5,0.5,2um
    #[arg(long, global = true, value_name = "X,Y[,Z]", value_parser = spacing, allow_hyphen_values = true)]
    spacing: Option<Spacing>,
    /// The value that is never in the region, in place of the file's
    #[arg(long, global = true, value_name = "V|none", value_parser = nodata)]
    #[arg(allow_hyphen_values = true)]
    nodata: Option<Nodata>,
    /// A ROS map's cells that are neither free nor occupied [default: blocked]
    #[arg(long, global = true, value_name = "blocked|free", ignore_case = true)]
    #[arg(hide_possible_values = true)]
    unknown: Option<Unknown>,
    /// For GeoJSON: the raster whose grid its polygons fill
    #[arg(long, global = true, value_name = "RASTER")]
    pub like: Option<PathBuf>,
    /// For GeoJSON and COCO: paint the shapes, in order, as a label map of this property
    #[arg(long, global = true, value_name = "NAME")]
    field: Option<String>,
    /// With that, the image of a COCO file that has several
    #[arg(long, global = true, value_name = "ID|FILE_NAME", requires = "field")]
    image: Option<String>,
}

#[derive(Clone, Copy)]
struct Nodata(Option<Value>);

#[derive(Clone, Copy, ValueEnum)]
enum Unknown {
    Blocked,
    Free,
}

fn nodata(text: &str) -> Result<Nodata, String> {
    match text.trim().eq_ignore_ascii_case("none") {
        true => Ok(Nodata(None)),
        false => by_library(text).map(|value| Nodata(Some(value))),
    }
}

impl Reading {
    /// The options other than the rule.
    pub fn view(&self) -> Options {
        let mut options = if self.stack { Options::new().volume() } else { Options::new() };
        options = self.spacing.clone().into_iter().fold(options, Options::spacing);
        options = self.field.iter().fold(options, Options::field);
        options = self.image.iter().fold(options, Options::image);
        if let Some(band) = self.band {
            options = options.band(band);
        }
        if let Some(page) = self.page {
            options = options.page(page);
        }
        if let Some(Unknown::Free) = self.unknown {
            options = options.unknown(Color::White);
        }
        match self.nodata {
            Some(Nodata(Some(value))) => options.nodata(value),
            Some(Nodata(None)) => options.without_nodata(),
            None => options,
        }
    }

    pub fn check_for_values(&self) -> Result<(), Usage> {
        if self.threshold.is_some() || (self.invert && self.value.is_none()) {
            return Err(Usage(
                "--threshold and --invert make a mask of two colors; leave them out here"
                    .to_owned(),
            ));
        }
        Ok(())
    }

    /// `options` with the rule, or what is wrong with it. It is parsed late, so that the complaint
    /// can go on to say which values the file has.
    pub fn with_rule(&self, options: Options) -> Result<Options, String> {
        Ok(match (&self.value, self.threshold) {
            (Some(_), Some(_)) => return Err("give --value or --threshold, not both".to_owned()),
            (Some(list), None) => {
                let values: Values =
                    by_library(list).map_err(|fault| format!("--value: {fault}"))?;
                options.values(if self.invert { values.inverted() } else { values })
            }
            (None, threshold) => {
                let threshold = threshold.unwrap_or_default();
                options.threshold(if self.invert { threshold.inverted() } else { threshold })
            }
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits (each may end in K, M, G or T, for powers of 1024)")]
pub struct Bounds {
    /// Refuse an image with more pixels
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::Pixels))]
    max_pixels: u64,
    /// Refuse a wider image
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::Width))]
    max_width: u64,
    /// Refuse a tree with more nodes
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::Nodes))]
    max_nodes: u64,
    /// Refuse a file whose decoder would hold more at once
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::DecoderBytes))]
    max_decoder_bytes: u64,
}

impl Bounds {
    pub fn limits(&self) -> Limits {
        Limits::default()
            .max_pixels(self.max_pixels)
            .max_width(self.max_width)
            .max_nodes(self.max_nodes)
            .max_decoder_bytes(self.max_decoder_bytes)
    }
}
