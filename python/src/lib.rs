//! The compiled part of the Python package, on the library's public API.
//!
//! It takes coordinates with x first, and gives plain lists and arrays. The classes that users see are in
//! `quadmask/`, which has NumPy's order, the keywords and the help. `quadmask/_core.pyi` lists what is here.

#![forbid(unsafe_code)]

// Each module imports only from those before it.
mod work;

#[macro_use]
mod words;

mod tables;

mod grid;

mod data;

mod options;

mod files;
mod measures;
mod node;
mod places;
mod polygons;
mod route;
mod steps;
mod tiles;

mod pictures;

#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        data::Data,
        files::{blank, limit, of_array, read, save, save_text, write},
        grid::Grid,
        node::{Node, follow, walk},
        pictures::draw,
        polygons::polygons,
        route::{Route, least_cost_path, shortest_paths},
        tiles::{Parts, add_sums, is_raster, tiff_layout},
        work::{Notice, mute, notice},
    };
}
