//! Masks in every dimension, against brute force on their pixels.

use proptest::proptest;
use quadmask::geo::Spacing;
use quadmask::region::{Brush, Quorum};
use quadmask::valued::{Bounds, Octree, ValueTree};
use quadmask::{ErrorKind, Limit, Limits};
use rand::prelude::*;

use crate::cells::{Grid, values};
use crate::oracle::seeded;

/// A random mask of a given size, as a grid of 0 and 1.
fn mask<const D: usize>(size: [u32; D], rng: &mut StdRng) -> Grid<D> {
    let mut grid = Grid {
        size,
        values: vec![u16::from(rng.random_ratio(1, 3)); size.iter().product::<u32>() as usize],
    };
    for _ in 0..rng.random_range(1..5) {
        let (bounds, odds) =
            (grid.random_box(rng), [0.0, 0.002, 0.5, 0.99, 1.0][rng.random_range(0..5)]);
        grid.paint(bounds, || rng.random_bool(odds).into());
    }
    grid
}

fn tree<const D: usize>(grid: &Grid<D>) -> ValueTree<bool, D> {
    grid.tree().mask(|value| value == 1).unwrap()
}

/// The pixels of a color that have a face on the other one, or with `border` on the image's border.
fn surface<const D: usize>(grid: &Grid<D>, color: u16, border: bool) -> Vec<[u32; D]> {
    let steps = || {
        (0..2 * D).map(|i| std::array::from_fn(|axis| i32::from(axis == i / 2) * [-1, 1][i % 2]))
    };
    let is_open = |i| {
        steps().any(|step| grid.beside(i, step).map_or(border, |next| grid.values[next] != color))
    };
    (0..grid.values.len())
        .filter(|&i| grid.values[i] == color && is_open(i))
        .map(|i| grid.pixel(i))
        .collect()
}

fn check_morphology<const D: usize>(most_side: u32, radii: &[f64], seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let grid = mask([(); D].map(|()| rng.random_range(1..=most_side)), rng);
    let (radius, is_square, color) =
        (*radii.choose(rng).unwrap(), rng.random_ratio(1, 3), rng.random_range(0..2));
    let brush = if is_square { Brush::square(radius) } else { Brush::disk(radius) };
    let grown =
        if color == 1 { tree(&grid).dilate(brush) } else { tree(&grid).erode(brush) }.unwrap();
    let (sources, found) = (surface(&grid, color, false), values(&grown));
    assert_eq!(grown, ValueTree::from_slice(grid.size, &found).unwrap());
    for i in (0..400).map(|_| rng.random_range(0..found.len())) {
        let pixel = grid.pixel(i);
        let reaches = |source: &[u32; D]| {
            let gaps = (0..D).map(|axis| f64::from(source[axis].abs_diff(pixel[axis])).powi(2));
            (if is_square { gaps.fold(0.0, f64::max) } else { gaps.sum() }) <= radius * radius
        };
        let has_color = grid.values[i] == color || sources.iter().any(reaches);
        assert_eq!(
            found[i],
            has_color == (color == 1),
            "{brush:?} at {pixel:?} of {:?}",
            grid.size
        );
    }
}

