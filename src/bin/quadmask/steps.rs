//! The operations that every command applies to its mask, in the order given.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};
use quadmask::io::Labels;
use quadmask::region::{Brush, Quorum};
use quadmask::valued::Bounds;
use quadmask::{Connectivity, Limit, Quadtree};

use crate::error::{Result, Usage};
use crate::files;
use crate::parse::numbers;
use crate::reading::Global;

pub struct Steps {
    /// Each with the words that asked for it.
    list: Vec<(String, Step)>,
    is_square: bool,
}

type Morph = fn(&Quadtree, Brush) -> quadmask::Result<Quadtree>;
type Combine = fn(&Quadtree, &Quadtree) -> quadmask::Result<Quadtree>;

#[derive(Clone)]
enum Step {
    Crop((i64, i64), (u32, u32)),
    Shift([i64; 2]),
    Rotate(i32),
    FlipX,
    FlipY,
    Enlarge(u32),
    Shrink(u32),
    Morph(Morph, f64),
    MinArea(u64),
    FillHoles(u64),
    Combine(Combine, PathBuf),
}

type Parsed = std::result::Result<Step, String>;
/// An operation's name, the name of its value, its help and its parser.
type Flag = (&'static str, &'static str, &'static str, fn(&str) -> Parsed);

#[rustfmt::skip]
const FLAGS: [Flag; 16] = [
    ("crop", "X,Y,W,H", "Keep this rectangle; beyond the image it is WHITE", crop),
    ("shift", "DX,DY", "Move east and south, keeping the size", |v| numbers(v).map(Step::Shift)),
    ("rotate", "90|180|270", "Turn clockwise", rotate),
    ("flip", "x|y", "Exchange left and right (x), or top and bottom (y)", flip),
    ("enlarge", "N", "Make each pixel N by N", |v| factor(v).map(Step::Enlarge)),
    ("shrink", "N", "Make each N by N one pixel, BLACK if any is", |v| factor(v).map(Step::Shrink)),
    ("dilate", "R", "Grow the region by R pixels", |v| morph(Quadtree::dilate, v)),
    ("erode", "R", "Thin it by R pixels", |v| morph(Quadtree::erode, v)),
    ("open", "R", "Erode, then dilate: remove thin parts", |v| morph(Quadtree::opening, v)),
    ("close", "R", "Dilate, then erode: fill thin gaps", |v| morph(Quadtree::closing, v)),
    ("min-area", "N", "Drop 8-connected parts of under N pixels", |v| area(v).map(Step::MinArea)),
    ("fill-holes", "N", "Fill holes of under N pixels", |v| area(v).map(Step::FillHoles)),
    ("or", "FILE", "Unite with another mask, read as INPUT is", |v| with(Quadtree::union, v)),
    ("and", "FILE", "Intersect with it", |v| with(Quadtree::intersection, v)),
    ("minus", "FILE", "Take it away", |v| with(Quadtree::difference, v)),
    ("xor", "FILE", "Keep what only one has", |v| with(Quadtree::symmetric_difference, v)),
];

fn crop(text: &str) -> Parsed {
    let [x, y, width, height] = numbers(text)?;
    let side = |side: i64| u32::try_from(side).ok().filter(|side| (1..=1 << 31).contains(side));
    let size = side(width).zip(side(height)).ok_or("W and H must be 1 to 2147483648")?;
    Ok(Step::Crop((x, y), size))
}

fn rotate(text: &str) -> Parsed {
    let degrees = text.trim().parse::<i32>().ok().filter(|degrees| degrees % 90 == 0);
    Ok(Step::Rotate(degrees.ok_or("give 90, 180 or 270")? / 90))
}

fn flip(text: &str) -> Parsed {
    match text.trim() {
        "x" | "X" => Ok(Step::FlipX),
        "y" | "Y" => Ok(Step::FlipY),
        _ => Err("give x or y".to_owned()),
    }
}

fn factor(text: &str) -> std::result::Result<u32, String> {
    let factor = text.trim().parse::<u64>().ok().filter(|&factor| factor > 0);
    Ok(factor.ok_or("give a whole number from 1")?.try_into().unwrap_or(u32::MAX))
}

fn area(text: &str) -> std::result::Result<u64, String> {
    text.trim().parse().map_err(|_| "give a whole number of pixels".to_owned())
}

fn morph(operation: Morph, text: &str) -> Parsed {
    let radius = text.trim().parse::<f64>().ok().filter(|&radius| radius >= 0.0);
    Ok(Step::Morph(operation, radius.ok_or("give a radius of 0 or more pixels")?))
}

fn with(operation: Combine, path: &str) -> Parsed {
    Ok(Step::Combine(operation, path.into()))
}

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        const HEADING: &str = "Operations, applied in the order given";
        let flags = FLAGS.map(|(name, value, help, parse)| {
            let flag = Arg::new(name).long(name).value_name(value).help(help).help_heading(HEADING);
            flag.value_parser(parse).action(ArgAction::Append).allow_hyphen_values(value != "FILE")
        });
        let shape = Arg::new("shape").long("shape").value_name("disk|square").help_heading(HEADING);
        let shape =
            shape.value_parser(["disk", "square"]).ignore_case(true).hide_possible_values(true);
        command
            .args(flags)
            .arg(shape.help("The brush of all four operations with an R [default: disk]"))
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
            .is_some_and(|shape| shape.eq_ignore_ascii_case("square"));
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

    pub fn apply(&self, mut tree: Quadtree, global: &Global) -> Result<Quadtree> {
        for (words, step) in &self.list {
            tree = self.one(&tree, step, global).map_err(|error| format!("{words}: {error}"))?;
        }
        Ok(tree)
    }

    pub fn check_for_values(&self) -> Result<()> {
        let moves = |step: &Step| {
            matches!(
                step,
                Step::Crop(..) | Step::Rotate(_) | Step::FlipX | Step::FlipY | Step::Enlarge(_)
            )
        };
        match self.list.iter().find(|(_, step)| !moves(step)) {
            Some((words, _)) => Err(Usage(format!(
                "{words} needs a mask; values take only --crop, --rotate, --flip and --enlarge"
            ))
            .into()),
            None => Ok(()),
        }
    }

    pub fn apply_to_values(&self, mut labels: Labels) -> Result<Labels> {
        for (words, step) in &self.list {
            let image = labels
                .image()
                .ok_or(format!("{words} needs an image; pick a slice with --page"))?;
            let moved = match *step {
                Step::Crop((x, y), (width, height)) => {
                    let (Ok(x), Ok(y)) = (x.try_into(), y.try_into()) else {
                        return Err(format!("{words}: values cannot be cropped beyond the image; give X and Y from 0").into());
                    };
                    let start = [x, y];
                    image.crop(Bounds::new(start, [width, height]))
                }
                Step::Rotate(turns) => (0..turns.rem_euclid(4))
                    .try_fold(image.clone(), |image, _| image.swap_axes(0, 1)?.flip(0)),
                Step::FlipX => image.flip(0),
                Step::FlipY => image.flip(1),
                Step::Enlarge(factor) => image.enlarge(factor),
                _ => continue,
            };
            labels = labels.with_image(moved.map_err(|error| format!("{words}: {error}"))?)?;
        }
        Ok(labels)
    }

    fn one(&self, tree: &Quadtree, step: &Step, global: &Global) -> Result<Quadtree> {
        let limits = global.bounds.limits();
        Ok(match *step {
            Step::Crop(corner, size) => tree.crop_at(corner, size)?,
            Step::Shift([dx, dy]) => tree.shift(dx, dy)?,
            Step::Rotate(turns) => tree.rotate(turns)?,
            Step::FlipX => tree.flip_x()?,
            Step::FlipY => tree.flip_y()?,
            Step::Enlarge(factor) => tree.enlarge(factor)?,
            Step::Shrink(factor) => tree.shrink(factor, Quorum::Any)?,
            Step::Morph(operation, radius) if self.is_square => {
                operation(tree, Brush::square(radius))?
            }
            Step::Morph(operation, radius) => operation(tree, Brush::disk(radius))?,
            Step::MinArea(area) => tree.drop_small(area, Connectivity::Eight)?,
            Step::FillHoles(area) => tree.fill_holes(area, Connectivity::Four)?,
            Step::Combine(operation, ref path) => {
                // A set operation makes no more nodes than its two trees have, and takes no limit.
                let other = files::open_beside(path, global, Some(tree))?.into_tree();
                tree.check_same_grid(&other)?;
                let result = operation(tree, &other)?;
                let (nodes, most) = (result.counts().nodes(), limits.get(Limit::Nodes));
                if nodes > most {
                    return Err(format!("the limit is {most} nodes, and this needs {nodes}; raise it with --max-nodes").into());
                }
                result
            }
        })
    }
}
