//! A file as a region of two colors.

// Methods appear in the docs in the order of their modules.
mod open;
mod save;
mod save_volume;

mod describe;
mod doubts;
mod make;
mod result;
mod stack;

pub(crate) use doubts::Doubts;
pub use result::Mask;
