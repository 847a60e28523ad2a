//! The operations that every command applies to its input, in the order given.

mod apply;
mod window;

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};
use quadmask::Dataset;
use quadmask::dataset::Remapping;
use quadmask::geo::{Area, Length};
use quadmask::io::Value;
use quadmask::region::Brush;

use crate::number::signed;
use crate::parse::{NEIGHBORS, by_library, list, measure, reals};

pub const OPERATIONS: &str = "Operations, applied in the order given";

#[derive(Clone)]
pub struct Steps {
    /// Each step, with the command-line words that asked for it.
    list: Vec<(String, Step)>,
    is_square: bool,
    pub background: Option<Value>,
    /// A pixel's number of neighbors, for the steps on connected components.
    neighbors: Option<String>,
}

#[derive(Clone)]
enum Step {
    /// The corner and the size, with two or three numbers each.
    Crop(Vec<i64>, Vec<u32>),
    /// West, south, east and north.
    Bounds([f64; 4]),
    Shift(Vec<i64>),
    Rotate(i32),
    Flip(usize),
    Enlarge(u32),
    Shrink(u32),
    Onto(PathBuf),
    Remap(Remapping),
    Renumber,
    Morph(Morph, Length),
    Close(Length),
    ClearBorder,
    LargestEach(usize),
    MinArea(Area),
    Largest(usize),
    FillHoles(Area),
    Sieve(Area),
    Combine(Combine, PathBuf),
}

type Morph = fn(&Dataset, Brush) -> quadmask::Result<Dataset>;
type Combine = fn(&Dataset, &Dataset) -> quadmask::Result<Dataset>;

