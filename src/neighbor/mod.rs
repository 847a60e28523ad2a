//! Ways to find a node's neighbors.
//!
//! Most programs need only [`Leaf::neighbors`](crate::Leaf::neighbors) and the related methods of `Leaf`, which use
//! Samet's procedures and need no setup. The procedures themselves are
//! [methods of `Node`](crate::Node#samets-procedures), and the tables in his report are the functions of this
//! module. [`LinkCounter`] counts the links that a procedure follows. A [`Trace`] lists and draws its *walk*, the
//! nodes that it visits, with the [`Reason`] for each step.
//!
//! For many queries on a tree that does not change, an index can be faster. All six methods
//! implement [`NeighborFinder`]:
//!
//! | Method | Stores | Choose it |
//! |---|---|---|
//! | [`Samet`] | nothing | for few queries, or a tree that is edited |
//! | [`Nets`] | every neighbor of every leaf | for the fastest queries |
//! | [`CardinalLinks`] | one neighbor on each side of a leaf | for a fixed size per node |
//! | [`Ropes`] | links between nodes of equal size | to work with GRAY nodes too |
//! | [`LinearQuadtree`] | sorted leaf codes | to look leaves up by code |
//! | [`LevelDifferences`] | how much larger each neighbor is | for a neighbor's code alone |
//!
//! An index borrows its tree. To keep an index up to date through edits, use a [`CardinalTree`].

mod cardinal;
mod cardinal_tree;
mod count;
mod everyday;
mod finder;
mod level_difference;
mod linear;
mod names;
mod nets;
mod procedure;
mod reason;
mod ropes;
mod samet;
mod table;
mod trace;
pub(crate) mod walk;

pub use crate::geometry::{adj, commonside, opquad, reflect};
pub use cardinal::CardinalLinks;
pub use cardinal_tree::CardinalTree;
pub use count::LinkCounter;
pub use everyday::NeighborList;
pub use finder::{NeighborFinder, Samet};
pub use level_difference::LevelDifferences;
pub use linear::LinearQuadtree;
pub use names::Names;
pub use nets::Nets;
pub use procedure::Procedure;
pub use reason::Reason;
pub use ropes::{AdjacencyTree, Ropes};
pub use trace::Trace;
