//! Nodes, and Samet's procedures by name.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use quadmask::neighbor::Trace;
use quadmask::{Direction, NodeId, Quadtree};

use crate::data::Data;
use crate::words::{direction, parsed};
use crate::work::{invalid, raised};

#[pyclass(frozen, module = "quadmask._core")]
pub struct Node {
    #[pyo3(get)]
    x: u32,
    #[pyo3(get)]
    y: u32,
    #[pyo3(get)]
    size: u32,
    #[pyo3(get)]
    color: &'static str,
    id: NodeId,
}

impl Node {
    fn new(node: quadmask::Node<'_>) -> Self {
        let (block, color) =
            (node.block(), node.color().map_or("gray", |color| ["white", "black"][color as usize]));
        Self { x: block.x(), y: block.y(), size: block.size(), color, id: node.id() }
    }

    pub fn in_tree<'t>(&self, tree: &'t Quadtree) -> PyResult<quadmask::Node<'t>> {
        tree.node(self.id).ok_or_else(|| {
            PyRuntimeError::new_err("this node is not in the tree; ask the tree for it again")
        })
    }
}

#[pymethods]
impl Node {
    /// The leaf at a pixel, or the root if no pixel is given.
    #[staticmethod]
    fn find(py: Python<'_>, mask: &Data, pixel: Option<(u32, u32)>) -> PyResult<Option<Self>> {
        let own = mask.get();
        let tree = own.quadtree().map_err(raised)?;
        if !tree.is_linked() {
            py.detach(|| tree.link()).map_err(raised)?;
        }
        Ok(pixel
            .map_or(Some(tree.root()), |(x, y)| Some(tree.leaf_at(x, y)?.node()))
            .map(Self::new))
    }
}

/// Traces one of Samet's procedures, given its name and the names of its directions.
fn traced<'t>(node: quadmask::Node<'t>, name: &str, words: &[String]) -> PyResult<Trace<'t>> {
    let directions: Vec<Direction> =
        words.iter().map(|word| direction(word)).collect::<PyResult<_>>()?;
    Trace::run(parsed(name)?, node, &directions).map_err(raised)
}

/// The nodes that a link or a procedure leads to. `aligned` returns the other node if the two are aligned.
#[pyfunction]
pub fn follow(
    mask: &Data,
    node: &Node,
    name: &str,
    words: Vec<String>,
    other: Option<&Node>,
) -> PyResult<Vec<Node>> {
    let own = mask.get();
    let tree = own.quadtree().map_err(raised)?;
    let (node, toward) =
        (node.in_tree(tree)?, || direction(words.first().map_or("", String::as_str)));
    let found = match (name, other) {
        ("father", _) => Vec::from_iter(node.father()),
        ("sons", _) => node.sons().map(Vec::from).unwrap_or_default(),
        ("neighbors", _) => match (node.to_leaf(), toward()?) {
            (None, _) => {
                return Err(invalid(
                    "only a leaf of the image has neighbors; take one of its sons",
                ));
            }
            (Some(leaf), Direction::Side(side)) => {
                leaf.neighbors(side).map(|leaf| leaf.node()).collect()
            }
            (Some(leaf), Direction::Corner(corner)) => {
                Vec::from_iter(leaf.corner_neighbor(corner).map(|leaf| leaf.node()))
            }
        },
        ("aligned", Some(other)) => match (other.in_tree(tree)?, toward()?) {
            (other, Direction::Side(side)) => {
                Vec::from_iter(node.aligned(other, side).then_some(other))
            }
            _ => return Err(invalid("two nodes are aligned along a side; give N, E, S or W")),
        },
        _ => Vec::from_iter(traced(node, name, &words)?.answer()),
    };
    Ok(found.into_iter().map(Node::new).collect())
}

/// The nodes that a procedure visits, its answer, its picture, and the reason at each node.
type Walk = (Vec<Node>, Option<Node>, String, Vec<String>);

#[pyfunction]
pub fn walk(mask: &Data, node: &Node, name: &str, words: Vec<String>) -> PyResult<Walk> {
    let own = mask.get();
    let trace = traced(node.in_tree(own.quadtree().map_err(raised)?)?, name, &words)?;
    Ok((
        trace.nodes().iter().copied().map(Node::new).collect(),
        trace.answer().map(Node::new),
        trace.to_svg(),
        trace.reasons().iter().map(ToString::to_string).collect(),
    ))
}
