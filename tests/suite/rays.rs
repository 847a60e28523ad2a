//! Questions that build nothing, against the same asked of every pixel.

use proptest::prelude::*;
use quadmask::*;

use crate::oracle::{Pixels, color, images, points, seeded};

/// How far along a segment it is first stopped, from 0 to 1. Points are in half pixels.
///
/// The segment is cut at every grid line. A piece is blocked if all pixels around its middle are
/// BLACK, and a cut if it is a corner with BLACK on both hands.
pub fn first_block(pixels: &Pixels, from: (i64, i64), to: (i64, i64)) -> Option<f64> {
    let step = (to.0 - from.0, to.1 - from.1);
    let whole = 2 * step.0.abs().max(1) * step.1.abs().max(1);
    let crossings = |step: i64| (0..step.abs()).map(move |i| i * whole / step.abs());
    let mut cuts: Vec<i64> = crossings(step.0).chain(crossings(step.1)).chain([0, whole]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    // The pixels that touch the point at `t`, as those before and after it on each axis.
    let around = |t: i64| {
        let at = [from.0 * whole + step.0 * t, from.1 * whole + step.1 * t];
        at.map(|at| [(at - 1).div_euclid(2 * whole), at.div_euclid(2 * whole)])
    };
    let blocks = |pair: &[i64]| {
        let ([x, y], [u, v]) = (around(pair[0]), around((pair[0] + pair[1]) / 2));
        let is_corner = pair[0] > 0 && x[0] != x[1] && y[0] != y[1];
        let hand = |sign: i64| {
            (0..4).any(|i| {
                let offset = (2 * (i & 1) as i64 - 1, (i & 2) as i64 - 1);
                let is_ahead_or_behind =
                    (offset.0 * step.0).signum() * (offset.1 * step.1).signum() > 0;
                !is_ahead_or_behind
                    && (offset.0 * step.1 - offset.1 * step.0).signum() == sign
                    && pixels.at(x[i & 1], y[i >> 1])
            })
        };
        (is_corner && hand(1) && hand(-1)) || (0..4).all(|i| pixels.at(u[i & 1], v[i >> 1]))
    };
    cuts.windows(2).find(|pair| blocks(pair)).map(|pair| pair[0] as f64 / whole as f64)
}

/// A pixel, in the units of `first_entry`. One unit is the last bit of a float from 16 to 32.
const PIXEL: i128 = 1 << 48;

/// A numerator, and a denominator above 0.
type Fraction = (i128, i128);

fn order(a: &Fraction, b: &Fraction) -> std::cmp::Ordering {
    (a.0 * b.1).cmp(&(b.0 * a.1))
}

/// The first BLACK pixel whose inside a ray meets, and after how many steps, in exact fractions.
fn first_entry(
    pixels: &Pixels,
    from: [i128; 2],
    step: [i128; 2],
) -> Option<((u32, u32), Fraction)> {
    let entry = |(x, y): (u32, u32)| {
        let (mut enters, mut leaves) = (vec![(0, 1)], Vec::new());
        for (axis, at) in [x, y].into_iter().enumerate() {
            let low = i128::from(at) * PIXEL - from[axis];
            let (near, far) =
                if step[axis] < 0 { (-low - PIXEL, -low) } else { (low, low + PIXEL) };
            if step[axis] != 0 {
                enters.push((near, step[axis].abs()));
                leaves.push((far, step[axis].abs()));
            } else if near >= 0 || far <= 0 {
                return None;
            }
        }
        let enter = enters.into_iter().max_by(order)?;
        leaves.iter().all(|leave| order(&enter, leave).is_lt()).then_some(((x, y), enter))
    };
    let black = points(pixels.rect()).filter(|&(x, y)| pixels.at(x, y));
    black.filter_map(entry).min_by(|a, b| order(&a.1, &b.1))
}

/// Coordinates that are whole or half, or a few units from that.
fn hairs() -> impl Strategy<Value = i128> {
    (prop_oneof![3 => (-2..14_i128).prop_map(|at| 2 * at), 1 => -4..28_i128], -3..4_i128)
        .prop_map(|(halves, hair)| halves * PIXEL / 2 + hair)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_hair_from_an_edge_is_not_on_it(pixels in images(12), ends in prop::collection::vec(([hairs(), hairs(), hairs(), hairs()], -9..9_i128, 0..4), 40)) {
        let tree = pixels.tree();
        let real = |[x, y]: [i128; 2]| (x as f64 / PIXEL as f64, y as f64 / PIXEL as f64);
        for ([x0, y0, x1, y1], hair, kind) in ends {
            let (from, to) = ([x0, y0], match kind { 0 => [x0 + hair, y1], 1 => [x1, y0 + hair], 2 => [x1, y0 + x1 - x0 + hair], _ => [x1, y1] });
            let step = [to[0] - x0, to[1] - y0];
            // Lines right through a corner have rules of their own, which the next test checks.
            let is_on_line = |(x, y): (u32, u32)| step[0] * (i128::from(y) * PIXEL - y0) == step[1] * (i128::from(x) * PIXEL - x0);
            if points(Rect::new(0, 0, 14, 14)).any(is_on_line) {
                continue;
            }
            let expected = first_entry(&pixels, from, step);
            let (a, (dx, dy)) = (real(from), real(step));
            let ray = |scale: f64| (tree.cast_ray(a, (dx * scale, dy * scale)).unwrap(), expected);
            let segment = (tree.cast_segment(a, real(to)).unwrap(), expected.filter(|(_, t)| t.0 < t.1));
            for (hit, expected) in [segment, ray(1.0), ray(2_f64.powi(-960)), ray(2_f64.powi(1018))] {
                prop_assert_eq!(hit.map(|hit| hit.pixel()), expected.map(|(pixel, _)| pixel), "{:?} to {:?}", a, real(to));
                let Some((hit, (_, t))) = hit.zip(expected) else { continue };
                let (t, (x, y)) = (t.0 as f64 / t.1 as f64, hit.point());
                prop_assert!((hit.distance() - t * dx.hypot(dy)).abs() < 1e-12, "{:?} to {:?}: {:?}", a, real(to), hit);
                prop_assert!((x - a.0 - t * dx).hypot(y - a.1 - t * dy) < 1e-12);
                prop_assert!(hit.side().is_some() || t == 0.0);
            }
        }
    }

    #[test]
    fn a_segment_stops_where_the_pixels_stop_it(pixels in images(24), ends in prop::collection::vec([-6..54i64, -6..54, -6..54, -6..54, 0..6], 60)) {
        let tree = pixels.tree();
        for [x0, y0, x1, y1, kind] in ends {
            let (from, to) = ((x0, y0), match kind { 0 => (x1, y0), 1 => (x0, y1), 2 => (x1, y0 + x1 - x0), _ => (x1, y1) });
            let [a, b] = [from, to].map(|(x, y)| (x as f64 / 2.0, y as f64 / 2.0));
            if from == to {
                continue;
            }
            let (hit, expected) = (tree.cast_segment(a, b).unwrap(), first_block(&pixels, from, to));
            prop_assert_eq!(hit.is_some(), expected.is_some(), "{:?} to {:?}: {:?}", a, b, hit);
            let Some((hit, t)) = hit.zip(expected) else { continue };
            let ((x, y), (u, v)) = (hit.point(), hit.pixel());
            prop_assert!((x - a.0 - t * (b.0 - a.0)).hypot(y - a.1 - t * (b.1 - a.1)) < 1e-9, "{:?} to {:?}: {:?}", a, b, hit);
            prop_assert!((hit.distance() - t * (b.0 - a.0).hypot(b.1 - a.1)).abs() < 1e-9);
            prop_assert!(pixels.at(u, v) && (x - f64::from(u) - 0.5).abs().max((y - f64::from(v) - 0.5).abs()) < 0.5 + 1e-9);
            match hit.side().map(|side| Direction::from(side).offset()) {
                Some((dx, dy)) => prop_assert!(!pixels.at(u as i32 + dx, v as i32 + dy) && f64::from(dx) * (b.0 - a.0) + f64::from(dy) * (b.1 - a.1) < 0.0),
                None => prop_assert_eq!(t, 0.0, "{:?} to {:?}: {:?}", a, b, hit),
            }
            let ray = tree.cast_ray(a, (b.0 - a.0, b.1 - a.1)).unwrap().unwrap();
            prop_assert_eq!((ray.pixel(), ray.side()), (hit.pixel(), hit.side()));
        }
    }

    #[test]
    fn sight_is_mutual_and_follows_the_same_rule(pixels in images(20), [x0, y0] in [0..20u32, 0..20]) {
        let (tree, from) = (pixels.tree(), (x0 % pixels.width, y0 % pixels.height));
        let center = |(x, y): (u32, u32)| (2 * i64::from(x) + 1, 2 * i64::from(y) + 1);
        for to in points(pixels.rect()) {
            let expected = first_block(&pixels, center(from), center(to)).is_none();
            prop_assert_eq!([tree.line_of_sight(from, to), tree.line_of_sight(to, from)], [expected; 2], "{:?}", to);
        }
    }

    #[test]
    fn boxes_disks_and_clearance_count_the_pixels(pixels in images(60), [x, y, w, h] in [0..70u32, 0..70, 0..40, 0..40], radius in 0..30i64) {
        let (tree, rect) = (pixels.tree(), Rect::new(x, y, w, h));
        let area = points(rect).filter(|&(x, y)| pixels.at(x, y)).count() as u64;
        prop_assert_eq!((tree.area_in(rect), tree.is_clear(rect)), (area, area == 0));
        let black = || points(pixels.rect()).filter(|&(x, y)| pixels.at(x, y)).map(|(x, y)| (i64::from(x), i64::from(y)));
        let (x, y) = (i64::from(x) - 9, i64::from(y) - 9);
        let is_clear = black().all(|(u, v)| (u - x).pow(2) + (v - y).pow(2) > radius * radius);
        prop_assert_eq!(tree.is_disk_clear((x, y), radius as f64).unwrap(), is_clear);
        let gap = |at: i64, pixel: i64| ((at - pixel) as f64 - 0.25).abs().max(0.5) - 0.5;
        let nearest = black().map(|(u, v)| gap(x, u).powi(2) + gap(y, v).powi(2)).fold(f64::INFINITY, f64::min);
        prop_assert_eq!(tree.clearance((x as f64 + 0.25, y as f64 + 0.25)), nearest.sqrt());
    }

    #[test]
    fn overlap_is_counted_as_if_it_were_built(a in images(90), seed: u64) {
        let b = Pixels::random(a.width, a.height, seed);
        let count = |rule: fn(bool, bool) -> bool| a.black.iter().zip(&b.black).filter(|(a, b)| rule(**a, **b)).count();
        let (both, either) = (count(|a, b| a & b), count(|a, b| a | b));
        prop_assert_eq!(a.tree().intersection_area(&b.tree()).unwrap(), both as u64);
        prop_assert_eq!(a.tree().iou(&b.tree()).unwrap(), (either > 0).then(|| both as f64 / either as f64));
    }

    #[test]
    fn leaves_of_either_color_know_their_distance(pixels in images(45), black: bool, walled: bool) {
        let tree = pixels.tree();
        let distances = tree.distance_transform_of(color(black), color(black != walled));
        let margin = i64::from(walled);
        let all = (-margin..i64::from(pixels.height) + margin).flat_map(|y| (-margin..i64::from(pixels.width) + margin).map(move |x| (x, y)));
        let others: Vec<_> = all.filter(|&(x, y)| pixels.get(x, y) != Some(black)).collect();
        for leaf in tree.leaves() {
            let rect = leaf.rect();
            let gap = |start: u32, end: u32, pixel: i64| (f64::from(start + end) / 2.0 - pixel as f64 - 0.5).abs() - 0.5;
            let gaps = others.iter().map(|&(x, y)| gap(rect.x(), rect.right(), x).max(gap(rect.y(), rect.bottom(), y)));
            let expected = (leaf.color() == color(black)).then(|| gaps.fold(f64::INFINITY, f64::min));
            prop_assert_eq!(distances.get(leaf.id()).copied(), expected, "{:?}", leaf);
        }
    }
}

#[test]
fn a_ray_crosses_a_vast_tree_and_bad_numbers_are_errors() {
    let tree = crate::moves::vast();
    let hit = tree.cast_ray((-4e9, -4e9), (1e-300, 1e-300)).unwrap().unwrap();
    assert_eq!(hit.pixel(), (1 << 29, 1 << 29));
    assert_eq!(tree.cast_ray((8e9, 5.0), (-1.0, 0.0)).unwrap(), None);
    for (origin, direction) in
        [((0.0, f64::NAN), (1.0, 0.0)), ((0.0, 0.0), (0.0, 0.0)), ((0.0, 0.0), (1.0, f64::NAN))]
    {
        assert_eq!(
            tree.cast_ray(origin, direction).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
}

#[test]
fn a_start_that_rounding_put_beside_an_edge_stays_there() {
    let wall = Quadtree::from_fn(20, 20, |x, _| x == 3).unwrap();
    let (inside, outside) = ((0.1 + 0.2) / 0.1, 0.3 / 0.1);
    let lean = std::f64::consts::FRAC_PI_2.cos();
    for dx in [lean, -lean, 0.0, 5e-324] {
        let hit = wall.cast_ray((inside, 10.5), (dx, 1.0)).unwrap().unwrap();
        assert_eq!((hit.pixel(), hit.side(), hit.distance()), ((3, 10), None, 0.0));
    }
    let hit = wall.cast_ray((outside, 10.5), (lean, 1.0)).unwrap().unwrap();
    assert_eq!((hit.pixel(), hit.side()), ((3, 17), Some(Side::West)));
    assert!((hit.distance() - (3.0 - outside) / lean).abs() < 1e-12);
    let hit = wall.cast_segment((outside, 10.5), (inside, 14.5)).unwrap().unwrap();
    assert_eq!((hit.pixel(), hit.point()), ((3, 12), (3.0, 12.5)));
}
