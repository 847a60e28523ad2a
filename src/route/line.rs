//! A path that has been found.

use super::octant::Point;
use super::pinch::is_pinch;
use super::{Pixel, Place};
use crate::collision::{Solids, is_segment_clear};
use crate::geometry::spacing::SLACK;
use crate::tree::Quadtree;

/// A path made of straight segments. A shortest path turns only at corners of BLACK pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    points: Vec<(f64, f64)>,
    pub(super) cost: Option<f64>,
}

impl Route {
    /// `points` must not be empty.
    pub(crate) fn new(points: Vec<(f64, f64)>) -> Self {
        Self { points, cost: None }
    }

    /// The route through `points`, without those at which it goes straight on.
    pub(super) fn through(points: impl IntoIterator<Item = Point>) -> Self {
        let mut turns: Vec<Point> = Vec::new();
        for point in points {
            if let [.., before, last] = turns[..]
                && last.is_between(before, point)
            {
                turns.pop();
            }
            turns.push(point);
        }
        Self::new(turns.into_iter().map(Point::in_pixels).collect())
    }

    pub(super) fn reversed(mut self) -> Self {
        self.points.reverse();
        self
    }

    /// The start, each turn and the goal. The center of pixel (0, 0) is (0.5, 0.5).
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The route's length in pixels.
    pub fn length(&self) -> f64 {
        self.legs().map(|(.., length)| length).sum()
    }

    /// The cost of a [least-cost path](super::CostMap), or `None` for any other path.
    ///
    /// The cost is the sum, over the pixels crossed, of the pixel's cost times the path's length within the pixel. On
    /// non-square pixels, that length is in pixel widths.
    pub fn cost(&self) -> Option<f64> {
        self.cost
    }

    /// The point `distance` pixels along the route from its start. A distance beyond either end returns that end.
    ///
    /// ```
    /// let route = quadmask::Quadtree::new(9, 9)?.shortest_path((0, 0), (6, 8))?.unwrap();
    /// assert_eq!([route.point_at(5.0), route.point_at(99.0)], [(3.5, 4.5), (6.5, 8.5)]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "interpolate")]
    pub fn point_at(&self, distance: f64) -> (f64, f64) {
        let mut left = distance.max(0.0);
        for (from, to, length) in self.legs() {
            if left < length {
                return (
                    from.0 + (to.0 - from.0) * left / length,
                    from.1 + (to.1 - from.1) * left / length,
                );
            }
            left -= length;
        }
        self.points[self.points.len() - 1]
    }

    /// Whether the route is a valid path on `tree` and stays at least `clearance` pixels from the edges of BLACK
    /// pixels. Only the blocks near the route are read, so this is a quick check after an edit.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let mut map = Quadtree::new(20, 20)?;
    /// let route = map.shortest_path((0, 5), (19, 5))?.unwrap();
    /// map.fill_disk((10, 10), 2, Color::Black)?;
    /// assert!(route.is_clear(&map, 2.5) && !route.is_clear(&map, 2.6));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn is_clear(&self, tree: &Quadtree, clearance: f64) -> bool {
        let is_open = |(from, to, _)| match clearance {
            ..=0.0 => matches!(tree.cast_segment(from, to), Ok(None)),
            _ => keeps_clear(tree, [from, to], clearance),
        };
        self.points.iter().all(|&point| can_stand(tree, point)) && self.legs().all(is_open)
    }

    /// The length in pixel widths, where `aspect` is a pixel's height divided by its width.
    pub(super) fn length_at(&self, aspect: f64) -> f64 {
        self.legs().map(|(from, to, _)| (to.0 - from.0).hypot(aspect * (to.1 - from.1))).sum()
    }

    /// The ends and the length of each *leg*, or straight segment.
    fn legs(&self) -> impl Iterator<Item = ((f64, f64), (f64, f64), f64)> {
        self.points
            .windows(2)
            .map(|ends| (ends[0], ends[1], (ends[1].0 - ends[0].0).hypot(ends[1].1 - ends[0].1)))
    }
}

/// Whether a leg keeps a positive clearance, with some allowance for rounding.
pub(super) fn keeps_clear(solids: &impl Solids<2>, leg: [Place; 2], clearance: f64) -> bool {
    is_segment_clear(solids, leg, clearance * (1.0 - 2.0 * SLACK))
}

/// For each quadrant around a point, the pixel that the point touches there, if that pixel is free and in the image.
pub(super) fn touched(solids: &impl Solids<2>, (x, y): Place) -> [Option<Pixel>; 4] {
    let along = |at: f64, side: u32| {
        [at.ceil() - 1.0, at.floor()]
            .map(|at| (0.0..side.into()).contains(&at).then_some(at as u32))
    };
    let ([west, east], [north, south]) = (along(x, solids.size()[0]), along(y, solids.size()[1]));
    let around = [west.zip(north), east.zip(north), west.zip(south), east.zip(south)];
    around.map(|pixel| pixel.filter(|&pixel| !solids.is_solid(pixel.into())))
}

/// Whether a point touches a free pixel, and is not where two solid ones meet at a corner only.
pub(super) fn can_stand(solids: &impl Solids<2>, point: Place) -> bool {
    let free = touched(solids, point);
    free != [None; 4] && !is_pinch(|quadrant| free[quadrant as usize].is_none())
}
