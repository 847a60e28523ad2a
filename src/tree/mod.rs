//! The tree: its arena, nodes, traversals and edits.

mod arena;
mod codes;
mod color;
mod edit;
mod load;
mod map;
mod node;
mod pairs;
pub(crate) mod preorder;
mod quadtree;
mod traverse;

pub(crate) use arena::{Arena, Link, Place, check_slots};
pub use color::{Color, NodeType};
pub(crate) use load::load;
pub use map::NodeMap;
pub use node::{Leaf, Node, NodeId};
pub use quadtree::{NodeCounts, Quadtree};
