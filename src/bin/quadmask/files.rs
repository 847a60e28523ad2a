//! Reading a file under the command's options, and printing its notices.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use quadmask::io::{Labels, Mask, Notice, Options};
use quadmask::{ErrorKind, Quadtree, Threshold};

use crate::error::{Result, Usage};
use crate::progress::with_bar;
use crate::reading::Global;
use crate::region::blank;
use crate::steps::Steps;

/// Reads a mask, and prints its notices.
pub fn open(path: &Path, global: &Global) -> Result<Mask> {
    open_beside(path, global, None)
}

/// The same, where GeoJSON fills the grid of `other` unless another is named.
pub fn open_beside(path: &Path, global: &Global, other: Option<&Quadtree>) -> Result<Mask> {
    let mask: Mask = read(path, &options(path, global, other)?)?;
    tell(path, mask.notices());
    Ok(mask)
}

/// Reads a file's values with the options as `adjust` changes them, and prints its notices.
pub fn open_labels(
    path: &Path,
    global: &Global,
    other: Option<&Labels>,
    adjust: impl FnOnce(Options) -> Options,
) -> Result<Labels> {
    global.reading.check_for_values()?;
    let grid = other.and_then(Labels::image).map(|image| blank(image.size(), image.georeference()));
    let labels: Labels = read(path, &adjust(options(path, global, grid.transpose()?.as_ref())?))?;
    tell(path, labels.notices());
    Ok(labels)
}

/// Reads only the window that the first step keeps, and gives the steps that remain. It prints no notice.
///
/// With `None`, the whole file must be read. That then does what a window cannot, or tells what is wrong.
pub fn open_window<T: Readable>(
    path: &Path,
    (steps, global): (&Steps, &Global),
    adjust: impl FnOnce(Options) -> Options,
) -> Result<Option<(T, Steps)>> {
    if !path.is_file() || steps.window(Options::new(), global).is_none() {
        return Ok(None);
    }
    let Some((options, rest)) = steps.window(adjust(options(path, global, None)?), global) else {
        return Ok(None);
    };
    let is_past_limit =
        |error: &quadmask::Error| matches!(error.kind(), ErrorKind::LimitExceeded(_));
    match read::<T>(path, &options) {
        Ok(part) => Ok(part.serves(&rest).then_some((part, rest))),
        Err(error) if error.downcast_ref().is_some_and(is_past_limit) => Err(error),
        Err(_) => Ok(None),
    }
}

pub fn tell(path: &Path, notices: &[Notice]) {
    notices.iter().for_each(|text| notice(path, text));
}

fn options(path: &Path, global: &Global, other: Option<&Quadtree>) -> Result<Options> {
    let grid_only =
        Options::new().limits(global.limits()).threshold(Threshold::below(0)).without_nodata();
    let like = global.reading.like.as_ref().map(|raster| Quadtree::open_with(raster, &grid_only));
    let like = like.transpose().map_err(|error| format!("--like: {error}"))?;
    let view = global.reading.view().limits(global.limits());
    let view = like.as_ref().or(other).into_iter().fold(view, Options::like);
    Ok(global.reading.with_rule(view.clone()).map_err(|fault| {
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

pub trait Part {
    /// Whether the steps can go on from this window of a file.
    fn serves(&self, steps: &Steps) -> bool;
}

impl Part for Mask {
    fn serves(&self, _: &Steps) -> bool {
        true
    }
}

/// A crop beyond the image is an error, which should speak of the whole image.
impl Part for Labels {
    fn serves(&self, steps: &Steps) -> bool {
        let size = self
            .image()
            .map(|image| image.size())
            .or(self.volume().map(|volume| [volume.size()[0], volume.size()[1]]));
        !size.is_some_and(|size| steps.crops_beyond(size))
    }
}

/// What `Mask` and `Labels` both have: three ways in, and notices.
pub trait Readable: Part + Sized {
    fn open(path: &Path, options: &Options) -> quadmask::Result<Self>;
    fn from_file(file: File, options: &Options) -> quadmask::Result<Self>;
    fn from_stdin(options: &Options) -> quadmask::Result<Self>;
    fn notices(&self) -> &[Notice];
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

            fn notices(&self) -> &[Notice] {
                <$type>::notices(self)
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
