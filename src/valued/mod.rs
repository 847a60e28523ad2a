//! Trees of values in any dimension: label maps, occupancy grids and octrees.
//!
//! | To | Call |
//! |---|---|
//! | Read a label image, a TIFF stack or an array | [`ValueTree::open`], or [`Dataset`](crate::Dataset) if its type is not known |
//! | Build a tree in memory | [`ValueTree::from_slice`], [`from_fn`](ValueTree::from_fn), [`from_blocks`](ValueTree::from_blocks), or [`new`](ValueTree::new) and [`fill`](ValueTree::fill) |
//! | Change a few pixels, and learn what changed | [`ValueTree::set_pixel`], [`fill_ball`](ValueTree::fill_ball), [`update_segment`](ValueTree::update_segment), [`take_changes`](ValueTree::take_changes) |
//! | Cast a ray, or test a ball | [`ValueTree::cast_ray`], [`is_ball_clear`](ValueTree::is_ball_clear) |
//! | Find a leaf's neighbors | [`ValueLeaf::neighbors`] |
//! | Measure each value, and see which touch | [`ValueTree::measures`], [`scaled_contacts`](ValueTree::scaled_contacts), [`intensities`](ValueTree::intensities) |
//! | Reclassify or renumber | [`ValueTree::remap`], [`renumber`](ValueTree::renumber), [`map`](ValueTree::map) |
//! | Dilate, erode or fill every label | [`ValueTree::dilate_labels`], [`erode_labels`](ValueTree::erode_labels), [`fill_label_holes`](ValueTree::fill_label_holes) |
//! | Resample onto another grid | [`ValueTree::shrink_labels`], [`resample`](ValueTree::resample) |
//! | Count objects, or measure their shapes | [`ValueTree::components`], [`objects`](ValueTree::objects) |
//! | Take some values as a mask | [`ValueTree::mask`], or [`select`](ValueTree::select) for a `Quadtree` |
//! | Combine, dilate or erode a volume's mask | [`union`](ValueTree::union), [`dilate`](ValueTree::dilate) and [the rest](ValueTree#masks) |
//! | Clean a label map or a mask | [`ValueTree::sieve`], [`drop_small`](ValueTree::drop_small), [`keep_largest`](ValueTree::keep_largest) |
//! | Score against the ground truth | [`ValueTree::confusion`], [`overlap`](ValueTree::overlap), [`surface_distances`](ValueTree::surface_distances), [`Confusion::matching`] |
//! | Balance a mesh, or find a least-cost path | [`ValueTree::balance`], [`least_cost_path`](ValueTree::least_cost_path) |
//! | Segment a gray image into homogeneous regions | [`ValueTree::split_and_merge`] |
//!
//! In this module, *pixel* also means voxel, and *area* also means volume. Coordinates list x first, and x varies
//! fastest in slices. As in [`Quadtree`](crate::Quadtree), the image lies in the corner of a cube whose side is a power
//! of two, and the rest of the cube is *padding*. In a [`ValueTree`] the padding has no value: it merges with any
//! value, and is never reported.
//!
//! ```
//! use quadmask::valued::{Adjacency, Bounds, Octree};
//!
//! let mut scan = Octree::new([100, 80, 60], 0_u8)?;
//! scan.fill(Bounds::new([10, 10, 10], [20, 20, 20]), 1)?;
//! scan.fill(Bounds::new([30, 10, 10], [5, 5, 5]), 2)?;
//! assert_eq!(scan.measures()[&1].area(), 8000);
//! assert_eq!(scan.contacts()[&(1, 2)], 25);
//! assert_eq!(scan.components(Adjacency::Face).len(), 3);
//! assert_eq!(scan.slice(2, 12)?.select(|value| value > 0)?.area(), 425);
//! # Ok::<(), quadmask::Error>(())
//! ```

// Methods appear in the docs in the order of their modules.
mod tree;

mod build;
mod edit;

mod combine;

mod binary;
mod moves;

mod measure;

mod components;

mod mask;

mod labels;

mod balance;
mod segment;

// The storage, the geometry and the searches.
mod brush;
mod links;
mod space;
mod store;

pub(crate) use balance::index_at;
pub use balance::{Balanced, BalancedBlock};
pub use components::census::Census;
pub(crate) use components::clean::Keep;
pub(crate) use components::inertia::Ellipsoid;
pub use components::objects::{Object, Objects};
pub(crate) use components::sizes::Least;
pub use components::{ValueComponent, ValueComponents};
#[cfg(feature = "tiles")]
pub(crate) use components::{clean::ends_of_chains, labelling::Labelling};
pub use labels::Background;
pub use links::neighbor::directions;
pub use links::node::{ValueLeaf, ValueNode};
pub use mask::SurfaceDistances;
pub use measure::Measures;
pub use measure::confusion::Confusion;
pub use measure::contacts::Contact;
pub use measure::intensity::Intensity;
pub use measure::matching::Matching;
pub use segment::statistics::Statistics;
pub use space::adjacency::Adjacency;
pub use space::bounds::Bounds;
pub(crate) use space::bounds::{check_size, other_dimensions};
pub(crate) use space::cube::Cube;
pub(crate) use space::word::{Word, bits};
pub(crate) use store::cell::Cell;
pub(crate) use store::draft::{Draft, Paint};
pub(crate) use store::shape::Shape;
pub(crate) use store::slabs::{Cut, Slab, Slabs};
pub(crate) use store::spot::ValueSpot;
pub(crate) use store::{Part, Place, Store, TOP};
pub use tree::{Octree, ValueTree};

/// Another name for [`ValueLeaf`], which is preferred.
#[doc(hidden)]
pub type Leaf<'t, T, const D: usize = 2> = ValueLeaf<'t, T, D>;
/// Another name for [`ValueNode`], which is preferred.
#[doc(hidden)]
pub type Node<'t, T, const D: usize = 2> = ValueNode<'t, T, D>;
/// Another name for [`ValueComponents`], which is preferred.
#[doc(hidden)]
pub type Components<'t, T, const D: usize = 2> = ValueComponents<'t, T, D>;
/// Another name for [`ValueComponent`], which is preferred.
#[doc(hidden)]
pub type Component<T, const D: usize = 2> = ValueComponent<T, D>;
