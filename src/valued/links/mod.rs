//! The linked nodes of a tree of values, the handles on them, and their neighbors.

pub(super) mod arena;
pub(super) mod neighbor;
pub(super) mod node;
mod pairs;
