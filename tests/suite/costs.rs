//! Least-cost paths, against Dijkstra's algorithm on pixels and a sum over every piece of the line.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use proptest::proptest;
use quadmask::ErrorKind;
use quadmask::route::{CostMap, Route, RouteOptions};
use quadmask::valued::ValueTree;
use rand::prelude::*;

use crate::cells::Grid;
use crate::oracle::seeded;

struct Terrain {
    grid: Grid<2>,
    /// By a value's remainder. Infinity blocks it.
    costs: Vec<f64>,
}

impl Terrain {
    fn at(&self, x: f64, y: f64) -> f64 {
        let is_inside =
            x >= 0.0 && y >= 0.0 && x < self.grid.size[0].into() && y < self.grid.size[1].into();
        if is_inside { self.of(self.grid.at([x as u32, y as u32])) } else { f64::INFINITY }
    }

    fn of(&self, value: u16) -> f64 {
        self.costs[usize::from(value) % self.costs.len()]
    }

    /// From one pixel to each, by steps between centers that pass no pinch.
    fn by_steps(&self, start: usize) -> Vec<f64> {
        let cost = |i: usize| self.of(self.grid.values[i]);
        let (mut known, mut open) =
            (vec![f64::INFINITY; self.grid.values.len()], BinaryHeap::from([Reverse((0, start))]));
        while let Some(Reverse((bits, i))) = open.pop() {
            if f64::from_bits(bits) >= known[i] {
                continue;
            }
            known[i] = f64::from_bits(bits);
            for [dx, dy] in (0..9).map(|step| [step % 3 - 1, step / 3 - 1]) {
                let is_open = |step| self.grid.beside(i, step).is_some_and(|i| cost(i).is_finite());
                if let Some(next) =
                    self.grid.beside(i, [dx, dy]).filter(|_| is_open([dx, 0]) || is_open([0, dy]))
                {
                    let step = f64::from(dx).hypot(dy.into()) * (cost(i) + cost(next)) / 2.0;
                    open.push(Reverse(((known[i] + step).to_bits(), next)));
                }
            }
        }
        known
    }

    /// Each leg is cut at every grid line. It fails at a pinch.
    fn along(&self, route: &Route) -> f64 {
        const HAIR: f64 = 1e-7;
        let around = |(x, y): (f64, f64)| {
            [(-HAIR, -HAIR), (HAIR, -HAIR), (-HAIR, HAIR), (HAIR, HAIR)]
                .map(|by| self.at(x + by.0, y + by.1))
        };
        let leg = |ends: &[(f64, f64)]| {
            let (from, step) = (ends[0], (ends[1].0 - ends[0].0, ends[1].1 - ends[0].1));
            let point = |share: f64| (from.0 + share * step.0, from.1 + share * step.1);
            let halves = |step: f64| {
                (0..(2.0 * step.abs()) as u32).map(move |i| f64::from(i) / (2.0 * step.abs()))
            };
            let mut cuts = Vec::from_iter(halves(step.0).chain(halves(step.1)).chain([1.0]));
            cuts.sort_by(f64::total_cmp);
            cuts.dedup();
            let piece = |cuts: &[f64]| {
                let [a, b, c, d] = around(point(cuts[0])).map(f64::is_finite);
                assert!(!(a == d && b == c && a != b), "a pinch on {route:?}");
                (cuts[1] - cuts[0])
                    * around(point(cuts[0].midpoint(cuts[1])))
                        .into_iter()
                        .fold(f64::INFINITY, f64::min)
            };
            cuts.windows(2).map(piece).sum::<f64>() * step.0.hypot(step.1)
        };
        route.points().windows(2).map(leg).sum()
    }
}

