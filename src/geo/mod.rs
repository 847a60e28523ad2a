//! Georeferencing: where pixels lie in the world, their sizes, and the region as valid polygons.
//!
//! | To | Call |
//! |---|---|
//! | Convert points between an image and its map | [`Quadtree::grid`], then [`pixel_at`](Grid::pixel_at), [`point_at`](Grid::point_at), [`points_in`](Grid::points_in) or [`rect_of`](Grid::rect_of) |
//! | Grow a region by meters | [`Brush::in_unit`](crate::region::Brush::in_unit) |
//! | Measure on the ellipsoid, or within zones | [`Quadtree::ground_area`], [`Dataset::zones`](crate::dataset::Dataset::zones) |
//! | Join tiles | [`Quadtree::mosaic`] |
//! | Measure in the map's own units | [`Quadtree::map_area`], [`map_perimeter`](Quadtree::map_perimeter), [`Georeference::length`] |
//! | Give pixels or voxels a size | [`Spacing`] |
//! | Get polygons that GEOS and PostGIS accept | [`Quadtree::polygons`] |
//! | Write polygons as GeoJSON | [`Quadtree::save`], to a `.geojson` path |
//! | Fill a polygon that is given on the map | [`Quadtree::fill_polygon_in`] |
//! | Rasterize GeoJSON onto a raster's grid | [`Options::like`](crate::io::Options::like) |
//!
//! A tree read from a GeoTIFF, an image with a world file or a ROS map has a georeference. Trees derived from it keep
//! the georeference, adjusted for crops, flips, rotations and scaling so that pixels stay where they are on the ground.
//! A shift moves the region and leaves the georeference unchanged.
//!
//! ```
//! use quadmask::geo::{Crs, Georeference};
//! use quadmask::{Quadtree, Rect};
//!
//! let mut field = Quadtree::from_fn(40, 30, |x, _| x < 10)?;
//! let place = Georeference::new([0.0, 2.0, 0.0, 60.0, 0.0, -2.0])?;
//! field.set_georeference(Some(place.with_crs(Crs::local_meters())));
//! let part = field.crop(Rect::new(5, 10, 20, 20))?;
//! assert_eq!(part.georeference().unwrap().to_map((0.0, 0.0)), (10.0, 40.0));
//! assert_eq!(part.map_area(), Some(400.0));
//! # Ok::<(), quadmask::Error>(())
//! ```

mod placed;

mod grid;

mod areas;
mod fill;
mod mosaic;
mod polygons;

mod misses;
pub(crate) mod project;
mod ruler;

pub use grid::{Coordinates, Grid};
pub(crate) use ruler::{Edges, Ruler, Weights};

#[cfg(doc)]
use crate::Quadtree;
pub use crate::geometry::{Area, Crs, Georeference, Length, Spacing, Unit};
