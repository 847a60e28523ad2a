//! The tests of the public API, as one program so that it links once.

mod arrays;
mod balance;
mod beside;
mod cardinal;
mod carving;
mod cells;
#[cfg(feature = "cli")]
mod cli;
mod coco;
mod codes;
mod collisions;
mod costs;
mod damage;
mod datasets;
mod df;
mod finders;
mod formats;
mod geo;
mod geojson;
mod keeping;
mod labelled;
mod labels;
mod links;
mod live;
#[cfg(feature = "cli")]
mod manual;
mod maps;
mod masks;
mod moves;
mod oracle;
mod outlines;
mod pictures;
mod places;
#[cfg(feature = "cli")]
mod queries;
mod raster;
mod rays;
mod regions;
mod replanning;
mod robots;
mod routes;
mod samet;
mod samples;
mod saved;
mod selection;
mod shared;
mod theorems;
mod tiff;
mod toolbox;
mod traces;
mod tree;
mod valued;
mod volumes;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod writing;
