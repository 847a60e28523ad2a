//! Moving bodies, rays and distances, against brute force on the squares and cubes of all pixels.

use std::array::from_fn;

use proptest::prelude::*;
use quadmask::{Octree, Quadtree, ValueTree};
use rand::rngs::StdRng;
use rand::{Rng as _, SeedableRng as _};

use crate::live::pixels_of;
use crate::oracle::{Pixels, images, points, seeded};

type Point = (f64, f64);

/// How far a point is from a pixel along each axis, which is negative within it.
fn gaps<const D: usize>(point: [f64; D], pixel: [u32; D]) -> [f64; D] {
    from_fn(|i| (point[i] - f64::from(pixel[i]) - 0.5).abs() - 0.5)
}

fn distance<const D: usize>(point: [f64; D], pixel: [u32; D]) -> f64 {
    gaps(point, pixel).iter().map(|gap| gap.max(0.0).powi(2)).sum::<f64>().sqrt()
}

/// The first share from 0 to 1 at which a convex function is negative.
fn first_below_zero(depth: impl Fn(f64) -> f64) -> Option<f64> {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..70 {
        let [a, b] = [1.0, 2.0].map(|thirds| low + (high - low) * thirds / 3.0);
        if depth(a) < depth(b) { high = b } else { low = a }
    }
    (depth(high) < 0.0).then_some(())?;
    low = 0.0;
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        if depth(middle) < 0.0 { high = middle } else { low = middle }
    }
    Some(high)
}

fn black(pixels: &Pixels) -> impl Iterator<Item = [u32; 2]> {
    points(pixels.rect()).filter(|&(x, y)| pixels.at(x, y)).map(Into::into)
}

fn is_near(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-6)
}

fn places() -> impl Strategy<Value = Point> {
    (-8.0..32.0, -8.0..32.0)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_body_stops_at_its_first_touch(pixels in images(24), from in places(), to in places(), size in (0.05..4.0_f64, 0.05..4.0_f64)) {
        let (tree, radius, length) = (pixels.tree(), size.0, (to.0 - from.0).hypot(to.1 - from.1));
        let at = |share: f64| [from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)];
        let first = |depth: &dyn Fn([f64; 2], [u32; 2]) -> f64| {
            let shares = black(&pixels).filter_map(|pixel| first_below_zero(|share| depth(at(share), pixel)));
            shares.reduce(f64::min).map(|share| share * length)
        };
        let disk = tree.cast_disk(from, to, radius).unwrap();
        prop_assert!(is_near(disk.map(|touch| touch.distance()), first(&|center, pixel| distance(center, pixel) - radius)));
        if let Some(touch) = disk.filter(|touch| touch.distance() > 0.0) {
            let ((x, y), normal) = (touch.point(), touch.normal());
            let (center, rest): (_, Point) = (at(touch.distance() / length), (x + radius * normal.0, y + radius * normal.1));
            prop_assert!(tree.clearance((x, y)) == 0.0 && (center[0] - rest.0).hypot(center[1] - rest.1) < 1e-9);
            // From there it can go back, and not on.
            prop_assert_eq!(tree.cast_disk(rest, from, radius).unwrap(), None);
            prop_assert!(is_near(tree.cast_disk(rest, to, radius).unwrap().map(|touch| touch.distance()), Some(0.0)));
        }
        let boxed = tree.cast_box(from, to, size).unwrap();
        let depth = |center, pixel| (gaps(center, pixel)[0] - size.0).max(gaps(center, pixel)[1] - size.1);
        prop_assert!(is_near(boxed.map(|touch| touch.distance()), first(&depth)));
        if let Some(touch) = boxed.filter(|touch| touch.distance() > 0.0) {
            let ((x, y), normal, center) = (touch.point(), touch.normal(), at(touch.distance() / length));
            let across = (center[0] - x) * normal.0 + (center[1] - y) * normal.1;
            assert!(tree.clearance((x, y)) == 0.0 && is_near(Some(across), Some(if normal.0 == 0.0 { size.1 } else { size.0 })));
        }
    }

    #[test]
    fn the_nearest_point_is_found_from_both_sides(pixels in images(24), point in places()) {
        let framed = Pixels::from_fn(pixels.width + 2, pixels.height + 2, |x, y| !pixels.at(i64::from(x) - 1, i64::from(y) - 1));
        let outside = black(&pixels).map(|pixel| distance(point.into(), pixel)).reduce(f64::min);
        let inside = black(&framed).map(|pixel| -distance([point.0 + 1.0, point.1 + 1.0], pixel)).reduce(f64::max);
        let found = pixels.tree().nearest_point(point);
        assert!(is_near(found.map(|own| own.distance()), if outside == Some(0.0) { inside } else { outside }));
        if let Some(own) = found {
            let back = [own.point().0 + own.distance() * own.normal().0, own.point().1 + own.distance() * own.normal().1];
            prop_assert!((back[0] - point.0).hypot(back[1] - point.1) < 1e-9);
        }
    }

    /// The lines run through corners and along edges.
    #[test]
    fn a_ray_through_values_keeps_the_rules_of_a_mask(pixels in images(20), ends in prop::collection::vec([-4..44, -4..44, -3..4, -3..4], 60)) {
        let (mask, values) = (pixels.tree(), pixels.tree().to_values('#', '.').unwrap());
        for [x, y, dx, dy] in ends.into_iter().filter(|own| own[2..] != [0; 2]).map(|own| own.map(f64::from)) {
            let (from, to) = ([x / 2.0, y / 2.0], [x / 2.0 + 3.0 * dx, y / 2.0 + 3.0 * dy]);
            let ours = [values.cast_ray(from, [dx, dy], |own| own == '#'), values.cast_segment(from, to, |own| own == '#')];
            let exact = [mask.cast_ray(from.into(), (dx, dy)), mask.cast_segment(from.into(), to.into())];
            for (own, exact) in ours.into_iter().zip(exact).map(|(own, exact)| (own.unwrap(), exact.unwrap())) {
                prop_assert!(is_near(own.map(|hit| hit.distance()), exact.map(|hit| hit.distance())), "{from:?} {dx} {dy}: {own:?}, {exact:?}");
                prop_assert!(own.is_none_or(|hit| hit.value() == '#' && distance(hit.point(), hit.pixel()) == 0.0));
            }
        }
    }

    #[test]
    fn a_volume_answers_as_its_cubes_do(seed: u64) {
        let mut random = StdRng::seed_from_u64(seed);
        let mut world = Octree::new(from_fn(|_| random.random_range(1..20)), 0).unwrap();
        for value in 1..9 {
            world.fill_ball(from_fn(|_| random.random_range(0..20)), random.random_range(0..5), value % 3).unwrap();
        }
        let (is_solid, mut place) = (|value| value == 2, || from_fn(|_| random.random_range(-5.0..25.0)));
        let solid = Vec::from_iter(pixels_of(world.bounds()).filter(|&pixel| world.value_at(pixel) == Some(2)));
        let (from, to): ([f64; 3], [f64; 3]) = (place(), place());

        let least = solid.iter().map(|&pixel| distance(from, pixel)).fold(f64::INFINITY, f64::min);
        prop_assert!(world.clearance(from, is_solid) == least || (world.clearance(from, is_solid) - least).abs() < 1e-9);
        prop_assert_eq!(world.is_ball_clear(from, 4.0, is_solid).unwrap(), least >= 4.0);
        let pixel = from.map(|at| at as u32);
        let nearest = solid.iter().min_by_key(|own| (0..3).map(|i| own[i].abs_diff(pixel[i]).pow(2)).sum::<u32>());
        prop_assert_eq!(world.nearest_pixel(pixel, is_solid), nearest.copied());

        let depth = |share: f64, pixel| gaps(from_fn(|i| from[i] + share * (to[i] - from[i])), pixel).into_iter().fold(-1.0, f64::max);
        let entries = solid.iter().filter_map(|&pixel| Some((first_below_zero(|share| depth(share, pixel))?, pixel)));
        let (first, hit) = (entries.min_by(|a, b| a.0.total_cmp(&b.0)), world.cast_segment(from, to, is_solid).unwrap());
        prop_assert_eq!(hit.map(|hit| hit.pixel()), first.map(|own| own.1));
        let length = (0..3).map(|i| (to[i] - from[i]).powi(2)).sum::<f64>().sqrt();
        prop_assert!(is_near(hit.map(|hit| hit.distance()), first.map(|own| own.0 * length)));
    }
}

