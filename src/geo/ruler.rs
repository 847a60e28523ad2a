//! How much of the ellipsoid each pixel of a grid covers.

use super::grid::Grid;
use super::project::{Point, Transform};
use crate::error::Result;
use crate::geometry::{Rect, Unit};
use crate::valued::{Shape, Word, bits};

pub(crate) struct Ruler {
    size: [u32; 2],
    scale: Scale,
}

/// All areas are in square meters.
enum Scale {
    /// A local frame is taken to be flat, so each pixel has this area.
    Even(f64),
    /// A grid along the parallels and meridians.
    Rows(Rows),
    Lattice(Lattice),
}

impl Ruler {
    pub(crate) fn new(grid: &Grid) -> Result<Self> {
        let (size, ground) = (grid.size(), &grid.ground);
        if ground.crs().is_some_and(|crs| crs.is_local()) {
            let unit =
                ground.crs().and_then(|crs| crs.unit()?.parse().ok()).map_or(1.0, Unit::meters);
            let pixel = ground.get().map_or(1.0, |place| place.determinant().abs());
            return Ok(Self { size, scale: Scale::Even(pixel * unit * unit) });
        }
        let system = grid.system()?;
        let (major, minor) = system.axes()?;
        let earth = Ellipsoid { major, squared_eccentricity: 1.0 - (minor / major).powi(2) };
        let scale = match ground.get().map(|place| place.transform()) {
            Some([_, across, 0.0, top, 0.0, down]) if system.is_degrees() => {
                Scale::Rows(Rows::new(earth, [across, top, down], size[1]))
            }
            _ => Scale::Lattice(Lattice::new(
                grid,
                earth,
                &Transform::new(&system, &system.base())?,
                system.is_degrees(),
            )),
        };
        Ok(Self { size, scale })
    }

    #[inline]
    pub(crate) fn area(&self, shape: Shape<2>) -> f64 {
        let [left, top] = shape.cube.start;
        match &self.scale {
            Scale::Even(pixel) => pixel * shape.area(self.size) as f64,
            Scale::Rows(rows) if shape.cube.is_cell() => (top..)
                .zip(shape.word.to_le_bytes())
                .map(|(y, row)| f64::from(row.count_ones()) * rows.pixel(y))
                .sum(),
            Scale::Rows(rows) => rows.area(shape.bounds(self.size).into()),
            Scale::Lattice(lattice) if !shape.cube.is_cell() => {
                lattice.area(shape.bounds(self.size).into())
            }
            // Within a patch, the mean of the pixels is nearly that at their centroid.
            Scale::Lattice(lattice) if lattice.step >= f64::from(Word::<2>::SIDE) => {
                let area = shape.area(self.size) as f64;
                area * lattice
                    .at(shape.doubled_sums(self.size).map(|sum| sum as f64 / (2.0 * area)).into())
            }
            Scale::Lattice(lattice) => bits(shape.word)
                .map(|bit| {
                    lattice.area(Rect::new(left + bit as u32 % 8, top + bit as u32 / 8, 1, 1))
                })
                .sum(),
        }
    }
}

#[derive(Clone, Copy)]
struct Ellipsoid {
    major: f64,
    squared_eccentricity: f64,
}

impl Ellipsoid {
    /// The area between two parallels, for each degree of longitude.
    fn band(self, latitudes: [f64; 2]) -> f64 {
        let ([from, to], squared) =
            (latitudes.map(|at| at.clamp(-90.0, 90.0).to_radians()), self.squared_eccentricity);
        // The textbook's form is a difference of two terms that are nearly equal for a thin band. Here that is
        // worked out, so that nothing is lost.
        let (rise, product) = (
            2.0 * from.midpoint(to).cos() * ((to - from) / 2.0).sin(),
            squared * from.sin() * to.sin(),
        );
        let [below, above] = [from, to].map(|at| 1.0 - squared * at.sin().powi(2));
        let logarithm = if squared > 0.0 {
            (squared.sqrt() * rise / (1.0 - product)).atanh() / squared.sqrt()
        } else {
            rise
        };
        (self.major.powi(2) * (1.0 - squared) / 2.0
            * (rise * (1.0 + product) / (below * above) + logarithm))
            .abs()
            .to_radians()
    }

    /// Where a longitude and a latitude lie in space.
    fn position(self, (x, y): Point) -> [f64; 3] {
        let ((sin, cos), longitude) = (y.to_radians().sin_cos(), x.to_radians());
        let normal = self.major / (1.0 - self.squared_eccentricity * sin * sin).sqrt();
        [
            normal * cos * longitude.cos(),
            normal * cos * longitude.sin(),
            normal * (1.0 - self.squared_eccentricity) * sin,
        ]
    }
}

