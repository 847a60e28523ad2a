//! A file as a tree of its values.

mod make;
mod result;
mod typed;
mod write;

pub(super) use make::Drafted;
pub use result::Labels;
pub use typed::Storable;
