//! Any node of a tree, those inside cells too, found with no links.

use super::cells::Cells;
use super::color::{Color, NodeType};
use super::twig::Twig;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant};

/// A node, as a block and what is in it. It leads down, and never up or sideways.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'a> {
    cells: &'a Cells,
    /// For a node above the cells, its twig. For a cell or a smaller node, its pixels, moved to the top left of a
    /// word.
    content: u64,
    pub(crate) block: Block,
}

/// By level, the content of a BLACK leaf. That of a WHITE one is 0.
const ALL_BLACK: [u64; 32] = {
    let (mut table, mut level) = ([Twig::BLACK.0 as u64; 32], 0);
    while level <= CELL_LEVEL as usize {
        table[level] = cell::corner_rect(1 << level, 1 << level);
        level += 1;
    }
    table
};

impl Cells {
    #[inline]
    pub(crate) fn root(&self) -> Spot<'_> {
        // Around an image that is smaller than a cell, all is WHITE.
        self.spot(self.top, self.square())
    }

    #[inline(always)]
    fn spot(&self, twig: Twig, block: Block) -> Spot<'_> {
        let content = if block.level() > CELL_LEVEL { twig.0.into() } else { self.word(twig) };
        Spot { cells: self, content, block }
    }

    /// The leaf that holds a pixel of the square.
    pub(crate) fn leaf_at(&self, x: u32, y: u32) -> Spot<'_> {
        let mut spot = self.root();
        while spot.color().is_none() {
            spot = spot.son(Quadrant::of_pixel(x, y, spot.block.level() - 1));
        }
        spot
    }
}

impl<'a> Spot<'a> {
    /// The node's color, or `None` if it is GRAY.
    #[inline(always)]
    pub(crate) fn color(self) -> Option<Color> {
        match self.content {
            0 => Some(Color::White),
            _ => (self.content == ALL_BLACK[usize::from(self.block.level() % 32)])
                .then_some(Color::Black),
        }
    }

    pub(crate) fn node_type(self) -> NodeType {
        self.color().map_or(NodeType::Gray, NodeType::from)
    }

    /// A son of a GRAY node.
    #[inline(always)]
    pub(crate) fn son(self, quadrant: Quadrant) -> Self {
        let block = self.block.quarter(quadrant);
        if block.level() >= CELL_LEVEL {
            return self
                .cells
                .spot(self.cells.sons(Twig(self.content as u32))[quadrant as usize], block);
        }
        let corner = [0, 1, 8, 9][quadrant as usize] << block.level();
        Self {
            content: self.content >> corner & ALL_BLACK[usize::from(block.level())],
            block,
            ..self
        }
    }

    /// The four sons, or `None` for a leaf.
    #[inline]
    pub(crate) fn sons(self) -> Option<[Self; 4]> {
        self.color().is_none().then(|| Quadrant::ALL.map(|quadrant| self.son(quadrant)))
    }

    /// This node and its descendants, without each one that `is_wanted` refuses and all below it.
    pub(crate) fn preorder(self, is_wanted: impl Fn(Self) -> bool) -> impl Iterator<Item = Self> {
        let mut waiting = Vec::from_iter(Some(self).filter(|&top| is_wanted(top)));
        std::iter::from_fn(move || {
            let spot = waiting.pop()?;
            waiting.extend(spot.sons().into_iter().flatten().rev().filter(|&son| is_wanted(son)));
            Some(spot)
        })
    }
}
