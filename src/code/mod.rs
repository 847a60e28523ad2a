//! Locational codes: a block named by its path from the root. Their arithmetic needs no tree.
//!
//! | Source | What it gives | Here |
//! |---|---|---|
//! | Schrack, *Finding Neighbors of Equal Size in Linear Quadtrees and Octrees in Constant Time* | equal-sized neighbors by addition | [`Code::neighbor`] |
//! | Chang and Chen, *A Note on Neighbor Finding in Images Represented by Quadtrees* | Vörös's inner and outer neighbors, and the diagonal ones | [`Code::inner_neighbor`] and the related methods |
//! | Id Ben Idder and Laachfoubi, *Finding Neighbors in Images Represented by Quadtree* | a code whose digits are in reverse order | [`AbsoluteCode`] |
//! | Samet's lecture notes on quadtrees | ways to write a code, and space-filling orders | [`Spelling`], [`Code::hilbert_index`] |
//!
//! A code's neighbors are blocks, which a given tree may or may not have as nodes. [`Node::code`](crate::Node::code)
//! and [`Quadtree::node_at_code`](crate::Quadtree::node_at_code) convert between nodes and codes.

// Methods appear in the docs in the order of their modules.
mod path;
mod schrack;
mod spelling;

mod absolute;
mod hilbert;
mod voros;

pub use absolute::AbsoluteCode;
pub(crate) use hilbert::Curve;
pub use path::Code;
pub use spelling::Spelling;
pub use voros::Axis;
