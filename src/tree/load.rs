//! Lays a draft into an arena.
//!
//! The nodes above the cells come first, then the cells, then what is in them, each in preorder. So
//! a pass that stops at the words reads two short, dense stretches.

use super::cells::{self, Cell, black_links};
use super::{Color, Draft, Part, Place, Quadtree};
use crate::error::Result;
use crate::geometry::Block;
use crate::geometry::cell::CELL_LEVEL;
use crate::limits::{Limits, check_size};

/// At most three nodes wait on each of 31 levels.
pub(super) const STACK: usize = 128;

impl Draft {
    /// The tree whose root `root` makes, given the root's block.
    pub(crate) fn build(
        width: u32,
        height: u32,
        limits: Limits,
        root: impl FnOnce(&mut Self, Block) -> Result<Part>,
    ) -> Result<Quadtree> {
        check_size(width, height)?;
        let mut draft = Self::new(limits);
        let root = root(&mut draft, Self::top(width, height))?;
        draft.finish(width, height, root)
    }

    /// The tree of `root`, which stands for the block `Draft::top` and is WHITE in the padding.
    pub(crate) fn finish(self, width: u32, height: u32, root: Part) -> Result<Quadtree> {
        let block = Block::around_image(width, height);
        // An image smaller than a cell is the cell's NW son, or a NW son of that.
        let above = CELL_LEVEL.saturating_sub(block.level());
        let gray_nodes = root.gray_nodes().saturating_sub(above.into());
        self.check(gray_nodes)?;
        let color = if root == Part::BLACK { Color::Black } else { Color::White };
        let mut tree = Quadtree::with_room(width, height, color, gray_nodes)?;
        if above > 0 {
            tree.arena.set_cell(Place::ROOT, block, self.word(root));
        } else if root.is_gray() {
            let cells = self.lay_above_cells(&mut tree, root);
            cells::lay(&mut tree.arena, &cells);
        }
        Ok(tree)
    }

    /// Lays the nodes above the cells, and lists the GRAY cells.
    fn lay_above_cells(self, tree: &mut Quadtree, root: Part) -> Vec<Cell> {
        let (arena, mut cells) = (&mut tree.arena, Vec::with_capacity(self.words.len() + 4));
        if arena.brothers(Place::ROOT).level() == CELL_LEVEL {
            return vec![Cell { place: Place::ROOT, word: self.word(root) }];
        }
        let (mut waiting, mut count) = ([(Place::ROOT, root); STACK], 1);
        while count > 0 {
            let (place, part) = waiting[(count - 1) % STACK];
            let (block, sons) = (arena.brothers(place).block(place.quadrant()), self.sons(part));
            let black = (0..4).fold(0, |bits, q| bits | u32::from(sons[q] == Part::BLACK) << q);
            let link = arena.attach(place, block, black_links(black));
            // Four are written and only the GRAY ones kept, which spares unpredictable branches.
            let sons = [0, 1, 2, 3].map(|q| (Place(link.0 | q), sons[q as usize]));
            count -= 1;
            if block.level() > CELL_LEVEL + 1 {
                for son in sons.into_iter().rev() {
                    waiting[count % STACK] = son;
                    count += usize::from(son.1.is_gray());
                }
            } else {
                for (place, son) in sons {
                    cells.push(Cell { place, word: self.word(son) });
                    cells.truncate(cells.len() - usize::from(!son.is_gray()));
                }
            }
        }
        cells
    }
}
