//! The blocks of a tree in any dimension.

use std::array::from_fn;

use super::bounds::Bounds;
use crate::geometry::Block;

/// The block of a node. Bit `i` of a son's number says whether it is the far half on axis `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cube<const D: usize> {
    pub(crate) start: [u32; D],
    pub(crate) level: u8,
}

impl<const D: usize> Cube<D> {
    /// The level of a cell, the largest block of at most 64 pixels.
    pub(crate) const CELL_LEVEL: u8 = match 6_usize.checked_div(D) {
        Some(level) => level as u8,
        None => 0,
    };

    /// The root's block in an image of `size`.
    pub(crate) fn around(size: [u32; D]) -> Self {
        let side = size.into_iter().fold(1, u32::max);
        Self { start: [0; D], level: side.next_power_of_two().trailing_zeros() as u8 }
    }

    #[inline]
    pub(crate) fn son(self, son: usize) -> Self {
        let level = self.level - 1;
        Self { start: from_fn(|i| self.start[i] | (son as u32 >> i & 1) << level), level }
    }

    /// The number of the son that holds one of its pixels.
    #[inline]
    pub(crate) fn son_holding(self, pixel: [u32; D]) -> usize {
        (0..D).fold(0, |son, i| son | (pixel[i] as usize >> (self.level - 1) & 1) << i)
    }

    /// The block of a level that holds a pixel.
    #[inline]
    pub(crate) fn holding(pixel: [u32; D], level: u8) -> Self {
        Self { start: pixel.map(|at| at >> level << level), level }
    }

    #[inline]
    pub(crate) fn father(self) -> Self {
        Self::holding(self.start, self.level + 1)
    }

    /// The adjacent block of the same size in a direction, or `None` if its start would not fit in `u32`.
    #[inline]
    pub(crate) fn beside(mut self, direction: [i8; D]) -> Option<Self> {
        for (at, step) in self.start.iter_mut().zip(direction) {
            *at = (i64::from(*at) + (i64::from(step.signum()) << self.level)).try_into().ok()?;
        }
        Some(self)
    }

    /// Whether it has a pixel in an image of `size`.
    #[inline]
    pub(crate) fn is_in(self, size: [u32; D]) -> bool {
        (0..D).fold(true, |all, i| all & (self.start[i] < size[i]))
    }

    /// The part of the block that is in an image of `size`. The block must have a pixel there.
    #[inline]
    pub(crate) fn clipped(self, size: [u32; D]) -> Bounds<D> {
        Bounds {
            start: self.start,
            end: from_fn(|i| (self.start[i] + (1 << self.level)).min(size[i])),
        }
    }

    #[inline]
    pub(crate) fn holds(self, pixel: [u32; D]) -> bool {
        (0..D).fold(0, |apart, i| apart | pixel[i] ^ self.start[i]) >> self.level == 0
    }

    #[inline]
    pub(crate) fn is_cell(self) -> bool {
        self.level == Self::CELL_LEVEL
    }
}

impl From<Block> for Cube<2> {
    #[inline]
    fn from(block: Block) -> Self {
        Self { start: [block.x(), block.y()], level: block.level() }
    }
}
