//! NumPy's `.npy` arrays.

mod read;
mod write;

pub(in crate::io) use read::decode;
pub(in crate::io) use write::{header, type_name};
