//! Areas on a projected grid, whose scale changes slowly.

use std::cell::OnceCell;

use super::ellipsoid::Ellipsoid;
use crate::geo::Grid;
use crate::geo::project::{Point, Transform};
use crate::geometry::{Ground, Rect};
use crate::valued::{Shape, Word, bits};

/// A patch's side in meters. Over this distance even Mercator's scale is linear to three parts in ten thousand.
const PATCH: f64 = 150_000.0;
const MOST_PATCHES: f64 = 1024.0;
/// The edge of a world map is located to within a patch's side divided by this number.
const RIM_STEPS: f64 = 32.0;

/// The start and the end of a box of the image along one axis.
type Span = [f64; 2];

/// A pixel's area at the corners of square patches, between which it is interpolated.
pub(super) struct Lattice {
    /// A patch's side in pixels.
    step: f64,
    corners: [usize; 2],
    /// Each is found when it is first needed.
    areas: Vec<OnceCell<f64>>,
    /// Half the side of the square that is measured around a corner, in pixels.
    small: f64,
    earth: Ellipsoid,
    ground: Ground,
    to_degrees: Transform,
}

impl Lattice {
    pub(super) fn new(
        grid: &Grid,
        earth: Ellipsoid,
        to_degrees: Transform,
        is_degrees: bool,
    ) -> Self {
        let [_, a, b, _, c, d] = grid.ground.get().map_or([1.0; 6], |place| place.transform());
        let pixel =
            a.hypot(c).max(b.hypot(d)) * if is_degrees { earth.major.to_radians() } else { 1.0 };
        let longer = f64::from(grid.size()[0].max(grid.size()[1]));
        let step = (PATCH / pixel).clamp(longer / MOST_PATCHES, longer);
        let corners = grid.size().map(|side| (f64::from(side) / step).ceil() as usize + 1);
        let (areas, small) =
            (vec![OnceCell::new(); corners[0] * corners[1]], PATCH / pixel / 1000.0);
        Self { step, corners, areas, small, earth, ground: grid.ground.clone(), to_degrees }
    }

    /// A pixel's area at a corner, or NaN where the map has no Earth.
    #[inline]
    fn corner(&self, column: usize, row: usize) -> f64 {
        let place = (column as f64 * self.step, row as f64 * self.step);
        *self.areas[row * self.corners[0] + column]
            .get_or_init(|| self.measure(place).unwrap_or(f64::NAN))
    }

    /// The sides of a small square are chords, so the poles and the antimeridian need no care.
    fn measure(&self, (x, y): Point) -> Option<f64> {
        let at = |dx: f64, dy: f64| {
            let point = self.ground.to_map((x + dx * self.small, y + dy * self.small));
            self.to_degrees.forward(point).map(|at| self.earth.position(at))
        };
        let sides = [(at(-1.0, 0.0)?, at(1.0, 0.0)?), (at(0.0, -1.0)?, at(0.0, 1.0)?)];
        let [u, v] =
            sides.map(|(from, to)| [0, 1, 2].map(|i| (to[i] - from[i]) / (2.0 * self.small)));
        let normal = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| u[i] * v[j] - u[j] * v[i]);
        normal.into_iter().reduce(f64::hypot)
    }

    /// The area of a shape in an image of `size`.
    #[inline]
    pub(super) fn area(&self, shape: Shape<2>, size: [u32; 2]) -> f64 {
        let (bounds, [left, top]) = (Rect::from(shape.bounds(size)), shape.cube.start);
        if !shape.cube.is_cell() {
            return self.of_rect(bounds);
        }
        let is_inland = || self.share_on_earth(spans(bounds)) == 1.0;
        if self.step >= f64::from(Word::<2>::SIDE) && is_inland() {
            // Within a patch, the mean of the pixels is nearly that at their centroid.
            let area = shape.area(size) as f64;
            let centroid = shape.moments(size).1.map(|sum| sum as f64 / (2.0 * area));
            return area * self.at(centroid.into());
        }
        let pixel = |bit| Rect::new(left + bit as u32 % 8, top + bit as u32 / 8, 1, 1);
        bits(shape.word).map(|bit| self.of_rect(pixel(bit))).sum()
    }

    /// A pixel's area around a point. Corners that are off the Earth do not count.
    #[inline]
    fn at(&self, (x, y): Point) -> f64 {
        let [(column, across), (row, down)] = [(x, 0), (y, 1)].map(|(at, axis)| {
            let patch = ((at / self.step) as usize).min(self.corners[axis] - 2);
            (patch, at / self.step - patch as f64)
        });
        let (mut sum, mut weights) = (0.0, 0.0);
        for (dx, dy) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let area = self.corner(column + dx, row + dy);
            let weight = [1.0 - across, across][dx] * [1.0 - down, down][dy];
            if !area.is_nan() {
                (sum, weights) = (sum + weight * area, weights + weight);
            }
        }
        if weights > 0.0 { sum / weights } else { 0.0 }
    }

    fn of_rect(&self, rect: Rect) -> f64 {
        // The part of a side that lies in each patch.
        let parts = |[start, end]: Span| {
            ((start / self.step) as usize..(end / self.step).ceil() as usize).map(move |patch| {
                [patch, patch + 1].map(|edge| (edge as f64 * self.step).clamp(start, end))
            })
        };
        let area = |[x, y]: [Span; 2]| {
            let pixels = (x[1] - x[0]) * (y[1] - y[0]) * self.share_on_earth([x, y]);
            pixels * self.at((x[0].midpoint(x[1]), y[0].midpoint(y[1])))
        };
        let [across, down] = spans(rect);
        parts(down).flat_map(|y| parts(across).map(move |x| area([x, y]))).sum()
    }

    /// How much of a box, which is no larger than a patch, shows the Earth.
    #[inline]
    fn share_on_earth(&self, [x, y]: [Span; 2]) -> f64 {
        let patches = |span: Span, axis: usize| {
            let last = ((span[1] / self.step).ceil() as usize).min(self.corners[axis] - 1);
            (span[0] / self.step) as usize..=last
        };
        let corners =
            patches(y, 1).flat_map(|row| patches(x, 0).map(move |column| self.corner(column, row)));
        match () {
            _ if !corners.clone().any(f64::is_nan) => 1.0,
            _ if corners.clone().all(f64::is_nan) => 0.0,
            _ => self.share_within_rim([x, y]),
        }
    }

    /// [`share_on_earth`](Self::share_on_earth) for a box that the world map's edge may cross. The box is halved until
    /// its corners are all on the Earth or all off it.
    fn share_within_rim(&self, spans: [Span; 2]) -> f64 {
        let [x, y] = spans;
        let corners = [(x[0], y[0]), (x[1], y[0]), (x[0], y[1]), (x[1], y[1])];
        let is_on_earth = |&at: &Point| self.to_degrees.forward(self.ground.to_map(at)).is_some();
        let count = corners.into_iter().filter(is_on_earth).count();
        let axis = usize::from(y[1] - y[0] > x[1] - x[0]);
        let [start, end] = spans[axis];
        if count == 0 || count == 4 || end - start <= self.step / RIM_STEPS {
            return count as f64 / 4.0;
        }
        let half =
            |span: Span| self.share_within_rim(if axis == 0 { [span, y] } else { [x, span] });
        half([start, start.midpoint(end)]).midpoint(half([start.midpoint(end), end]))
    }
}

fn spans(rect: Rect) -> [Span; 2] {
    [[rect.x(), rect.right()], [rect.y(), rect.bottom()]].map(|span| span.map(f64::from))
}
