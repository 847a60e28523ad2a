//! The compiled part of the Python package, on the library's public API.
//!
//! It takes coordinates with x first, and gives plain lists and arrays. The classes that users see are in
//! `quadmask/`, which has NumPy's order, the keywords and the help. `quadmask/_core.pyi` lists what is here.

#![forbid(unsafe_code)]

/// An expression on whichever tree a mask or a label map holds.
macro_rules! either {
    ($any:expr, |$tree:ident| $result:expr) => {
        match $any {
            $crate::Either::Image($tree) => $result,
            $crate::Either::Volume($tree) => $result,
        }
    };
}

mod arrays;
mod grid;
mod labels;
mod mask;
mod moves;
mod node;
mod options;
mod pictures;
mod polygons;
mod route;
mod tables;
mod words;
mod work;

#[derive(Clone, PartialEq)]
pub(crate) enum Either<I, V> {
    Image(I),
    Volume(V),
}

#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        grid::Grid, labels::Labels, mask::Mask, node::Node, node::follow, node::walk,
        pictures::draw, polygons::polygons, route::Route, route::least_cost_paths,
        route::shortest_paths, work::Notice,
    };
}
