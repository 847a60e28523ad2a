//! Dilation by a brush that reaches no further than the next cell, by shifts of the cells' words.
//!
//! One top-down pass takes each block with the eight around it. Its cost follows the cells and not the
//! runs, so fine texture is as cheap as a coast.

use std::array::from_fn;

use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant};
use crate::limits::Limits;
use crate::region::radius::Radius;
use crate::tree::{Draft, Part, Quadtree, Twig};

/// The largest radius.
pub(super) const REACH: usize = 8;

/// Three rows of three blocks, with the block in question in the middle.
type Around<T> = [[T; 3]; 3];

pub(super) fn dilated(
    tree: &Quadtree,
    radius: Radius,
    is_square: bool,
    limits: Limits,
) -> Result<Quadtree> {
    let half_height = |dx: usize| match is_square {
        true => (dx as i64 <= radius.whole).then_some(radius.whole),
        false => radius.half_width(dx as u64).filter(|_| dx as i64 <= radius.whole),
    };
    let half_heights = from_fn(|dx| half_height(dx).map(|half| half as i32));
    let ((top, block), mut draft) = (tree.top(), Draft::unshared(limits, tree.cells.lens()));
    let around = from_fn(|y| from_fn(|x| if (x, y) == (1, 1) { top } else { Twig::WHITE }));
    let top = Dilation { tree, half_heights }.part(&mut draft, around, block)?;
    Ok(draft.finish(tree.width(), tree.height(), top)?.like(tree))
}

struct Dilation<'t> {
    tree: &'t Quadtree,
    /// How far the brush reaches north and south, at each distance from its middle column.
    half_heights: [Option<i32>; REACH + 1],
}

impl Dilation<'_> {
    #[inline(always)]
    fn part(&self, draft: &mut Draft, around: Around<Twig>, block: Block) -> Result<Part> {
        let is_clear =
            around.as_flattened().iter().fold(true, |all, &twig| all & (twig == Twig::WHITE));
        if around[1][1] == Twig::BLACK {
            return Ok(Part::BLACK);
        } else if is_clear | !self.tree.rect().contains(block.x(), block.y()) {
            return Ok(Part::WHITE);
        } else if block.level() > CELL_LEVEL {
            return self.split(draft, around, block);
        }
        let word = self.word(around.map(|row| row.map(|twig| self.tree.cells.word(twig))));
        Ok(draft.cell(word & cell::clip(self.tree.rect(), block)))
    }

    fn split(&self, draft: &mut Draft, around: Around<Twig>, block: Block) -> Result<Part> {
        // The block's sons, and the ring of twelve around them.
        let sons = around.map(|row| row.map(|twig| self.tree.cells.sons(twig)));
        let grid: [[Twig; 4]; 4] =
            from_fn(|y| from_fn(|x| sons[y.div_ceil(2)][x.div_ceil(2)][2 * (!y & 1) + (!x & 1)]));
        let mut son = |quadrant: Quadrant| {
            let (left, top) = (quadrant as usize & 1, quadrant as usize >> 1);
            self.part(
                draft,
                from_fn(|y| from_fn(|x| grid[top + y][left + x])),
                block.quarter(quadrant),
            )
        };
        let [a, b, c, d] = Quadrant::ALL;
        let sons = [son(a)?, son(b)?, son(c)?, son(d)?];
        draft.join(sons)
    }

    /// The middle cell of nine, dilated.
    ///
    /// The brush is taken a pair of columns at a time, from its rim inward. Columns get taller on the
    /// way, so one north-south dilation of the three middle cells serves them all as it grows.
    fn word(&self, [north, middle, south]: Around<u64>) -> u64 {
        let (mut word, mut tall, mut height) = (0, middle, 0);
        for dx in (0..=REACH).rev() {
            let Some(half_height) = self.half_heights[dx] else { continue };
            while height < half_height {
                height += 1;
                let step = |x: usize| {
                    cell::shifted_y(middle[x], north[x], height)
                        | cell::shifted_y(middle[x], south[x], -height)
                };
                tall = from_fn(|x| tall[x] | step(x));
            }
            let [west, own, east] = tall;
            word |=
                cell::shifted_x(own, west, dx as i32) | cell::shifted_x(own, east, -(dx as i32));
            // On texture a wide brush soon fills the cell.
            if word == !0 {
                break;
            }
        }
        word
    }
}
