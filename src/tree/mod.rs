//! The tree: its arena, nodes, traversals and edits.

// Methods appear in the docs in the order of their modules.
mod node;
mod quadtree;
mod traverse;

mod pairs;

mod edit;

mod arena;
mod codes;
mod color;
mod link;
mod load;
mod map;
pub(crate) mod preorder;

pub(crate) use arena::{Arena, check_gray_nodes, check_slots};
pub use color::{Color, NodeType};
pub(crate) use link::{Link, Place};
pub(crate) use load::load;
pub use map::NodeMap;
pub use node::{Leaf, Node, NodeId};
pub use quadtree::{NodeCounts, Quadtree};