#[test]
fn a_body_slides_over_the_seams_of_a_flat_floor() {
    let floor = Quadtree::from_fn(200, 99, |x, y| y >= 51 || x >= 190).unwrap();
    for x in (10..150).map(|step| f64::from(step) / 2.0 + 4.0) {
        let boxed = floor.cast_box((x, 48.0), (x + 5.0, 48.5), (2.0, 3.0)).unwrap();
        let disk = floor.cast_disk((x, 50.7), (x + 5.0, 51.0), 0.3).unwrap();
        for touch in [boxed.unwrap(), disk.unwrap()] {
            assert!(touch.distance() < 1e-9 && touch.normal() == (0.0, -1.0), "{x}: {touch:?}");
        }
        let wall = floor.cast_disk((x, 50.7), (500.0, 50.7), 0.3).unwrap().unwrap();
        assert_eq!((wall.point(), wall.normal()), ((190.0, 50.7), (-1.0, 0.0)));
        assert_eq!(floor.cast_box((x, 48.0), (188.0, 48.0), (2.0, 3.0)).unwrap(), None);
    }
    let stuck = floor.cast_disk((50.0, 53.0), (50.0, 0.0), 1).unwrap().unwrap();
    assert_eq!((stuck.distance(), stuck.point(), stuck.normal()), (0.0, (50.0, 51.0), (0.0, -1.0)));
    assert_eq!(floor.nearest_point((50.0, 51.0)).unwrap().normal(), (0.0, -1.0));
    assert!(
        floor.cast_disk((0.0, 0.0), (1.0, 1.0), -1).is_err()
            && floor.cast_box((f64::NAN, 0.0), (1.0, 1.0), (1.0, 1.0)).is_err()
    );
}

#[test]
fn a_ray_neither_slips_through_a_slanted_wall_nor_steps_through_a_vast_volume() {
    let wall = Octree::from_fn([12; 3], |[x, y, z]| x + y + z == 16).unwrap();
    for (origin, direction) in [
        ([0.5; 3], [1.0; 3]),
        ([0.0; 3], [1.0; 3]),
        ([0.0, 0.0, 5.0], [1.0, 1.0, 0.0]),
        ([4.0, 5.0, 0.0], [0.0, 0.0, 1.0]),
    ] {
        assert!(wall.cast_ray(origin, direction, |own| own).unwrap().is_some(), "{origin:?}");
    }
    let mut vast = ValueTree::new([1 << 31, 1 << 20, 1 << 10], 0).unwrap();
    vast.set_pixel([7, 7, 7], 1).unwrap();
    let hit = vast.cast_ray([4e9, 7.5, 7.5], [-1e-200, 0.0, 0.0], |own| own == 1).unwrap().unwrap();
    assert_eq!(
        (hit.point(), hit.normal(), hit.distance()),
        ([8.0, 7.5, 7.5], [1, 0, 0], 4e9 - 8.0)
    );
    assert!(vast.cast_ray([0.0; 3], [0.0; 3], |_| true).is_err());
}
