//! Algorithms on the region. Their time and memory follow the number of nodes, never the area.
//!
//! Each is a method of [`Quadtree`](crate::Quadtree); this module holds the types they return.
//!
//! | Job | Start at |
//! |---|---|
//! | Area, perimeter, centroid, bounding box, Euler number | [`area`](crate::Quadtree::area) |
//! | Connected components | [`components`](crate::Quadtree::components) |
//! | Outlines and chain codes | [`outlines`](crate::Quadtree::outlines) |
//! | A tree from polygons | [`from_polygons`](crate::Quadtree::from_polygons) |
//! | Distances and the medial axis | [`distance_transform`](crate::Quadtree::distance_transform) |
//! | `&`, `\|`, `^`, `-` and `!` | [`intersection`](crate::Quadtree::intersection) |
//! | Nearest pixel or leaves | [`nearest_pixel`](crate::Quadtree::nearest_pixel) |

// Methods appear in the docs in the order of their modules.
mod measure;

mod components;
mod outline;
mod sets;

mod distance;
mod medial;

mod moments;
mod nearest;

pub use components::{Component, Components};
pub use medial::{MedialAxis, MedialSquare};
pub use outline::{Outline, Ring};
