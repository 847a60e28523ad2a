//! The command line's grammar.

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::commands::{
    blocks, compare, components, contacts, convert, info, measure, mosaic, neighbors, path, render,
    segment, values,
};
use crate::error::Result;
use crate::help::{example, with_names};
use crate::parse::shielded;
use crate::reading::Global;
use crate::report::Report;

/// Region quadtrees of masks, label maps and volumes: their blocks, neighbors, measures and paths.
#[derive(Parser)]
#[command(version, max_term_width = 100, after_help = example("neighbors map.png 600 400"))]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print what the file holds, what its region is, and the tree's size
    #[command(after_help = example("info map.png --threshold otsu --json"))]
    Info(info::Args),
    /// List the leaves around the leaf at a pixel
    #[command(after_help = example("neighbors map.png 600 400 --method nets"))]
    Neighbors(neighbors::Args),
    /// List the leaves, or the blocks of a 2:1 balanced mesh; blocks may overhang the image
    #[command(after_help = example("blocks map.png --balance 4 --csv"))]
    Blocks(blocks::Args),
    /// Print the region's area, perimeter, centroid, components and Euler numbers
    #[command(after_help = example("measure land-cover.tif --value 23..25"))]
    Measure(measure::Args),
    /// List the connected components, each with its area, bounding box and centroid
    #[command(after_help = example("components cells.png --min-area 20 --csv"))]
    Components(components::Args),
    /// Score one mask or label map against another
    #[command(after_help = example("compare truth.png guess.png --value 15"))]
    Compare(compare::Args),
    /// Find the shortest path between two WHITE pixels, or one of least cost
    #[command(after_help = example("path warehouse.yaml -9.1 16 8.9 -17 --coordinates map --clearance 0.25m"))]
    Path(path::Args),
    /// List the stored values of an image or a volume, with their areas and components
    #[command(after_help = example("values brain.tif --stack --connectivity 6"))]
    Values(values::Args),
    /// List the values that touch, with the size of each border
    #[command(after_help = example("contacts land-cover.tif --csv"))]
    Contacts(contacts::Args),
    /// Cut a gray image into homogeneous regions, by split-and-merge
    #[command(after_help = example("segment photo.png regions.tif --max-deviation 12"))]
    Segment(segment::Args),
    /// Write the mask, or all values, in another format
    #[command(after_help = example("convert map.png clean.tif --min-area 10 --dilate 3"))]
    Convert(convert::Args),
    /// Join tiles that lie on one grid
    #[command(after_help = example("mosaic all.tif west.tif east.tif --keep-values"))]
    Mosaic(mosaic::Args),
    /// Draw the blocks, a slice of a volume, or where two masks disagree
    #[command(after_help = example("render map.png blocks.svg --at 600,400"))]
    Render(render::Args),
}

impl Cli {
    /// Parses the command line. Ends the process if the line asks for help, or is wrong.
    pub fn from_env() -> Self {
        let matches =
            with_names(Self::command()).get_matches_from(std::env::args_os().map(shielded));
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }

    pub fn run(&self) -> Result<Report> {
        match &self.command {
            Command::Info(args) => args.run(&self.global),
            Command::Neighbors(args) => args.run(&self.global),
            Command::Blocks(args) => args.run(&self.global),
            Command::Measure(args) => args.run(&self.global),
            Command::Components(args) => args.run(&self.global),
            Command::Compare(args) => args.run(&self.global),
            Command::Path(args) => args.run(&self.global),
            Command::Values(args) => args.run(&self.global),
            Command::Contacts(args) => args.run(&self.global),
            Command::Segment(args) => args.run(&self.global),
            Command::Convert(args) => args.run(&self.global),
            Command::Mosaic(args) => args.run(&self.global),
            Command::Render(args) => args.run(&self.global),
        }
    }
}
