//! The form in which every producer hands over a new tree.
//!
//! A draft is the tree cut off at the cells, built from the leaves up. One part may stand in many
//! places, so a straight edge of any length is a few parts. Each part knows its number of GRAY
//! nodes, so a tree that would be too large is refused before it is made, and the arena is
//! allocated once and exactly.

use super::{Color, check_gray_nodes};
use crate::error::{Limit, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect};
use crate::limits::Limits;

/// A node of a draft, at the level of a cell or above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    /// A leaf's color, or an index into the draft's words or sons.
    index: u32,
    /// The GRAY nodes at and below it, up to `u32::MAX`.
    gray_nodes: u32,
}

impl Part {
    pub(crate) const WHITE: Self = Self::leaf(Color::White);
    pub(crate) const BLACK: Self = Self::leaf(Color::Black);

    #[inline]
    pub(crate) const fn leaf(color: Color) -> Self {
        Self { index: color as u32, gray_nodes: 0 }
    }

    #[inline]
    pub(crate) fn is_gray(self) -> bool {
        self.gray_nodes > 0
    }

    #[inline]
    pub(crate) fn gray_nodes(self) -> u64 {
        self.gray_nodes.into()
    }
}

pub(crate) struct Draft {
    pub(super) limits: Limits,
    /// The pixels of a WHITE cell, a BLACK one, and each that has both colors.
    pub(super) words: Vec<u64>,
    sons: Vec<[Part; 4]>,
    /// The GRAY nodes made so far, each counted once wherever it will stand.
    made: u64,
}

impl Draft {
    pub(crate) fn new(limits: Limits) -> Self {
        Self { limits, words: vec![0, !0], sons: Vec::new(), made: 0 }
    }

    /// A draft for shapes to apply to a tree that has these limits. They may be larger than the
    /// tree will be, so this only bounds the work.
    pub(crate) fn for_shapes(limits: Limits) -> Self {
        Self::new(
            limits.max_nodes(limits.get(Limit::Nodes).max(Limits::default().get(Limit::Nodes))),
        )
    }

    /// The block of the root of a draft for an image of this size: at least a cell.
    pub(crate) fn top(width: u32, height: u32) -> Block {
        Block::around_image(width.max(1 << CELL_LEVEL), height)
    }

    /// Accepts a tree that has at least this many GRAY nodes.
    pub(crate) fn check(&self, gray_nodes: u64) -> Result<()> {
        check_gray_nodes(gray_nodes, self.limits)
    }

    /// The part for a cell with these pixels.
    #[inline]
    pub(crate) fn cell(&mut self, word: u64) -> Part {
        if word.wrapping_add(1) <= 1 {
            return Part { index: word as u32 & 1, gray_nodes: 0 };
        }
        let part = Part { index: self.words.len() as u32, gray_nodes: cell::gray_nodes(word) };
        push(&mut self.words, word);
        self.made += part.gray_nodes();
        part
    }

    /// The father of four parts. Four like leaves merge.
    #[inline]
    pub(crate) fn join(&mut self, sons: [Part; 4]) -> Result<Part> {
        let below: u64 = sons.iter().map(|son| son.gray_nodes()).sum();
        if below == 0 && sons == [sons[0]; 4] {
            return Ok(sons[0]);
        }
        // A small image is drafted in a larger block, whose upper levels are dropped.
        self.made += 1;
        self.check(self.made.saturating_sub(8))?;
        push(&mut self.sons, sons);
        let gray_nodes = (below + 1).try_into().unwrap_or(u32::MAX);
        Ok(Part { index: self.sons.len() as u32 - 1, gray_nodes })
    }

    /// The father of the parts that `son` makes.
    #[inline]
    pub(crate) fn split(
        &mut self,
        mut son: impl FnMut(&mut Self, Quadrant) -> Result<Part>,
    ) -> Result<Part> {
        let mut sons = [Part::WHITE; 4];
        for quadrant in Quadrant::ALL {
            sons[quadrant as usize] = son(self, quadrant)?;
        }
        self.join(sons)
    }

    /// `split` for a block whose north and south halves are alike, or its west and east ones, or
    /// neither. Only one of two like halves is made.
    pub(crate) fn split_striped(
        &mut self,
        [across, down]: [bool; 2],
        mut son: impl FnMut(&mut Self, Quadrant) -> Result<Part>,
    ) -> Result<Part> {
        let (mut sons, same) = ([Part::WHITE; 4], usize::from(across) | usize::from(down) << 1);
        for (i, quadrant) in Quadrant::ALL.into_iter().enumerate() {
            sons[i] = if i & same == 0 { son(self, quadrant)? } else { sons[i & !same] };
        }
        self.join(sons)
    }

    /// The part for `block` in an image that is BLACK in `rect` alone.
    pub(crate) fn rect(&mut self, block: Block, rect: Rect) -> Result<Part> {
        match rect.intersection(block.rect()) {
            None => Ok(Part::WHITE),
            Some(common) if common == block.rect() => Ok(Part::BLACK),
            Some(common) if block.level() == CELL_LEVEL => Ok(self.cell(cell::of_rect(common))),
            Some(common) => {
                let spans = [common.width(), common.height()].map(|side| side == block.size());
                self.split_striped(spans, |draft, q| draft.rect(block.quarter(q), rect))
            }
        }
    }

    /// The sons of a part above the cells. A leaf acts as four leaves of its color.
    #[inline]
    pub(crate) fn sons(&self, part: Part) -> [Part; 4] {
        if part.is_gray() { self.sons[part.index as usize] } else { [part; 4] }
    }

    /// The pixels of a part that is a cell.
    #[inline]
    pub(crate) fn word(&self, part: Part) -> u64 {
        self.words[part.index as usize]
    }
}

/// Grows a list eightfold while it is small. Room that is never touched costs nothing, while the
/// lists that doubling leaves behind stay in memory until the tree is laid.
#[inline]
fn push<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        list.reserve((7 * list.len()).min(1 << 19));
    }
    list.push(item);
}
