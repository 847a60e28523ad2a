//! Lays the links of a tree from its cells, and updates the links when the cells change.
//!
//! The nodes above the cells come first, then the cells, then what is in them, each in preorder. So the
//! upper levels, which every walk crosses, lie close together.

use super::arena::Arena;
use super::cells::Cells;
use super::insides::{self, Cell, black_links};
use super::link::Place;
use super::links::Lay;
use super::spot::Spot;
use super::stamp::Stamp;
use super::twig::Twig;
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant};

impl Lay<Cells> for Arena {
    fn lay(cells: &Cells) -> Result<Self> {
        let root = cells.root();
        let mut arena = Self::new(cells.image, cells.stamp, root.color(), cells.gray_nodes())?;
        if root.block.level() > CELL_LEVEL && cells.top.is_gray() {
            let gray_cells = arena.lay_above_cells(cells);
            insides::lay(&mut arena, &gray_cells);
        } else {
            arena.mirror(Place::ROOT, root, None::<Everything>);
        }
        Ok(arena)
    }

    fn follow(&mut self, cells: &Cells) -> Result<()> {
        self.reserve(cells.gray_nodes())?;
        self.mirror(Place::ROOT, cells.root(), None::<Everything>);
        Ok(())
    }
}

/// A placeholder type for passing `None` as the stamp, which makes `mirror` compare everything.
type Everything = super::stamp::Filled;

impl Arena {
    /// Lays the nodes above the cells, and returns the GRAY cells, which are still to be laid.
    fn lay_above_cells(&mut self, cells: &Cells) -> Vec<Cell> {
        let (mut gray_cells, mut waiting) =
            (Vec::with_capacity(cells.lens()[1] + 4), vec![(Place::ROOT, cells.top)]);
        while let Some((place, twig)) = waiting.pop() {
            let (block, sons) = (self.block(place), cells.sons(twig));
            let black = (0..4).fold(0, |bits, q| bits | u32::from(sons[q] == Twig::BLACK) << q);
            let link = self.attach(place, block, black_links(black));
            // Each son is pushed, and taken off again if it is a leaf. That spares a branch that no
            // processor can predict.
            let sons = Quadrant::ALL.map(|quadrant| (link.son(quadrant), sons[quadrant as usize]));
            if block.level() > CELL_LEVEL + 1 {
                for (place, son) in sons.into_iter().rev() {
                    waiting.push((place, son));
                    waiting.truncate(waiting.len() - usize::from(!son.is_gray()));
                }
            } else {
                for (place, son) in sons {
                    gray_cells.push(Cell { place, word: cells.word(son) });
                    gray_cells.truncate(gray_cells.len() - usize::from(!son.is_gray()));
                }
            }
        }
        gray_cells
    }

    /// Makes the nodes at and below `place` match `spot`. If a stamp is given, only the pixels that it touches can
    /// differ.
    pub(super) fn mirror<S: Stamp>(&mut self, place: Place, spot: Spot<'_>, stamp: Option<S>) {
        if spot.block.level() <= CELL_LEVEL {
            let cell = Block::at(spot.block.x(), spot.block.y(), CELL_LEVEL);
            let touched =
                stamp.map_or(!0, |stamp| stamp.on_word(0, cell) | !stamp.on_word(!0, cell));
            return self.mirror_in_cell(place, spot, touched);
        }
        if let Some(color) = spot.color() {
            return self.make_leaf(place, color);
        }
        // The sons of a leaf that is split have its color, as have the pixels that are not touched.
        let link = self.gray_link(place, spot.block);
        for quadrant in Quadrant::ALL {
            let stamp = stamp.map(|stamp| stamp.son(quadrant));
            if stamp.is_none_or(|stamp| stamp.touches(spot.block.quarter(quadrant))) {
                self.mirror(link.son(quadrant), spot.son(quadrant), stamp);
            }
        }
    }

    #[inline(always)]
    fn mirror_in_cell(&mut self, place: Place, spot: Spot<'_>, touched: u64) {
        match spot.color() {
            Some(color) => self.make_leaf(place, color),
            None => self.mirror_sons_in_cell(place, spot, touched),
        }
    }

    fn mirror_sons_in_cell(&mut self, place: Place, spot: Spot<'_>, touched: u64) {
        let link = self.gray_link(place, spot.block);
        for quadrant in Quadrant::ALL {
            let son = spot.son(quadrant);
            if cell::of_block(son.block) & touched != 0 {
                self.mirror_in_cell(link.son(quadrant), son, touched);
            }
        }
    }
}
