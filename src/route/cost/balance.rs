//! Chooses the blocks that a search crosses in one step. They are computed only where the search goes.
//!
//! Blocks of one cost are split until none is over twice as wide as a neighbor, and they shrink toward both ends.

use rustc_hash::FxHashMap;

use super::prices::Prices;
use crate::geometry::cell::CELL_LEVEL;
use crate::valued::{Cube, directions};

/// How many pixels a path may run from an end along its row or column, before it must move to a pixel corner. That move
/// is a detour, which is under 0.4% when spread over this distance. Within this distance of an end, every corner is a
/// node.
pub(super) const APPROACH: u32 = 32;

pub(super) struct Balance<'a> {
    prices: &'a dyn Prices,
    size: [u32; 2],
    ends: [[u32; 2]; 2],
    /// By corner and level, whether a block is split because of its own costs or those nearby.
    splits: FxHashMap<([u32; 2], u8), bool>,
}

impl<'a> Balance<'a> {
    pub(super) fn new(prices: &'a dyn Prices, ends: [[u32; 2]; 2]) -> Self {
        Self { prices, size: prices.size(), ends, splits: FxHashMap::default() }
    }

    /// The block that holds a pixel of the image. It is a cell, or has one cost.
    pub(super) fn block_at(&mut self, pixel: [u32; 2]) -> Cube<2> {
        let mut cube = Cube::holding(pixel, CELL_LEVEL);
        while !(self.is_near_end(cube.father()) || self.is_split(cube.father())) {
            cube = cube.father();
        }
        cube
    }

    /// Whether a block is too near an end to stay whole. Blocks shrink toward the ends slowly enough to stay balanced.
    pub(super) fn is_near_end(&self, cube: Cube<2>) -> bool {
        let gap = |end: &[u32; 2], i: usize| {
            end[i].abs_diff(end[i].clamp(cube.start[i], cube.start[i] + ((1 << cube.level) - 1)))
        };
        self.ends.iter().any(|end| gap(end, 0).max(gap(end, 1)) < APPROACH + (1 << cube.level))
    }

    /// A block above the cells is split if it is mixed, or if one of half its size that shares a side with it is split.
    fn is_split(&mut self, cube: Cube<2>) -> bool {
        if let Some(&known) = self.splits.get(&(cube.start, cube.level)) {
            return known;
        }
        let (prices, size) = (self.prices, self.size);
        let beside = |cube: Cube<2>, step| cube.beside(step).filter(|own| own.is_in(size));
        // Splits that spread from a mixed block die out before they have crossed a whole block of this size.
        let is_near_detail = || {
            directions().filter_map(|step| beside(cube, step)).any(|own| prices.even(own).is_none())
        };
        let outward = |son: usize| {
            let [dx, dy] = [son & 1, son >> 1].map(|half| 2 * half as i8 - 1);
            [[dx, 0], [0, dy]].into_iter().filter_map(move |step| beside(cube.son(son), step))
        };
        let is_split = prices.even(cube).is_none()
            || (cube.level > CELL_LEVEL + 1
                && is_near_detail()
                && (0..4).flat_map(outward).any(|own| self.is_split(own)));
        self.splits.insert((cube.start, cube.level), is_split);
        is_split
    }
}
