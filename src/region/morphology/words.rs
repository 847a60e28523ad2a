//! Dilation by a brush that reaches no further than the next cell, by shifts of the cells' words.
//!
//! One top-down pass takes each block with the eight around it. Its cost depends on the number of cells and not of
//! runs, so a cell of fine texture costs no more than a cell on a smooth boundary.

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
        let word = self.word(self.words(around));
        Ok(draft.cell(word & cell::clip(self.tree.rect(), block)))
    }

    /// This file has plain loops, because the compiler does not inline an array's `map` of a `map`.
    #[inline(always)]
    fn words<const N: usize>(&self, twigs: [[Twig; N]; N]) -> [[u64; N]; N] {
        let mut words = [[0; N]; N];
        for (word, &twig) in words.as_flattened_mut().iter_mut().zip(twigs.as_flattened()) {
            *word = self.tree.cells.word(twig);
        }
        words
    }

    fn split(&self, draft: &mut Draft, around: Around<Twig>, block: Block) -> Result<Part> {
        // The block's sons, and the ring of twelve around them.
        let mut grid = [[Twig::WHITE; 4]; 4];
        for (y, row) in grid.iter_mut().enumerate() {
            for (x, son) in row.iter_mut().enumerate() {
                *son = self.tree.cells.sons(around[y.div_ceil(2)][x.div_ceil(2)])
                    [2 * (!y & 1) + (!x & 1)];
            }
        }
        let is_last = block.level() == CELL_LEVEL + 1 && self.tree.rect().covers(block.rect());
        if is_last && self.half_heights[2].is_none() {
            return self.step(draft, self.words(grid));
        }
        let mut sons = [Part::WHITE; 4];
        for quadrant in Quadrant::ALL {
            let (left, top) = (quadrant as usize & 1, quadrant as usize >> 1);
            let row = |y: usize| [grid[y][left], grid[y][left + 1], grid[y][left + 2]];
            sons[quadrant as usize] =
                self.part(draft, [row(top), row(top + 1), row(top + 2)], block.quarter(quadrant))?;
        }
        draft.join(sons)
    }

    /// The father of the middle four of these cells, for a brush that reaches at most a pixel. That takes so
    /// few shifts that testing the cells first would cost more.
    #[inline(always)]
    fn step(&self, draft: &mut Draft, words: [[u64; 4]; 4]) -> Result<Part> {
        let all_if = |has: bool| u64::from(has).wrapping_neg();
        let (sides, corners) =
            (all_if(self.half_heights[1].is_some()), all_if(self.half_heights[1] == Some(1)));
        let mut sons = [Part::WHITE; 4];
        for (son, (x, y)) in sons.iter_mut().zip([(1, 1), (2, 1), (1, 2), (2, 2)]) {
            let upright = |x: usize| {
                cell::shifted_y(words[y][x], words[y - 1][x], 1)
                    | cell::shifted_y(words[y][x], words[y + 1][x], -1)
            };
            let column = |x: usize| words[y][x] | upright(x) & corners;
            let level = cell::shifted_x(column(x), column(x - 1), 1)
                | cell::shifted_x(column(x), column(x + 1), -1);
            *son = draft.cell(words[y][x] | (upright(x) | level) & sides);
        }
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
                tall = [tall[0] | step(0), tall[1] | step(1), tall[2] | step(2)];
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
