//! Vörös's inner and outer neighbors, with the diagonal ones that Chang and Chen added.

use std::iter;

use super::Code;
use crate::geometry::morton::{self, X_BITS};
use crate::geometry::{Direction, MAX_LEVEL, Quadrant};

/// The line along which an inner or outer neighbor lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// West or east. The papers write this axis as D = \[1, 0\].
    X = 1,
    /// North or south. The papers write this axis as D = \[0, 1\].
    Y = 2,
    /// Diagonal: along both axes at once.
    Diagonal = 3,
}

/// # Inner and outer neighbors
///
/// Vörös names a neighbor by its axis, and by whether it has the same father (*inner*) or not (*outer*). These are the
/// equal-sized neighbors of the block with the code 120, with the inner ones boxed in:
///
/// ```text
/// 013   102   103
///     ┌───────────┐
/// 031 │ 120   121 │
/// 033 │ 122   123 │
///     └───────────┘
/// ```
impl Code {
    /// The equal-sized neighbor along `axis` that has the same father, or `None` for the root.
    ///
    /// ```
    /// # use quadmask::code::{Axis, Code};
    /// assert_eq!("120".parse::<Code>()?.inner_neighbor(Axis::Y), Some("122".parse()?));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "Vörös", alias = "Voros")]
    pub fn inner_neighbor(self, axis: Axis) -> Option<Self> {
        (self.len > 0).then(|| Self::from_value(self.morton_index() ^ axis as u64, self.len))
    }

    /// The equal-sized neighbor along `axis` on the side opposite the [inner neighbor](Self::inner_neighbor), or
    /// `None` at the border.
    ///
    /// ```
    /// # use quadmask::code::{Axis, Code};
    /// assert_eq!("120".parse::<Code>()?.outer_neighbor(Axis::X), Some("031".parse()?));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn outer_neighbor(self, axis: Axis) -> Option<Self> {
        if axis == Axis::Diagonal {
            return self.outer_neighbor(Axis::X)?.outer_neighbor(Axis::Y);
        }
        // Complement the axis's bits, from the last up to the first that differs from it.
        let (value, axis_bits) = (self.morton_index(), X_BITS * axis as u64);
        let like_last = if value & axis as u64 == 0 { 0 } else { axis_bits };
        let first_unlike = ((value ^ like_last) & axis_bits).trailing_zeros();
        (first_unlike < 2 * u32::from(self.len)).then(|| {
            Self::from_value(value ^ axis_bits & u64::MAX >> (63 - first_unlike), self.len)
        })
    }

    /// The diagonal neighbors of equal size that have a different father. There are at most three.
    ///
    /// They come in Chang and Chen's order: the neighbor that is outer along x and inner along y, then the one that is
    /// outer along y and inner along x, then the one that is outer along both.
    ///
    /// ```
    /// # use quadmask::code::Code;
    /// let found = "120".parse::<Code>()?.outer_diagonal_neighbors();
    /// assert!(found.map(|code| code.to_string()).eq(["033", "103", "013"]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn outer_diagonal_neighbors(self) -> impl Iterator<Item = Self> + Clone {
        let mixed = |outer: Axis, inner: Axis| self.outer_neighbor(outer)?.inner_neighbor(inner);
        [mixed(Axis::X, Axis::Y), mixed(Axis::Y, Axis::X), self.outer_neighbor(Axis::Diagonal)]
            .into_iter()
            .flatten()
    }

    /// The larger blocks in one direction, smallest first. They are the ancestors of the equal-sized neighbor that
    /// do not contain this block. There are none if the equal-sized neighbor has the same father as this block.
    ///
    /// ```
    /// # use quadmask::{Side, code::Code};
    /// let found = "120".parse::<Code>()?.larger_neighbors(Side::West);
    /// assert!(found.map(|code| code.to_string()).eq(["03", "0"]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn larger_neighbors(
        self,
        direction: impl Into<Direction>,
    ) -> impl Iterator<Item = Self> + Clone {
        let equal = self.inner_or_outer(direction.into());
        iter::successors(equal, |code| code.father())
            .skip(1)
            .take_while(move |code| !code.is_ancestor_of(self))
    }

    /// The blocks with `extra_digits` more digits that touch this one in one direction.
    ///
    /// A side has 2^`extra_digits` of them, west to east or north to south, and a corner has one.
    /// There are none at the border, or past 31 digits.
    ///
    /// ```
    /// # use quadmask::{Side, code::Code};
    /// let found = "120".parse::<Code>()?.smaller_neighbors(Side::West, 1);
    /// assert!(found.map(|code| code.to_string()).eq(["0311", "0313"]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn smaller_neighbors(
        self,
        direction: impl Into<Direction>,
        extra_digits: u8,
    ) -> impl Iterator<Item = Self> + Clone {
        let direction = direction.into();
        let equal = self.inner_or_outer(direction).filter(|_| extra_digits <= MAX_LEVEL - self.len);
        equal.into_iter().flat_map(move |equal| {
            // The new digits face back along the direction's axes, and count along any other.
            let (axes, len) = (direction.axes(), self.len + extra_digits);
            let first = Self {
                bits: equal.corner_key(Quadrant::from_bits(axes & !direction.toward())),
                len,
            };
            let count: u32 = if axes == 3 { 1 } else { 1 << extra_digits };
            (0..count).map(move |i| {
                Self::from_value(first.morton_index() | morton::interleave(i, 0) << (axes & 1), len)
            })
        })
    }

    /// The equal-sized neighbor in a compass direction, by complementing bits.
    fn inner_or_outer(self, direction: Direction) -> Option<Self> {
        let mut axes =
            [Axis::X, Axis::Y].into_iter().filter(|&axis| direction.axes() & axis as u32 != 0);
        axes.try_fold(self, |code, axis| {
            let is_on_that_side =
                (code.morton_index() as u32 ^ direction.toward()) & axis as u32 == 0;
            if is_on_that_side { code.outer_neighbor(axis) } else { code.inner_neighbor(axis) }
        })
    }
}
