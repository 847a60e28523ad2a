//! Paths with a clearance, and what a robot's loop asks of a route.

use proptest::proptest;
use quadmask::route::{Options, Route, Router};
use quadmask::{Color, ErrorKind, Quadtree, Rect};
use rand::prelude::*;

use crate::oracle::{Pixels, points, seeded};

/// The least distance from the line to a BLACK pixel. Along a leg that is convex, so a ternary search finds it.
fn least_gap(pixels: &Pixels, line: &[(f64, f64)]) -> f64 {
    let to_pixel = |ends: &[(f64, f64)], (x, y): (u32, u32)| {
        let off = |at: f64, start: u32| ((at - f64::from(start) - 0.5).abs() - 0.5).max(0.0);
        let gap = |t: f64| {
            off(ends[0].0 + t * (ends[1].0 - ends[0].0), x)
                .hypot(off(ends[0].1 + t * (ends[1].1 - ends[0].1), y))
        };
        let narrowed = |(a, b): (f64, f64), _| {
            let (left, right) = ((2.0 * a + b) / 3.0, (a + 2.0 * b) / 3.0);
            if gap(left) < gap(right) { (a, right) } else { (left, b) }
        };
        gap((0..60).fold((0.0, 1.0), narrowed).0)
    };
    let black = points(pixels.rect()).filter(|&(x, y)| pixels.at(x, y));
    black
        .flat_map(|pixel| line.windows(2).map(move |ends| to_pixel(ends, pixel)))
        .fold(f64::INFINITY, f64::min)
}

fn rubble(rng: &mut StdRng) -> Pixels {
    let mut pixels = Pixels::from_fn(45, 38, |_, _| false);
    for _ in 0..rng.random_range(1..14) {
        let [x, y, width, height] = [40, 33, 5, 5].map(|most| rng.random_range(0..most));
        pixels.fill(Rect::new(x, y, width + 1, height + 1), true);
    }
    pixels
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_point_keeps_the_clearance(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (pixels, radius) = (rubble(rng), f64::from(rng.random_range(1..30)) / 10.0);
        let (tree, options) = (pixels.tree(), Options::new().clearance(radius));
        let [from, to] = [(); 2].map(|()| (rng.random_range(0..45), rng.random_range(0..38)));
        let room = |(x, y): (u32, u32)| least_gap(&pixels, &[(f64::from(x) + 0.5, f64::from(y) + 0.5); 2]);
        match tree.shortest_path_with(from, to, &options) {
            Ok(route) => assert_eq!(tree.shortest_path_with(from, to, &options.snap_ends()).unwrap(), route),
            Err(error) => assert!(error.kind() == ErrorKind::Blocked && room(from).min(room(to)) < radius + 0.25),
        }
        let length = |route: &Option<Route>| route.as_ref().map(|route| (route.length() * 1e6).round());
        let route = tree.shortest_path_with(from, to, &options.snap_ends()).unwrap();
        assert_eq!(length(&Router::new(&tree).shortest_path_with(from, to, &options.snap_ends()).unwrap()), length(&route));
        if let Some(route) = route {
            assert!(least_gap(&pixels, route.points()) > radius - 1e-6 && route.is_clear(&tree, radius));
            let changed = rubble(rng);
            let gap = least_gap(&changed, route.points());
            assert!(!route.is_clear(&changed.tree(), gap + 1e-5) && (gap < 1e-4 || route.is_clear(&changed.tree(), gap - 1e-5)));
        }
    }
}

#[test]
fn a_gap_that_is_a_pixel_wider_than_the_robot_lets_it_through() {
    for (dx, dy) in [(1, 0), (2, 0), (5, 0), (9, 0), (3, 3), (7, 2), (4, 9)] {
        // Two walls end with their corners so far apart.
        let tree = Quadtree::from_fn(70, 70, |x, y| {
            (x < 30 && (28..30).contains(&y)) || (x >= 30 + dx && (30 + dy..32 + dy).contains(&y))
        })
        .unwrap();
        let (router, width) = (Router::new(&tree), f64::from(dx).hypot(dy.into()));
        let passes = |radius: f64| {
            router
                .shortest_path_with((60, 5), (5, 60), &Options::new().clearance(radius))
                .unwrap()
                .is_some()
        };
        assert!(passes((width - 1.0) / 2.0) && !passes(width / 2.0 + 0.01), "{dx}, {dy}");
    }
}

#[test]
fn an_edit_that_closes_a_corner_blocks_the_route_around_it() {
    let mut tree = Quadtree::from_fn(9, 9, |x, y| x < 4 && y < 4).unwrap();
    let route = tree.shortest_path((6, 0), (0, 6)).unwrap().unwrap();
    assert!(route.is_clear(&tree, 0.0) && !route.is_clear(&tree, 0.1));
    assert_eq!(
        [-1.0, route.length() / 2.0, 99.0].map(|distance| route.point_at(distance)),
        route.points()
    );
    tree.fill_rect(Rect::new(4, 4, 1, 1), Color::Black).unwrap();
    assert!(!route.is_clear(&tree, 0.0));
    for radius in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(
            tree.shortest_path_with((6, 0), (0, 6), &Options::new().clearance(radius)).is_err()
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_takes_a_clearance_in_meters() {
    let folder = crate::cli::Folder::new();
    let length = |more: &str| {
        folder.json(&format!("path map.pbm 2 5 45 5 --enlarge 10 {more}"))["length"]
            .as_f64()
            .unwrap()
    };
    assert_eq!(length("--spacing 0.5,0.5m --clearance 15cm"), length("--clearance 3"));
    assert!(length("--clearance 3") > length("--clearance 0") + 6.0);
    let output = folder.command("path map.pbm 0 0 4 3 --clearance 1").output().unwrap();
    crate::cli::assert_one_line_error(&output, &["too near", "--snap"]);
}
