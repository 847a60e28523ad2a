//! The options that say how a file is read, and what it may cost.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use quadmask::geo::{Coordinates, Spacing};
use quadmask::io::{Band, Options, Value, Values};
use quadmask::{Color, Limit, Limits, Threshold};

use crate::error::Failure;
use crate::parse::{amount, by_library, default, measure};

// The options that every command takes.
#[derive(Args)]
pub struct Global {
    /// Print one JSON object instead of text
    #[arg(long, global = true)]
    pub json: bool,
    /// The coordinates of points: pixels, map or lonlat
    ///
    /// Without this option, points are whole pixels and --bounds is on the map
    #[arg(long, global = true, value_name = "KIND", value_parser = by_library::<Coordinates>)]
    pub coordinates: Option<Coordinates>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    limits: Maxima,
}

#[derive(Args)]
#[command(next_help_heading = "Reading a mask")]
pub struct Reading {
    /// BLACK is below N (0 to 255), dark by Otsu's method, or nonzero
    ///
    /// The default is 128, or nonzero for .npy, NIfTI and COCO
    #[arg(long, global = true, value_name = "N|otsu|nonzero", value_parser = by_library::<Threshold>)]
    threshold: Option<Threshold>,
    /// Make these stored values BLACK, such as 1,3 or 1..254
    ///
    /// A range may be open, as in 0.5.., and a color is written '#800000'
    #[arg(long, global = true, value_name = "LIST", allow_hyphen_values = true)]
    #[arg(conflicts_with = "threshold")]
    value: Option<String>,
    /// Exchange BLACK and WHITE; nodata stays WHITE
    #[arg(long, global = true)]
    invert: bool,
    /// The one channel to read, from 1
    #[arg(long, global = true, value_name = "N|alpha", value_parser = by_library::<Band>, hide_short_help = true)]
    band: Option<Band>,
    /// The page or frame to read, from 1
    #[arg(long, global = true, value_name = "N", hide_short_help = true)]
    page: Option<u32>,
    /// Read all pages or slices as a volume
    ///
    /// A TIFF, a 3-D array and a saved volume need this. A NIfTI file always is a volume
    #[arg(long, global = true)]
    pub stack: bool,
    /// The pixels' size, in place of the file's; it may end in a unit, as in 0.5,0.5,2um
    #[arg(long, global = true, value_name = "X[,Y[,Z]]", value_parser = measure::<Spacing>, allow_hyphen_values = true, hide_short_help = true)]
    spacing: Option<Spacing>,
    /// The nodata value, which is never in the region; it overrides the file's
    #[arg(long, global = true, value_name = "V|none", value_parser = nodata)]
    #[arg(allow_hyphen_values = true, hide_short_help = true)]
    nodata: Option<Nodata>,
    /// How to treat a ROS map's cells that are neither free nor occupied [default: blocked]
    #[arg(long, global = true, value_name = "blocked|free", ignore_case = true)]
    #[arg(hide_possible_values = true, hide_short_help = true)]
    unknown: Option<Unknown>,
    /// For GeoJSON: the raster whose grid its polygons fill
    #[arg(long, global = true, value_name = "RASTER", hide_short_help = true)]
    pub like: Option<PathBuf>,
    /// For GeoJSON: a polygon has every pixel that it touches, not only those whose centers it holds
    #[arg(long, global = true, hide_short_help = true)]
    all_touched: bool,
    /// For GeoJSON and COCO: paint the shapes, in order, as a label map of this property
    #[arg(long, global = true, value_name = "NAME", hide_short_help = true)]
    field: Option<String>,
    /// With --field, the image of a COCO file that has several
    #[arg(
        long,
        global = true,
        value_name = "ID|FILE_NAME",
        requires = "field",
        hide_short_help = true
    )]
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
    /// The options of reading, without the rule that says which pixels are BLACK.
    pub fn view(&self) -> Options {
        let mut options = if self.stack { Options::new().volume() } else { Options::new() };
        options = self.spacing.clone().into_iter().fold(options, Options::spacing);
        options = if self.all_touched { options.all_touched() } else { options };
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

    pub fn check_for_values(&self) -> Result<(), Failure> {
        if self.threshold.is_some() || (self.invert && self.value.is_none()) {
            return Err(Failure::usage(
                "--threshold and --invert make a mask of two colors; leave them out here",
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
struct Maxima {
    /// Refuse an image with more than N pixels
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::Pixels), hide_short_help = true)]
    max_pixels: u64,
    /// Refuse an image wider than N pixels
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::Width), hide_short_help = true)]
    max_width: u64,
    /// Refuse a tree with more than N nodes
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::Nodes), hide_short_help = true)]
    max_nodes: u64,
    /// Refuse a file whose decoder would hold more than N bytes at once
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::DecoderBytes), hide_short_help = true)]
    max_decoder_bytes: u64,
}

impl Global {
    /// The options for a file of zones or intensities, or one that gives a grid. They omit the options that select
    /// values.
    pub fn of_second_file(&self) -> Options {
        let options =
            self.reading.page.into_iter().fold(Options::new().limits(self.limits()), Options::page);
        if self.reading.all_touched { options.all_touched() } else { options }
    }

    pub fn limits(&self) -> Limits {
        let Maxima { max_pixels, max_width, max_nodes, max_decoder_bytes } = self.limits;
        Limits::default()
            .max_pixels(max_pixels)
            .max_width(max_width)
            .max_nodes(max_nodes)
            .max_decoder_bytes(max_decoder_bytes)
    }
}
