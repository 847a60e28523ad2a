//! The form in which every producer hands over a new tree.
//!
//! A draft is a tree's twigs, built from the leaves up. Its nodes are called *parts*. One part may be shared by many
//! blocks, so a straight edge of any length is a few parts. Each part knows its number of GRAY nodes, so a tree that
//! would be too large is refused before it is made.

use std::iter::Peekable;

use super::arena::check_gray_nodes;
use super::cells::Cells;
use super::color::Color;
use super::twig::{Twig, Twigs};
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect};
use crate::limits::Limits;
use crate::memory::make_room;

/// A node of a draft, at the level of a cell or above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub(super) twig: Twig,
    /// The GRAY nodes at and below it, up to `u32::MAX`.
    gray_nodes: u32,
}

impl Part {
    pub(crate) const WHITE: Self = Self::leaf(Color::White);
    pub(crate) const BLACK: Self = Self::leaf(Color::Black);

    #[inline]
    pub(crate) const fn leaf(color: Color) -> Self {
        Self { twig: Twig::leaf(color), gray_nodes: 0 }
    }

    #[inline]
    pub(crate) fn gray_nodes(self) -> u64 {
        self.gray_nodes.into()
    }
}

pub(crate) struct Draft {
    limits: Limits,
    pub(super) twigs: Twigs,
    /// The GRAY nodes at and below each node that has sons, by its twig.
    counts: Vec<u32>,
    /// Whether a part may be shared by several blocks.
    may_share: bool,
    /// The GRAY nodes made so far, each counted once even if it is shared.
    made: u64,
}

impl Draft {
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            limits,
            twigs: Twigs::new(),
            counts: vec![0; Twigs::LEAVES],
            may_share: true,
            made: 0,
        }
    }

    /// A draft in which each part is used once, so that its lists become the tree's with no copy. `lens` gives the
    /// room to reserve for nodes above the cells and for cells.
    pub(crate) fn unshared(limits: Limits, lens: [usize; 2]) -> Self {
        let mut draft = Self { may_share: false, ..Self::new(limits) };
        // The sizes are only estimates, so a failure to reserve is ignored.
        let _ = draft.counts.try_reserve(lens[0]);
        let _ = draft.twigs.sons.try_reserve(lens[0]);
        let _ = draft.twigs.words.try_reserve(lens[1]);
        draft
    }

    /// A draft for shapes to apply to a tree that has these limits. A shape may have more nodes than the edited
    /// tree, so the draft uses the looser limits for intermediate results.
    pub(crate) fn for_shapes(limits: Limits) -> Self {
        Self::new(limits.for_steps())
    }

    /// The block of the root of a draft for an image of this size: at least a cell.
    pub(crate) fn top(width: u32, height: u32) -> Block {
        Block::around_image(width.max(1 << CELL_LEVEL), height)
    }

    /// Checks that a tree with this many GRAY nodes is within the draft's limits.
    pub(crate) fn check(&self, gray_nodes: u64) -> Result<()> {
        check_gray_nodes(gray_nodes, self.limits)
    }

    /// The part for a cell with these pixels.
    #[inline]
    pub(crate) fn cell(&mut self, word: u64) -> Part {
        if let Some(twig) = Twig::of_even(word) {
            return Part { twig, gray_nodes: 0 };
        }
        let part =
            Part { twig: Twig(self.twigs.words.len() as u32), gray_nodes: cell::gray_nodes(word) };
        self.twigs.words.push(word);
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
        let gray_nodes = (below + 1).try_into().unwrap_or(u32::MAX);
        self.twigs.sons.push(sons.map(|son| son.twig));
        self.counts.push(gray_nodes);
        Ok(Part { twig: Twig(self.counts.len() as u32 - 1), gray_nodes })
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

    /// Builds the part for `block` from the leading items of `shapes` that lie in it, and consumes those items.
    ///
    /// A shape is some pixels of a cell, or all of a larger block that are in `image`. They must come in
    /// Morton order.
    pub(crate) fn shapes(
        &mut self,
        block: Block,
        image: Rect,
        shapes: &mut Peekable<impl Iterator<Item = (Block, u64)>>,
    ) -> Result<Part> {
        match shapes
            .peek()
            .map(|&(first, _)| first)
            .filter(|first| block.rect().covers(first.rect()))
        {
            None => Ok(Part::WHITE),
            Some(first) if first != block => {
                self.split(|draft, q| draft.shapes(block.quarter(q), image, shapes))
            }
            Some(_) => {
                let own = std::iter::from_fn(|| shapes.next_if(|&(own, _)| own == block));
                let word = own.fold(0, |all, (_, word)| all | word);
                if block.level() == CELL_LEVEL {
                    Ok(self.cell(word))
                } else {
                    self.rect(block, image)
                }
            }
        }
    }

    /// The part of a twig whose block is of `level`.
    pub(super) fn part(&self, twig: Twig, level: u8) -> Part {
        let is_cell = level == CELL_LEVEL;
        Part {
            twig,
            gray_nodes: if is_cell {
                cell::gray_nodes(self.twigs.word(twig))
            } else {
                self.counts[twig.index()]
            },
        }
    }

    /// The NW son of a part above the cells, whose block is of `level`.
    pub(crate) fn first_son(&mut self, part: Part, level: u8) -> Part {
        // The other sons are dropped, so `into_cells` must copy the parts that remain.
        self.may_share = true;
        self.part(self.twigs.sons(part.twig)[0], level - 1)
    }

    /// The cells of an image whose top is `top`, if its tree is within the limit.
    pub(super) fn into_cells(self, image: Rect, top: Part) -> Result<Cells> {
        let (root, level) = (
            Block::around_image(image.width(), image.height()),
            Self::top(image.width(), image.height()).level(),
        );
        self.check(top.gray_nodes().saturating_sub((level - root.level()).into()))?;
        if !self.may_share {
            return Ok(Cells::new(image, top.twig, self.twigs, top.gray_nodes()));
        }
        let mut twigs = Twigs::new();
        make_room(&mut twigs.sons, self.twigs.sons.len())
            .and(make_room(&mut twigs.words, self.twigs.words.len()))?;
        let twig = self.copy(top.twig, level, &mut twigs)?;
        Ok(Cells::new(image, twig, twigs, top.gray_nodes()))
    }

    /// Makes a separate copy for each use of a shared part, since an edit may change just one of them.
    fn copy(&self, twig: Twig, level: u8, into: &mut Twigs) -> Result<Twig> {
        fn push<T>(list: &mut Vec<T>, item: T) -> Result<Twig> {
            make_room(list, 1)?;
            list.push(item);
            Ok(Twig(list.len() as u32 - 1))
        }
        if !twig.is_gray() {
            return Ok(twig);
        }
        if level == CELL_LEVEL {
            return push(&mut into.words, self.twigs.word(twig));
        }
        let mut sons = self.twigs.sons(twig);
        for son in sons.iter_mut().filter(|son| son.is_gray()) {
            *son = self.copy(*son, level - 1, into)?;
        }
        push(&mut into.sons, sons)
    }
}
