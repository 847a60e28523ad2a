//! Shortest paths, against a visibility graph of every corner.

use proptest::prelude::*;
use quadmask::io::Picture;
use quadmask::route::{Route, RouteOptions, Router};
use quadmask::*;
use rand::prelude::{Rng, SeedableRng, StdRng};

use crate::carve;
use crate::carving::{Shape, shapes};
use crate::oracle::{Pixels, color, images, points, seeded};
use crate::rays::first_block;

type Pixel = (u32, u32);

/// Dijkstra's algorithm from the center of `from`, with points in half pixels.
struct Oracle<'a> {
    pixels: &'a Pixels,
    /// The same with a BLACK frame, and so one pixel farther east and south.
    framed: Pixels,
    reached: Vec<((i64, i64), f64)>,
}

fn center((x, y): Pixel) -> (i64, i64) {
    (2 * i64::from(x) + 1, 2 * i64::from(y) + 1)
}

impl<'a> Oracle<'a> {
    fn new(pixels: &'a Pixels, from: Pixel) -> Self {
        let framed = Pixels::from_fn(pixels.width + 2, pixels.height + 2, |x, y| {
            pixels.get(i64::from(x) - 1, i64::from(y) - 1) != Some(false)
        });
        let is_corner =
            |&(x, y): &Pixel| (0..4).filter(|i| framed.at(x + i % 2, y + i / 2)).count() == 1;
        let corners = points(pixels.rect())
            .filter(is_corner)
            .map(|(x, y)| (2 * i64::from(x), 2 * i64::from(y)));
        let mut open: Vec<_> =
            corners.map(|at| (at, f64::INFINITY)).chain([(center(from), 0.0)]).collect();
        let mut oracle = Self { pixels, framed, reached: Vec::new() };
        while let Some(next) = (0..open.len())
            .filter(|&i| open[i].1.is_finite())
            .min_by(|&a, &b| open[a].1.total_cmp(&open[b].1))
        {
            let (at, cost) = open.swap_remove(next);
            open.iter_mut().for_each(|other| other.1 = other.1.min(cost + oracle.leg(at, other.0)));
            oracle.reached.push((at, cost));
        }
        oracle
    }

    fn leg(&self, a: (i64, i64), b: (i64, i64)) -> f64 {
        match first_block(&self.framed, (a.0 + 2, a.1 + 2), (b.0 + 2, b.1 + 2)) {
            None => ((a.0 - b.0) as f64).hypot((a.1 - b.1) as f64) / 2.0,
            Some(_) => f64::INFINITY,
        }
    }

    #[track_caller]
    fn check(&self, from: Pixel, to: Pixel, factor: f64, route: Option<Route>) {
        let shortest = self
            .reached
            .iter()
            .map(|&(at, cost)| cost + self.leg(at, center(to)))
            .fold(f64::INFINITY, f64::min);
        let context = format!("{from:?} to {to:?} is {shortest}: {route:?} {:?}", self.pixels);
        let Some(route) = route else { return assert!(shortest.is_infinite(), "{context}") };
        assert!(
            (shortest - 1e-9..=factor * shortest + 1e-9).contains(&route.length()),
            "{context}"
        );
        let points: Vec<_> =
            route.points().iter().map(|&(x, y)| ((2.0 * x) as i64, (2.0 * y) as i64)).collect();
        assert_eq!([points[0], points[points.len() - 1]], [from, to].map(center));
        assert!(points.windows(2).all(|ends| self.leg(ends[0], ends[1]).is_finite()), "{context}");
    }
}

fn free(pixels: &Pixels) -> Vec<Pixel> {
    points(pixels.rect()).filter(|&(x, y)| !pixels.at(x, y)).collect()
}

