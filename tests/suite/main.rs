//! The tests of the public API, as one program so that it links once.

#[cfg(feature = "cli")]
mod cli;
mod codes;
mod damage;
mod df;
mod finders;
mod formats;
mod oracle;
mod outlines;
mod pictures;
mod raster;
mod regions;
mod samet;
mod saved;
mod shared;
mod theorems;
mod tiff;
mod tree;
