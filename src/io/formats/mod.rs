//! A file or a folder for each format, with its reader and its writer.
//!
//! These modules deal in rows and headers, and mostly do not see `Options`. The first group below is shared code.

pub(super) mod decoder;
pub(super) mod foreign;
#[cfg(any(feature = "png", feature = "gif", feature = "webp"))]
mod frames;
#[cfg(any(feature = "coco", feature = "geojson"))]
#[cfg_attr(not(all(feature = "coco", feature = "geojson")), allow(dead_code))]
mod json;
pub(crate) mod legend;
pub(crate) mod metadata;
#[cfg(any(feature = "coco", feature = "geojson"))]
mod painting;
pub(super) mod scatter;
pub(super) mod stream;
pub(crate) mod text;
#[cfg(any(feature = "png", feature = "jpeg", feature = "gif", feature = "bmp", feature = "webp"))]
mod whole;
mod xml;

#[cfg(feature = "bmp")]
pub(super) mod bmp;
#[cfg(feature = "coco")]
pub(super) mod coco;
mod df;
#[cfg(feature = "geojson")]
pub(super) mod geojson;
#[cfg(feature = "gif")]
pub(super) mod gif;
#[cfg(any(feature = "jpeg", feature = "tiff"))]
pub(super) mod jpeg;
#[cfg(feature = "nifti")]
pub(super) mod nifti;
#[cfg(feature = "npy")]
pub(super) mod npy;
pub(crate) mod pam;
#[cfg(feature = "png")]
pub(super) mod png;
#[cfg(feature = "pnm")]
pub(super) mod pnm;
pub(super) mod prj;
pub(crate) mod qmk;
#[cfg(feature = "ros")]
pub(super) mod ros;
#[cfg(feature = "tiff")]
pub(super) mod tiff;
#[cfg(feature = "webp")]
pub(super) mod webp;
pub(super) mod world;