struct Rows {
    earth: Ellipsoid,
    /// In degrees: a pixel's width, the first latitude, and the step to the next row.
    degrees: [f64; 3],
    /// A pixel's area in each of the first rows.
    pixels: Vec<f64>,
}

impl Rows {
    fn new(earth: Ellipsoid, degrees: [f64; 3], height: u32) -> Self {
        const MOST_ROWS: u32 = 1 << 20;
        let rows = Self { earth, degrees, pixels: Vec::new() };
        Self { pixels: (0..height.min(MOST_ROWS)).map(|y| rows.pixel(y)).collect(), ..rows }
    }

    #[inline]
    fn pixel(&self, y: u32) -> f64 {
        self.pixels.get(y as usize).copied().unwrap_or_else(|| self.area(Rect::new(0, y, 1, 1)))
    }

    fn area(&self, rect: Rect) -> f64 {
        let [across, top, down] = self.degrees;
        // A few rows are looked up faster than their sines are found.
        let column = match self
            .pixels
            .get(rect.y() as usize..rect.bottom() as usize)
            .filter(|rows| rows.len() <= 64)
        {
            Some(rows) => rows.iter().sum(),
            None => {
                across.abs()
                    * self.earth.band([rect.y(), rect.bottom()].map(|y| top + down * f64::from(y)))
            }
        };
        column * f64::from(rect.width())
    }
}

/// A pixel's area at the corners of square patches, between which it is interpolated.
struct Lattice {
    /// A patch's side in pixels.
    step: f64,
    corners: [usize; 2],
    /// NaN where the map has no Earth.
    areas: Vec<f64>,
}

impl Lattice {
    fn new(grid: &Grid, earth: Ellipsoid, to_degrees: &Transform, is_degrees: bool) -> Self {
        /// Over so many meters even Mercator's scale is straight to three parts in ten thousand.
        const PATCH: f64 = 150_000.0;
        const MOST_PATCHES: f64 = 1024.0;
        let [_, a, b, _, c, d] = grid.ground.get().map_or([1.0; 6], |place| place.transform());
        let pixel =
            a.hypot(c).max(b.hypot(d)) * if is_degrees { earth.major.to_radians() } else { 1.0 };
        let longer = f64::from(grid.size()[0].max(grid.size()[1]));
        let step = (PATCH / pixel).clamp(longer / MOST_PATCHES, longer);
        let corners = grid.size().map(|side| (f64::from(side) / step).ceil() as usize + 1);
        // The sides of a small square are chords, so the poles and the antimeridian need no care.
        let small = PATCH / pixel / 1000.0;
        let area = |(x, y): Point| {
            let at = |dx: f64, dy: f64| {
                to_degrees
                    .forward(grid.ground.to_map((x + dx, y + dy)))
                    .map(|at| earth.position(at))
            };
            let [west, east, north, south] =
                [at(-small, 0.0)?, at(small, 0.0)?, at(0.0, -small)?, at(0.0, small)?];
            let [u, v] = [(west, east), (north, south)]
                .map(|(from, to)| [0, 1, 2].map(|i| (to[i] - from[i]) / (2.0 * small)));
            Some(
                (u[1] * v[2] - u[2] * v[1])
                    .hypot(u[2] * v[0] - u[0] * v[2])
                    .hypot(u[0] * v[1] - u[1] * v[0]),
            )
        };
        let places = (0..corners[1])
            .flat_map(|y| (0..corners[0]).map(move |x| (x as f64 * step, y as f64 * step)));
        Self { step, corners, areas: places.map(|place| area(place).unwrap_or(f64::NAN)).collect() }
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
            let area = self.areas[(row + dy) * self.corners[0] + column + dx];
            let weight = [1.0 - across, across][dx] * [1.0 - down, down][dy];
            if !area.is_nan() {
                (sum, weights) = (sum + weight * area, weights + weight);
            }
        }
        if weights > 0.0 { sum / weights } else { 0.0 }
    }

    fn area(&self, rect: Rect) -> f64 {
        // The middle and the length of each part of a side that lies in one patch.
        let parts = |start: u32, end: u32| {
            let [start, end] = [start, end].map(f64::from);
            ((start / self.step) as usize..(end / self.step).ceil() as usize).map(move |patch| {
                let [from, to] =
                    [patch, patch + 1].map(|edge| (edge as f64 * self.step).clamp(start, end));
                (from.midpoint(to), to - from)
            })
        };
        let row = |(y, height): Point| {
            parts(rect.x(), rect.right())
                .map(|(x, width)| self.at((x, y)) * width * height)
                .sum::<f64>()
        };
        parts(rect.y(), rect.bottom()).map(row).sum()
    }
}
