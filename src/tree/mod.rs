//! The tree: its arena, nodes, traversals and edits.

// Methods appear in the docs in the order of their modules.
mod node;
mod quadtree;
mod traverse;

mod pairs;

mod edit;
mod nodata;

mod arena;
mod cells;
mod codes;
mod color;
mod draft;
mod indented;
mod link;
mod load;
mod map;
pub(crate) mod preorder;
mod runs;
mod slots;
mod stamp;

pub(crate) use arena::{Arena, Reshaping, check_gray_nodes, check_slots, too_many_nodes};
pub use color::{Color, NodeType};
pub(crate) use draft::{Draft, Part};
pub(crate) use link::{Link, Place};
pub use map::NodeMap;
pub(crate) use node::new_stamp;
pub use node::{Leaf, Node, NodeId};
pub use quadtree::{NodeCounts, Quadtree};
pub(crate) use runs::Runs;
#[cfg(feature = "tiff")]
pub(crate) use runs::toggle;
pub(crate) use slots::Slots;
pub(crate) use stamp::Stamp;
