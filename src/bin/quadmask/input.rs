//! Reading a command's masks.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quadmask::io::{Mask, Options};
use quadmask::{Leaf, Quadtree, Threshold};

use crate::args::Cli;
use crate::progress::with_bar;
use crate::steps::Steps;
use crate::{Result, Usage};

#[derive(clap::Args)]
pub struct Input {
    /// An image, a .npy array, a COCO mask, a ROS map or a saved tree; - for standard input
    #[arg(id = "input", value_name = "INPUT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub steps: Steps,
}

impl Input {
    pub fn tree(&self, cli: &Cli) -> Result<Quadtree> {
        self.steps.apply(open(&self.path, cli)?.into_tree(), cli)
    }

    pub fn leaf_at<'t>(&self, tree: &'t Quadtree, [x, y]: [i64; 2]) -> Result<Leaf<'t>> {
        let pixel = u32::try_from(x).ok().zip(u32::try_from(y).ok());
        let leaf = pixel.and_then(|(x, y)| tree.leaf_at(x, y));
        leaf.ok_or_else(|| self.outside(tree, &format!("the point ({x}, {y})")).into())
    }

    pub fn outside(&self, tree: &Quadtree, what: &str) -> String {
        let (width, height) = (tree.width(), tree.height());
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
    let view = cli.reading.view().limits(cli.bounds.limits());
    let options = cli.reading.with_rule(view.clone()).map_err(|fault| {
        Usage(match read(path, &view.threshold(Threshold::below(0))) {
            Ok(mask) => format!("{fault}; {} is {}", name(path), mask.contents()),
            Err(_) => fault,
        })
    })?;
    let mask = read(path, &options)?;
    mask.notices().iter().for_each(|text| notice(path, text));
    Ok(mask)
}

pub fn notice(path: &Path, text: impl std::fmt::Display) {
    // A closed stderr is no reason to fail.
    let _ = writeln!(io::stderr(), "quadmask: notice: {}: {text}", name(path));
}

pub fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

fn read(path: &Path, options: &Options) -> Result<Mask> {
    // A file that is really named - was read before that name meant standard input.
    with_bar("reading", options, |options| match path == "-" && !path.is_file() {
        true => standard_input(options).map_err(|error| format!("standard input: {error}").into()),
        false => Ok(Mask::open(path, options)?),
    })
}

fn standard_input(options: &Options) -> quadmask::Result<Mask> {
    // A file that the shell opened can seek, and so need not be held in memory.
    #[cfg(unix)]
    {
        let file =
            std::fs::File::from(std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?);
        if file.metadata()?.is_file() {
            return Mask::from_reader(file, options);
        }
    }
    Mask::from_stream(io::stdin(), options)
}
