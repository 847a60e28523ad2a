//! Schrack's constant-time neighbor: addition and subtraction on interleaved bits.

use super::Code;
use crate::geometry::morton::{X_BITS, Y_BITS};
use crate::geometry::{Direction, MAX_LEVEL};

impl Code {
    /// The block of the same size in any of the eight directions, or `None` at the border.
    ///
    /// This is Schrack's method. It takes a few instructions, however long the code.
    ///
    /// ```
    /// # use quadmask::{Side, code::Code};
    /// assert_eq!("213".parse::<Code>()?.neighbor(Side::East), Some("302".parse()?));
    /// assert_eq!("202".parse::<Code>()?.neighbor(Side::West), None);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "Schrack")]
    #[inline]
    pub fn neighbor(self, direction: impl Into<Direction>) -> Option<Self> {
        let (dx, dy) = direction.into().offset();
        let last_digit = 2 * (MAX_LEVEL - self.len);
        // A step of -1, 0 or 1 in two's complement, spread over the bits of its axis. Ones in the
        // other axis's bits hand each carry on.
        let add = |step: i32, axis: u64, one: u64| {
            let step = (i64::from(step) as u64).wrapping_mul(one << last_digit) & axis;
            (self.bits | !axis).wrapping_add(step) & axis
        };
        let bits = add(dx, X_BITS, 1) | add(dy, Y_BITS, 2);
        // Where Schrack's sum would wrap around, it sets one of the two spare bits.
        (bits >> (2 * MAX_LEVEL) == 0).then_some(Self { bits, ..self })
    }
}
