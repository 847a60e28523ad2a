//! Pixels to tree and back.
//!
//! A row travels `luma` (any encoding to brightness) → `builder` (brightness to bits, by `pack`)
//! → `strip` (64 rows at a time) → `tile` (64×64 bits to codes) → `pyramid` (the levels above).

mod builder;
mod luma;
mod memory;
mod otsu;
pub(crate) mod pack;
mod paint;
mod pyramid;
mod rows;
mod strip;
mod threshold;
mod tile;

pub use builder::RowBuilder;
pub(crate) use builder::build;
#[allow(unused_imports, reason = "some are for codecs that may be off")]
pub(crate) use luma::{Alpha, Feed, Layout, Model, Sample};
pub(crate) use rows::{Row, RowSink};
pub use threshold::Threshold;
