//! Region quadtrees for masks and label maps: land cover, occupancy grids, scans, segmentations.
//!
//! A *mask* is an image of two colors, and a *label map* has a value, such as a class, for each pixel. A region
//! quadtree splits such an image into quarters until each block has one color or value. The tree's size depends on
//! the length of the region's outline, not on its area, and so does the cost of nearly every operation. Neighbors
//! are found by [the procedures](Node#samets-procedures) of Hanan Samet's 1980 report.
//!
//! | Your job | Start at |
//! |---|---|
//! | Read a mask by brightness or by class | [`Quadtree::open`], [`io::Options`] |
//! | Find a block's neighbors, and trace the search | [`Leaf::neighbors`], [`neighbor::Trace`] |
//! | Count and measure objects | [`Quadtree::components`], [`area`](Quadtree::area) |
//! | Compare or combine two masks | [`Quadtree::iou`], [`union`](Quadtree::union) |
//! | Crop, grow, clean or carve | [`Quadtree::crop`], [`dilate`](Quadtree::dilate), [`drop_small`](Quadtree::drop_small), [`fill_disk`](Quadtree::fill_disk) |
//! | Find a path or cast a ray | [`Quadtree::shortest_path`], [`cast_ray`](Quadtree::cast_ray) |
//! | Move a body until it touches a wall, and learn what an edit changed | [`collision`], [`Quadtree::take_changes`] |
//! | Write polygons in map coordinates | [`geo`] |
//! | Work with many labels, or with a volume | [`ValueTree`], [`Octree`] |
//! | Keep a map's nodata, palette and units through edits and other operations | [`Dataset`] |
//! | Measure shapes, and score a segmentation | [`Quadtree::objects`], [`overlap`](Quadtree::overlap), [`surface_distances`](Quadtree::surface_distances) |
//!
//! # Which type?
//!
//! | You have | Use |
//! |---|---|
//! | A region in an image | [`Quadtree`] |
//! | A region in a volume | [`Octree<bool>`](Octree) |
//! | Classes or labels | [`ValueTree<T>`](ValueTree), or in a volume [`Octree<T>`](Octree) |
//! | Data whose type is known only at run time | [`Dataset`] |
//!
//! If you know what a file holds, open it as a tree, as with [`Quadtree::open`]. Use a `Dataset` for a file or an
//! array that a user supplies. A `Dataset` holds one of the trees with its palette, its scale and its *nodata*, the
//! pixels that are marked as having no value, and keeps all three through every operation. It also lists *notices*,
//! which are warnings that the input may have been misread. To receive notices from any `open_with`, set
//! [`Options::on_notice`](io::Options::on_notice).
//!
//! Most calls take a pixel, in integer coordinates. Rays, clearances and routes use real-valued coordinates, called
//! *places*, in which the center of pixel (0, 0) is (0.5, 0.5). A `Quadtree` takes a point as a tuple, and a
//! `ValueTree` takes an array. [`IntoPoint`] converts between all of these forms.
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
//! A [`Leaf`] is a block of one color. A [`Node`] is any block of the tree. A node that holds both colors is *GRAY*,
//! and is the *father* of four *sons*. `Leaf` and `Node` are small handles that borrow the tree. To refer to a node
//! after an edit, keep its [`NodeId`]. To attach data to nodes, use a [`NodeMap`].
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
//! An image of any size sits at the top left of a square whose side is a power of two. The rest of the square is
//! WHITE *padding*. Calls that return a `Leaf` see only the image. Calls that return a `Node`, such as
//! [Samet's procedures](Node#samets-procedures), see the whole square. [`neighbor`] has indexes that find neighbors
//! faster, and [`code`] finds the neighbors of a block without a tree.
//!
//! # Work on the region
//!
//! The algorithms in [`region`] work on the tree, and never expand it to an array of pixels.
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
//! [`Quadtree::save`] writes an image or a *saved tree*, which is this crate's own compact format. [`io::Picture`]
//! draws the blocks. A call that can fail returns an [`Error`] that names the cause and the remedy.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `png`, `pnm`, `tiff`, `jpeg`, `gif`, `bmp`, `webp` | That image format |
//! | `npy`, `nifti`, `coco`, `ros` | NumPy arrays, NIfTI volumes, COCO masks, ROS maps |
//! | `aux-xml` | GDAL's `.aux.xml` files. Every image format enables this feature |
//! | `geojson` | Reading and writing GeoJSON |
//! | `codecs` (default) | All of the formats above, with no C code. If your pixels are already in memory, set `default-features = false` |
//! | `proj` (default) | Longitudes and latitudes, and areas on the ellipsoid |
//! | `geo-types`, `ndarray`, `serde` | Conversions to and from the types of that crate |
//! | `threads` | Parallel work on every core through `rayon`, which obeys `RAYON_NUM_THREADS`. Results stay the same |
//! | `cli` | The `quadmask` command |
//! | `tiles` | Internals that only serve the Python package. They are not part of the API |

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
