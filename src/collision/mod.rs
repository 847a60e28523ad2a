//! Collisions of moving bodies with a map, in which pixels are solid squares or cubes.
//!
//! Every call visits only the blocks near the body, and builds neither a tree nor links. Nothing outside the image is
//! solid.
//!
//! | To | In a [`Quadtree`](crate::Quadtree) | In a [`ValueTree`](crate::ValueTree) of any dimension |
//! |---|---|---|
//! | Cast a ray | [`cast_ray`](crate::Quadtree::cast_ray) | [`cast_ray`](crate::ValueTree::cast_ray) |
//! | Move a body until it touches | [`cast_disk`](crate::Quadtree::cast_disk), [`cast_box`](crate::Quadtree::cast_box) | |
//! | Test a body where it is | [`clearance`](crate::Quadtree::clearance) | [`is_ball_clear`](crate::ValueTree::is_ball_clear), [`clearance`](crate::ValueTree::clearance) |
//! | Push a body out | [`nearest_point`](crate::Quadtree::nearest_point) | [`nearest_pixel`](crate::ValueTree::nearest_pixel) |
//!
//! Points have real-valued coordinates in pixels, so the center of the first pixel is 0.5 on each axis. The tree's
//! pixel spacing is not applied.

// Methods appear in the docs in the order of their modules.
mod nearest;
mod ray;
mod sweep;

mod solids;

pub use ray::ValueHit;
pub(crate) use solids::{Content, Free, Solids, is_segment_clear};
pub use sweep::Touch;
