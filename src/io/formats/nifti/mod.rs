//! NIfTI-1 and NIfTI-2 in one file, plain or under gzip. Both directions stream.

mod header;
mod labels;
mod quaternion;
mod read;
mod write;

pub(in crate::io) use read::decode;
pub(in crate::io) use write::write;

fn damaged(problem: &str) -> crate::Error {
    crate::Error::corrupt("NIfTI file", problem)
}
