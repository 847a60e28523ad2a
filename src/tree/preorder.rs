//! Preorder codes: the form in which every producer hands over a new tree.
//!
//! A code is one byte for one GRAY node. Bit `q` is set if son `q` is BLACK, and bit `4 + q` if
//! it is GRAY. The codes of the GRAY sons follow it, each with its whole subtree. Their number is
//! the number of slots, so the arena is allocated once and exactly.

use super::arena::MAX_SLOTS;
use super::load::load;
use super::{Link, NodeType, Quadtree, check_gray_nodes};
use crate::error::{Limit, Result};
use crate::geometry::{Block, Quadrant, Rect};
use crate::limits::{Limits, check_size};

const ALL_WHITE: u8 = 0x00;
const ALL_BLACK: u8 = 0x0f;

/// The bits that a son of this type sets in its father's code.
#[inline]
pub(crate) const fn son_bits(quadrant: usize, son: NodeType) -> u8 {
    [0x00, 0x01, 0x10][son as usize] << quadrant
}

/// The code of a node with these sons.
#[inline]
pub(crate) fn code_of(sons: [NodeType; 4]) -> u8 {
    (0..4).fold(0, |code, quadrant| code | son_bits(quadrant, sons[quadrant]))
}

/// The type of the node whose sons make `code`, once four like leaves are merged.
#[inline]
pub(crate) const fn merged_type(code: u8) -> NodeType {
    match code {
        ALL_WHITE => NodeType::White,
        ALL_BLACK => NodeType::Black,
        _ => NodeType::Gray,
    }
}

/// Writes the codes of a canonical tree from the top down.
pub(crate) struct Writer {
    pub(crate) codes: Vec<u8>,
    limits: Limits,
    /// The number of codes at which the tree is sure to be too large.
    too_many: u64,
}

impl Default for Writer {
    fn default() -> Self {
        Self::within(Limits::none())
    }
}

impl Writer {
    fn within(limits: Limits) -> Self {
        // The nodes that are still open, one on each level, may yet merge.
        let too_many = (limits.get(Limit::Nodes) / 4).min(MAX_SLOTS) + 32;
        Self { codes: Vec::new(), limits, too_many }
    }

    /// Accepts a tree that has at least this many GRAY nodes.
    pub(crate) fn check(&self, gray_nodes: u64) -> Result<()> {
        check_gray_nodes(gray_nodes, self.limits)
    }

    /// Writes a node whose sons `son` writes, and returns its type: four like leaves merge.
    #[inline]
    pub(crate) fn split(
        &mut self,
        mut son: impl FnMut(&mut Self, Quadrant) -> Result<NodeType>,
    ) -> Result<NodeType> {
        let start = self.codes.len();
        if start as u64 >= self.too_many {
            self.check(start as u64)?;
        }
        self.codes.push(0);
        let mut code = 0;
        for quadrant in Quadrant::ALL {
            code |= son_bits(quadrant as usize, son(self, quadrant)?);
        }
        self.codes[start] = code;
        let node_type = merged_type(code);
        if node_type != NodeType::Gray {
            self.codes.pop();
        }
        Ok(node_type)
    }

    /// Writes the node of `block` in an image that is BLACK in `rect` alone.
    pub(crate) fn rect(&mut self, block: Block, rect: Rect) -> Result<NodeType> {
        // A long outline is counted first, so that one that cannot fit is refused at once.
        if let Some(common) = rect.intersection(block.rect()).filter(|_| block.level() > 12) {
            self.check(common.blocks_cut(block.level()))?;
        }
        match rect.intersection(block.rect()) {
            None => Ok(NodeType::White),
            Some(common) if common == block.rect() => Ok(NodeType::Black),
            Some(_) => self.split(|writer, quadrant| writer.rect(block.quarter(quadrant), rect)),
        }
    }

    /// The tree that `root` writes, given the root's block.
    pub(crate) fn build(
        width: u32,
        height: u32,
        root: impl FnOnce(&mut Self, Block) -> Result<NodeType>,
    ) -> Result<Quadtree> {
        Self::build_within(width, height, Limits::none(), root)
    }

    /// `build`, given up as soon as the tree passes the limit on nodes.
    pub(crate) fn build_within(
        width: u32,
        height: u32,
        limits: Limits,
        root: impl FnOnce(&mut Self, Block) -> Result<NodeType>,
    ) -> Result<Quadtree> {
        check_size(width, height)?;
        let mut writer = Self::within(limits);
        let root = root(&mut writer, Block::around_image(width, height))?;
        writer.check(writer.codes.len() as u64)?;
        load(width, height, root, &writer.codes)
    }
}

/// The codes of `tree`.
pub(crate) fn codes(tree: &Quadtree) -> Vec<u8> {
    let code = |link: Link| code_of(tree.arena.sons(link).map(Link::node_type));
    tree.nodes().map(|node| node.link).filter(|link| link.is_gray()).map(code).collect()
}
