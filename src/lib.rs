//! Region quadtrees for masks and label maps: land cover, occupancy grids, scans, segmentations.
//!
//! A region quadtree splits an image into quarters until each block has one color. Its size
//! follows the region's outline, not its area, and so does the cost of nearly everything here.
//! Neighbors are found by [the procedures](Node#samets-procedures) of Hanan Samet's 1980 report.
//!
//! | Your job | Start at |
//! |---|---|
//! | Read a mask by brightness or by class | [`Quadtree::open`], [`io::Options`] |
//! | Find a block's neighbors, and watch the walk | [`Leaf::neighbors`], [`neighbor::Trace`] |
//! | Count and measure objects | [`Quadtree::components`], [`area`](Quadtree::area) |
//! | Compare or combine two masks | [`Quadtree::iou`], [`union`](Quadtree::union) |
//! | Crop, grow, clean or carve | [`Quadtree::crop`], [`dilate`](Quadtree::dilate), [`drop_small`](Quadtree::drop_small), [`fill_disk`](Quadtree::fill_disk) |
//! | Find a path or cast a ray | [`Quadtree::shortest_path`], [`cast_ray`](Quadtree::cast_ray) |
//! | Move a body until it touches a wall, and learn what an edit changed | [`collision`], [`Quadtree::take_changes`] |
//! | Write polygons at their place on a map | [`geo`] |
//! | Work with many labels, or with a volume | [`ValueTree`], [`Octree`] |
//! | Keep a map's nodata, palette and units through edits and steps | [`Dataset`] |
//! | Measure shapes, and score a segmentation | [`Quadtree::objects`], [`overlap`](Quadtree::overlap), [`surface_distances`](Quadtree::surface_distances) |
//!
//! # Which type?
//!
//! | You have | Use |
//! |---|---|
//! | A region in an image | [`Quadtree`] |
//! | A region in a volume | [`Octree<bool>`](Octree) |
//! | Classes or labels | [`ValueTree<T>`](ValueTree), or in a volume [`Octree<T>`](Octree) |
//! | Any of those, but which is known only at run time | [`Dataset`] |
//!
//! The trees do the work, and their `open` is enough for a file that you know. A `Dataset` is for a file
//! or an array that a user hands you. It holds one of the trees with its nodata, palette and scale, keeps
//! those through every step, and lists *notices* of what may have been misread.
//! [`Options::on_notice`](io::Options::on_notice) gives you those from any `open_with`.
//!
//! Points come as pixels or as places, and as pairs or as arrays. [`IntoPoint`] turns any into any other.
//!
//! # Get a tree
//!
//! BLACK is the region, and by default that is every pixel darker than 128. x grows east and y
//! south, from the top-left pixel.
//!
//! ```
//! use quadmask::{Color, Quadtree, Rect};
//!
//! let mut tree = Quadtree::from_fn(100, 60, |x, y| x.abs_diff(30) + y.abs_diff(30) < 20)?;
//! tree.fill_rect(Rect::new(70, 10, 20, 40), Color::Black)?;
//! assert_eq!(tree.color_at(75, 20), Some(Color::Black));
//! # Ok::<(), quadmask::Error>(())
//! ```
//!
//! | You have | Call |
//! |---|---|
//! | An image file or a saved tree | [`Quadtree::open`]; [`io`] lists the formats |
//! | Pixels in memory | [`Quadtree::from_image`] or [`from_buffer`](Quadtree::from_buffer), with a [`Threshold`] |
//! | More rows than fit in memory | [`RowBuilder`] |
//! | Polygons | [`Quadtree::from_polygons`] |
//! | Nothing yet | [`Quadtree::new`], then [edit it](Quadtree#edits) |
//!
//! # Walk its blocks
//!
//! A [`Leaf`] is a block of one color. A [`Node`] is any block of the tree, and is *GRAY* if it has
//! both colors and so four sons. Both are small handles that borrow the tree. To keep one across an
//! edit, keep its [`NodeId`]; to attach data to nodes, use a [`NodeMap`].
//!
//! ```
//! use quadmask::{Color, Connectivity, Quadtree, Side};
//!
//! let tree = Quadtree::from_fn(8, 8, |x, y| x >= 4 && y == 0)?;
//! let leaf = tree.leaf_at(1, 1).expect("inside the image");
//! assert_eq!(leaf.block().to_string(), "4×4 at (0, 0)");
//!
//! let east: Vec<Color> = leaf.neighbors(Side::East).map(|leaf| leaf.color()).collect();
//! assert_eq!(east, [Color::Black, Color::White, Color::White]);
//! assert_eq!(leaf.all_neighbors(Connectivity::Eight).len(), 5);
//! # Ok::<(), quadmask::Error>(())
//! ```
//!
//! An image of any size sits at the top left of a square whose side is a power of two. The rest is
//! WHITE *padding*. Calls that give a `Leaf` see only the image; calls that give a `Node`, such as
//! [Samet's procedures](Node#samets-procedures), see the whole square. [`neighbor`] has indexes
//! that answer faster, and [`code`] finds neighbors with no tree at all.
//!
//! # Work on the region
//!
//! None of the algorithms in [`region`] makes a pixel array.
//!
//! ```
//! use quadmask::{Color, Connectivity, Quadtree};
//!
//! let land = Quadtree::from_fn(90, 30, |x, _| x / 30 != 1)?;
//! let sea = !&land;
//! assert_eq!((sea.area(), sea.perimeter()), (900, 120));
//! assert_eq!(land.components(Connectivity::Eight).len(), 2);
//! assert_eq!(land.nearest_pixel(50, 7, Color::Black), Some((60, 7)));
//! assert_eq!(sea.outlines(Connectivity::Eight)[0].outer().vertices().len(), 4);
//! # Ok::<(), quadmask::Error>(())
//! ```
//!
//! [`Quadtree::save`] writes a compact saved tree or an image, and [`io::Picture`] draws the
//! blocks. Whatever can fail returns an [`Error`] that names the cause and the remedy.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `png`, `pnm`, `tiff`, `jpeg`, `gif`, `bmp`, `webp` | That image format |
//! | `npy`, `nifti`, `coco`, `ros` | NumPy arrays, NIfTI volumes, COCO masks, ROS maps |
//! | `aux-xml` | GDAL's `.aux.xml` files. Every image format turns it on |
//! | `geojson` | GeoJSON, in and out |
//! | `codecs` (default) | All of those, with no C code. With pixels in hand, set `default-features = false` |
//! | `proj` (default) | Longitudes and latitudes, and areas on the ellipsoid |
//! | `geo-types`, `ndarray`, `serde` | Conversions to and from the types of that crate |
//! | `threads` | Work on every core, by `rayon`, which obeys `RAYON_NUM_THREADS`. Results stay the same |
//! | `cli` | The `quadmask` command |

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![warn(missing_debug_implementations)]

