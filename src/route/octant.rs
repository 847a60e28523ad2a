//! The two coordinate frames of a search: the image's, and that of an *octant*, or eighth of the directions.
//!
//! Both count in half pixels, so that centers and corners are whole numbers.

use std::ops::{Add, Sub};

/// A point of the image: x and y in half pixels.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Point(pub(super) [i64; 2]);

impl Point {
    pub(super) fn center_of((x, y): (u32, u32)) -> Self {
        Self([x, y].map(|at| 2 * i64::from(at) + 1))
    }

    pub(super) fn in_pixels(self) -> (f64, f64) {
        self.0.map(|at| at as f64 / 2.0).into()
    }

    /// The distance in pixel widths, where `aspect` is a pixel's height divided by its width.
    #[inline]
    pub(super) fn distance(self, other: Self, aspect: f64) -> f64 {
        let [x, y] = [0, 1].map(|i| (self.0[i] - other.0[i]) as f64);
        (x * x + (aspect * y).powi(2)).sqrt() / 2.0
    }

    /// Whether the way from `before` to `after` goes straight on here.
    pub(super) fn is_between(self, before: Self, after: Self) -> bool {
        let [before, own, after] = [before, self, after].map(|at| Octant::ALL[0].seen(at));
        (own - before).cross(after - own) == 0
    }
}

/// A point or a direction in an octant's frame, in half pixels. Rays run *ahead*, and drift *across* to the right by at
/// most as much. *Columns* count pixels across, and *rows* count them ahead. *Line* `n` is the grid line at which row
/// `n` starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Seen {
    pub(super) across: i64,
    pub(super) ahead: i64,
}

impl Seen {
    /// The corner at which a column starts on a line.
    #[inline]
    pub(super) fn corner(column: i64, line: i64) -> Self {
        Self { across: 2 * column, ahead: 2 * line }
    }

    /// The column and the row of the pixel that has this center, or starts at this corner.
    #[inline]
    pub(super) fn pixel(self) -> (i64, i64) {
        (self.across >> 1, self.ahead >> 1)
    }

    /// The cross product, which is positive if `other` points farther right than `self`.
    #[inline]
    pub(super) fn cross(self, other: Self) -> i128 {
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        product(self.ahead, other.across) - product(self.across, other.ahead)
    }

    #[inline]
    pub(super) fn real(self) -> [f64; 2] {
        [self.across as f64, self.ahead as f64]
    }
}

impl Add for Seen {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { across: self.across + other.across, ahead: self.ahead + other.ahead }
    }
}

impl Sub for Seen {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { across: self.across - other.across, ahead: self.ahead - other.ahead }
    }
}

/// An eighth of the directions, given by the swap and flips of axes that map it to those from south to southeast.
#[derive(Clone, Copy)]
pub(super) struct Octant {
    /// Whether ahead is along x.
    pub(super) is_swapped: bool,
    pub(super) flips_across: bool,
    pub(super) flips_ahead: bool,
}

impl Octant {
    pub(super) const ALL: [Self; 8] = {
        let (mut all, mut i) =
            ([Self { is_swapped: false, flips_across: false, flips_ahead: false }; 8], 0);
        while i < 8 {
            all[i] =
                Self { is_swapped: i & 1 != 0, flips_across: i & 2 != 0, flips_ahead: i & 4 != 0 };
            i += 1;
        }
        all
    };

    #[inline]
    pub(super) fn seen(self, point: Point) -> Seen {
        let [across, ahead] = self.flipped(self.ordered(point.0));
        Seen { across, ahead }
    }

    #[inline]
    pub(super) fn point(self, seen: Seen) -> Point {
        Point(self.ordered(self.flipped([seen.across, seen.ahead])))
    }

    /// Reorders a pair from x and y to across and ahead, or back.
    #[inline]
    pub(super) fn ordered<T>(self, [a, b]: [T; 2]) -> [T; 2] {
        if self.is_swapped { [b, a] } else { [a, b] }
    }

    #[inline]
    fn flipped(self, [across, ahead]: [i64; 2]) -> [i64; 2] {
        [
            if self.flips_across { -across } else { across },
            if self.flips_ahead { -ahead } else { ahead },
        ]
    }

    /// The neighboring octant on the left, beyond straight ahead.
    #[inline]
    pub(super) fn left(self) -> Self {
        Self { flips_across: !self.flips_across, ..self }
    }

    /// The neighboring octant on the right, beyond the diagonal.
    #[inline]
    pub(super) fn right(self) -> Self {
        Self {
            is_swapped: !self.is_swapped,
            flips_across: self.flips_ahead,
            flips_ahead: self.flips_across,
        }
    }
}
