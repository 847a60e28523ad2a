//! Image files, saved trees and pictures of the decomposition.
//!
//! [`Quadtree::open`](crate::Quadtree::open) reads these formats, and tells them by content:
//!
//! | Format | Feature | Held in memory while reading | Its pages | Also written |
//! |---|---|---|---|---|
//! | Saved tree (`.qmk`) | always | a few bytes for each GRAY node | | yes |
//! | PNG | `png` | a row; the whole image if interlaced | an APNG's frames | yes |
//! | PBM, PGM, PPM, PAM | `pnm` | a row | images that follow one another | PBM |
//! | TIFF, BigTIFF | `tiff` | a row, a strip or a row of tiles | pages, less overviews | yes |
//! | JPEG, BMP | `jpeg`, `bmp` | the whole image | | |
//! | GIF, WebP | `gif`, `webp` | the whole image | frames | |
//! | NumPy array (`.npy`) | `npy` | a row | the first of three axes | yes |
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
//! | Either, from one channel or page | also [`band`](Options::band) or [`page`](Options::page) |
//!
//! [`Options::on_notice`] tells when the default is likely wrong, and [`Mask`] also what a file holds.
//! [`Labels`] and [`ValueTree::open`](crate::valued::ValueTree::open) keep all of a file's values.
//! [`Limits`](crate::Limits) bound what a file may cost.

/// `Ok` of a decoder or an encoder's result if its feature is on, and else the error that says so.
macro_rules! behind {
    ($feature:literal, $work:expr) => {{
        #[cfg(feature = $feature)]
        let result = Ok($work);
        #[cfg(not(feature = $feature))]
        let result = Err(crate::Error::feature_off($feature));
        result
    }};
}

// The way in. `read` is the place to start.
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
pub use labels::{Labels, Storable, Zone, ZoneValue, Zones};
pub(crate) use labels::{Sums, reals};
pub(crate) use mask::Doubts;
pub use mask::Mask;
pub use options::Options;
pub(crate) use read::is_raster;
#[cfg(feature = "tiles")]
pub(crate) use read::tiff_layout;

pub use crate::picture::Picture;
pub use crate::sample::{Band, Value, Values};
