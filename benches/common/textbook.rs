//! The baseline: a quadtree as a textbook has it.
//!
//! Each node has a slot with the report's six fields. The build recurses to each pixel, and the
//! procedures are the report's recursions. It is not made slow on purpose: it allocates no node
//! that would be merged away, skips the padding, and gathers neighbors without allocating.

use quadmask::image::GrayImage;
use quadmask::neighbor::{adj, reflect};
use quadmask::{NodeType, Quadrant, Side};
use slotmap::{DefaultKey, SlotMap};

pub type Key = DefaultKey;

pub struct Node {
    father: Option<Key>,
    sons: [Option<Key>; 4],
    pub node_type: NodeType,
}

pub struct Textbook {
    pub nodes: SlotMap<Key, Node>,
    root: Option<Key>,
}

impl Textbook {
    pub fn build(image: &GrayImage) -> Self {
        let mut tree = Self { nodes: SlotMap::new(), root: None };
        let size = image.width().max(image.height()).next_power_of_two();
        let root = tree.construct(image, 0, 0, size);
        tree.root = Some(tree.realize(root));
        tree
    }

    /// A block's type, and its node if it is GRAY. Leaves get nodes only once they cannot merge.
    fn construct(
        &mut self,
        image: &GrayImage,
        x: u32,
        y: u32,
        size: u32,
    ) -> (NodeType, Option<Key>) {
        if x >= image.width() || y >= image.height() {
            return (NodeType::White, None);
        }
        if size == 1 {
            return (
                if image[(x, y)].0[0] < 128 { NodeType::Black } else { NodeType::White },
                None,
            );
        }
        let half = size / 2;
        let sons = [
            self.construct(image, x, y, half),
            self.construct(image, x + half, y, half),
            self.construct(image, x, y + half, half),
            self.construct(image, x + half, y + half, half),
        ];
        if sons[0].0 != NodeType::Gray && sons.iter().all(|son| son.0 == sons[0].0) {
            return sons[0];
        }
        let sons = sons.map(|son| Some(self.realize(son)));
        let father = self.nodes.insert(Node { father: None, sons, node_type: NodeType::Gray });
        for son in sons.into_iter().flatten() {
            self.nodes[son].father = Some(father);
        }
        (NodeType::Gray, Some(father))
    }

    fn realize(&mut self, (node_type, key): (NodeType, Option<Key>)) -> Key {
        key.unwrap_or_else(|| self.nodes.insert(Node { father: None, sons: [None; 4], node_type }))
    }

    /// The bytes in use, leaving spare capacity out.
    pub fn heap_bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Node>() + 4)
    }

    /// The node at the end of a path from the root.
    pub fn node_at(&self, mut path: impl Iterator<Item = Quadrant>) -> Option<Key> {
        path.try_fold(self.root?, |node, quadrant| self.nodes[node].sons[quadrant as usize])
    }

    pub fn gtequal_adj_neighbor(&self, node: Key, side: Side) -> Option<Key> {
        let father = self.nodes[node].father?;
        let son_type =
            Quadrant::ALL[self.nodes[father].sons.iter().position(|&son| son == Some(node))?];
        let found =
            if adj(side, son_type) { self.gtequal_adj_neighbor(father, side)? } else { father };
        Some(self.nodes[found].sons[reflect(side, son_type) as usize].unwrap_or(found))
    }

    /// Visits the leaves along one side of a node.
    pub fn neighbors(&self, node: Key, side: Side, visit: &mut impl FnMut(NodeType)) {
        if let Some(neighbor) = self.gtequal_adj_neighbor(node, side) {
            self.leaves_along(neighbor, side.opposite(), visit);
        }
    }

    fn leaves_along(&self, node: Key, side: Side, visit: &mut impl FnMut(NodeType)) {
        let node = &self.nodes[node];
        if node.node_type != NodeType::Gray {
            return visit(node.node_type);
        }
        for quadrant in side.quadrants() {
            if let Some(son) = node.sons[quadrant as usize] {
                self.leaves_along(son, side, visit);
            }
        }
    }
}
