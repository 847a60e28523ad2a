//! Rows to files, one encoder for each format.

#[cfg(feature = "coco")]
pub(super) mod coco;
#[cfg(feature = "npy")]
pub(super) mod npy;
#[cfg(feature = "png")]
pub(super) mod png;
#[cfg(feature = "tiff")]
pub(super) mod tiff;
