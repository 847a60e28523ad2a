//! A mask or a label map together with its metadata, such as its georeference, spacing and nodata.
//!
//! A [`Dataset`] is what the command and the Python package work on. Use it when the value type or the number of axes
//! is known only at run time, or when a palette, nodata or a unit must be kept through several operations.
//!
//! | To | Call |
//! |---|---|
//! | Read a file, or take pixels from memory | [`Dataset::open`], [`from_array`](Dataset::from_array) |
//! | Write a file, or copy the pixels out | [`Dataset::save`], [`copy_to_slice`](Dataset::copy_to_slice) |
//! | Change some pixels in place | [`Dataset::fill`], [`fill_line`](Dataset::fill_line), [`fill_mask`](Dataset::fill_mask), [`paste`](Dataset::paste) |
//! | Crop, rotate, dilate or clean | [`Dataset::crop`], [`rotate`](Dataset::rotate), [`dilate`](Dataset::dilate), [`sieve`](Dataset::sieve) |
//! | Reclassify, or resample onto another grid | [`Dataset::remap`], [`renumber`](Dataset::renumber), [`resample`](Dataset::resample) |
//! | Take some values as a mask | [`Dataset::select`] |
//! | Measure or score, as a [`Table`] | [`Dataset::components`], [`values`](Dataset::values), [`contacts`](Dataset::contacts), [`zones`](Dataset::zones), [`compare`](Dataset::compare) |
//!
//! ```
//! use quadmask::dataset::{Array, Column, Dataset, Kind, Measuring};
//! use quadmask::io::Options;
//! use quadmask::valued::Adjacency;
//!
//! let pixels = Array::new(&[7_u8, 7, 255, 9], &[4, 1])?;
//! let mut classes = Dataset::from_array(&pixels, Kind::Labels, &Options::new().nodata(255))?;
//! classes.fill(&[0, 0], &[1, 1], Some(9.into()))?;
//! let table = classes.values(&Measuring::new(Adjacency::Face))?;
//! assert_eq!(table.get("area"), Some(&Column::Counts(vec![1, 2])));
//! assert_eq!(classes.value_at(&[2, 0])?, None);
//! # Ok::<(), quadmask::Error>(())
//! ```
//!
//! Sizes, corners and pixel coordinates are slices with one number for each axis, x first. An *image* is a 2-D dataset,
//! and a *volume* is a 3-D one. A *scan* is a volume whose spacing has an affine transform, as from a NIfTI file. A
//! map's coordinates *are lengths* if they are in a unit such as meters or feet, and not in degrees.

#[macro_use]
mod pixels;

// Methods appear in the docs in the order of their modules.
mod whole;

mod files;

mod meaning;

mod lookup;
mod places;

mod edit;

mod moves;

mod remap;

mod masks;

mod morphology;

mod clean;
mod mosaic;

mod parts;
mod values;

mod scores;
mod zones;

mod areas;
mod coding;
mod handover;
mod intensities;
mod names;
mod pairs;
mod remapping;
mod scoring;
mod table;

#[cfg(feature = "tiles")]
#[doc(hidden)]
pub mod tiles;

pub use files::Kind;
pub use intensities::Intensities;
pub use parts::Measuring;
pub use remapping::Remapping;
pub use scoring::Scoring;
pub use table::{Column, Samples, Table};
pub use whole::Dataset;

#[doc(no_inline)]
pub use crate::io::Array;
pub use crate::sample::{Element, SampleType};
