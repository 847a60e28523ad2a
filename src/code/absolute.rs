//! Id Ben Idder and Laachfoubi's absolute location code, and their two algorithms.

use std::fmt;
use std::iter;

use super::Code;
use crate::error::{Error, Result};
use crate::geometry::{Direction, MAX_LEVEL, Quadrant, Side, adj, reflect};

/// A locational code with its digits reversed, so that the first step down from the root is the *least* significant
/// digit.
///
/// In this form a block keeps its number however deep the tree grows. The form comes from [Id Ben Idder and
/// Laachfoubi's paper](crate::code). A code prints as that paper's (c, q, k): the number, the digit of the last step
/// down, and the number of digits.
///
/// ```
/// use quadmask::{
///     Side,
///     code::{AbsoluteCode, Code},
/// };
///
/// let block = AbsoluteCode::from("210".parse::<Code>()?);
/// assert_eq!(block.value(), 6);
/// assert_eq!(block.neighbor(Side::South).unwrap().to_string(), "(38, 2, 3)");
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AbsoluteCode {
    value: u64,
    len: u8,
}

impl AbsoluteCode {
    /// The code with the number `value` and `digit_count` digits, for a block that many levels below the root.
    ///
    /// # Errors
    /// If `value` has more than `digit_count` digits in base 4, or `digit_count` is above 31.
    pub fn new(value: u64, digit_count: u8) -> Result<Self> {
        if digit_count > MAX_LEVEL || value >> (2 * digit_count) != 0 {
            return Err(Error::argument(format!(
                "{value} is no code of {digit_count} digits; give up to 31 digits and a value \
                 below 4^digits"
            )));
        }
        Ok(Self { value, len: digit_count })
    }

    /// The code as a number, which the paper calls c.
    pub const fn value(self) -> u64 {
        self.value
    }

    /// The number of digits, which is the block's distance from the root.
    pub const fn digit_count(self) -> u8 {
        self.len
    }

    /// The digit at position `k`, or `None` past the last digit. Position 0 is the first step down from the root. The
    /// paper calls a digit the relative location code q (Property 1).
    pub const fn digit(self, k: u8) -> Option<Quadrant> {
        if k < self.len { Some(Quadrant::from_bits((self.value >> (2 * k)) as u32)) } else { None }
    }

    /// The block one step nearer the root, or `None` for the root.
    pub fn father(self) -> Option<Self> {
        self.len.checked_sub(1).map(|len| self.prefix(len))
    }

    /// The block of the same size in one direction, or `None` at the border (the paper's Algorithm 1).
    ///
    /// A corner takes two steps across sides, as in the paper.
    pub fn neighbor(self, direction: impl Into<Direction>) -> Option<Self> {
        match direction.into() {
            Direction::Side(side) => self.across(side),
            Direction::Corner(corner) => corner.sides().into_iter().try_fold(self, Self::across),
        }
    }

    /// The larger blocks in one direction, smallest first (the paper's Algorithm 2). They are the ancestors of the
    /// equal-sized neighbor that are not ancestors of this block.
    ///
    /// ```
    /// # use quadmask::{Side, code::AbsoluteCode};
    /// let found = AbsoluteCode::new(6, 2)?.larger_neighbors(Side::East);
    /// assert!(found.eq([AbsoluteCode::new(3, 1)?]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn larger_neighbors(
        self,
        direction: impl Into<Direction>,
    ) -> impl Iterator<Item = Self> + Clone {
        let ancestors = iter::successors(self.neighbor(direction), |code| code.father()).skip(1);
        ancestors.take_while(move |&ancestor| ancestor != self.prefix(ancestor.len))
    }

    /// Formula 6: reflect each digit from the last back to k₀, the first that is not on `side`.
    fn across(self, side: Side) -> Option<Self> {
        let mut value = self.value;
        for k in (0..self.len).rev() {
            let digit = self.digit(k)?;
            value =
                value - ((digit as u64) << (2 * k)) + ((reflect(side, digit) as u64) << (2 * k));
            if !adj(side, digit) {
                return Some(Self { value, ..self });
            }
        }
        None
    }

    fn prefix(self, len: u8) -> Self {
        Self { value: self.value & !(u64::MAX << (2 * len)), len }
    }
}

/// The lowest `len` digits of `value` in reverse order.
fn reversed(value: u64, len: u8) -> u64 {
    (0..len).fold(0, |reversed, k| reversed << 2 | value >> (2 * k) & 3)
}

impl From<Code> for AbsoluteCode {
    fn from(code: Code) -> Self {
        Self { value: reversed(code.morton_index(), code.len), len: code.len }
    }
}

impl From<AbsoluteCode> for Code {
    fn from(code: AbsoluteCode) -> Self {
        Self::from_value(reversed(code.value, code.len), code.len)
    }
}

impl fmt::Display for AbsoluteCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.len.checked_sub(1) {
            Some(k) => f.pad(&format!("({}, {}, {})", self.value, self.value >> (2 * k), self.len)),
            None => f.pad("(root)"),
        }
    }
}
