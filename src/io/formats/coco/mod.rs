//! COCO's masks.

mod read;
mod write;

pub(in crate::io) use read::decode;
pub(in crate::io) use write::Encoder;