fn check_distances<const D: usize>(most_side: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let (size, steps) = (
        [(); D].map(|()| rng.random_range(1..=most_side)),
        [(); D].map(|()| [1.0, 0.3, 2.5][rng.random_range(0..3)]),
    );
    let grids = [(); 2].map(|()| mask(size, rng));
    let ([a, b], mut first) =
        (grids.each_ref().map(|grid| surface(grid, 1, true)), tree(&grids[0]));
    first.set_spacing(Some(Spacing::new(steps).unwrap())).unwrap();
    let found = first.surface_distances(&tree(&grids[1])).unwrap();
    let Some(found) = found else { return assert!(a.is_empty() || b.is_empty()) };
    let nearest = |from: &[u32; D], others: &[[u32; D]]| {
        let squared = |to: &[u32; D]| {
            (0..D).map(|i| (f64::from(from[i].abs_diff(to[i])) * steps[i]).powi(2)).sum()
        };
        others.iter().map(squared).fold(f64::INFINITY, f64::min).sqrt()
    };
    let mut all = Vec::from_iter(
        a.iter().map(|from| nearest(from, &b)).chain(b.iter().map(|from| nearest(from, &a))),
    );
    all.sort_by(f64::total_cmp);
    let place = 0.95 * (all.len() - 1) as f64;
    let [below, above] = [place.floor(), place.ceil()].map(|place| all[place as usize]);
    let expected = [
        all[all.len() - 1],
        below + (above - below) * place.fract(),
        all.iter().sum::<f64>() / all.len() as f64,
    ];
    let found = [found.hausdorff(), found.percentile(95.0), found.mean()];
    assert!(
        (0..3).all(|i| (found[i] - expected[i]).abs() < 1e-9),
        "{found:?} against {expected:?}"
    );
}

fn check_sets<const D: usize>(most_side: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let size = [(); D].map(|()| rng.random_range(1..=most_side));
    let grids = [(); 3].map(|()| mask(size, rng));
    let [mut a, b, gaps] = grids.each_ref().map(tree);
    let pixels = |test: &dyn Fn([bool; 3]) -> bool| {
        Vec::from_iter(
            (0..grids[0].values.len())
                .map(|i| test(grids.each_ref().map(|grid| grid.values[i] == 1))),
        )
    };
    let count =
        |test: &dyn Fn([bool; 3]) -> bool| pixels(test).into_iter().map(u64::from).sum::<u64>();
    assert_eq!(values(&(&a | &b)), pixels(&|[a, b, _]| a | b));
    assert_eq!(values(&(&(&a ^ &b) - &!&gaps)), pixels(&|[a, b, gap]| (a ^ b) & gap));
    assert_eq!(
        (a.area(), (&a & &b).area()),
        (count(&|[a, ..]| a), a.intersection_area(&b).unwrap())
    );
    assert_eq!(a.is_subset(&b).unwrap(), count(&|[a, b, _]| a & !b) == 0);
    a.set_nodata(Some(gaps)).unwrap();
    let overlap = b.flip(0).unwrap().overlap(&a.flip(0).unwrap()).unwrap();
    assert_eq!(overlap.areas(), [count(&|[_, b, gap]| b & !gap), count(&|[a, _, gap]| a & !gap)]);
    assert_eq!(overlap.intersection(), count(&|[a, b, gap]| a & b & !gap));
    assert_eq!(b.iou(&a).unwrap(), overlap.iou());

    let own = Vec::from_iter(
        (0..grids[0].values.len()).filter(|&i| grids[0].values[i] == 1).map(|i| grids[0].pixel(i)),
    );
    let (bounds, factor) = (grids[0].random_box(rng), rng.random_range(1..6));
    assert_eq!(
        a.area_in(bounds),
        own.iter().filter(|&&pixel| bounds.contains(pixel)).count() as u64
    );
    assert_eq!(
        a.bounding_box().map(|bounds| bounds.end()[D - 1]),
        own.iter().map(|pixel| pixel[D - 1] + 1).max()
    );
    let mut small = ValueTree::new(size.map(|side| side.div_ceil(factor)), false).unwrap();
    own.iter().for_each(|pixel| small.set_pixel(pixel.map(|at| at / factor), true).unwrap());
    assert_eq!(a.shrink(factor, Quorum::Any).unwrap(), small);
}

