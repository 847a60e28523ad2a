//! Projects polygons from any coordinate reference system onto a raster's map.

use super::bend::{Bend, between, distance};
use super::{Point, System, TURNS, Transform, bounds_of, near, near_by};
use crate::error::{Error, ErrorKind, Result};
use crate::geo::Grid;

type Take<'a> = &'a mut dyn FnMut(&[&[Point]]) -> Result<()>;

pub(crate) struct Inward<'a> {
    grid: &'a Grid,
    /// `None` if the polygons are in the raster's system.
    transform: Option<Transform>,
    /// For polygons in degrees on a projected raster, a box in degrees around the raster. A projection gives nonsense
    /// far from its area of use, so polygons are first clipped to this box.
    footprint: Option<[f64; 4]>,
    /// For projected polygons on a cylindrical map, the length of 360° in map units. Points are moved by multiples of
    /// this length to be near the raster.
    turn: Option<f64>,
    #[cfg_attr(not(feature = "geojson"), expect(dead_code))]
    takes_degrees: bool,
}

impl<'a> Inward<'a> {
    pub(crate) fn new(grid: &'a Grid, source: Option<&System>) -> Result<Self> {
        let takes_degrees = source.map_or_else(|| grid.is_degrees(), System::is_degrees);
        let Some(source) = source else {
            return Ok(Self { grid, transform: None, footprint: None, turn: None, takes_degrees });
        };
        let own = grid.system()?;
        let transform = Transform::new(source, &own)?;
        let footprint =
            (source.is_degrees() && !own.is_degrees()).then(|| footprint(grid, &transform, &own));
        let turn = own.turn().filter(|_| source.turn().is_none() && !own.is_degrees());
        Ok(Self {
            grid,
            transform: Some(transform),
            footprint,
            turn: turn.map(|turn| turn.length),
            takes_degrees,
        })
    }

    #[cfg(feature = "geojson")]
    pub(crate) fn takes_degrees(&self) -> bool {
        self.takes_degrees
    }

    #[cfg(feature = "geojson")]
    pub(crate) fn notice(&self) -> Option<&str> {
        self.transform.as_ref()?.notice.as_deref()
    }

    /// Calls `take` with the rings in map coordinates. For a polygon in degrees, `take` may be called again with a copy
    /// that is 360° away.
    pub(crate) fn polygon(&self, rings: &[&[Point]], take: Take<'_>) -> Result<()> {
        let Some(transform) = &self.transform else { return self.at_each_turn(rings, take) };
        let Some(footprint) = self.footprint else {
            let rings: Vec<_> =
                rings.iter().map(|ring| self.projected(transform, ring)).collect::<Result<_>>()?;
            return self.at_each_turn(&slices(&rings), take);
        };
        for turn in TURNS {
            let cut = rings
                .iter()
                .map(|ring| clipped(ring.iter().map(|&(x, y)| (x + turn, y)).collect(), footprint));
            let cut: Vec<_> = cut
                .filter(|ring| !ring.is_empty())
                .map(|ring| self.projected(transform, &ring))
                .collect::<Result<_>>()?;
            if !cut.is_empty() {
                take(&slices(&cut))?;
            }
        }
        Ok(())
    }

    fn at_each_turn(&self, rings: &[&[Point]], take: Take<'_>) -> Result<()> {
        take(rings)?;
        let ([west, _, east, _], own) =
            (bounds_of(rings.iter().copied().flatten().copied()), self.grid.map_bounds());
        for turn in TURNS.into_iter().filter(|&turn| {
            turn != 0.0 && self.grid.is_degrees() && west + turn < own[2] && east + turn > own[0]
        }) {
            let moved = |ring: &&[Point]| Vec::from_iter(ring.iter().map(|&(x, y)| (x + turn, y)));
            take(&slices(&Vec::from_iter(rings.iter().map(moved))))?;
        }
        Ok(())
    }

