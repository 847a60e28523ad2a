//! The operations that every command applies to its input, in the order given.

mod apply;
mod window;

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};
use quadmask::Dataset;
use quadmask::geo::{Area, Length};
use quadmask::region::Brush;

use crate::parse::{list, measure, reals, signed};

pub const OPERATIONS: &str = "Operations, applied in the order given";

#[derive(Clone)]
pub struct Steps {
    /// Each with the words that asked for it.
    list: Vec<(String, Step)>,
    is_square: bool,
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
    Morph(Morph, Length),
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
const FLAGS: [Flag; 19] = [
    ("crop", "X,Y,W,H", "Keep this rectangle, or the box X,Y,Z,W,H,D; beyond the image it is WHITE", crop),
    ("bounds", "W,S,E,N", "Keep the pixels that this box on the map overlaps", |v| reals(v).map(Step::Bounds)),
    ("shift", "DX,DY[,DZ]", "Move east and south, keeping the size", shift),
    ("rotate", "90|180|270", "Turn clockwise", rotate),
    ("flip", "x|y|z", "Exchange left and right (x), top and bottom (y), or the slices", flip),
    ("enlarge", "N", "Make each pixel N by N", |v| factor(v).map(Step::Enlarge)),
    ("shrink", "N", "Make each N by N one pixel, BLACK if any is", |v| factor(v).map(Step::Shrink)),
    ("dilate", "R", "Grow the region by R pixels, or by a length such as 0.25m", |v| morph(Dataset::dilate, v)),
    ("erode", "R", "Thin the region by R", |v| morph(Dataset::erode, v)),
    ("open", "R", "Erode, then dilate: remove thin parts", |v| morph(Dataset::opening, v)),
    ("close", "R", "Dilate, then erode: fill thin gaps", |v| morph(Dataset::closing, v)),
    ("min-area", "N", "Drop 8- or 26-connected parts of under N pixels, or of under an area such as 1ha", |v| measure(v).map(Step::MinArea)),
    ("largest", "N", "Keep the N largest 8- or 26-connected parts", |v| factor(v).map(|n| Step::Largest(n as usize))),
    ("fill-holes", "N", "Fill holes of under N pixels, or of under an area such as 1ha", |v| measure(v).map(Step::FillHoles)),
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

fn morph(operation: Morph, text: &str) -> Parsed {
    measure(text).map(|radius| Step::Morph(operation, radius))
}

fn with(operation: Combine, path: &str) -> Parsed {
    Ok(Step::Combine(operation, path.into()))
}

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        let flags = FLAGS.map(|(name, value, help, parse)| {
            let flag = Arg::new(name).long(name).value_name(value).help(help);
            flag.value_parser(parse).action(ArgAction::Append).allow_hyphen_values(value != "FILE")
        });
        let shape = Arg::new("shape").long("shape").value_name("disk|square");
        let shape = shape
            .value_parser(["disk", "square", "ball", "cube"])
            .ignore_case(true)
            .hide_possible_values(true);
        let shape = shape.help("The brush of --dilate, --erode, --open and --close; in a volume a ball or a cube [default: disk]");
        let all = flags.into_iter().chain([shape]);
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
                places.zip(words.map(|value| format!("--{name} {}", value.display())).zip(steps)),
            );
        }
        list.sort_by_key(|&(place, _)| place);
        let is_square = matches
            .get_one::<String>("shape")
            .is_some_and(|shape| ["square", "cube"].contains(&&*shape.to_ascii_lowercase()));
        Ok(Self { list: list.into_iter().map(|(_, step)| step).collect(), is_square })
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
