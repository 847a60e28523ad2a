//! The tree: its cells, links, nodes, traversals and edits.

// Methods appear in the docs in the order of their modules.
mod node;
mod quadtree;
mod traverse;

mod pairs;

mod edit;

mod changes;
mod nodata;

// What a tree keeps at all times, and how a new one is made.
mod cells;
mod draft;
mod pyramid;
mod runs;
mod spot;
mod stamp;
mod twig;

// The links.
mod arena;
mod id;
mod insides;
mod lay;
mod link;
mod links;
mod slots;

mod codes;
mod color;
mod figure;
mod indented;
mod map;
pub(crate) mod preorder;

pub(crate) use arena::{Arena, Reshaping, check_gray_nodes, check_slots, too_many_nodes};
pub(crate) use changes::Changes;
pub use color::{Color, NodeType};
pub(crate) use draft::{Draft, Part};
pub use id::NodeId;
pub(crate) use id::new_stamp;
pub(crate) use link::{Link, Place};
pub(crate) use links::{Lay, Links};
pub use map::NodeMap;
pub use node::{Leaf, Node};
pub(crate) use pyramid::Pyramid;
pub use quadtree::{NodeCounts, Quadtree};
pub(crate) use runs::Runs;
#[cfg(feature = "tiff")]
pub(crate) use runs::toggle;
pub(crate) use slots::Slots;
pub(crate) use spot::Spot;
pub(crate) use stamp::Drafted;
pub(crate) use twig::Twig;
