//! Pictures of the blocks.

use std::io::Write;
use std::path::PathBuf;

use pyo3::prelude::*;
use quadmask::io::Picture;
use quadmask::valued::Balanced;

use crate::arrays::{Bytes, written};
use crate::labels::Labels;
use crate::mask::Mask;
use crate::node::Node;
use crate::route::Route;
use crate::words::connectivity;
use crate::work::raised;

#[derive(FromPyObject)]
pub enum Tree<'py> {
    Mask(PyRef<'py, Mask>),
    Labels(PyRef<'py, Labels>),
}

/// Saves a picture at `path`, or with none gives it as a PNG file.
#[pyfunction]
pub fn draw<'py>(
    py: Python<'py>,
    tree: Tree<'py>,
    path: Option<PathBuf>,
    size: u32,
    route: Option<&Route>,
    leaf: Option<&Node>,
    balance: Option<i64>,
) -> PyResult<Bytes<'py>> {
    let (balance, route) = (balance.map(connectivity).transpose()?, route.map(|route| &route.0));
    let finish = |picture: Picture<'_>, out: &mut dyn Write| {
        let picture = route.into_iter().fold(picture.size(size), Picture::path);
        path.as_ref().map_or_else(|| picture.write_png(out), |path| picture.save(path))
    };
    match &tree {
        Tree::Mask(mask) => {
            let tree = mask.image()?;
            let leaf =
                leaf.map(|leaf| leaf.in_tree(tree)).transpose()?.and_then(quadmask::Node::to_leaf);
            let picture = leaf.into_iter().fold(Picture::new(tree), Picture::highlight);
            written(py, |out| {
                finish(
                    with_mesh(picture, &balance.map(|touch| tree.balance(touch)).transpose()?),
                    out,
                )
            })
        }
        Tree::Labels(labels) => {
            let (tree, picture) =
                (labels.image()?, Picture::of_labels(&labels.0).map_err(raised)?.legend(&labels.0));
            written(py, |out| {
                finish(
                    with_mesh(picture, &balance.map(|touch| tree.balance(touch)).transpose()?),
                    out,
                )
            })
        }
    }
}

fn with_mesh<'a, T>(picture: Picture<'a>, mesh: &'a Option<Balanced<T>>) -> Picture<'a> {
    mesh.iter().fold(picture, Picture::balanced)
}