type Parsed = std::result::Result<Step, String>;
/// An operation's name, the name of its value, its help and its parser.
type Flag = (&'static str, &'static str, &'static str, fn(&str) -> Parsed);

#[rustfmt::skip]
const FLAGS: [Flag; 24] = [
    ("crop", "X,Y,W,H", "Keep this rectangle, or the box X,Y,Z,W,H,D; beyond the image it is WHITE", crop),
    ("bounds", "W,S,E,N", "Keep the pixels that this box on the map overlaps", |v| reals(v).map(Step::Bounds)),
    ("shift", "DX,DY[,DZ]", "Move east and south, keeping the size", shift),
    ("rotate", "90|180|270", "Turn clockwise", rotate),
    ("flip", "x|y|z", "Exchange left and right (x), top and bottom (y), or the slices", flip),
    ("enlarge", "N", "Make each pixel N by N", |v| factor(v).map(Step::Enlarge)),
    ("shrink", "N", "Make each N by N one pixel: BLACK if any is, or in a label map the commonest value", |v| factor(v).map(Step::Shrink)),
    ("onto", "RASTER", "Resample onto the grid of this raster, in the same coordinate system", |v| Ok(Step::Onto(v.into()))),
    ("remap", "RULES|FILE", "In a label map, replace values, as in 1=5,2..4=7,9=nodata,*=0, or by a CSV file of old and new", remap),
    ("renumber", "", "In a label map, make the values but the background 1 to N", |_| Ok(Step::Renumber)),
    ("dilate", "R", "Grow the region or the labels by R pixels, or by a length such as 0.25m", |v| morph(Dataset::dilate, v)),
    ("erode", "R", "Thin the region or each label by R", |v| morph(Dataset::erode, v)),
    ("open", "R", "Erode, then dilate: remove thin parts", |v| morph(Dataset::opening, v)),
    ("close", "R", "Dilate, then erode: fill thin gaps", |v| measure(v).map(Step::Close)),
    ("min-area", "N", "Drop components smaller than N pixels, or than an area such as 1ha", |v| measure(v).map(Step::MinArea)),
    ("largest", "N", "Keep the N largest connected components", |v| factor(v).map(|n| Step::Largest(n as usize))),
    ("largest-each", "N", "Keep the N largest connected components of each value", |v| factor(v).map(|n| Step::LargestEach(n as usize))),
    ("clear-border", "", "Drop the connected components that touch the border", |_| Ok(Step::ClearBorder)),
    ("fill-holes", "N", "Fill all holes, or those of under N pixels or of under an area such as 1ha", holes),
    ("sieve", "N", "In a label map, give parts of under N pixels their largest neighbor's value", |v| measure(v).map(Step::Sieve)),
    ("or", "FILE", "Unite with another mask, read as INPUT is", |v| with(Dataset::union, v)),
    ("and", "FILE", "Intersect with another mask", |v| with(Dataset::intersection, v)),
    ("minus", "FILE", "Take another mask away", |v| with(Dataset::difference, v)),
    ("xor", "FILE", "Keep what only one of the two masks has", |v| with(Dataset::symmetric_difference, v)),
];

fn crop(text: &str) -> Parsed {
    let numbers = list::<i64>(text).filter(|numbers| [4, 6].contains(&numbers.len()));
    let numbers =
        numbers.ok_or("give 4 whole numbers with commas between them, or 6 for a volume")?;
    let (corner, size) = numbers.split_at(numbers.len() / 2);
    let side = |&side: &i64| u32::try_from(side).ok().filter(|side| (1..=1 << 31).contains(side));
    let size =
        size.iter().map(side).collect::<Option<_>>().ok_or("W and H must be 1 to 2147483648")?;
    Ok(Step::Crop(corner.to_vec(), size))
}

fn shift(text: &str) -> Parsed {
    let numbers = list(text).filter(|numbers| (2..=3).contains(&numbers.len()));
    Ok(Step::Shift(
        numbers.ok_or("give 2 whole numbers with commas between them, or 3 for a volume")?,
    ))
}

fn rotate(text: &str) -> Parsed {
    let degrees = signed::<i32>(text).filter(|degrees| degrees % 90 == 0);
    Ok(Step::Rotate(degrees.ok_or("give 90, 180 or 270")? / 90))
}

fn flip(text: &str) -> Parsed {
    match text.trim() {
        "x" | "X" => Ok(Step::Flip(0)),
        "y" | "Y" => Ok(Step::Flip(1)),
        "z" | "Z" => Ok(Step::Flip(2)),
        _ => Err("give x or y, or z for a volume".to_owned()),
    }
}

fn factor(text: &str) -> std::result::Result<u32, String> {
    let factor = text.trim().parse::<u64>().ok().filter(|&factor| factor > 0);
    Ok(factor.ok_or("give a whole number from 1")?.try_into().unwrap_or(u32::MAX))
}

fn remap(text: &str) -> Parsed {
    let is_file =
        Path::new(text).is_file() || !text.contains('=') && text.to_lowercase().ends_with(".csv");
    let table = if is_file {
        Remapping::open(text).map_err(|error| error.to_string())
    } else {
        by_library(text)
    };
    table.map(Step::Remap)
}

fn holes(text: &str) -> Parsed {
    if text.is_empty() {
        Ok(Step::FillHoles(u64::MAX.into()))
    } else {
        measure(text).map(Step::FillHoles)
    }
}

fn morph(operation: Morph, text: &str) -> Parsed {
    measure(text).map(|radius| Step::Morph(operation, radius))
}

fn with(operation: Combine, path: &str) -> Parsed {
    Ok(Step::Combine(operation, path.into()))
}

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        let flags = FLAGS.map(|(name, value, help, parse)| {
            let flag =
                Arg::new(name).long(name).help(help).value_parser(parse).action(ArgAction::Append);
            // A flag with no value is given an empty one, so that its place among the others is kept.
            match (name, value) {
                (_, "") => flag.num_args(0).default_missing_value(""),
                ("fill-holes", _) => flag
                    .value_name(value)
                    .num_args(0..=1)
                    .default_missing_value("")
                    .allow_negative_numbers(true),
                _ => {
                    flag.value_name(value).allow_hyphen_values(!["FILE", "RASTER"].contains(&value))
                }
            }
        });
        let shape = Arg::new("shape").long("shape").value_name("disk|square");
        let shape = shape
            .value_parser(["disk", "square", "ball", "cube"])
            .ignore_case(true)
            .hide_possible_values(true);
        let shape = shape.help("The brush of --dilate, --erode, --open and --close; in a volume a ball or a cube [default: disk]");
        let background =
            Arg::new("background").long("background").value_name("V").allow_hyphen_values(true);
        let background = background.value_parser(by_library::<Value>).help(
            "The value of a label map that labels grow into and leave behind [default: 0]. Lists of values and parts leave out one that is given",
        );
        let neighbors = Arg::new("clean-connectivity").long("clean-connectivity").value_name("N");
        let neighbors = neighbors.value_parser(NEIGHBORS).hide_possible_values(true).help(
            "A pixel's neighbors for --min-area, --largest, --largest-each, --clear-border and --sieve [default: 8 or 26; for --sieve 4 or 6]",
        );
        let all = flags.into_iter().chain([shape, background, neighbors]);
        command.args(all.map(|arg| arg.help_heading(OPERATIONS).hide_short_help(true)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        let mut list = Vec::new();
        for (name, ..) in FLAGS {
            let places = matches.indices_of(name).into_iter().flatten();
            let steps = matches.get_many::<Step>(name).into_iter().flatten().cloned();
            let words = matches.get_raw(name).into_iter().flatten();
            list.extend(
                places.zip(
                    words
                        .map(|value| format!("--{name} {}", value.display()).trim_end().to_owned())
                        .zip(steps),
                ),
            );
        }
        list.sort_by_key(|&(place, _)| place);
        let is_square = matches
            .get_one::<String>("shape")
            .is_some_and(|shape| ["square", "cube"].contains(&&*shape.to_ascii_lowercase()));
        Ok(Self {
            list: list.into_iter().map(|(_, step)| step).collect(),
            is_square,
            background: matches.get_one("background").copied(),
            neighbors: matches.get_one("clean-connectivity").cloned(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
        Self::from_arg_matches(matches).map(|steps| *self = steps)
    }
}

impl Steps {
    /// The words that asked for the steps.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.list.iter().map(|(words, _)| &**words)
    }
}
