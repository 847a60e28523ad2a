//! Directions, blocks and rectangles. Nothing here knows of a tree.

mod block;
mod direction;
pub(crate) mod morton;
mod rect;
mod tables;

pub use block::Block;
pub use direction::{Connectivity, Direction, Quadrant, Side};
pub use rect::Rect;
pub use tables::{adj, commonside, opquad, reflect};

/// The level of the largest block, whose side is 2³¹.
pub(crate) const MAX_LEVEL: u8 = 31;
