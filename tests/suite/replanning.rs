//! Paths with a clearance, from places and on oblong pixels, against plain paths on maps that are drawn for each.

use proptest::prelude::*;
use quadmask::geo::Spacing;
use quadmask::region::Brush;
use quadmask::route::{CostMap, Route, RouteOptions};
use quadmask::valued::Bounds;
use quadmask::{Color, ErrorKind, Quadtree, Rect, ValueTree};
use rand::rngs::StdRng;
use rand::{Rng as _, SeedableRng as _};

use crate::oracle::seeded;

/// Disks, walls and specks, and two WHITE pixels.
fn scene(seed: u64) -> (Quadtree, [(u32, u32); 2]) {
    let mut random = StdRng::seed_from_u64(seed);
    let mut tree =
        Quadtree::new(random.random_range(40..200), random.random_range(40..200)).unwrap();
    for number in 0..tree.rect().area() / 700 {
        let from = (
            random.random_range(0..tree.width().into()),
            random.random_range(0..tree.height().into()),
        );
        let reach = [0, 0, 30][number as usize % 3];
        let to = (
            from.0 + random.random_range(-reach..=reach),
            from.1 + random.random_range(-reach..=reach),
        );
        tree.fill_line(from, to, random.random_range(0.0..5.0), Color::Black).unwrap();
    }
    let mut free = || {
        tree.nearest_pixel(
            random.random_range(0..tree.width()),
            random.random_range(0..tree.height()),
            Color::White,
        )
    };
    let ends = [free().unwrap(), free().unwrap()];
    (tree, ends)
}

fn length(route: Option<Route>) -> f64 {
    route.map_or(1e9, |route| route.length())
}

