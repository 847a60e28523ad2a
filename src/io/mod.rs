//! Image files, saved trees and pictures of the decomposition.
//!
//! [`Quadtree::open`](crate::Quadtree::open) reads these formats, and tells them by content:
//!
//! | Format | Feature | Held in memory while reading | Of several images |
//! |---|---|---|---|
//! | Saved tree (`.qmk`) | always | a byte for each GRAY node | |
//! | PNG | `png` | a row; the whole image if interlaced | the default image of an APNG |
//! | PBM, PGM, PPM, PAM | `pnm` | a row | the first |
//! | TIFF, BigTIFF | `tiff` | a strip or a row of tiles; a row for plain and fax strips | the first page |
//! | JPEG, BMP | `jpeg`, `bmp` | the whole image | |
//! | GIF, WebP | `gif`, `webp` | the whole image | the first frame |
//!
//! All features are on by default. Transparency is laid over white, EXIF and TIFF orientation are
//! applied, and every range of values is scaled to 0…255 before the
//! [`Threshold`](crate::Threshold) sees it. [`Limits`](crate::Limits) bound what a file may cost.

// Methods appear in the docs in the order of their modules.
mod open;
mod save;

mod atomic;
mod decode;
mod df;
#[cfg(feature = "png")]
mod encode;
mod input;
mod options;
mod picture;
mod qmk;

pub use options::Options;
pub use picture::Picture;
pub use save::Format;
