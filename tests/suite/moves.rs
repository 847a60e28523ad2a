//! Moving, morphology and cleaning, against the same done pixel by pixel.

use proptest::prelude::*;
use quadmask::region::{Brush, Quorum};
use quadmask::*;

use crate::oracle::{Pixels, color, images, points, same, seeded};
use crate::regions::components;

fn dilated(pixels: &Pixels, radius: f64, is_square: bool, grows: bool) -> Pixels {
    let sources: Vec<_> =
        points(pixels.rect()).filter(|&(x, y)| pixels.at(x, y) == grows).collect();
    Pixels::from_fn(pixels.width, pixels.height, |x, y| {
        let is_near = |&(u, v): &(u32, u32)| {
            let [dx, dy] = [u.abs_diff(x), v.abs_diff(y)].map(f64::from);
            if is_square { dx.max(dy) <= radius } else { dx * dx + dy * dy <= radius * radius }
        };
        (pixels.at(x, y) == grows || sources.iter().any(is_near)) == grows
    })
}

fn brushes() -> impl Strategy<Value = (f64, bool, Brush)> {
    (prop_oneof![3 => 0..12, 2 => 0..80, 1 => 0..400], any::<bool>()).prop_map(
        |(halves, is_square)| {
            let radius = f64::from(halves) / 2.0;
            (radius, is_square, if is_square { Brush::square(radius) } else { Brush::disk(radius) })
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn crop_and_shift_move_every_pixel(pixels in images(90), [x, y, w, h] in [0..100u32, 0..100, 1..100, 1..100], dx in -99..99i64, dy in -99..99i64) {
        let tree = pixels.tree();
        same(&tree.crop(Rect::new(x / 2, y / 2, w, h)).unwrap(), &Pixels::from_fn(w, h, |u, v| pixels.at(u + x / 2, v + y / 2)));
        for (dx, dy) in [(dx, dy), (dx / 9, dy / 9), (i64::MIN, i64::MAX)] {
            let moved = |u: u32, v: u32| pixels.at(i64::from(u).saturating_sub(dx), i64::from(v).saturating_sub(dy));
            same(&tree.shift(dx, dy).unwrap(), &Pixels::from_fn(pixels.width, pixels.height, moved));
        }
    }

    #[test]
    fn flips_and_turns_move_every_pixel_and_four_turns_are_none(pixels in images(90)) {
        let (tree, w, h) = (pixels.tree(), pixels.width, pixels.height);
        same(&tree.flip_x().unwrap(), &Pixels::from_fn(w, h, |x, y| pixels.at(w - 1 - x, y)));
        same(&tree.flip_y().unwrap(), &Pixels::from_fn(w, h, |x, y| pixels.at(x, h - 1 - y)));
        same(&tree.rotate(1).unwrap(), &Pixels::from_fn(h, w, |x, y| pixels.at(y, h - 1 - x)));
        let mut turned = tree.clone();
        for turns in 1..=4 {
            turned = turned.rotate(1).unwrap();
            prop_assert_eq!(&tree.rotate(turns - 8).unwrap(), &turned);
        }
        prop_assert_eq!(turned, tree);
    }

    #[test]
    fn scaling_counts_the_pixels_behind_each_one(pixels in images(70), factor in prop_oneof![1..9u32, 1..99u32]) {
        let (tree, w, h, up) = (pixels.tree(), pixels.width, pixels.height, factor % 5 + 1);
        same(&tree.enlarge(up).unwrap(), &Pixels::from_fn(w * up, h * up, |x, y| pixels.at(x / up, y / up)));
        for quorum in [Quorum::Any, Quorum::Most, Quorum::All] {
            let expected = Pixels::from_fn(w.div_ceil(factor), h.div_ceil(factor), |x, y| {
                let behind = Rect::new(x * factor, y * factor, factor, factor).intersection(pixels.rect()).unwrap();
                let black = points(behind).filter(|&(x, y)| pixels.at(x, y)).count() as u64;
                black > match quorum { Quorum::Any => 0, Quorum::Most => behind.area() / 2, _ => behind.area() - 1 }
            });
            same(&tree.shrink(factor, quorum).unwrap(), &expected);
        }
    }

    #[test]
    fn morphology_is_exact(pixels in images(50), (radius, is_square, brush) in brushes()) {
        let (tree, grow) = (pixels.tree(), |pixels: &Pixels, black| dilated(pixels, radius, is_square, black));
        same(&tree.dilate(brush).unwrap(), &grow(&pixels, true));
        same(&tree.erode(brush).unwrap(), &grow(&pixels, false));
        same(&tree.opening(brush).unwrap(), &grow(&grow(&pixels, false), true));
        same(&tree.closing(brush).unwrap(), &grow(&grow(&pixels, true), false));
    }

    #[test]
    fn erosion_is_dual_to_dilation_and_opening_is_idempotent(pixels in images(200), (_, _, brush) in brushes()) {
        let tree = pixels.tree();
        prop_assert_eq!(tree.erode(brush).unwrap(), !(!&tree).dilate(brush).unwrap());
        let opened = tree.opening(brush).unwrap();
        prop_assert!(opened.is_subset(&tree).unwrap());
        prop_assert_eq!(opened.opening(brush).unwrap(), opened);
    }

    #[test]
    fn cleaning_takes_whole_components(pixels in images(150), least in 0..40usize, eight: bool, x in 0..150u32, y in 0..150u32) {
        let (tree, w, h) = (pixels.tree(), pixels.width, pixels.height);
        let connectivity = if eight { Connectivity::Eight } else { Connectivity::Four };
        let painted = |groups: &mut dyn Iterator<Item = Vec<(u32, u32)>>, black| {
            let mut pixels = pixels.clone();
            groups.flatten().for_each(|(x, y)| pixels.fill(Rect::new(x, y, 1, 1), black));
            pixels
        };
        let small = |black| components(&pixels, black, connectivity).into_iter().filter(|group| group.len() < least);
        same(&tree.drop_small(least as u64, connectivity).unwrap(), &painted(&mut small(true), false));
        let mut holes = small(false).filter(|group| group.iter().all(|&(x, y)| x > 0 && y > 0 && x < w - 1 && y < h - 1));
        same(&tree.fill_holes(least as u64, connectivity).unwrap(), &painted(&mut holes, true));

        let (mut flooded, at) = (tree, (x % w, y % h));
        let was_black = pixels.at(at.0, at.1);
        flooded.flood_fill(at.0, at.1, color(!was_black), connectivity).unwrap();
        let mut own = components(&pixels, was_black, connectivity).into_iter().filter(|group| group.contains(&at));
        same(&flooded, &painted(&mut own, !was_black));
    }
}

const SIDE: u32 = 1 << 31;

/// A square of a quarter of the side, and one pixel far from it.
pub fn vast() -> Quadtree {
    let mut tree = Quadtree::new(SIDE, SIDE).unwrap();
    tree.fill_block(Block::new(1 << 29, 1 << 29, 29).unwrap(), Color::Black).unwrap();
    tree.set_pixel(SIDE - 99, SIDE - 99, Color::Black).unwrap();
    tree
}

#[test]
fn a_vast_tree_is_done_or_refused_without_visiting_its_pixels() {
    let (tree, square) = (vast(), 1_u64 << 58);
    let done = [
        (tree.shift(-1 << 28, 0), square + 1),
        (tree.flip_x().and_then(|tree| tree.rotate(1)), square + 1),
        (tree.crop(Rect::new((1 << 29) - 3, (1 << 29) - 3, 10, 10)), 49),
        (tree.shrink(1 << 20, Quorum::Most).and_then(|tree| tree.enlarge(1 << 20)), square),
        (tree.dilate(Brush::disk(f64::INFINITY)), 1 << 62),
        (tree.dilate(Brush::disk(2.5e9)), 1 << 62),
        (tree.erode(Brush::disk(1 << 27)), square / 4),
        (tree.opening(Brush::disk(3)), square - 20),
        (tree.drop_small(2, Connectivity::Eight), square),
        (tree.fill_holes(u64::MAX, Connectivity::Four), square + 1),
    ];
    for (i, (result, area)) in done.into_iter().enumerate() {
        assert_eq!(result.unwrap().area(), area, "{i}");
    }
    let refused = [
        tree.shift(1, 0),
        tree.shrink(3, Quorum::Any),
        tree.dilate(Brush::square(1)),
        tree.dilate(Brush::disk(1 << 26)),
        tree.dilate(Brush::disk(1 << 30)),
    ];
    for (i, result) in refused.into_iter().enumerate() {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::LimitExceeded(Limit::Nodes), "{i}");
    }
}

#[test]
fn bad_arguments_are_errors() {
    let tree = Quadtree::new(9, 9).unwrap();
    let kinds = [
        tree.crop(Rect::new(0, 0, 0, 1)),
        tree.enlarge(1 << 28),
        tree.enlarge(0),
        tree.shrink(0, Quorum::Any),
        tree.dilate(Brush::disk(-1)),
        tree.erode(Brush::square(f64::NAN)),
    ];
    let (size, argument) = (ErrorKind::InvalidSize, ErrorKind::InvalidArgument);
    assert_eq!(
        kinds.map(|result| result.unwrap_err().kind()),
        [size, size, argument, argument, argument, argument]
    );
}

/// Single pixels, each far from all others.
fn dots(count: u32) -> Quadtree {
    let mut tree = Quadtree::new(1 << 30, 1 << 30).unwrap();
    for i in 1..=count {
        tree.set_pixel(i * 500_009, 300_000 + i * 37, Color::Black).unwrap();
    }
    tree
}

#[test]
fn a_result_far_past_the_limit_is_refused_before_its_rows_are_made() {
    let mut dots = dots(2000);
    dots.set_limits(Limits::default().max_nodes(1_000_000));
    let (holes, disk, square) = (!&dots, Brush::disk(100_000), Brush::square(100_000));
    let results = [
        dots.dilate(disk),
        dots.dilate(square),
        dots.closing(disk),
        holes.erode(disk),
        holes.erode(square),
        holes.opening(disk),
    ];
    for (i, result) in results.into_iter().enumerate() {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::LimitExceeded(Limit::Nodes), "{i}");
    }
    assert_eq!(dots.closing(square).unwrap(), dots);
}

#[test]
fn a_result_that_just_fits_is_made() {
    let (mut dots, disk) = (dots(8), Brush::disk(50_000));
    let nodes = dots.dilate(disk).unwrap().counts().nodes();
    for (limit, fits) in [(nodes, true), (nodes - 1, false)] {
        dots.set_limits(Limits::default().max_nodes(limit));
        assert_eq!(dots.dilate(disk).is_ok(), fits);
    }
    dots.set_limits(Limits::default().max_nodes(dots.counts().nodes()));
    assert_eq!(dots.closing(disk).unwrap(), dots);
}
