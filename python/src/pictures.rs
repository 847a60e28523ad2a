//! Pictures of the blocks.

use std::io::Write;
use std::path::PathBuf;

use pyo3::prelude::*;
use quadmask::Connectivity;
use quadmask::io::Picture;
use quadmask::valued::{Adjacency, Balanced};

use crate::data::Data;
use crate::files::{Bytes, written};
use crate::node::Node;
use crate::route::Route;
use crate::work::raised;

/// Saves a picture at `path`, or returns it as the bytes of a PNG if there is no path.
#[pyfunction]
pub fn draw<'py>(
    py: Python<'py>,
    data: &Data,
    path: Option<PathBuf>,
    size: u32,
    route: Option<&Route>,
    leaf: Option<&Node>,
    balance: Option<u32>,
) -> PyResult<Bytes<'py>> {
    let (own, route) = (data.get(), route.map(|route| &route.0));
    let balance = own
        .grid()
        .and_then(|_| balance.map(|count| own.adjacency(count)).transpose())
        .map_err(raised)?;
    let finish = |picture: Picture<'_>, out: &mut dyn Write| {
        let picture = route.into_iter().fold(picture.size(size), Picture::path);
        path.as_ref().map_or_else(|| picture.write_png(out), |path| picture.save(path))
    };
    let Ok(tree) = own.quadtree() else {
        return written(py, |out| {
            let labels = own.to_labels()?;
            let mesh =
                balance.zip(labels.image()).map(|(touch, tree)| tree.balance(touch)).transpose()?;
            finish(with_mesh(Picture::of_labels(&labels)?.legend(&labels), &mesh), out)
        });
    };
    let leaf = leaf.map(|leaf| leaf.in_tree(tree)).transpose()?.and_then(quadmask::Node::to_leaf);
    let picture = leaf.into_iter().fold(Picture::new(tree), Picture::highlight);
    let balance = balance.map(|touch| {
        if touch == Adjacency::Face { Connectivity::Four } else { Connectivity::Eight }
    });
    written(py, |out| {
        finish(with_mesh(picture, &balance.map(|touch| tree.balance(touch)).transpose()?), out)
    })
}

fn with_mesh<'a, T>(picture: Picture<'a>, mesh: &'a Option<Balanced<T>>) -> Picture<'a> {
    mesh.iter().fold(picture, Picture::balanced)
}
