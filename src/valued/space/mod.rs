//! Geometry in any dimension: boxes, blocks, the words of cells, and which pixels touch.

pub(super) mod adjacency;
pub(super) mod bounds;
pub(super) mod cube;
pub(super) mod word;