/// Specks that often touch at their corners, or the usual images.
fn maps(most: u32) -> impl Strategy<Value = Pixels> {
    let specks =
        (1..=most, 1..=most, 1..5u8, prop::collection::vec(0..10u8, (most * most) as usize));
    let specks = specks.prop_map(|(w, h, density, draws)| {
        Pixels::from_fn(w, h, |x, y| draws[(y * w + x) as usize] < density)
    });
    prop_oneof![specks, images(most)]
        .prop_filter("something is free", |pixels| pixels.black.contains(&false))
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_search_equals_the_visibility_graph(pixels in maps(19), start: prop::sample::Index) {
        let (tree, free) = (pixels.tree(), free(&pixels));
        let (router, from) = (Router::new(&tree), *start.get(&free));
        let (oracle, slack) = (Oracle::new(&pixels, from), RouteOptions::new().within(1.3));
        for &to in free.iter().step_by(5) {
            oracle.check(from, to, 1.0, tree.shortest_path(from, to).unwrap());
            oracle.check(from, to, 1.0, router.shortest_path(from, to).unwrap());
            oracle.check(from, to, 1.3, tree.shortest_path_with(from, to, &slack).unwrap());
        }
    }

    #[test]
    fn a_search_is_right_straight_after_edits(edits in prop::collection::vec((shapes(), any::<bool>()), 1..7), start: prop::sample::Index) {
        let mut tree = Quadtree::new(67, 41).unwrap();
        for (shape, black) in edits.iter().filter(|(shape, _)| !matches!(shape, Shape::Tree(..) | Shape::Paste(..))) {
            carve!(tree, shape, color(*black)).unwrap();
        }
        let pixels = Pixels::of(&tree);
        let free = free(&pixels);
        if !free.is_empty() {
            let (router, from) = (Router::new(&tree), *start.get(&free));
            let oracle = Oracle::new(&pixels, from);
            for &to in free.iter().step_by(299) {
                oracle.check(from, to, 1.0, tree.shortest_path(from, to).unwrap());
                oracle.check(from, to, 1.0, router.shortest_path(from, to).unwrap());
            }
        }
    }

    #[test]
    fn an_enlarged_map_has_the_same_paths(pixels in maps(16), ends: [prop::sample::Index; 2]) {
        const FACTOR: u32 = 1 << 27;
        let (small, [from, to]) = (pixels.tree(), ends.map(|end| *end.get(&free(&pixels))));
        let (large, middle) = (small.enlarge(FACTOR).unwrap(), |(x, y): Pixel| (x * FACTOR + FACTOR / 2, y * FACTOR + FACTOR / 2));
        let expected = small.shortest_path(from, to).unwrap().map(|route| route.length() * f64::from(FACTOR));
        for found in [large.shortest_path(middle(from), middle(to)), Router::new(&large).shortest_path(middle(from), middle(to))] {
            let found = found.unwrap().map(|route| route.length());
            prop_assert_eq!(found.is_some(), expected.is_some());
            // Each end is half a pixel east and south of the enlarged center.
            prop_assert!((found.unwrap_or(0.0) - expected.unwrap_or(0.0)).abs() < 1.5);
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// These maps are large enough for a glance, and for cones that cross tiles and are halved.
    #[test]
    fn so_does_a_search_among_patches_of_texture(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut pixels = Pixels::from_fn(rng.random_range(100..400), 110, |_, _| false);
        let patch = Rect::new(rng.random_range(50..64), rng.random_range(50..64), 13, 13);
        points(patch).for_each(|(x, y)| pixels.fill(Rect::new(x, y, 1, 1), rng.random_bool(0.3)));
        for _ in 0..7 {
            let [x, y, long] = [pixels.width - 40, 70, 40].map(|most| rng.random_range(1..most));
            pixels.fill(if rng.random() { Rect::new(x, y, long, 1) } else { Rect::new(x, y, 2, long) }, true);
        }
        let (tree, free) = (pixels.tree(), free(&pixels));
        let near = Vec::from_iter(free.iter().copied().filter(|&(x, y)| patch.contains(x, y)));
        let from = near.get(rng.random_range(0..2 * near.len())).copied().unwrap_or(free[rng.random_range(0..free.len())]);
        let (router, oracle) = (Router::new(&tree), Oracle::new(&pixels, from));
        for &to in free.iter().step_by(free.len() / 20).chain(near.iter().step_by(5)) {
            oracle.check(from, to, 1.0, router.shortest_path(from, to).unwrap());
            oracle.check(from, to, 1.0, tree.shortest_path(from, to).unwrap());
        }
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn slack_holds_where_coarse_maps_are_used(seed: u64, factor in 1.001..1.2) {
        let (rng, mut sea) = (&mut StdRng::seed_from_u64(seed), Quadtree::new(4500, 3000).unwrap());
        for radius in [3; 3000].into_iter().chain([90; 20]) {
            sea.fill_disk((rng.random_range(0..4500), rng.random_range(0..3000)), radius, Color::Black).unwrap();
        }
        sea.fill_rect(Rect::new(2000, 0, 300, 2600), Color::Black).unwrap();
        let [from, to] = [1500, 2800].map(|x| sea.nearest_pixel(x, 100, Color::White).unwrap());
        let with = |options: RouteOptions| sea.shortest_path_with(from, to, &options);
        // Only after so many steps does a search turn to the coarse maps.
        let patience = 1000 + sea.counts().gray_nodes() / 100;
        prop_assert!(with(RouteOptions::new().within(factor).max_steps(patience)).is_err());
        let [shortest, quick] = [1.0, factor].map(|factor| with(RouteOptions::new().within(factor)).unwrap().unwrap());
        prop_assert!((1.0 - 1e-12..=factor).contains(&(quick.length() / shortest.length())));
        prop_assert!(quick.is_clear(&sea, 0.0));
    }
}

/// A map of some length, and the ends of a path on it.
type Trial = fn(u32) -> (Quadtree, [Pixel; 2]);

fn fence(length: u32, below: u32) -> (Quadtree, [Pixel; 2]) {
    let above = length / 2;
    let mut tree = Quadtree::new(length, above + below).unwrap();
    let teeth = (0..length).step_by(4).map(|x| Rect::new(x, above, 2, 2));
    teeth
        .chain([Rect::new(0, above + 64, length - 9, 64)])
        .for_each(|rect| tree.fill_rect(rect, Color::Black).unwrap());
    (tree, [(0, 0), (0, above + below - 1)])
}

#[test]
fn ten_times_the_length_takes_at_most_fifteen_times_the_steps() {
    fn map(width: u32, height: u32, is_black: impl Fn(u32, u32) -> bool) -> Quadtree {
        Quadtree::from_fn(width, height, is_black).unwrap()
    }
    let trials: [(&str, Trial); 6] = [
        ("corridor", |n| (map(n, 7, |x, y| y == 3 && x < n - 3), [(0, 0), (0, 6)])),
        ("aisles", |n| {
            (
                map(n, 150, |x, y| y % 19 == 18 && if y % 2 == 0 { x < n - 18 } else { x > 18 }),
                [(0, 0), (0, 149)],
            )
        }),
        ("hall", |n| (map(n, 1001, |x, y| y == 500 && x < n - 3), [(0, 0), (0, 1000)])),
        ("slanted", |n| {
            (
                map(n, n / 7 + 30, |x, y| {
                    y < x / 7 || y > x / 7 + 18 || (y.abs_diff(x / 7 + 9) < 2 && x < n - 30)
                }),
                [(0, 0), (0, 17)],
            )
        }),
        ("fence", |n| fence(n, n / 2)),
        ("fence with a far goal", |n| fence(n, 3 * n)),
    ];
    for (name, trial) in trials {
        let [(short, short_ends), (long, long_ends)] = [1000, 10_000].map(trial);
        let fits = |tree: &Quadtree, [from, to]: [Pixel; 2], steps| {
            let route = Router::new(tree).shortest_path_with(
                from,
                to,
                &RouteOptions::new().max_steps(steps),
            );
            route.is_ok_and(|route| route.is_some())
        };
        let caps = Vec::from_iter(0..1 << 16);
        let steps = caps.partition_point(|&steps| !fits(&short, short_ends, steps)) as u64;
        assert!(steps < 1 << 16 && fits(&long, long_ends, 15 * steps), "{name}: {steps}");
    }
}

#[test]
fn a_goal_in_a_lake_costs_only_the_lake_and_the_cap_has_its_own_error() {
    let mut sea =
        Quadtree::from_fn(600, 600, |x, y| (x * 7 + y * y) % 23 == 0 && x % 2 == 0).unwrap();
    sea.fill_disk((500, 500), 9, Color::Black).unwrap();
    sea.fill_disk((500, 500), 5, Color::White).unwrap();
    let brief = RouteOptions::new().max_steps(500);
    assert_eq!(sea.shortest_path_with((1, 1), (500, 500), &brief).unwrap(), None);
    assert_eq!(sea.shortest_path_with((500, 500), (1, 1), &brief).unwrap(), None);
    assert_eq!(
        sea.shortest_path_with((1, 1), (599, 599), &brief).unwrap_err().kind(),
        ErrorKind::SearchLimit
    );
}

#[test]
fn a_bad_end_names_the_nearest_free_pixel() {
    let tree = Quadtree::from_fn(9, 9, |x, _| x < 3).unwrap();
    for (end, kind, free) in
        [((0, 4), ErrorKind::Blocked, "(3, 4)"), ((20, 2), ErrorKind::OutOfBounds, "(8, 2)")]
    {
        for result in
            [tree.shortest_path(end, (5, 5)), Router::new(&tree).shortest_path((5, 5), end)]
        {
            let error = result.unwrap_err();
            assert!(error.kind() == kind && error.to_string().ends_with(free), "{error}");
            assert!(error.to_string().contains("RouteOptions::snap_ends"), "{error}");
        }
    }
    assert!(tree.shortest_path_with((5, 5), (6, 6), &RouteOptions::new().within(0.5)).is_err());
}

#[test]
fn threads_share_a_router_and_slack_stays_within_its_factor() {
    let tree = Quadtree::open("assets/europe.png").unwrap();
    let router = Router::new(&tree);
    std::thread::scope(|threads| {
        for goal in [(3551, 1425), (2900, 90), (2500, 1700)] {
            let (tree, router, from) = (&tree, &router, (221, 880));
            threads.spawn(move || {
                let to = tree.nearest_pixel(goal.0, goal.1, Color::White).unwrap();
                let shortest = router.shortest_path(from, to).unwrap().unwrap().length();
                let quick = tree
                    .shortest_path_with(from, to, &RouteOptions::new().within(1.05))
                    .unwrap()
                    .unwrap();
                assert!((shortest - 1e-9..=1.05 * shortest).contains(&quick.length()));
                assert!(
                    quick
                        .points()
                        .windows(2)
                        .all(|ends| tree.cast_segment(ends[0], ends[1]).unwrap().is_none())
                );
            });
        }
    });
}

#[test]
fn a_picture_shows_the_path_over_the_blocks() {
    let tree = Quadtree::new(16, 16).unwrap();
    let route = tree.shortest_path((1, 1), (14, 14)).unwrap().unwrap();
    let picture = Picture::new(&tree).size(160).window(Rect::new(4, 4, 10, 10)).path(&route);
    let image = picture.to_rgb_image();
    assert!(image[(50, 50)] == image[(99, 99)] && image[(50, 50)] != image[(50, 99)]);
    assert!(picture.to_svg().contains(r#"points="-40,-40 168,168""#));
}

#[test]
fn the_greatest_factor_still_finds_a_path() {
    let wall = Quadtree::from_fn(40, 40, |x, y| x == 20 && y < 35).unwrap();
    for factor in [1e30, 1e308, f64::MAX] {
        let (from, to, options) = ((0, 0), (39, 0), RouteOptions::new().within(factor));
        let plain = wall.shortest_path_with(from, to, &options);
        for route in [plain, Router::new(&wall).shortest_path_with(from, to, &options)] {
            let route = route.unwrap().expect("the wall has an end");
            assert!(route.points().iter().any(|&(_, y)| y >= 35.0), "{route:?}");
        }
    }
}

#[test]
fn a_straight_line_that_just_keeps_the_clearance_needs_no_search() {
    // The door is five pixels wide, so only its very middle is 2.5 from both posts.
    let door = Quadtree::from_fn(30, 30, |x, y| x == 15 && !(10..15).contains(&y)).unwrap();
    let (router, options) = (Router::new(&door), RouteOptions::new().clearance(2.5).max_steps(0));
    for (from, options) in [((29, 12), options), ((99, 12), options.snap_ends())] {
        let to = (0, 12);
        let route = door.shortest_path_with(from, to, &options).unwrap().unwrap();
        assert_eq!((route.points().len(), route.length()), (2, 29.0));
        assert_eq!(router.shortest_path_with(from, to, &options).unwrap(), Some(route));
    }
    let wider = RouteOptions::new().clearance(2.6);
    assert_eq!(door.shortest_path_with((0, 12), (29, 12), &wider).unwrap(), None);
}
