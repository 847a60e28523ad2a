//! What stored samples mean.
//!
//! A decoder sends stored `rows` and their `layout`. `pixels` finds each pixel's value and luma, and whether it has
//! data. Then `select` makes the region's bits by a `rule`, or `index` numbers the values.

// Most encodings come only from a codec.
#![cfg_attr(not(feature = "codecs"), allow(dead_code, unused_imports))]

mod element;
mod index;
mod keys;
mod layout;
mod luma;
mod mask_band;
mod number;
mod occupancy;
pub(crate) mod otsu;
pub(crate) mod pack;
mod pixels;
mod rows;
mod rule;
mod select;
mod survey;
mod threshold;
mod value;

pub use element::{Element, SampleType};
pub(crate) use index::{Indexer, Numbering, unlike_pages};
pub use layout::Band;
pub(crate) use layout::{Alpha, Layout, Model};
pub(crate) use number::Sample;
#[cfg_attr(not(feature = "ros"), allow(unused_imports))]
pub(crate) use occupancy::Mode;
pub(crate) use occupancy::Occupancy;
pub(crate) use pixels::{Nodata, View};
pub(crate) use rows::{RowSink, Selection, send_all};
pub(crate) use rule::Rule;
pub(crate) use select::Selector;
pub(crate) use survey::Findings;
pub(crate) use threshold::Cut;
pub use threshold::Threshold;
pub(crate) use value::Stored;
pub use value::{Value, Values};
