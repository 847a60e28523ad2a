//! COCO's masks.

mod annotations;
mod paint;
mod polygon;
mod read;
mod runs;
mod strips;
mod write;

pub(in crate::io) use paint::painted;
pub(in crate::io) use read::decode;
pub(in crate::io) use write::Encoder;

fn damaged(problem: &str) -> crate::Error {
    crate::Error::corrupt("COCO mask", problem)
}