    fn projected(&self, transform: &Transform, ring: &[Point]) -> Result<Vec<Point>> {
        let (ground, wraps) = (&self.grid.ground, self.grid.is_degrees());
        let [west, _, east, _] = self.grid.map_bounds();
        let project = |point: Point| {
            let (x, y) = transform.forward(point)?;
            Some((self.turn.map_or(x, |turn| near_by(x, west.midpoint(east), turn)), y))
        };
        let stray = |point: Point, image: Point| {
            let (x, y) = project(point)?;
            Some(distance(
                ground.to_pixel((if wraps { near(x, image.0) } else { x }, y)),
                ground.to_pixel(image),
            ))
        };
        let bend = Bend { project: &project, stray: &stray, wraps };
        let mut line = bend.line(ring.iter().chain(ring.first()).copied()).map_err(|(x, y)| {
            let message = format!("({x}, {y}) has no place in the raster's system; check the shapes' crs, and that x comes first");
            Error::new(ErrorKind::OutOfBounds, message)
        })?;
        // A ring around a pole ends a turn from its start, and is closed along that pole.
        if let [first, .., last] = line[..]
            && wraps
            && (last.0 - first.0).abs() > 180.0
        {
            let pole = 90_f64.copysign(line.iter().map(|point| point.1).sum());
            line.extend([(last.0, pole), (first.0, pole)]);
        }
        Ok(line)
    }
}

fn slices(rings: &[Vec<Point>]) -> Vec<&[Point]> {
    rings.iter().map(Vec::as_slice).collect()
}

/// A box in degrees around a raster, within its system's map of the world.
fn footprint(grid: &Grid, transform: &Transform, system: &System) -> [f64; 4] {
    const STEPS: u32 = 32;
    /// A point on the rim of the world could fall on either side, and some maps have no pole.
    const INSIDE: f64 = 1e-8;
    let (meridian, is_endless) = (system.meridian(), system.turn().is_some());
    let half = if is_endless { 720.0 } else { 180.0 - INSIDE };
    let world = [meridian - half, INSIDE - 90.0, meridian + half, 90.0 - INSIDE];
    let [width, height] = grid.size().map(f64::from);
    let place = |i: u32| {
        let [x, y] =
            [i % (STEPS + 1), i / (STEPS + 1)].map(|step| f64::from(step) / f64::from(STEPS));
        transform
            .backward(grid.ground.to_map((x * width, y * height)))
            .map(|(x, y)| (if is_endless { x } else { near(x, meridian) }, y))
    };
    let mut points: Vec<_> = (0..(STEPS + 1).pow(2)).map(place).collect();
    let has_rim = points.contains(&None);
    for pole in [world[1], world[3]] {
        let is_seen = |point: Point| grid.holds(grid.ground.to_pixel(point));
        if !is_endless && transform.forward((meridian, pole)).is_some_and(is_seen) {
            points.extend([Some((world[0], pole)), Some((world[2], pole))]);
        }
    }
    let [west, south, east, north] = bounds_of(points.into_iter().flatten());
    let margin = if has_rim { 0.25 } else { 0.05 };
    let [across, up] = [east - west, north - south].map(|side| side * margin + INSIDE);
    [
        (west - across).max(world[0]),
        (south - up).max(world[1]),
        (east + across).min(world[2]),
        (north + up).min(world[3]),
    ]
}

/// Clips a ring to a box, by Sutherland and Hodgman's method. The result may run along the box's sides and back, which
/// fills nothing.
pub(in crate::geo) fn clipped(
    ring: Vec<Point>,
    [west, south, east, north]: [f64; 4],
) -> Vec<Point> {
    let depths: [&dyn Fn(Point) -> f64; 4] =
        [&|at| at.0 - west, &|at| at.1 - south, &|at| east - at.0, &|at| north - at.1];
    depths.into_iter().fold(ring, |ring, depth| {
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        let kept = edges.flat_map(|(&a, &b)| {
            let crossing = ((depth(a) > 0.0) != (depth(b) > 0.0))
                .then(|| between(a, b, depth(a) / (depth(a) - depth(b))));
            [(depth(a) > 0.0).then_some(a), crossing]
        });
        kept.flatten().collect()
    })
}
