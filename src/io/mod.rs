//! Image files, saved trees and pictures of the decomposition.
//!
//! [`Quadtree::open`](crate::Quadtree::open) and [`Dataset::open`](crate::Dataset::open) read these formats, and detect
//! the format from a file's content:
//!
//! | Format | Feature | Held in memory while reading | What counts as a page | Also written |
//! |---|---|---|---|---|
//! | Saved tree (`.qmk`) | always | a few bytes for each GRAY node | | yes |
//! | PNG | `png` | a row; the whole image if interlaced | an APNG's frames | yes |
//! | PBM, PGM, PPM, PAM | `pnm` | a row | images that follow one another | PBM |
//! | TIFF, BigTIFF | `tiff` | a row, a strip or a row of tiles | pages, not counting overviews | yes |
//! | JPEG, BMP | `jpeg`, `bmp` | the whole image | | |
//! | GIF, WebP | `gif`, `webp` | the whole image | frames | |
//! | NumPy array (`.npy`) | `npy` | a row | slices along the first of three axes | yes |
//! | NIfTI-1 and NIfTI-2 (`.nii`, `.nii.gz`) | `nifti` | a row | slices | yes |
//! | COCO JSON, of runs or polygons | `coco` | one annotation | the masks in a list | yes |
//! | GeoJSON, with [`Options::like`] | `geojson` | one feature | | yes |
//! | ROS map YAML | `ros` | as for its image | | yes |
//!
//! All these features are on by default. EXIF and TIFF orientation are applied.
//!
//! | To take as the region | Give [`Options`] |
//! |---|---|
//! | The dark pixels, or the bright ones | nothing, or a [`threshold`](Options::threshold) |
//! | Some classes, palette indexes or colors | [`values`](Options::values) |
//! | A threshold or values, in one channel or page | also [`band`](Options::band) or [`page`](Options::page) |
//!
//! [`Options::on_notice`] reports when the default threshold is likely wrong. [`Limits`](crate::Limits) bound the
//! resources that a file may use.
//!
//! To keep all of a file's values, use [`ValueTree::open`](crate::valued::ValueTree::open) if you know their type, and
//! [`Dataset::open`](crate::Dataset::open) if you do not. [`Mask`] and [`Labels`] are the readers' intermediate
//! results, from which a `Dataset` is made.

/// `Ok($work)` if the cargo feature is on, and otherwise an error that names the missing feature.
macro_rules! behind {
    ($feature:literal, $work:expr) => {{
        #[cfg(feature = $feature)]
        let result = Ok($work);
        #[cfg(not(feature = $feature))]
        let result = Err(crate::Error::feature_off($feature));
        result
    }};
}

// Reading a file. Start at `read`.
mod array;
mod beside;
mod identify;
mod image;
mod job;
mod read;
pub(crate) mod sidecars;
pub(crate) mod source;
mod window;

// What is made of a file, and written to one. The docs list methods in this order.
mod mask;

mod cautions;
mod labels;
mod pictures;
#[cfg(feature = "ros")]
mod robot;
#[cfg(feature = "geojson")]
mod routes;

mod atomic;
mod format;
pub(crate) mod formats;
mod options;

pub use array::Array;
pub use atomic::write_file;
pub use format::Format;
pub use formats::metadata::Notice;
pub(crate) use labels::Tree as Numbers;
pub use labels::{Labels, Storable};
pub(crate) use labels::{Sums, reals};
#[doc(hidden)]
pub use labels::{Zone, ZoneValue, Zones};
pub(crate) use mask::Doubts;
pub use mask::Mask;
pub use options::Options;
pub(crate) use read::is_raster;
#[cfg(feature = "tiles")]
pub(crate) use read::tiff_layout;

pub use crate::picture::Picture;
pub use crate::sample::{Band, Value, Values};
