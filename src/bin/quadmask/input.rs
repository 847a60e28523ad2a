//! Reading a command's masks.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quadmask::io::{Labels, Mask, Options};
use quadmask::{Leaf, Quadtree, Rect, Threshold};

use crate::args::Cli;
use crate::progress::with_bar;
use crate::steps::Steps;
use crate::{Result, Usage};

#[derive(clap::Args)]
pub struct Input {
    /// An image, a .npy array, a COCO mask, a ROS map, GeoJSON or a saved tree; - for standard input
    #[arg(id = "input", value_name = "INPUT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub steps: Steps,
}

impl Input {
    pub fn tree(&self, cli: &Cli) -> Result<Quadtree> {
        self.steps.apply(open(&self.path, cli)?.into_tree(), cli)
    }

    /// The file's values, read with the options as `adjust` changes them.
    pub fn labels(&self, cli: &Cli, adjust: impl FnOnce(Options) -> Options) -> Result<Labels> {
        self.steps.check_for_values()?;
        cli.reading.check_for_values()?;
        let labels: Labels = read(&self.path, &adjust(options(&self.path, cli, None)?))?;
        labels.notices().iter().for_each(|text| notice(&self.path, text));
        self.steps.apply_to_values(labels)
    }

    pub fn leaf_at<'t>(&self, tree: &'t Quadtree, [x, y]: [i64; 2]) -> Result<Leaf<'t>> {
        let pixel = u32::try_from(x).ok().zip(u32::try_from(y).ok());
        let leaf = pixel.and_then(|(x, y)| tree.leaf_at(x, y));
        leaf.ok_or_else(|| self.outside(tree.rect(), &format!("the point ({x}, {y})")).into())
    }

    pub fn outside(&self, image: Rect, what: &str) -> String {
        let (width, height) = (image.width(), image.height());
        format!(
            "{}: {what} is outside the {width}×{height} image; x runs from 0 to {} and y from 0 to {}",
            name(&self.path),
            width - 1,
            height - 1
        )
    }
}

/// Reads a mask, and prints its notices.
pub fn open(path: &Path, cli: &Cli) -> Result<Mask> {
    open_beside(path, cli, None)
}

/// The same, where GeoJSON fills the grid of `other` unless another is named.
pub fn open_beside(path: &Path, cli: &Cli, other: Option<&Quadtree>) -> Result<Mask> {
    let mask: Mask = read(path, &options(path, cli, other)?)?;
    mask.notices().iter().for_each(|text| notice(path, text));
    Ok(mask)
}

fn options(path: &Path, cli: &Cli, other: Option<&Quadtree>) -> Result<Options> {
    let blank = Options::new().limits(cli.bounds.limits()).threshold(Threshold::below(0));
    let like = cli.reading.like.as_ref().map(|raster| Quadtree::open_with(raster, &blank));
    let like = like.transpose().map_err(|error| format!("--like: {error}"))?;
    let view = cli.reading.view().limits(cli.bounds.limits());
    let view = like.as_ref().or(other).into_iter().fold(view, Options::like);
    Ok(cli.reading.with_rule(view.clone()).map_err(|fault| {
        Usage(match read::<Mask>(path, &view.threshold(Threshold::below(0))) {
            Ok(mask) => format!("{fault}; {} is {}", name(path), mask.contents()),
            Err(_) => fault,
        })
    })?)
}

pub fn notice(path: &Path, text: impl std::fmt::Display) {
    // A closed stderr is no reason to fail.
    let _ = writeln!(io::stderr(), "quadmask: notice: {}: {text}", name(path));
}

pub fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

/// The three ways in that `Mask` and `Labels` both have.
trait Readable: Sized {
    fn open(path: &Path, options: &Options) -> quadmask::Result<Self>;
    fn from_file(file: File, options: &Options) -> quadmask::Result<Self>;
    fn from_stdin(options: &Options) -> quadmask::Result<Self>;
}

macro_rules! readable {
    ($($type:ty),*) => {$(
        impl Readable for $type {
            fn open(path: &Path, options: &Options) -> quadmask::Result<Self> {
                <$type>::open(path, options)
            }

            fn from_file(file: File, options: &Options) -> quadmask::Result<Self> {
                Self::from_reader(file, options)
            }

            fn from_stdin(options: &Options) -> quadmask::Result<Self> {
                Self::from_stream(io::stdin(), options)
            }
        }
    )*};
}

readable!(Mask, Labels);

fn read<T: Readable>(path: &Path, options: &Options) -> Result<T> {
    with_bar("reading", options, |options| {
        // A file that is really named - comes first.
        if path != "-" || path.is_file() {
            return Ok(T::open(path, options)?);
        }
        let result =
            redirected().map_or_else(|| T::from_stdin(options), |file| T::from_file(file, options));
        result.map_err(|error| format!("standard input: {error}").into())
    })
}

/// Standard input, if the shell opened a file for it. That can seek, and need not be held in memory.
fn redirected() -> Option<File> {
    #[cfg(unix)]
    let file = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().ok().map(File::from);
    #[cfg(not(unix))]
    let file: Option<File> = None;
    file.filter(|file| file.metadata().is_ok_and(|found| found.is_file()))
}