fn unless_black(color: Color) -> Option<f64> {
    (color == Color::White).then_some(2.0)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_clearance_is_that_of_the_whole_grown_map(seed: u64, thirds in 1..16_u32) {
        let ((tree, [from, to]), clearance) = (scene(seed), f64::from(thirds) / 3.0);
        let grown = tree.enlarge(3).unwrap().dilate(Brush::square(1)).unwrap();
        let grown = grown.dilate(Brush::disk(f64::from(thirds * thirds - 1).sqrt())).unwrap();
        let options = RouteOptions::new().clearance(clearance);
        let Ok(expected) = grown.shortest_path((3 * from.0 + 1, 3 * from.1 + 1), (3 * to.0 + 1, 3 * to.1 + 1)) else { return Ok(()) };
        let found = tree.shortest_path_with(from, to, &options).unwrap();
        // A straight line may pass where the grown map has no room.
        if found.as_ref().is_none_or(|route| route.points().len() > 2) {
            prop_assert_eq!(found.is_some(), expected.is_some());
            prop_assert!(found.is_none() || (3.0 * length(found.clone()) - length(expected.clone())).abs() < 1e-9);
        }
        let quick = tree.shortest_path_with(from, to, &options.within(1.02)).unwrap();
        prop_assert!(length(quick) <= 1.02 * length(found) + 1e-9);

        let costs = CostMap::new(&tree.to_values(Color::Black, Color::White).unwrap(), unless_black).unwrap();
        let cheapest = costs.least_cost_path_with(from, to, &options).unwrap();
        prop_assert_eq!(cheapest.is_some(), expected.is_some());
        if let Some(route) = cheapest {
            prop_assert!(route.is_clear(&tree, clearance) && (route.cost().unwrap() - 2.0 * route.length()).abs() < 1e-9);
            prop_assert!(3.0 * route.length() <= 1.06 * length(expected));
        }
    }

    #[test]
    fn any_point_of_a_route_is_a_start(seed: u64, clearance in prop_oneof![Just(0.0), 0.1..4.0]) {
        let ((tree, [from, to]), options) = (scene(seed), RouteOptions::new().clearance(clearance));
        let Some(route) = tree.shortest_path_with(from, to, &options.snap_ends()).unwrap() else { return Ok(()) };
        let (goal, values) = (route.points()[route.points().len() - 1], tree.to_values(Color::Black, Color::White).unwrap());
        let along = (0..20).map(|step| route.point_at(route.length() * f64::from(step) / 20.0));
        for (number, here) in along.chain(route.points().iter().copied()).enumerate() {
            let again = tree.shortest_path_between(here, goal, &options).unwrap().unwrap();
            prop_assert!(again.points()[0] == here && again.is_clear(&tree, clearance));
            prop_assert!(number >= 20 || again.length() < route.length() * (1.0 - number as f64 / 20.0) + 1.5);
            prop_assert!(tree.shortest_path_between(here, goal, &options.center_ends()).is_ok());
            if number % 7 == 0 && route.points().len() > 2 {
                let cheapest = values.least_cost_path_between(here, goal, unless_black, &options).unwrap().unwrap();
                prop_assert!(cheapest.points()[0] == here && (cheapest.cost().unwrap() - 2.0 * cheapest.length()).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn on_oblong_pixels_a_path_is_that_of_the_stretched_map(seed: u64, is_wide: bool) {
        let ((mut tree, ends), [across, down]) = (scene(seed), if is_wide { [5, 1] } else { [1, 3] });
        let is_black = |x: u32, y: u32| tree.color_at(x / across, y / down) == Some(Color::Black);
        let stretched = Quadtree::from_fn(across * tree.width(), down * tree.height(), is_black).unwrap();
        let [from, to] = ends.map(|(x, y)| (across * x + across / 2, down * y + down / 2));
        let expected = length(stretched.shortest_path(from, to).unwrap());

        tree.set_spacing(Some(Spacing::new([across, down].map(f64::from)).unwrap())).unwrap();
        let on_map = |route: Route| -> f64 {
            let leg = |ends: &[(f64, f64)]| (f64::from(across) * (ends[1].0 - ends[0].0)).hypot(f64::from(down) * (ends[1].1 - ends[0].1));
            route.points().windows(2).map(leg).sum()
        };
        prop_assert!((tree.shortest_path(ends[0], ends[1]).unwrap().map_or(1e9, on_map) - expected).abs() < 1e-9);
        // A least-cost path starts from steps in eight directions, which lie far apart on such pixels.
        let values = tree.to_values(Color::Black, Color::White).unwrap();
        if let Some(route) = values.least_cost_path(ends[0], ends[1], unless_black).unwrap() {
            let cost = route.cost().unwrap() * f64::from(across);
            prop_assert!((cost - 2.0 * on_map(route)).abs() < 1e-9 && cost <= 2.0 * 1.3 * expected + 1e-9);
        }
    }
}

#[test]
fn a_path_between_places_is_nearly_always_the_shortest() {
    let mut longer = 0;
    for seed in 0..300 {
        let ((tree, ends), mut random) = (scene(seed), StdRng::seed_from_u64(seed));
        let fine = ends
            .map(|(x, y)| (8 * x + random.random_range(0..8), 8 * y + random.random_range(0..8)));
        let Some(expected) = tree.enlarge(8).unwrap().shortest_path(fine[0], fine[1]).unwrap()
        else {
            continue;
        };
        let [from, to] =
            fine.map(|(x, y)| ((f64::from(x) + 0.5) / 8.0, (f64::from(y) + 0.5) / 8.0));
        let found = tree.shortest_path_between(from, to, &RouteOptions::new()).unwrap().unwrap();
        let excess = found.length() - expected.length() / 8.0;
        assert!(found.is_clear(&tree, 0.0) && (-1e-9..3.0).contains(&excess), "{seed}");
        longer += u32::from(excess > 1e-9);
    }
    assert!(longer < 15, "{longer} paths are longer");
}

#[test]
fn a_detour_asks_only_about_the_costs_near_it() {
    let mut land = ValueTree::new([1 << 20; 2], 1).unwrap();
    land.paste(&ValueTree::from_fn([2000; 2], |[x, y]| 1 + (x / 3 + y / 5) % 2).unwrap(), [0, 0])
        .unwrap();
    land.fill(Bounds::new([1000, 990], [2, 20]), 0).unwrap();
    let (mut asked, robot) = (0, RouteOptions::new().clearance(2.0));
    let mut cost = |value: u32| {
        asked += 1;
        (value > 0).then_some(value.into())
    };
    assert!(land.least_cost_path((980, 1000), (1020, 1000), &mut cost).unwrap().is_some());
    assert!(
        land.least_cost_path_between((980.0, 1e3), (1020.0, 1e3), &mut cost, &robot)
            .unwrap()
            .is_some()
    );
    let capped = land.least_cost_path_between(
        (5.0, 5.0),
        (9e5, 9e5),
        &mut cost,
        &RouteOptions::new().max_steps(10),
    );
    assert_eq!(capped.unwrap_err().kind(), ErrorKind::SearchLimit);
    assert!(asked < 150_000, "{asked} costs were asked for");
}

#[test]
fn a_cheap_road_far_away_is_still_found() {
    let mut land = ValueTree::new([3000; 2], 1000).unwrap();
    land.fill(Bounds::new([0, 1200], [3000, 3]), 1).unwrap();
    let route =
        land.least_cost_path((500, 1500), (2500, 1500), |cost| Some(cost.into())).unwrap().unwrap();
    assert!((595_000.0..605_000.0).contains(&route.cost().unwrap()), "{:?}", route.cost());
}

#[test]
fn a_clearance_needs_no_pass_over_a_vast_map() {
    let (side, robot) = (1 << 29, RouteOptions::new().clearance(4.0));
    let mut vast = Quadtree::new(side, side).unwrap();
    vast.fill_rect(Rect::new(0, 0, side / 2, side / 2), Color::Black).unwrap();
    let [from, to] = [(side / 2 + 5, side / 2 - 30), (side / 2 - 30, side / 2 + 5)];
    let route = vast.shortest_path_with(from, to, &robot).unwrap().unwrap();
    assert!(route.is_clear(&vast, 4.0) && route.length() < 70.0);
    let error = vast.shortest_path_with((side / 2 - 900, 7), to, &robot).unwrap_err();
    assert!(error.to_string().ends_with(&format!("({}, 7)", side / 2 + 4)), "{error}");
}

#[test]
fn a_goal_behind_a_closed_door_costs_only_its_room() {
    let mut land = ValueTree::from_fn([900; 2], |[x, y]| 1 + (x * y) % 3).unwrap();
    land.fill(Bounds::new([50, 50], [11, 11]), 0).unwrap();
    land.fill(Bounds::new([52, 52], [7, 7]), 1).unwrap();
    let (cost, brief) =
        (|own: u32| (own > 0).then_some(own.into()), RouteOptions::new().max_steps(600));
    assert_eq!(
        land.least_cost_path_between((70.5, 70.5), (55.5, 55.5), cost, &brief).unwrap(),
        None
    );
    let narrow = |own: u32| (own == 2).then_some(1.0);
    let error = land
        .least_cost_path_between((400.5, 400.5), (1.5, 1.5), narrow, &brief.clearance(3.0))
        .unwrap_err();
    assert!(error.to_string().contains("no pixel within 224 of it is free"), "{error}");
}
