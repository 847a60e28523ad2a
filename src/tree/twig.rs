//! A tree down to its *cells* of 8×8 pixels, as two lists: the sons of each GRAY node above the cells, and the
//! 64-bit *word* of pixels of each GRAY cell. Drafts and finished trees both use this form.

use super::color::{Color, NodeType};
use crate::geometry::Quadrant;
use crate::geometry::cell::CELL_LEVEL;

/// A node at the level of a cell or above: a leaf's color, or an index into the sons or the words.
/// Its level tells which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Twig(pub(super) u32);

impl Twig {
    pub(crate) const WHITE: Self = Self::leaf(Color::White);
    pub(crate) const BLACK: Self = Self::leaf(Color::Black);

    #[inline]
    pub(crate) const fn leaf(color: Color) -> Self {
        Self(color as u32)
    }

    /// The leaf for a cell whose pixels all have one color, or `None` if the colors are mixed.
    #[inline]
    pub(super) fn of_even(word: u64) -> Option<Self> {
        (word.wrapping_add(1) <= 1).then_some(Self(word as u32 & 1))
    }

    #[inline]
    pub(crate) fn is_gray(self) -> bool {
        self.0 > 1
    }

    #[inline]
    pub(crate) fn color(self) -> Option<Color> {
        [Color::White, Color::Black].get(self.index()).copied()
    }

    #[inline]
    pub(crate) fn node_type(self) -> NodeType {
        self.color().map_or(NodeType::Gray, NodeType::from)
    }

    /// A small number that no other GRAY node of its tree has, given its block's level.
    #[inline]
    pub(crate) fn key(self, level: u8) -> usize {
        2 * self.index() + usize::from(level == CELL_LEVEL)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Both lists start with a WHITE entry and a BLACK one, so that a leaf is looked up with no branch.
#[derive(Clone)]
pub(crate) struct Twigs {
    pub(super) sons: Vec<[Twig; 4]>,
    pub(super) words: Vec<u64>,
}

impl Twigs {
    pub(super) const LEAVES: usize = 2;

    pub(super) fn new() -> Self {
        Self { sons: vec![[Twig::WHITE; 4], [Twig::BLACK; 4]], words: vec![0, !0] }
    }

    /// The sons of a node above the cells. A leaf acts as four leaves of its color.
    #[inline]
    pub(crate) fn sons(&self, twig: Twig) -> [Twig; 4] {
        self.sons[twig.index()]
    }

    /// One son of a node above the cells. Picking it from the copy that `sons` returns would go through the stack.
    #[inline]
    pub(crate) fn son(&self, twig: Twig, quadrant: Quadrant) -> Twig {
        self.sons[twig.index()][quadrant as usize]
    }

    /// The pixels of a cell.
    #[inline]
    pub(crate) fn word(&self, twig: Twig) -> u64 {
        self.words[twig.index()]
    }
}
