//! The exact cost of a straight line.

use super::prices::{BLOCKED, Prices};
use crate::route::Place;
use crate::route::octant::Point;

impl dyn Prices + '_ {
    /// The cost of a straight line. It is infinite if the line is blocked or its cost exceeds `most`.
    pub(super) fn along(&self, from: Point, to: Point, most: f64) -> f64 {
        self.along_parts::<2>(from.0, to.0, most)
    }

    /// The cost of the line between two places, which are rounded to a six-millionth of a pixel.
    pub(super) fn between(&self, from: Place, to: Place) -> f64 {
        /// The parts into which a pixel is divided. The centers and corners of a fine map fall on whole parts.
        const PARTS: i64 = 6 << 20;
        let [from, to] = [from, to].map(|(x, y)| {
            [x, y].map(|at| at.floor() as i64 * PARTS + (at.fract() * PARTS as f64).round() as i64)
        });
        self.along_parts::<PARTS>(from, to, BLOCKED)
    }

    /// The cost of the line between two points whose coordinates are in units of `1 / PARTS` of a pixel.
    fn along_parts<const PARTS: i64>(&self, from: [i64; 2], to: [i64; 2], most: f64) -> f64 {
        let step = [0, 1].map(|i| to[i] - from[i]);
        let length = (step[0] as f64).hypot(self.aspect() * step[1] as f64) / PARTS as f64;
        // Along a grid line, the step to the pixel on its other side.
        let beside = [0, 1].map(|i| i64::from(step[i] == 0 && from[i] % PARTS == 0));
        let (mut done, mut total) = (Share::NONE, 0.0);
        while !done.is_all() && length > 0.0 {
            let places = [0, 1].map(|i| done.place::<PARTS>(from[i], step[i]));
            let pixel = [0, 1].map(|i| places[i].0 - i64::from(places[i].1 && step[i] < 0));
            let (mut cost, mut level) = self.around_any(pixel);
            if beside != [0; 2] {
                let other = self.around_any([0, 1].map(|i| pixel[i] - beside[i]));
                (cost, level) = (cost.min(other.0), level.min(other.1));
            }
            let exit = |i: usize| {
                let line = ((pixel[i] >> level) + i64::from(step[i] > 0)) << level;
                Share { part: (PARTS * line - from[i]).abs(), whole: step[i].abs() }
            };
            let next = (0..2).filter(|&i| step[i] != 0).map(exit).fold(Share::ALL, Share::min);
            total += cost * length * next.less(done);
            let is_at_corner = places[0].1 && places[1].1;
            if total > most
                || cost == BLOCKED
                || (is_at_corner && self.is_pinch(places.map(|place| place.0)))
            {
                return BLOCKED;
            }
            done = next;
        }
        total
    }
}

/// An exact fraction of a line's length.
#[derive(Clone, Copy)]
struct Share {
    part: i64,
    whole: i64,
}

impl Share {
    const NONE: Self = Self { part: 0, whole: 1 };
    const ALL: Self = Self { part: 1, whole: 1 };

    fn is_all(self) -> bool {
        self.part == self.whole
    }

    fn less(self, other: Self) -> f64 {
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        (product(self.part, other.whole) - product(other.part, self.whole)) as f64
            / (self.whole as f64 * other.whole as f64)
    }

    fn min(self, other: Self) -> Self {
        if other.less(self) < 0.0 { other } else { self }
    }

    /// Along one axis, the pixel reached after this fraction of `step` from `from`, and whether the point is exactly at
    /// that pixel's start. `from` and `step` are in units of `1 / PARTS` of a pixel.
    fn place<const PARTS: i64>(self, from: i64, step: i64) -> (i64, bool) {
        let whole = i128::from(self.whole);
        let parts = i128::from(from) * whole + i128::from(step) * i128::from(self.part);
        let pixel = parts / (i128::from(PARTS) * whole);
        (pixel as i64, pixel * i128::from(PARTS) * whole == parts)
    }
}
