//! The `Code` type, its relatives and its blocks.

use crate::error::{Error, Result};
use crate::geometry::{Block, MAX_LEVEL, Quadrant, morton};

/// A locational code, which is the path from the root to a block: up to 31 digits, with NW, NE, SW, SE as 0, 1, 2,
/// 3.
///
/// Codes sort in preorder: a father before its sons, and disjoint blocks in Morton order. The
/// default is the root.
///
/// ```text
/// ┌───────┬───┬───┐
/// │       │ 10│ 11│
/// │   0   ├───┼───┤
/// │       │ 12│ 13│
/// ├───────┼───┴───┤
/// │   2   │   3   │
/// └───────┴───────┘
/// ```
///
/// ```
/// use quadmask::{Block, Quadrant, code::Code};
///
/// let code: Code = "12".parse()?;
/// assert_eq!(code.to_block(2)?, Block::new(2, 1, 0)?);
/// assert_eq!(code.son(Quadrant::NorthWest).unwrap().to_string(), "120");
/// assert!(code.father().unwrap().is_ancestor_of(code));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code {
    /// The digits from bit 61 down, then zeros.
    pub(super) bits: u64,
    pub(super) len: u8,
}

impl Code {
    /// The code with no digits: the whole square.
    pub const ROOT: Self = Self { bits: 0, len: 0 };

    /// The code whose `len` digits, read as one number, are `value`.
    #[inline]
    pub(super) const fn from_value(value: u64, len: u8) -> Self {
        Self { bits: value << (2 * (MAX_LEVEL - len)), len }
    }

    /// The digits read as one number in base 4: the block's index in Morton order among the blocks of its size.
    ///
    /// ```
    /// # use quadmask::code::Code;
    /// assert_eq!("213".parse::<Code>()?.morton_index(), 0b10_01_11);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[inline]
    pub const fn morton_index(self) -> u64 {
        self.bits >> (2 * (MAX_LEVEL - self.len))
    }

    /// The code of `block` in a square of side 2^`depth`.
    ///
    /// ```
    /// # use quadmask::{Block, code::Code};
    /// assert_eq!(Code::from_block(Block::new(4, 2, 0)?, 3)?.to_string(), "120");
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the block is not inside the square, or `depth` is above 31.
    pub fn from_block(block: Block, depth: u8) -> Result<Self> {
        if !Block::new(0, 0, depth)?.rect().covers(block.rect()) {
            return Err(Error::argument(format!(
                "{block} is outside a square of depth {depth}; give a greater depth"
            )));
        }
        Ok(Self::of(block, depth))
    }

    /// `from_block` for a block that is known to be inside the square.
    #[inline]
    pub(crate) fn of(block: Block, depth: u8) -> Self {
        Self {
            bits: morton::interleave(block.x(), block.y()) << (2 * (MAX_LEVEL - depth)),
            len: depth - block.level(),
        }
    }

    /// This code's block in a square of side 2^`depth`.
    ///
    /// # Errors
    /// If `depth` is less than the number of digits, or above 31.
    #[inline]
    pub fn to_block(self, depth: u8) -> Result<Block> {
        self.check_depth(depth)?;
        let (x, y) = morton::deinterleave(self.bits >> (2 * (MAX_LEVEL - depth)));
        Ok(Block::at(x, y, depth - self.len))
    }

    #[inline]
    pub(super) fn check_depth(self, depth: u8) -> Result<()> {
        if (self.len..=MAX_LEVEL).contains(&depth) {
            return Ok(());
        }
        Err(Error::argument(format!(
            "{self:?} does not fit a square of depth {depth}; give {} to 31",
            self.len
        )))
    }

    /// The number of digits, which is the block's distance from the root.
    #[inline]
    pub const fn digit_count(self) -> u8 {
        self.len
    }

    /// The code's digits: the quadrant to take at each level, from the root down.
    pub fn digits(self) -> impl DoubleEndedIterator<Item = Quadrant> + ExactSizeIterator + Clone {
        (0..self.len).map(move |i| Quadrant::from_bits((self.bits >> (60 - 2 * i)) as u32))
    }

    /// The code without its last digit, or `None` for the root.
    #[inline]
    pub const fn father(self) -> Option<Self> {
        if self.len == 0 { None } else { Some(self.prefix(self.len - 1)) }
    }

    /// The code with one more digit, or `None` if this code already has 31 digits.
    #[inline]
    pub const fn son(self, quadrant: Quadrant) -> Option<Self> {
        if self.len == MAX_LEVEL {
            return None;
        }
        Some(Self::from_value(self.morton_index() << 2 | quadrant as u64, self.len + 1))
    }

    /// Whether `other` is below this code. No code is its own ancestor.
    #[inline]
    pub const fn is_ancestor_of(self, other: Self) -> bool {
        self.len < other.len && other.prefix(self.len).bits == self.bits
    }

    /// The first `len` digits. The code must have at least that many.
    #[inline]
    pub(crate) const fn prefix(self, len: u8) -> Self {
        Self::from_value(self.bits >> (2 * (MAX_LEVEL - len)), len)
    }

    /// A number for the block's NW corner, which sorts as the codes of disjoint blocks do.
    #[inline]
    pub(crate) const fn key(self) -> u64 {
        self.bits
    }

    /// The key of the smallest block in one corner of this one.
    #[inline]
    pub(crate) const fn corner_key(self, corner: Quadrant) -> u64 {
        self.bits | ((morton::X_BITS >> 2) * corner as u64) >> (2 * self.len)
    }
}
