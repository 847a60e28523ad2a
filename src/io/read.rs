//! The entry point of all reading: identify a file, gather its sidecars, decode it, and make the result.

use std::path::Path;

use super::array::Array;
use super::beside::Beside;
use super::formats::legend::Painted;
use super::formats::metadata::Metadata;
use super::formats::qmk::{self, Saved};
use super::formats::stream::Input;
use super::identify::{self, Kind, identify};
use super::image::Image;
use super::job::Job;
use super::source::Source;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::tree::Quadtree;

/// What a file holds.
pub(super) enum Contents<'a> {
    Saved(Saved),
    /// The polygons of a GeoJSON file, filled.
    Shapes(Quadtree, Metadata),
    /// The shapes of a GeoJSON or a COCO file, each with its value.
    Painted(Box<Painted>),
    /// Rows, which stream through the decoder while the result is made.
    Image(Image<'a>),
    /// The caller's own pixels.
    Array(&'a Array<'a>),
}

/// Makes a mask or a label map of a file's contents.
pub(super) trait Make<T>: FnOnce(Contents<'_>, &Job<'_>) -> Result<T> {}

impl<T, F: FnOnce(Contents<'_>, &Job<'_>) -> Result<T>> Make<T> for F {}

pub(super) fn read<T>(source: Source<'_>, job: &Job<'_>, make: impl Make<T>) -> Result<T> {
    let (path, limits) = (source.path(), job.request.limits);
    blaming(path, || {
        let mut input = source.open(limits)?;
        let kind = identify(&mut input)?;
        let (is_volume, field) = (matches!(kind, Kind::Volume(_)), job.options.field.as_deref());
        let decoder = match (kind, field) {
            (Kind::Image(decoder) | Kind::Volume(decoder), _) => decoder,
            (Kind::SavedTree, _) => {
                return make(Contents::Saved(qmk::read(&mut input, limits)?), job);
            }
            (Kind::RosMap(yaml), _) => return read_ros_map(&yaml, path, job, make),
            (Kind::Coco, None) => identify::coco()?,
            (Kind::Shapes, None) => match read_shapes(&mut input, job)? {
                Some((tree, metadata)) => return make(Contents::Shapes(tree, metadata), job),
                None => identify::coco()?,
            },
            (kind, Some(field)) => {
                return make(
                    Contents::Painted(Box::new(paint(&mut input, &kind, field, job)?)),
                    job,
                );
            }
        };
        let beside = Beside::gather(path, &mut input, decoder, job)?;
        let mut image = Image { input, decoder, beside, is_volume, window: None };
        image.narrow(job)?;
        make(Contents::Image(image), job)
    })
}

/// Whether a file has pixels of its own, and is not made of shapes.
pub(crate) fn is_raster(path: &Path) -> bool {
    let kind = || identify(&mut Source::Path(path).open(Limits::default())?);
    // A pipe can be read only once.
    path.is_file() && matches!(kind(), Ok(Kind::Image(_) | Kind::Volume(_) | Kind::SavedTree))
}

/// The size of a TIFF's page, and that of its tiles or strips. It is `None` for a file that cannot be read by windows.
#[cfg(feature = "tiles")]
pub(crate) fn tiff_layout(path: &Path, options: &super::Options) -> Result<Option<[[u32; 2]; 2]>> {
    let layout = |contents: Contents<'_>, job: &Job<'_>| match contents {
        Contents::Image(mut image) => {
            Ok(image.windowed_header(job)?.map(|(size, header)| [size, header.chunk]))
        }
        _ => Ok(None),
    };
    read(Source::Path(path), &Job::for_values(options, false), layout)
}

/// Names the file in the error of `work`.
pub(super) fn blaming<T>(path: Option<&Path>, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work().map_err(|error| path.into_iter().fold(error, Error::in_file))
}

#[cfg_attr(not(feature = "geojson"), allow(unused_variables))]
fn read_shapes(input: &mut Input<'_>, job: &Job<'_>) -> Result<Option<(Quadtree, Metadata)>> {
    let (like, limits) = (job.options.like.as_deref(), job.request.limits);
    behind!(
        "geojson",
        super::formats::geojson::read::region(input, like, (limits, job.options.touches_all))?
    )
}

#[cfg_attr(not(all(feature = "geojson", feature = "coco")), allow(unused_variables))]
fn paint(input: &mut Input<'_>, kind: &Kind, field: &str, job: &Job<'_>) -> Result<Painted> {
    let (options, limits) = (job.options, job.request.limits);
    let features: Result<Option<Painted>> = match kind {
        Kind::Shapes => behind!(
            "geojson",
            super::formats::geojson::read::painted(
                input,
                options.like.as_deref(),
                field,
                (limits, options.touches_all)
            )?
        ),
        _ => Ok(None),
    };
    match features? {
        Some(painted) => Ok(painted),
        None => behind!(
            "coco",
            super::formats::coco::painted(input, field, options.image.as_deref(), limits)?
        ),
    }
}

/// Reads the image that the map at `path` names.
#[cfg_attr(not(feature = "ros"), allow(unused_variables))]
fn read_ros_map<T>(
    yaml: &str,
    path: Option<&Path>,
    job: &Job<'_>,
    make: impl Make<T>,
) -> Result<T> {
    behind!("ros", {
        let map = super::formats::ros::Map::parse(yaml)?;
        // A ROS map's image may not be another ROS map, so that a map cannot name itself.
        let Some(path) = path.filter(|_| job.ros_origin.is_none()) else {
            let message = "a ROS map names an image beside it; open the YAML file by its path";
            return Err(Error::argument(message));
        };
        let image = map.image_beside(path);
        read(Source::Path(&image), &job.under(map), make).map_err(|e| e.of_part("its image"))?
    })
}
