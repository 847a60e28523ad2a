//! COCO's polygons, filled as pycocotools fills them.
//!
//! Vertices are rounded to a grid five times as fine as the pixels, and each edge is drawn on it one
//! step at a time along its longer axis. Where it steps over the middle of a column of pixels, that
//! column changes color from there down. Only those steps are computed here.

use std::ops::Range;

use super::damaged;
use crate::error::Result;
use crate::geometry::end_of_run;
use crate::io::formats::json::{Budget, List, Next, Reader};

/// The fine steps in a pixel, and the last of them before its middle.
const FINE: i64 = 5;
const MIDDLE: i64 = 2;

type FinePoint = (i64, i64);

pub(super) struct Polygon {
    /// Each vertex's fine x and y in turn. An odd one at the end is ignored.
    numbers: List<i32>,
}

impl Polygon {
    pub(super) fn read(json: &mut Reader<'_>, budget: &Budget) -> Result<Self> {
        let faulty = || damaged("a polygon is not a list of numbers within ±429 million");
        if json.next()? != Next::List {
            return Err(faulty());
        }
        let mut numbers = budget.list();
        json.items(|json| {
            let number = json.number()?.filter(|number| number.is_finite());
            let fine = number.and_then(|number| round(FINE as f64 * number).try_into().ok());
            numbers.push(fine.filter(|&fine| fine != i32::MIN).ok_or_else(faulty)?)
        })?;
        Ok(Self { numbers })
    }

    pub(super) fn is_degenerate(&self) -> bool {
        self.numbers.len() < 6
    }

    /// Where the color changes, in order, as counts of pixels down each column in turn.
    pub(super) fn changes(
        &self,
        (width, height): (u32, u32),
        budget: &Budget,
    ) -> Result<List<u64>> {
        let mut changes = budget.list();
        // A change below the last row is one at the top of the next column.
        self.for_each_crossing((width, height), 0..u64::from(height) + 1, |x, y| {
            changes.push(x * u64::from(height) + y)
        })?;
        changes.sort_unstable();
        Ok(changes)
    }

    /// Each edge, with the columns whose middles it steps over.
    fn edges(&self, width: u32) -> impl Iterator<Item = (FinePoint, FinePoint, Range<u64>)> {
        let vertices = self.numbers.as_chunks().0.iter().map(|&[x, y]| (x.into(), y.into()));
        vertices.clone().zip(vertices.cycle().skip(1)).map(
            move |(from, to): (FinePoint, FinePoint)| {
                (from, to, first_from(from.0.min(to.0), width)..first_from(from.0.max(to.0), width))
            },
        )
    }

    pub(super) fn crossing_count(&self, width: u32) -> u64 {
        self.edges(width).map(|(.., columns)| columns.end - columns.start).sum()
    }

    /// Calls `visit` with each pixel in these rows from which its column changes color.
    pub(super) fn for_each_crossing(
        &self,
        (width, height): (u32, u32),
        rows: Range<u64>,
        mut visit: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<()> {
        for (from, to, columns) in self.edges(width) {
            // Rounding may put a crossing one fine step beyond the edge's ends.
            let [top, bottom] =
                [from.1.min(to.1) - 1, from.1.max(to.1) + 1].map(|y| first_from(y, height));
            for x in columns.take_while(|_| top < rows.end && bottom >= rows.start) {
                let y = first_from(crossing(from, to, x as i64 * FINE + MIDDLE), height);
                if rows.contains(&y) {
                    visit(x, y)?;
                }
            }
        }
        Ok(())
    }
}

/// Adds a half and cuts toward zero, so that a negative number is rounded too high.
fn round(number: f64) -> i64 {
    (number + 0.5) as i64
}

/// The first of `count` columns or rows whose middle is after the fine step `at`.
fn first_from(at: i64, count: u32) -> u64 {
    (at - MIDDLE + FINE - 1).div_euclid(FINE).clamp(0, count.into()) as u64
}

/// The lesser fine y of the edge's two points at `x` and `x + 1` that follow one another.
fn crossing(from: FinePoint, to: FinePoint, x: i64) -> i64 {
    // The edge is drawn from its lesser end on its longer axis, which decides how floats round.
    let drawn = |(start, end): (FinePoint, FinePoint)| {
        let slope = (end.1 - start.1) as f64 / (end.0 - start.0) as f64;
        move |step: i64| round(start.1 as f64 + slope * step as f64)
    };
    let ordered = |a: FinePoint, b: FinePoint| (a.min(b), a.max(b));
    if from.0.abs_diff(to.0) >= from.1.abs_diff(to.1) {
        let (y_at, step) = (drawn(ordered(from, to)), x - from.0.min(to.0));
        return y_at(step).min(y_at(step + 1));
    }
    let x_at = drawn(ordered((from.1, from.0), (to.1, to.0)));
    let is_before = |step: u32| (x_at(step.into()) > x) == (x_at(0) > x);
    from.1.min(to.1) + i64::from(end_of_run(0..from.1.abs_diff(to.1) as u32, is_before)) - 1
}
