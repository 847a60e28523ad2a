//! Reading a file under the command's options, and printing its notices.

use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::Path;

use quadmask::dataset::Kind;
use quadmask::io::{Notice, Options};
use quadmask::{Dataset, ErrorKind, Quadtree, Threshold};

use crate::error::{Failure, Result, as_flag, complain};
use crate::progress::with_bar;
use crate::reading::Global;
use crate::steps::Steps;

/// How a command reads its files.
#[derive(Clone, Copy)]
pub struct Opener<'a> {
    pub global: &'a Global,
    pub kind: Kind,
    /// What the command adds to the options that were typed.
    pub adjust: fn(Options) -> Options,
}

impl Global {
    /// An opener that reads a label map if `keeps_values`, and otherwise a mask.
    pub fn opener(&self, keeps_values: bool) -> Opener<'_> {
        let kind = if keeps_values { Kind::Labels } else { Kind::Mask };
        Opener { global: self, kind, adjust: |options| options }
    }
}

impl Opener<'_> {
    /// Refuses the options and the steps that the kind does not take, before anything is read.
    pub fn check(self, steps: &Steps) -> Result<()> {
        steps.check(self.kind)?;
        if self.kind == Kind::Labels { self.global.reading.check_for_values() } else { Ok(()) }
    }

    /// Reads a file, and prints its notices. GeoJSON fills the grid of `other`, unless another is named.
    pub fn open(self, path: &Path, other: Option<&Dataset>) -> Result<Dataset> {
        let mut dataset = read(path, self.kind, &self.options(path, other)?)?;
        if let Some(other) = other {
            dataset = dataset.turned_onto(other)?;
        }
        tell(name(path), &dataset.take_notices());
        Ok(dataset)
    }

    /// Reads only the window that the first step keeps, and gives the steps that remain. It prints no notice.
    ///
    /// `None` means that the whole file must be read. That read handles what a window cannot, or reports the error.
    pub fn open_window(self, path: &Path, steps: &Steps) -> Result<Option<(Dataset, Steps)>> {
        if !path.is_file() || steps.window(Options::new(), self.global).is_none() {
            return Ok(None);
        }
        let Some((options, rest)) = steps.window(self.options(path, None)?, self.global) else {
            return Ok(None);
        };
        match read(path, self.kind, &options) {
            // A crop beyond a label map is an error, which should speak of the whole image.
            Ok(part) if self.kind == Kind::Labels && rest.crops_beyond(&part.size()) => Ok(None),
            Ok(part) => Ok(Some((part, rest))),
            Err(failure) if matches!(failure.kind, Some(ErrorKind::LimitExceeded(_))) => {
                Err(failure)
            }
            Err(_) => Ok(None),
        }
    }

    fn options(self, path: &Path, other: Option<&Dataset>) -> Result<Options> {
        let (reading, limits) = (&self.global.reading, self.global.limits());
        let grid_only =
            Options::new().limits(limits).threshold(Threshold::below(0)).without_nodata();
        let like = reading.like.as_ref().map(|raster| Quadtree::open_with(raster, &grid_only));
        let like = like.transpose().map_err(|error| Failure::of("--like", error))?;
        let other = other.map(Dataset::blank).transpose()?;
        let like = like.as_ref().or(other.as_ref().and_then(|blank| blank.quadtree().ok()));
        let view = like.into_iter().fold(reading.view().limits(limits), Options::like);
        let options = reading.with_rule(view.clone()).map_err(|fault| {
            Failure::usage(match read(path, Kind::Mask, &view.threshold(Threshold::below(0))) {
                Ok(mask) => format!("{fault}; {} is {}", name(path), mask.contents()),
                Err(_) => fault,
            })
        });
        options.map(self.adjust)
    }
}

/// Prints notices. `subject` is the file or the step that they concern.
pub fn tell(subject: impl Display, notices: &[Notice]) {
    notices.iter().for_each(|own| complain(format!("notice: {subject}: {}", own.spelled(as_flag))));
}

pub fn notice(path: &Path, text: impl Display) {
    complain(format!("notice: {}: {text}", name(path)));
}

pub fn name(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

fn read(path: &Path, kind: Kind, options: &Options) -> Result<Dataset> {
    with_bar("reading", options, |options| {
        // A file that is really named `-` takes precedence over standard input.
        if path.as_os_str() != "-" || path.is_file() {
            return Ok(Dataset::open(path, kind, options)?);
        }
        let result = match redirected() {
            Some(file) => Dataset::from_reader(file, kind, options),
            None => Dataset::from_stream(io::stdin(), kind, options),
        };
        result.map_err(|error| Failure::of(name(path), error))
    })
}

/// Standard input, if the shell redirected a file to it. A file can seek, so it need not be held in memory.
fn redirected() -> Option<File> {
    #[cfg(unix)]
    let file = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().ok().map(File::from);
    #[cfg(not(unix))]
    let file: Option<File> = None;
    file.filter(|file| file.metadata().is_ok_and(|found| found.is_file()))
}
