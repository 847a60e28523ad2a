//! Algorithms on the region. Their time and memory depend on the number of nodes, never on the area.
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
//! | The overlap of two masks | [`iou`](crate::Quadtree::iou) |
//! | Crop, shift, flip, turn and scale | [`crop`](crate::Quadtree::crop) |
//! | Grow or thin the region | [`dilate`](crate::Quadtree::dilate) |
//! | Drop specks, fill holes, flood fill | [`keep_components`](crate::Quadtree::keep_components) |
//! | Draw disks, lines, polygons and trees in place | [`fill_disk`](crate::Quadtree::fill_disk) |
//! | Count the BLACK pixels in a box, or test a box or a disk for any | [`area_in`](crate::Quadtree::area_in) |
//! | Move a disk or a box until it touches | [`cast_disk`](crate::Quadtree::cast_disk) |
//! | Rays and line of sight | [`cast_ray`](crate::Quadtree::cast_ray) |
//! | Nearest pixel or leaves | [`nearest_pixel`](crate::Quadtree::nearest_pixel) |

// Methods appear in the docs in the order of their modules.
mod measure;

mod components;
mod outline;
mod sets;

mod overlap;

mod moves;

mod morphology;

mod carve;
mod clean;
mod flood;
mod probe;
mod ray;

mod cross;
mod distance;
mod medial;

mod capsule;
mod forest;
mod moments;
mod nearest;
mod quads;
mod radius;
mod shrink;

pub(crate) use clean::largest;
pub use components::{Component, Components};
pub(crate) use cross::cross_sign;
pub(crate) use forest::{Forest, Members, SharedForest};
pub use medial::{MedialAxis, MedialSquare};
pub use morphology::Brush;
pub use outline::{Outline, Polygon, Ring};
pub use overlap::Overlap;
pub(crate) use radius::{Radius, check_center};
pub use ray::Hit;
pub use shrink::Quorum;

pub use crate::geometry::Vertex;
