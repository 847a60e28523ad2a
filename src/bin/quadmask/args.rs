//! The command line's grammar and help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use quadmask::io::Options;
use quadmask::{Limit, Limits, Threshold};

/// Region quadtrees of binary images: their blocks, neighbors and measures.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Example:\n  quadmask neighbors map.png 600 400"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the image's size, node counts, area and memory
    #[command(after_help = "Example:\n  quadmask info map.png --threshold otsu --json")]
    Info {
        /// An image (PNG, PNM, TIFF, JPEG, GIF, BMP, WebP) or a saved tree
        input: PathBuf,
    },
    /// List the leaves around the leaf at a pixel
    #[command(
        allow_negative_numbers = true,
        after_help = "Example:\n  quadmask neighbors map.png 600 400 --method nets"
    )]
    Neighbors {
        /// An image or a saved tree
        input: PathBuf,
        /// The pixel's column, from 0 at the left
        x: i64,
        /// The pixel's row, from 0 at the top
        y: i64,
        /// How to find them; all give the same answer
        #[arg(long, value_enum, ignore_case = true, default_value_t = Method::Samet)]
        method: Method,
    },
    /// Print the region's area, perimeter, centroid, components and Euler numbers
    #[command(after_help = "Example:\n  quadmask measure labels.tif --threshold nonzero")]
    Measure {
        /// An image or a saved tree
        input: PathBuf,
    },
    /// Write the mask as a saved tree or a 1-bit image
    #[command(after_help = "Example:\n  quadmask convert map.png map.qmk")]
    Convert {
        /// An image or a saved tree
        input: PathBuf,
        /// A file ending in .qmk, .png or .pbm
        output: PathBuf,
    },
    /// Draw the blocks
    #[command(after_help = "Example:\n  quadmask render map.png blocks.svg --at 600,400")]
    Render {
        /// An image or a saved tree
        input: PathBuf,
        /// A file ending in .svg or .png
        output: PathBuf,
        #[command(flatten)]
        drawing: Drawing,
    },
}

#[derive(Args)]
pub struct Drawing {
    /// Color the leaf at this pixel and its neighbors, zooming in if it is small
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub at: Option<[i64; 2]>,
    /// Give each 8-connected BLACK component a color
    #[arg(long)]
    pub components: bool,
    /// Draw only this part of the image
    #[arg(long, value_name = "X,Y,WIDTH,HEIGHT", value_parser = numbers::<4>)]
    #[arg(allow_hyphen_values = true)]
    pub window: Option<[i64; 4]>,
    /// The most pixels on the picture's longer side
    #[arg(long, value_name = "PIXELS", default_value_t = 1600)]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=16384))]
    pub size: u32,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    Samet,
    Ropes,
    Nets,
    Cardinal,
    Linear,
    LevelDifference,
}

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Common {
    /// Which pixels are BLACK: those below N (0 to 255), the dark class by Otsu's method, or those
    /// that are not zero [default: 128, refusing an image whose values are all very low]
    #[arg(long, global = true, value_name = "N|otsu|nonzero", value_parser = threshold)]
    threshold: Option<Threshold>,
    /// Exchange BLACK and WHITE
    #[arg(long, global = true)]
    invert: bool,
    /// Print one JSON object instead of text
    #[arg(long, global = true)]
    pub json: bool,
    /// Refuse an image with more pixels; a limit may end in K, M, G or T (powers of 1024)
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
    /// Refuse a file whose decoder would hold more bytes of pixels at once
    #[arg(long, global = true, value_name = "N", value_parser = amount)]
    #[arg(default_value = default(Limit::DecoderBytes))]
    max_decoder_bytes: u64,
}

impl Common {
    pub fn options(&self) -> Options {
        let threshold = self.threshold.unwrap_or_default();
        let limits = Limits::default()
            .max_pixels(self.max_pixels)
            .max_width(self.max_width)
            .max_nodes(self.max_nodes)
            .max_decoder_bytes(self.max_decoder_bytes);
        Options::new()
            .threshold(if self.invert { threshold.inverted() } else { threshold })
            .limits(limits)
    }
}

const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];

/// The library's default for a limit, as `amount` reads it.
fn default(limit: Limit) -> String {
    let value = Limits::default().get(limit);
    let unit = (value.trailing_zeros() as usize / 10).min(UNITS.len() - 1);
    format!("{}{}", value >> (10 * unit), UNITS[unit])
}

fn amount(text: &str) -> Result<u64, &'static str> {
    let text = text.replace(['_', ' '], "").to_ascii_uppercase();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = text[digits.len()..].trim_end_matches('B').trim_end_matches('I');
    let unit = UNITS.iter().position(|&name| name == unit);
    let value = digits
        .parse::<u64>()
        .ok()
        .zip(unit)
        .and_then(|(value, unit)| value.checked_mul(1 << (10 * unit)));
    value.ok_or("give a whole number, which may end in K, M, G or T")
}

fn threshold(text: &str) -> Result<Threshold, &'static str> {
    text.parse().map_err(|_| "give a whole number from 0 to 255, otsu or nonzero")
}

fn numbers<const N: usize>(text: &str) -> Result<[i64; N], String> {
    let parts = text.trim().trim_matches(['(', ')']).split(',');
    let numbers: Option<Vec<i64>> = parts.map(|part| part.trim().parse().ok()).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("give {N} whole numbers with commas between them"))
}
