//! The report's names for nodes.

use rustc_hash::FxHashMap;

use crate::tree::{Node, Quadtree};

/// Names for nodes as Samet's report gives them: numbers for leaves, and letters for GRAY nodes. Both are assigned
/// in preorder, so the root is A. After Z come AA, AB and so on.
///
/// ```
/// use quadmask::{Quadtree, neighbor::Names};
///
/// let tree: Quadtree = "#... / .... / .... / ....".parse()?;
/// let names = Names::new(&tree);
/// assert_eq!(names.iter().map(|(_, name)| name).collect::<String>(), "AB1234567");
/// assert_eq!(names.get(tree.leaf_at(3, 0).unwrap()), Some("5"));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Names<'t> {
    all: Vec<(Node<'t>, String)>,
    indexes: FxHashMap<Node<'t>, usize>,
}

impl<'t> Names<'t> {
    /// Names every node of a tree. [`Trace::names`](super::Trace::names) names only those near a walk.
    pub fn new(tree: &'t Quadtree) -> Self {
        Self::of(tree.nodes())
    }

    /// Names some nodes that come in preorder.
    pub(super) fn of(nodes: impl Iterator<Item = Node<'t>>) -> Self {
        let (mut leaves, mut grays) = (0, 0);
        let name = |node: Node<'t>| {
            *(if node.is_gray() { &mut grays } else { &mut leaves }) += 1;
            (node, if node.is_gray() { letters(grays) } else { leaves.to_string() })
        };
        let all = Vec::from_iter(nodes.map(name));
        Self { indexes: all.iter().map(|own| own.0).zip(0..).collect(), all }
    }

    /// A node's name, or `None` if the node is not among those named.
    pub fn get(&self, node: impl Into<Node<'t>>) -> Option<&str> {
        self.indexes.get(&node.into()).map(|&index| &*self.all[index].1)
    }

    /// Each named node with its name, in preorder.
    pub fn iter(&self) -> impl Iterator<Item = (Node<'t>, &str)> {
        self.all.iter().map(|(node, name)| (*node, &**name))
    }
}

/// The letters of a spreadsheet's column, counted from 1.
fn letters(number: usize) -> String {
    match number.checked_sub(1) {
        None => String::new(),
        Some(before) => letters(before / 26) + &char::from(b'A' + (before % 26) as u8).to_string(),
    }
}
