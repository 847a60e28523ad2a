//! PNG.

mod read;
mod write;

pub(in crate::io) use read::decode;
pub(in crate::io) use write::{Pixels, write, write_labels};