fn check_paste<const D: usize>(most_side: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let [grid, other] = [(); 2].map(|()| Grid::<D>::random(most_side, rng));
    let at = [(); D].map(|()| rng.random_range(-9..most_side as i32 / 2));
    let from_other = |pixel: [u32; D]| {
        other.beside(0, std::array::from_fn(|i| pixel[i] as i32 - at[i])).map(|i| other.values[i])
    };
    let expected = |value: &dyn Fn(u16, Option<u16>) -> u16| {
        ValueTree::from_fn(grid.size, |pixel| value(grid.at(pixel), from_other(pixel))).unwrap()
    };
    assert_eq!(
        other.tree().crop_at(at.map(|at| -i64::from(at)), grid.size).unwrap(),
        expected(&|_, new| new.unwrap_or(0))
    );
    let (mut pasted, mut filled) = (grid.tree(), grid.tree());
    pasted.link().unwrap();
    pasted.paste(&other.tree(), at.map(i64::from)).unwrap();
    filled.fill_tree(&tree(&other), at.map(i64::from), 77).unwrap();
    assert_eq!(filled, expected(&|old, new| if new == Some(1) { 77 } else { old }));
    let fresh = expected(&|old, new| new.unwrap_or(old));
    let leaves = |tree: &ValueTree<u16, D>| {
        Vec::from_iter(tree.leaves().map(|leaf| (leaf.bounds(), leaf.value())))
    };
    assert_eq!((pasted.leaf_count(), leaves(&pasted)), (fresh.leaf_count(), leaves(&fresh)));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn morphology_is_that_of_the_pixels(seed: u64) {
        check_morphology::<1>(900, &[1.0, 7.5, 64.0, 130.0], seed);
        check_morphology::<2>(200, &[0.5, 1.0, 2.3, 9.0, 40.0, 66.5], seed);
        check_morphology::<3>(30, &[0.0, 1.0, 1.5, 3.0, 5.2, 1e9], seed);
        check_morphology::<4>(9, &[1.0, 2.0, 7.0], seed);
        check_morphology::<7>(3, &[1.0, 2.0], seed);
    }

    #[test]
    fn surface_distances_are_those_of_the_pixels(seed: u64) {
        check_distances::<1>(200, seed);
        check_distances::<2>(60, seed);
        check_distances::<3>(18, seed);
    }

    #[test]
    fn sets_and_pastes_are_those_of_the_pixels(seed: u64) {
        check_sets::<2>(70, seed);
        check_sets::<3>(20, seed);
        check_paste::<1>(300, seed);
        check_paste::<2>(70, seed);
        check_paste::<3>(22, seed);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn morphology_holds_across_tiles_and_for_brushes_too_large_for_them(seed: u64) {
        check_morphology::<2>(1200, &[3.0, 20.0], seed);
        check_morphology::<3>(100, &[2.0, 6.0, 19.5, 31.0], seed);
    }
}

#[test]
fn vast_volumes_cost_only_their_detail() {
    let mut vast = Octree::new([1 << 20; 3], false).unwrap();
    vast.set_pixel([500_000; 3], true).unwrap();
    assert_eq!(vast.dilate(Brush::disk(3)).unwrap().area(), 123);
    assert_eq!(vast.dilate(Brush::square(40)).unwrap().area(), 81_u64.pow(3));
    assert_eq!(
        vast.surface_distances(&vast.shift([3000, 0, 4000]).unwrap()).unwrap().unwrap().hausdorff(),
        5000.0
    );
    vast.set_limits(Limits::default().max_nodes(5000));
    assert_eq!(
        vast.dilate(Brush::disk(200)).unwrap_err().kind(),
        ErrorKind::LimitExceeded(Limit::Nodes)
    );
    let (before, mut dots) = (vast.clone(), Octree::new([64; 3], false).unwrap());
    (0..4096).for_each(|i| {
        dots.fill(Bounds::new([i % 16, i / 16 % 16, i / 256].map(|at| 4 * at), [1; 3]), true)
            .unwrap()
    });
    assert!(
        vast.paste(&dots, [9; 3]).is_err()
            && vast == before
            && vast.leaf_count() == before.leaf_count()
    );
}