// Each module imports only from those before it. The docs list methods in this order too.
mod advice;
mod error;
mod geometry;
mod limits;
mod memory;
mod threads;

pub mod code;
mod tree;

mod sample;

mod raster;

pub mod neighbor;
pub mod region;

pub mod valued;

mod morphology;

pub mod collision;

pub mod route;

pub mod geo;

mod picture;

pub mod io;

pub mod dataset;
mod ties;

pub use advice::Setting;
#[doc(no_inline)]
pub use dataset::Dataset;
pub use error::{Error, ErrorKind, Limit, Result};
pub use geometry::{Block, Connectivity, Direction, IntoPoint, Quadrant, Rect, Side};
pub use image;
pub use limits::Limits;
pub use raster::RowBuilder;
pub use sample::Threshold;
pub use tree::{Color, Leaf, Node, NodeCounts, NodeId, NodeMap, NodeType, Quadtree};
#[doc(no_inline)]
pub use valued::{Octree, ValueTree};

/// Compiles and runs the code in the README and the manual.
#[cfg(all(doctest, feature = "codecs", feature = "proj"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/jobs/maps.md")]
#[doc = include_str!("../docs/jobs/robots.md")]
#[doc = include_str!("../docs/jobs/segmentation.md")]
#[doc = include_str!("../docs/jobs/students.md")]
#[doc = include_str!("../docs/live.md")]
#[doc = include_str!("../docs/neighbors.md")]
#[doc = include_str!("../docs/paths.md")]
#[doc = include_str!("../docs/segmentations.md")]
#[doc = include_str!("../docs/theorems.md")]
#[doc = include_str!("../docs/values.md")]
struct Manual;
