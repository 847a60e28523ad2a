//! TIFF and BigTIFF, one row or one row of tiles at a time.
//!
//! The directories are read here, and each codec comes from its own crate. The `tiff` crate does
//! not hand on palette indexes, odd widths or Zstandard without C, and does not bound its work.

mod ahead;
mod bands;
mod chunk;
mod codec;
mod cog;
mod directory;
mod faults;
mod fax;
mod fields;
mod geo;
mod imagej;
mod jpeg;
mod ome;
mod page;
mod predictor;
mod read;
mod rows;
mod spacing;
mod stack;
mod stream;
mod tags;
mod whole;
mod write;
mod ycbcr;

pub(in crate::io) use cog::Cog;
pub(in crate::io) use read::decode;
pub(in crate::io) use write::{Image, mask_layout, write_mask};
