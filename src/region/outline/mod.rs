//! From a tree to closed rings, and from rings to a tree.

// Methods appear in the docs in the order of their modules.
mod ring;
mod trace;
mod window;

mod fill;
mod input;

pub(super) use fill::draft_rings;
pub use input::Polygon;
pub use ring::{Outline, Ring};
