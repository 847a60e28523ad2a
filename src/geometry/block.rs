//! The squares that quadtree nodes stand for.

use std::fmt;

use super::{MAX_LEVEL, Quadrant, Rect};
use crate::error::{Error, Result};

/// A square whose side is a power of two, placed at a multiple of that side.
///
/// ```
/// # use quadmask::Block;
/// let block = Block::new(8, 4, 2)?;
/// assert_eq!(block.size(), 4);
/// assert_eq!(block.to_string(), "4×4 at (8, 4)");
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block {
    y: u32,
    x: u32,
    level: u8,
}

impl Block {
    /// The block of side 2^`level` whose top-left pixel is (`x`, `y`).
    ///
    /// # Errors
    /// If `x` or `y` is not a multiple of the side, or the block reaches past 2³¹.
    pub fn new(x: u32, y: u32, level: u8) -> Result<Self> {
        let block = Self::containing(x, y, level)?;
        if (block.x, block.y) != (x, y) {
            return Err(Error::argument(format!(
                "a level-{level} block cannot start at ({x}, {y}); use multiples of {}",
                block.size()
            )));
        }
        Ok(block)
    }

    /// The block of side 2^`level` that holds the pixel (`x`, `y`).
    ///
    /// ```
    /// # use quadmask::Block;
    /// assert_eq!(Block::containing(9, 7, 2)?, Block::new(8, 4, 2)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `level` is above 31, or `x` or `y` is 2³¹ or more.
    pub fn containing(x: u32, y: u32, level: u8) -> Result<Self> {
        if level > MAX_LEVEL || (x | y) >> MAX_LEVEL != 0 {
            return Err(Error::argument(format!(
                "no level-{level} block holds ({x}, {y}); levels end at 31 and coordinates at \
                 2147483647"
            )));
        }
        Ok(Self::at(x >> level << level, y >> level << level, level))
    }

    /// `new` for values that are known to be valid.
    #[inline]
    pub(crate) const fn at(x: u32, y: u32, level: u8) -> Self {
        Self { y, x, level }
    }

    /// The smallest block that holds an image of this size.
    pub(crate) fn around_image(width: u32, height: u32) -> Self {
        Self::at(0, 0, width.max(height).next_power_of_two().trailing_zeros() as u8)
    }

    /// The first column.
    #[inline]
    pub const fn x(self) -> u32 {
        self.x
    }

    /// The first row.
    #[inline]
    pub const fn y(self) -> u32 {
        self.y
    }

    /// The base-2 logarithm of the side: a pixel is level 0.
    #[inline]
    pub const fn level(self) -> u8 {
        self.level
    }

    /// The side, in pixels.
    #[inline]
    pub const fn size(self) -> u32 {
        1 << self.level
    }

    /// The number of pixels.
    #[inline]
    pub const fn area(self) -> u64 {
        1 << (2 * self.level)
    }

    /// The block as a rectangle.
    #[inline]
    pub const fn rect(self) -> Rect {
        Rect::new(self.x, self.y, self.size(), self.size())
    }

    /// Whether the pixel (`x`, `y`) is in this block.
    #[inline]
    pub const fn contains(self, x: u32, y: u32) -> bool {
        ((x ^ self.x) | (y ^ self.y)) >> self.level == 0
    }

    /// One quarter of this block, or `None` for a pixel.
    ///
    /// ```
    /// # use quadmask::{Block, Quadrant};
    /// assert_eq!(Block::new(8, 4, 2)?.son(Quadrant::NorthEast), Some(Block::new(10, 4, 1)?));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[inline]
    pub const fn son(self, quadrant: Quadrant) -> Option<Self> {
        if self.level == 0 { None } else { Some(self.quarter(quadrant)) }
    }

    /// `son` for a block that is known not to be a pixel.
    #[inline]
    pub(crate) const fn quarter(self, quadrant: Quadrant) -> Self {
        let (level, bits) = (self.level - 1, quadrant as u32);
        Self::at(self.x | (bits & 1) << level, self.y | (bits >> 1) << level, level)
    }

    /// The pixel diagonally across `corner`, or `None` if a coordinate would be negative.
    #[inline]
    pub(crate) fn diagonal_pixel(self, corner: Quadrant) -> Option<(u32, u32)> {
        let beyond = |start: u32, forward: u32| match forward {
            0 => start.checked_sub(1),
            _ => Some(start + self.size()),
        };
        Some((beyond(self.x, corner as u32 & 1)?, beyond(self.y, corner as u32 & 2)?))
    }
}

impl From<Block> for Rect {
    #[inline]
    fn from(block: Block) -> Self {
        block.rect()
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rect().fmt(f)
    }
}
