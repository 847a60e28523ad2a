//! Pixels to tree and back.
//!
//! A decoder hands on stored rows and their `layout`. Each row then travels `pixels` (what the
//! samples mean) → `select` (which of them are the region, as bits) → `strip` (64 rows at a time)
//! → `tile` (64×64 bits to a draft) → `pyramid` (the levels above).

// Most encodings come only from a codec.
#![cfg_attr(not(feature = "codecs"), allow(dead_code, unused_imports))]

mod builder;
mod index;
mod keys;
mod layout;
mod luma;
mod memory;
mod otsu;
pub(crate) mod pack;
mod paint;
mod pixels;
mod pyramid;
mod rule;
mod sample;
mod scan;
mod select;
mod strip;
mod survey;
mod threshold;
mod tile;
mod value;

pub use builder::RowBuilder;
pub(crate) use index::{Indexer, NODATA, unlike_pages};
pub use layout::Band;
pub(crate) use layout::{Alpha, Layout, Model};
pub(crate) use pixels::{Nodata, View};
pub(crate) use rule::{Occupancy, Rule};
pub(crate) use sample::Sample;
pub(crate) use scan::{RowSink, Selected, Selection, build, send_all};
pub(crate) use survey::Findings;
pub use threshold::Threshold;
pub(crate) use value::Stored;
pub use value::{Value, Values};
