//! The shapes that an edit can put on a tree: a rectangle, or anything that can be drafted.

use super::color::Color;
use super::draft::{Draft, Part};
use super::twig::Twig;
use crate::geometry::cell;
use crate::geometry::{Block, Quadrant, Rect};

/// Pixels to make WHITE or BLACK, as seen from one block at the level of a cell or above.
pub(crate) trait Stamp: Copy {
    /// This stamp as seen from one son of the block.
    fn son(self, quadrant: Quadrant) -> Self;

    /// Whether the stamp gives `color` to any pixel of the block.
    fn paints(self, color: Color, block: Block) -> bool;

    /// The color that the stamp gives to the whole block, if it covers the block with one color.
    fn covers(self, block: Block) -> Option<Color>;

    /// A cell's pixels once it is stamped.
    fn on_word(self, word: u64, block: Block) -> u64;

    /// The number of GRAY nodes that the stamp creates in a leaf of `color`.
    fn splits(self, color: Color, block: Block) -> u64;

    /// An upper bound on the number of GRAY nodes that the stamp adds to any tree.
    fn most_splits(self, block: Block) -> u64 {
        self.splits(Color::White, block) + self.splits(Color::Black, block)
    }

    #[inline]
    fn touches(self, block: Block) -> bool {
        self.paints(Color::White, block) || self.paints(Color::Black, block)
    }

    /// Whether the stamp is sure to leave a node unchanged.
    #[inline]
    fn spares(self, twig: Twig, block: Block) -> bool {
        !twig.color().map_or_else(|| self.touches(block), |color| self.paints(!color, block))
    }
}

/// A rectangle of one color, which is not empty.
#[derive(Clone, Copy)]
pub(super) struct Filled(pub(super) Rect, pub(super) Color);

impl Stamp for Filled {
    #[inline]
    fn son(self, _: Quadrant) -> Self {
        self
    }

    #[inline]
    fn paints(self, color: Color, block: Block) -> bool {
        (color == self.1) & self.0.meets(block.rect())
    }

    #[inline]
    fn touches(self, block: Block) -> bool {
        self.0.meets(block.rect())
    }

    #[inline]
    fn covers(self, block: Block) -> Option<Color> {
        self.0.covers(block.rect()).then_some(self.1)
    }

    #[inline]
    fn on_word(self, word: u64, block: Block) -> u64 {
        let inside = cell::clip(self.0, block);
        if self.1 == Color::Black { word | inside } else { word & !inside }
    }

    fn splits(self, color: Color, block: Block) -> u64 {
        let common = self.0.intersection(block.rect()).filter(|_| color != self.1);
        common.map_or(0, |common| common.blocks_cut(block.level()))
    }

    /// On each level its outline cuts half as many blocks as on the one below, and four at its corners.
    #[inline]
    fn most_splits(self, block: Block) -> u64 {
        2 * (u64::from(self.0.width()) + u64::from(self.0.height())) + 8 * u64::from(block.level())
    }
}

/// The pixels to make WHITE and those to make BLACK, as twigs of one draft. No pixel is in both.
#[derive(Clone, Copy)]
pub(crate) struct Drafted<'a> {
    draft: &'a Draft,
    twigs: [Twig; 2],
}

impl<'a> Drafted<'a> {
    pub(crate) fn new(draft: &'a Draft, white: Part, black: Part) -> Self {
        Self { draft, twigs: [white.twig, black.twig] }
    }
}

impl Stamp for Drafted<'_> {
    #[inline]
    fn son(self, quadrant: Quadrant) -> Self {
        Self {
            twigs: self.twigs.map(|twig| self.draft.twigs.sons(twig)[quadrant as usize]),
            ..self
        }
    }

    #[inline]
    fn paints(self, color: Color, _: Block) -> bool {
        self.twigs[color as usize] != Twig::WHITE
    }

    #[inline]
    fn covers(self, _: Block) -> Option<Color> {
        [Color::White, Color::Black]
            .into_iter()
            .find(|&color| self.twigs[color as usize] == Twig::BLACK)
    }

    #[inline]
    fn on_word(self, word: u64, _: Block) -> u64 {
        let [white, black] = self.twigs.map(|twig| self.draft.twigs.word(twig));
        word & !white | black
    }

    fn splits(self, color: Color, block: Block) -> u64 {
        self.draft.part(self.twigs[!color as usize], block.level()).gray_nodes()
    }
}
