//! Straight edges bend when they are projected, so points are added along them.

use super::{Point, near};

/// The most that a tested point may stray from the true curve, in pixels. Untested points may stray a third more.
const MOST_STRAY: f64 = 0.05;
/// An edge is halved at most so many times, which only a jump in the projection needs.
const MOST_HALVINGS: u32 = 24;
const MOST_POINTS_OF_EDGE: usize = 1 << 16;

pub(super) struct Bend<'a> {
    pub(super) project: &'a dyn Fn(Point) -> Option<Point>,
    /// The distance in pixels between the second point, which is already projected, and the projection of the first.
    pub(super) stray: &'a dyn Fn(Point, Point) -> Option<f64>,
    /// Whether the results are longitudes, which are then made to run on past ±180°.
    pub(super) wraps: bool,
}

impl Bend<'_> {
    /// The projected line, or the first of its points that cannot be projected.
    pub(super) fn line(
        &self,
        points: impl IntoIterator<Item = Point>,
    ) -> Result<Vec<Point>, Point> {
        let (mut line, mut last) = (Vec::new(), None);
        for point in points {
            let image = (self.project)(point).ok_or(point)?;
            match last.replace(point) {
                Some(from) => {
                    let most = line.len() + MOST_POINTS_OF_EDGE;
                    self.extend(&mut line, [from, point], image, (MOST_HALVINGS, most))?;
                }
                None => line.push(image),
            }
        }
        Ok(line)
    }

    /// Takes `line`, which ends at the image of `from`, on to `end`, the image of `to`.
    fn extend(
        &self,
        line: &mut Vec<Point>,
        [from, to]: [Point; 2],
        end: Point,
        (halvings, most): (u32, usize),
    ) -> Result<(), Point> {
        let last = line[line.len() - 1];
        let [start, end] = if self.wraps { unwrapped(last, end) } else { [last, end] };
        // Testing only the midpoint would miss an S-shaped curve.
        let is_near = |share| {
            (self.stray)(between(from, to, share), between(start, end, share))
                .is_some_and(|gap| gap <= MOST_STRAY)
        };
        let is_wide = self.wraps && (end.0 - start.0).abs() > 90.0;
        // An edge that is this short and still spans so much longitude passes over a pole.
        if halvings == 0 && is_wide && end.1.abs() > 89.9 {
            let pole = 90_f64.copysign(end.1);
            line.extend([(start.0, pole), (end.0, pole), end]);
            return Ok(());
        }
        if halvings == 0 || line.len() >= most || (!is_wide && is_near(0.25) && is_near(0.75)) {
            line.extend([start, end].into_iter().skip(usize::from(start == last)));
            return Ok(());
        }
        let middle = between(from, to, 0.5);
        self.extend(
            line,
            [from, middle],
            (self.project)(middle).ok_or(middle)?,
            (halvings - 1, most),
        )?;
        self.extend(line, [middle, to], end, (halvings - 1, most))
    }
}

/// The ends of an edge in degrees, within half a turn of each other. A pole has every longitude, so it takes
/// that of the other end.
fn unwrapped(start: Point, end: Point) -> [Point; 2] {
    let longitude = near(end.0, start.0);
    match [start, end].map(|(_, latitude)| latitude.abs() > 90.0 - 1e-9) {
        [false, true] => [start, (start.0, end.1)],
        [true, false] => [(longitude, start.1), (longitude, end.1)],
        _ => [start, (longitude, end.1)],
    }
}

pub(super) fn between(a: Point, b: Point, share: f64) -> Point {
    (a.0 * (1.0 - share) + b.0 * share, a.1 * (1.0 - share) + b.1 * share)
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}
