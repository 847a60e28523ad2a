//! Rows to a tree, and back.
//!
//! A row of bits travels `strip` (64 rows at a time) → `tile` (64×64 bits to a draft) → the tree's
//! pyramid (the levels above).

mod builder;
mod memory;
mod paint;
mod scan;
mod strip;
mod tile;

pub use builder::RowBuilder;
pub(crate) use scan::{Selected, build};
