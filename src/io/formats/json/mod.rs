//! Reading JSON as a stream, in memory that is counted.
//!
//! `serde_json` does not serve here: it refuses Python's `NaN`, and aborts if a string does not fit.

mod budget;
mod reader;
mod utf8;

pub(super) use budget::{Budget, List};
pub(super) use reader::{Next, Reader};
