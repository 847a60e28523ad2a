//! Cuts polygons and lines where they cross 180°, and keeps the polygons valid.
//!
//! The world is treated as a rectangle, whose border is the *rim*. Each edge is cut and moved into the rectangle. Where
//! edges then end on the rim, the stretch of rim between them is added, which also closes a ring that went around a
//! pole. All the rings are then traced anew. A *turn* is 360° of longitude.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Point;

/// A longitude and a latitude in billionths of a degree, so that points are equal exactly. That is 0.1 mm.
pub(super) type Rounded = [i64; 2];
/// A ring whose last point equals its first, or is 360° east or west of it. The inside is on the left.
type Ring = Vec<Rounded>;
type Edge = [Rounded; 2];

const DEGREE: i64 = 1_000_000_000;
const POLE: i64 = 90 * DEGREE;
const RIM: i64 = 180 * DEGREE;
const TURN: i64 = 360 * DEGREE;

pub(super) fn spot((x, y): Point) -> Rounded {
    [x, y.clamp(-90.0, 90.0)].map(|degrees| (degrees * DEGREE as f64).round() as i64)
}

pub(super) fn degrees(spot: Rounded) -> Point {
    spot.map(|at| at as f64 / DEGREE as f64).into()
}

pub(super) fn lines(line: &[Rounded]) -> Vec<Vec<Rounded>> {
    let mut lines: Vec<Vec<Rounded>> = Vec::new();
    for [from, to] in pieces(line) {
        match lines.last_mut().filter(|last| last.last() == Some(&from)) {
            Some(last) => last.push(to),
            None => lines.push(vec![from, to]),
        }
    }
    lines
}

/// Each polygon is a shell and then its holes.
pub(super) fn polygons(polygons: Vec<Vec<Ring>>) -> Vec<Vec<Ring>> {
    let west = polygons.iter().flatten().flatten().map(|at| at[0]).min().unwrap_or(0);
    let turns = (west + RIM).div_euclid(TURN);
    let whole =
        polygons.iter().map(|rings| rings.iter().map(|ring| in_world(ring, turns)).collect());
    if let Some(whole) = whole.collect() {
        return whole;
    }
    let edges = polygons.iter().flatten().flat_map(|ring| pieces(ring));
    let mut edges = without_seams(edges.filter(|&edge| !is_on_rim(edge)));
    edges.extend(rim(&edges));
    let (mut shells, mut holes): (Vec<Ring>, Vec<Ring>) =
        traced(&edges).into_iter().partition(|ring| doubled_area(ring) > 0);
    holes.retain(|hole| doubled_area(hole) < 0);
    // An island in a lake is smaller than the land around the lake, so a hole belongs to the smallest shell around it.
    shells.sort_by_cached_key(|shell| doubled_area(shell));
    let bands = Bands::new(&shells[..shells.len().saturating_sub(1)]);
    let mut polygons: Vec<Vec<Ring>> = shells.into_iter().map(|shell| vec![shell]).collect();
    for hole in holes {
        let Some(largest) = polygons.len().checked_sub(1) else { break };
        polygons[bands.first_around([hole[0], hole[1]]).unwrap_or(largest)].push(hole);
    }
    polygons
}

/// The ring moved west by whole turns, if it is closed and then ends within the world.
fn in_world(ring: &[Rounded], turns: i64) -> Option<Ring> {
    let moved: Ring = ring.iter().map(|&[x, y]| [x - turns * TURN, y]).collect();
    (moved.first() == moved.last() && moved.iter().all(|at| at[0] <= RIM)).then_some(moved)
}

/// The edges of a line, each cut and moved into the world.
fn pieces(line: &[Rounded]) -> impl Iterator<Item = Edge> {
    line.windows(2).flat_map(|ends| {
        let is_eastward = ends[0][0] <= ends[1][0];
        let [west, east] = if is_eastward { [ends[0], ends[1]] } else { [ends[1], ends[0]] };
        let at = |x: i64| match x {
            _ if x <= west[0] => west,
            _ if x >= east[0] => east,
            _ => [
                x,
                west[1]
                    + (i128::from(east[1] - west[1]) * i128::from(x - west[0])
                        / i128::from(east[0] - west[0])) as i64,
            ],
        };
        let first = (west[0] + RIM).div_euclid(TURN);
        let turns = first..=(east[0] + RIM - 1).div_euclid(TURN).max(first);
        let mut pieces = Vec::from_iter(turns.map(|turns| {
            [-RIM, RIM].map(|rim| at(turns * TURN + rim)).map(|[x, y]| [x - turns * TURN, y])
        }));
        if !is_eastward {
            pieces.as_flattened_mut().reverse();
        }
        pieces
    })
}

fn is_on_rim([a, b]: Edge) -> bool {
    a == b || (a[0] == b[0] && a[0].abs() == RIM) || (a[1] == b[1] && a[1].abs() == POLE)
}

/// Drops the stretches of a meridian that are traversed in both directions. They occur where the two ends of a raster
/// from 0° to 360° meet.
fn without_seams(edges: impl Iterator<Item = Edge>) -> Vec<Edge> {
    let (upright, mut edges): (Vec<Edge>, Vec<Edge>) = edges.partition(|[a, b]| a[0] == b[0]);
    let mut steps: BTreeMap<Rounded, i32> = BTreeMap::new();
    for (spot, step) in upright.into_iter().flat_map(|[from, to]| [(from, 1), (to, -1)]) {
        *steps.entry(spot).or_default() += step;
    }
    let mut northward = 0;
    for ((&south, step), &north) in steps.iter().zip(steps.keys().skip(1)) {
        northward += step;
        edges.extend((northward != 0).then_some(if northward > 0 {
            [south, north]
        } else {
            [north, south]
        }));
    }
    edges
}

