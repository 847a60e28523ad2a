//! A file as a tree of its values.
//!
//! `gather` builds a tree of the pixels' codes, and `number` turns those into the numbers of a legend.

// Methods appear in the docs in the order of their modules.
mod open;
mod result;

mod work;

mod zones;

mod gather;
mod make;
mod number;
pub(crate) mod reals;
mod typed;
mod write;

pub use result::Labels;
pub(crate) use result::Tree;
pub use typed::Storable;
pub(crate) use zones::Sums;
pub use zones::{Zone, ZoneValue, Zones};
