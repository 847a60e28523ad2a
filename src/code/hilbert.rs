//! The Hilbert curve, from the NW corner of the square to its NE corner.

use super::Code;
use crate::geometry::Quadrant;

/// How the curve runs through one block: the root's way, mirrored in either diagonal or both.
#[derive(Clone, Copy, Default)]
pub(crate) struct Curve {
    transposed: bool,
    half_turned: bool,
}

impl Curve {
    /// The four quadrants in the order visited, each with the curve's way through it.
    pub(crate) fn sons(self) -> [(Quadrant, Self); 4] {
        let place = |quadrant: u32| {
            let quadrant =
                if self.transposed { quadrant >> 1 | quadrant << 1 & 2 } else { quadrant };
            Quadrant::from_bits(if self.half_turned { !quadrant } else { quadrant })
        };
        let first = Self { transposed: !self.transposed, ..self };
        let last = Self { half_turned: !self.half_turned, ..first };
        [(place(0), first), (place(2), self), (place(3), self), (place(1), last)]
    }
}

impl Code {
    /// The block's index along the Hilbert curve, among the blocks of its size.
    ///
    /// The curve runs from the square's NW corner down, across and up to its NE corner:
    ///
    /// ```text
    /// 0   1  14  15
    /// 3   2  13  12
    /// 4   7   8  11
    /// 5   6   9  10
    /// ```
    ///
    /// ```
    /// # use quadmask::code::Code;
    /// assert_eq!("21".parse::<Code>()?.hilbert_index(), 7);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn hilbert_index(self) -> u64 {
        let (mut index, mut curve) = (0, Curve::default());
        for digit in self.digits() {
            for (step, (quadrant, inner)) in (0..).zip(curve.sons()) {
                if quadrant == digit {
                    (index, curve) = (index << 2 | step, inner);
                }
            }
        }
        index
    }
}
