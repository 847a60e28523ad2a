//! Masks in any dimension: the calls of `Quadtree`, for a `ValueTree<bool, D>`.

// Methods appear in the docs in the order of their modules.
mod measure;

mod sets;

mod morphology;
mod shrink;

mod distances;
mod nodata;

mod surface;
mod tile;

pub use surface::SurfaceDistances;
