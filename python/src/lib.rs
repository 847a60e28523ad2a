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

/// An expression on two masks of one kind.
macro_rules! both {
    ($masks:expr, |$a:ident, $b:ident| $result:expr) => {
        match $masks {
            ($crate::Either::Image($a), $crate::Either::Image($b)) => $result,
            ($crate::Either::Volume($a), $crate::Either::Volume($b)) => $result,
            _ => Err($crate::work::invalid($crate::UNLIKE)),
        }
    };
}

const NO_IMAGE: &str = "this is a volume; take a slice of it";
const UNLIKE: &str = "one is an image and the other a volume; give two of one kind";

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
mod scores;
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
        route::shortest_paths, scores::confusion, scores::overlap, scores::surface_distances,
        work::Notice, work::notice,
    };
}
