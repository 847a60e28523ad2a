//! From a tree to closed rings, and from rings to a tree.

mod fill;
mod ring;
mod trace;

pub use ring::{Outline, Ring};
