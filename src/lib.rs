//! Region quadtrees for binary images.

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![warn(missing_debug_implementations)]

pub mod code;
mod error;
mod geometry;
pub mod io;
mod limits;
pub mod neighbor;
mod raster;
pub mod region;
mod tree;

pub use error::{Error, ErrorKind, Limit, Result};
pub use geometry::{Block, Connectivity, Direction, Quadrant, Rect, Side};
/// The version of the `image` crate whose types this crate takes and gives.
pub use image;
pub use limits::Limits;
pub use raster::{RowBuilder, Threshold};
pub use tree::{Color, Leaf, Node, NodeCounts, NodeId, NodeMap, NodeType, Quadtree};