fn check(most_side: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let choices = [1.0, 1.0, 1.1, 2.0, 3.0, 10.0, 500.0, f64::INFINITY];
    let costs = (0..rng.random_range(2..9)).map(|_| *choices.choose(rng).unwrap()).collect();
    let terrain = Terrain { grid: Grid::random(most_side, rng), costs };
    let (grid, map) = (
        &terrain.grid,
        CostMap::new(&terrain.grid.tree(), |value| {
            Some(terrain.of(value)).filter(|cost| cost.is_finite())
        }),
    );
    let open =
        Vec::from_iter((0..grid.values.len()).filter(|&i| terrain.of(grid.values[i]).is_finite()));
    let (map, Some(&start)) = (map.unwrap(), open.choose(rng)) else { return };
    let by_steps = terrain.by_steps(start);
    for &goal in open.choose_multiple(rng, 8).chain([&start]) {
        let ends = [start, goal].map(|i| grid.pixel(i));
        let route = map.least_cost_path(ends[0].into(), ends[1].into()).unwrap();
        assert_eq!(route.is_some(), by_steps[goal].is_finite(), "{ends:?}");
        let Some(route) = route else { continue };
        let (cost, points) = (route.cost().unwrap(), route.points());
        assert_eq!(
            [points[0], points[points.len() - 1]],
            ends.map(|end| end.map(|at| f64::from(at) + 0.5).into())
        );
        assert!((cost - terrain.along(&route)).abs() <= 1e-9 * cost, "{route:?}");
        assert!(cost <= 1.01 * by_steps[goal], "{} by steps, and {route:?}", by_steps[goal]);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_path_costs_its_integral_and_no_more_than_steps_do(seed: u64) {
        check(12, seed);
        check(70, seed);
    }
}

#[test]
fn so_does_a_path_through_large_blocks() {
    (0..12).for_each(|seed| check(500, seed));
}

#[test]
fn a_path_bends_at_a_border_as_light_does_on_a_vast_map() {
    let side = 1 << 30;
    let mut shore = ValueTree::new([side - 1, side], 1.0_f64.to_bits()).unwrap();
    shore
        .fill(quadmask::valued::Bounds::new([0, side / 2], [side - 1, side / 2]), 2.0_f64.to_bits())
        .unwrap();
    let route = shore
        .least_cost_path((0, 0), (side - 2, side - 1), |bits| Some(f64::from_bits(bits)))
        .unwrap()
        .unwrap();
    let by = |x: f64| x.hypot(0.5) + 2.0 * (1.0 - x).hypot(0.5);
    let least =
        (0..10_000).map(|i| by(f64::from(i) / 1e4)).fold(f64::INFINITY, f64::min) * f64::from(side);
    assert!((0.999_999..1.001).contains(&(route.cost().unwrap() / least)), "{route:?}");
}

#[test]
fn bad_costs_ends_and_options_are_errors() {
    let tree = ValueTree::from_fn([99, 9], |[x, _]| x as u8).unwrap();
    for cost in [0.0, -1.0, f64::NAN, f64::MAX] {
        let error = CostMap::new(&tree, |x| Some(if x == 70 { cost } else { 1.0 })).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains("block"),
            "{error}"
        );
    }
    let walled = CostMap::new(&tree, |x| Some(if x == 70 { f64::INFINITY } else { 1.0 })).unwrap();
    assert_eq!(walled.least_cost_path((0, 0), (98, 0)).unwrap(), None);
    let map = CostMap::new(&tree, |x| (x > 2).then_some(f64::from(x))).unwrap();
    let with = |from, options: RouteOptions| map.least_cost_path_with(from, (98, 0), &options);
    assert!(
        with((0, 4), RouteOptions::new())
            .unwrap_err()
            .to_string()
            .ends_with("free pixel is (3, 4)")
    );
    assert_eq!(
        with((0, 4), RouteOptions::new().snap_ends()).unwrap().unwrap().points()[0],
        (3.5, 4.5)
    );
    assert_eq!(
        with((3, 4), RouteOptions::new().max_steps(1)).unwrap_err().kind(),
        ErrorKind::SearchLimit
    );
    assert_eq!(
        with((3, 4), RouteOptions::new().clearance(1.0)).unwrap_err().kind(),
        ErrorKind::Blocked
    );
}

#[cfg(feature = "cli")]
#[test]
fn the_command_takes_costs_from_the_values_or_a_table() {
    let folder = crate::cli::Folder::new();
    folder.write("a.pgm", b"P2 3 2 9  1 9 1  1 2 1");
    let cost =
        |costs: &str| folder.json(&format!("path a.pgm 0 0 2 0 --cost {costs}"))["cost"].as_f64();
    assert!((cost("values").unwrap() - (2.0 + 2_f64.sqrt())).abs() < 1e-12);
    assert_eq!([cost("1=2,9=1"), cost("1=2")], [Some(3.0), None]);
    assert_eq!([cost("..1=2,3..9=1"), cost("0..1=2,2..=inf")], [Some(3.0), None]);
    assert_eq!(folder.json("path a.pgm 1 0 2 0 --cost 1=1,2=1 --snap")["points"][0][0], 0.5);
    folder.text("render a.pgm a.svg --path 0,0,2,0 --cost values");
    assert!(String::from_utf8(folder.read("a.svg")).unwrap().contains("<polyline"));
}
