//! The pixels within a radius of a segment, row by row, in integer arithmetic. A disk is a segment of length 0.

use super::radius::{Radius, check_center};
use crate::error::Result;
use crate::geometry::end_of_run;
use crate::tree::{Draft, Runs};

pub(super) struct Capsule {
    /// The upper end of the segment. `step` leads from there to the lower end.
    from: (i64, i64),
    step: (i128, i128),
    radius: Radius,
    /// The greatest cross product with `step` of a pixel beside the segment.
    beside: i128,
}

/// The first and last column of a row. The span is empty if the first exceeds the last.
type Span = [i128; 2];

const NONE: Span = [i128::MAX, i128::MIN];

impl Capsule {
    pub(super) fn new(a: (i64, i64), b: (i64, i64), radius: f64) -> Result<Self> {
        check_center(a.into()).and(check_center(b.into()))?;
        let (radius, (from, to)) = (Radius::new(radius)?, if a.1 <= b.1 { (a, b) } else { (b, a) });
        let step = (i128::from(to.0 - from.0), i128::from(to.1 - from.1));
        let length_squared = (step.0 * step.0 + step.1 * step.1) as u128;
        let beside = match radius.squared.checked_mul(length_squared) {
            Some(exact) if radius.real.fract() == 0.0 => exact.isqrt() as i128,
            _ => (radius.real * (length_squared as f64).sqrt()) as i128,
        };
        Ok(Self { from, step, radius, beside })
    }

    /// The capsule's runs in an image of the given size. Fails early if `draft` could never hold them.
    pub(super) fn runs(&self, (width, height): (u32, u32), draft: &Draft) -> Result<Runs> {
        let (top, bottom, margin) =
            (self.from.1, self.from.1 + self.step.1 as i64, self.radius.whole);
        // Between these rows, each end of the span moves only one way.
        let turns =
            [top - margin, top, top + 1, bottom.max(top + 1), bottom + 1, bottom + 1 + margin];
        let turns = turns.map(|y| y.clamp(0, height.into()) as u32);
        let row = |y: u32| self.span(y.into()).map(|x| x.clamp(-1, width.into()));
        let (mut runs, mut nodes) = (Runs::new(width, height), 0);
        for piece in turns.windows(2).filter(|piece| piece[1] - piece[0] > 1 << 16) {
            // A slanted edge splits a node for every few steps, and each step would be a band.
            let (first, last) = (row(piece[0]), row(piece[1] - 1));
            nodes += (0..2)
                .map(|i| first[i].abs_diff(last[i]).min((piece[1] - piece[0]).into()))
                .sum::<u128>()
                / 2;
        }
        draft.check(nodes as u64)?;
        runs.push(turns[0], &[])?;
        for piece in turns.windows(2) {
            let mut y = piece[0];
            while y < piece[1] {
                let [first, last] = row(y);
                y = end_of_run(y..piece[1], |y| row(y) == [first, last]);
                let edges = [first.max(0), (last + 1).min(width.into())].map(|x| x as u32);
                runs.push(y, if edges[0] < edges[1] { &edges } else { &[] })?;
            }
        }
        Ok(runs)
    }

    fn span(&self, y: i64) -> Span {
        let ((dx, dy), y) = (self.step, i128::from(y - self.from.1));
        let around = |(x0, y0): (i128, i128)| {
            let half = self.radius.half_width(y.abs_diff(y0) as u64);
            half.map_or(NONE, |half| [x0 - i128::from(half), x0 + i128::from(half)])
        };
        let mut parts = [around((0, 0)), NONE, NONE];
        if (dx, dy) != (0, 0) {
            // Beside the segment, |x dy - y dx| ≤ beside and 0 ≤ x dx + y dy ≤ dx² + dy².
            let across = solutions(dy, y * dx - self.beside, y * dx + self.beside);
            let along = solutions(dx, -y * dy, dx * dx + dy * dy - y * dy);
            parts[1] = around((dx, dy));
            parts[2] = [across[0].max(along[0]), across[1].min(along[1])];
        }
        let filled = parts.into_iter().filter(|part| part[0] <= part[1]);
        // A thin line misses some rows. In those rows the empty span's bounds still give the line's position.
        let span = filled.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or(parts[2]);
        span.map(|x| x.saturating_add(self.from.0.into()))
    }
}

/// The integers x with `low` ≤ `factor` × x ≤ `high`.
fn solutions(factor: i128, low: i128, high: i128) -> Span {
    match factor {
        0 if low <= 0 && 0 <= high => [i128::MIN, i128::MAX],
        0 => NONE,
        1.. => [-(-low).div_euclid(factor), high.div_euclid(factor)],
        _ => solutions(-factor, -high, -low),
    }
}