/// The stretches of the rim that lead, counterclockwise, from where an edge ends to where one starts.
fn rim(edges: &[Edge]) -> Vec<Edge> {
    let along = |[x, y]: Rounded| match () {
        _ if y == -POLE => Some((0, x)),
        _ if x == RIM => Some((1, y)),
        _ if y == POLE => Some((2, -x)),
        _ => (x == -RIM).then_some((3, -y)),
    };
    let corners =
        [[-RIM, -POLE], [RIM, -POLE], [RIM, POLE], [-RIM, POLE]].map(|corner| (corner, 0));
    let mut steps = BTreeMap::new();
    for (spot, step) in edges.iter().flat_map(|&[from, to]| [(from, -1), (to, 1)]).chain(corners) {
        along(spot).into_iter().for_each(|place| steps.entry(place).or_insert((spot, 0)).1 += step);
    }
    let mut depth = 0;
    let next = steps.values().cycle().skip(1);
    let stretches = Vec::from_iter(steps.values().zip(next).map(|(&(from, step), &(to, _))| {
        depth += step;
        ([from, to], depth)
    }));
    // If no edge ends on the rim, the whole rim is inside when the edges form only holes.
    let is_around = stretches.iter().all(|own| own.1 == 0)
        && edges.iter().map(|edge| doubled_area(edge)).sum::<i128>() <= 0;
    let outside = stretches.iter().map(|own| own.1).min().unwrap_or(0) - i32::from(is_around);
    stretches.into_iter().filter(|own| own.1 > outside).map(|own| own.0).collect()
}

/// Links the edges into rings that do not touch themselves.
fn traced(edges: &[Edge]) -> Vec<Ring> {
    let mut unused: FxHashMap<Rounded, Vec<Rounded>> = FxHashMap::default();
    edges.iter().for_each(|&[from, to]| unused.entry(from).or_default().push(to));
    let all = unused.clone();
    // The sharpest turn to the left stays beside one connected part.
    let next = |&[from, at]: &Edge| {
        let turn = |to: &&Rounded| {
            let ([a, b], [c, d]) =
                ([0, 1].map(|i| (at[i] - from[i]) as f64), [0, 1].map(|i| (to[i] - at[i]) as f64));
            (a * d - b * c).atan2(a * c + b * d)
        };
        Some([at, *all.get(&at)?.iter().max_by(|a, b| turn(a).total_cmp(&turn(b)))?])
    };
    let mut take = |&[from, to]: &Edge| {
        unused
            .get_mut(&from)
            .and_then(|own| Some(own.swap_remove(own.iter().position(|&own| own == to)?)))
            .is_some()
    };
    let mut rings = Vec::new();
    for &first in edges {
        let (mut walk, mut places) = (vec![first[0]], FxHashMap::from_iter([(first[0], 0)]));
        for [_, to] in std::iter::successors(Some(first), next).take_while(&mut take) {
            // A walk that comes back to a point has made a ring, which is taken off it.
            if let Some(&place) = places.get(&to).filter(|&&place| walk.get(place) == Some(&to)) {
                rings.push(Vec::from_iter(walk.drain(place..).chain([to])));
            }
            places.insert(to, walk.len());
            walk.push(to);
        }
    }
    rings
}

fn doubled_area(line: &[Rounded]) -> i128 {
    line.windows(2)
        .map(|ends| {
            i128::from(ends[0][0]) * i128::from(ends[1][1])
                - i128::from(ends[1][0]) * i128::from(ends[0][1])
        })
        .sum()
}

/// The edges of some rings, grouped into bands of latitude so that a point is tested against only a few edges.
struct Bands {
    /// Where each band but the first starts. All have about as many vertices.
    starts: Vec<i64>,
    /// The edges in each band, each with the index of its ring, and sorted by that index.
    edges: Vec<Vec<(usize, Edge)>>,
}

impl Bands {
    fn new(rings: &[Ring]) -> Self {
        let mut latitudes = Vec::from_iter(rings.iter().flatten().map(|at| at[1]));
        latitudes.sort_unstable();
        let starts = Vec::from_iter(latitudes.iter().copied().step_by(latitudes.len().isqrt() + 1));
        let mut bands = Self { edges: vec![Vec::new(); starts.len() + 1], starts };
        for (number, ring) in rings.iter().enumerate() {
            for ends in ring.windows(2) {
                let [a, b] = [ends[0], ends[1]].map(|at| bands.band_of(at[1]));
                let met = &mut bands.edges[a.min(b)..=a.max(b)];
                met.iter_mut().for_each(|band| band.push((number, [ends[0], ends[1]])));
            }
        }
        bands
    }

    fn band_of(&self, latitude: i64) -> usize {
        self.starts.partition_point(|&start| start <= latitude)
    }

    /// The first ring that has the middle of an edge inside it.
    fn first_around(&self, [a, b]: Edge) -> Option<usize> {
        let [x, y] = [0, 1].map(|i| i128::from(a[i] + b[i]));
        let crosses = |(_, ends): &&(usize, Edge)| {
            let [[x0, y0], [x1, y1]] = ends.map(|at| at.map(|at| 2 * i128::from(at)));
            (y0 > y) != (y1 > y) && ((x1 - x0) * (y - y0) > (x - x0) * (y1 - y0)) == (y1 > y0)
        };
        let mut rings = self.edges[self.band_of((a[1] + b[1]) >> 1)].chunk_by(|a, b| a.0 == b.0);
        rings.find(|edges| edges.iter().filter(crosses).count() % 2 == 1).map(|edges| edges[0].0)
    }
}
