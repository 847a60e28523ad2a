//! Cleaning, measuring and scoring label maps, against brute force on their pixels.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use proptest::proptest;
use quadmask::valued::{Adjacency, Bounds, ValueTree, directions};
use quadmask::{Connectivity, Quadtree};
use rand::prelude::*;

use crate::cells::{Grid, values};
use crate::oracle::seeded;

const ADJACENCIES: [(Adjacency, usize); 3] =
    [(Adjacency::Face, 1), (Adjacency::Edge, 2), (Adjacency::Vertex, 8)];

/// The pixels of each component.
fn members(labels: &[u32]) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new(); *labels.iter().max().unwrap() as usize + 1];
    labels.iter().enumerate().for_each(|(i, &label)| all[label as usize].push(i));
    all
}

fn steps<const D: usize>(axes: usize) -> Vec<[i32; D]> {
    directions::<D>()
        .filter(|step| step.iter().filter(|&&at| at != 0).count() <= axes)
        .map(|step| step.map(i32::from))
        .collect()
}

fn check_cleaning<const D: usize>(most_side: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let (grid, &(adjacency, axes)) =
        (Grid::<D>::random(most_side, rng), ADJACENCIES.choose(rng).unwrap());
    let (tree, labels, least) = (grid.tree(), grid.labels(axes), rng.random_range(0..30));
    let (parts, steps) = (members(&labels), steps::<D>(axes));
    let value = |label: usize| grid.values[parts[label][0]];
    let painted = |value: &dyn Fn(usize) -> u16| {
        let all = Vec::from_iter((0..parts.len()).map(value));
        Vec::from_iter(labels.iter().map(|&label| all[label as usize]))
    };
    let dropped = painted(&|label| if parts[label].len() < least { 0 } else { value(label) });
    assert_eq!(values(&tree.drop_small(least as u64, adjacency).unwrap()), dropped);
    assert_eq!(
        values(&tree.keep_components(adjacency, |own| own.area() >= least as u64).unwrap()),
        dropped
    );
    let mut order = Vec::from_iter((0..parts.len()).filter(|&label| value(label) != 0));
    order.sort_by_key(|&label| Reverse(parts[label].len()));
    order.truncate(3);
    assert_eq!(
        values(&tree.keep_largest(3, adjacency).unwrap()),
        painted(&|label| value(label) * u16::from(order.contains(&label)))
    );

    const NODATA: u16 = 2;
    let largest_neighbor = |label: usize| {
        let beside = parts[label]
            .iter()
            .flat_map(|&i| steps.iter().map(move |&step| (i, step)))
            .filter_map(|(i, step)| grid.beside(i, step));
        let others = beside
            .map(|i| labels[i] as usize)
            .filter(|&other| other != label && value(other) != NODATA);
        others.max_by_key(|&other| (parts[other].len(), Reverse(other)))
    };
    let sieved = |label: usize| {
        let chain = std::iter::successors(Some(label).filter(|_| value(label) != NODATA), |&own| {
            (parts[own].len() < least).then(|| largest_neighbor(own))?
        });
        value(chain.take(200).find(|&own| parts[own].len() >= least).unwrap_or(label))
    };
    assert_eq!(values(&tree.sieve(least as u64, adjacency, &[NODATA]).unwrap()), painted(&sieved));

    let mask =
        Grid { size: grid.size, values: grid.values.iter().map(|value| value % 2).collect() };
    let mut filled = Vec::from_iter(mask.values.iter().map(|&value| value == 1));
    let is_inner =
        |&i: &usize| (0..D).all(|axis| (1..grid.size[axis] - 1).contains(&grid.pixel(i)[axis]));
    let holes = members(&mask.labels(axes))
        .into_iter()
        .filter(|own| own.len() < least && own.iter().all(is_inner));
    holes.flatten().for_each(|i| filled[i] = true);
    assert_eq!(
        values(
            &tree
                .mask(|value| value % 2 == 1)
                .unwrap()
                .fill_holes(least as u64, adjacency)
                .unwrap()
        ),
        filled
    );
}

fn check_objects<const D: usize>(most_side: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let (grid, &(adjacency, axes)) =
        (Grid::<D>::random(most_side, rng), ADJACENCIES.choose(rng).unwrap());
    let (objects, parts, faces) =
        (grid.tree().objects(adjacency).unwrap(), members(&grid.labels(axes)), steps::<D>(1));
    assert!(
        objects
            .iter()
            .map(|own| own.label())
            .eq((0..parts.len()).filter(|&label| grid.values[parts[label][0]] != 0))
    );
    for object in objects.iter().step_by(objects.len() / 12 + 1) {
        let (own, area) = (&parts[object.label()], object.area() as f64);
        assert_eq!(objects.at(grid.pixel(own[0])).unwrap().label(), object.label());
        assert!(
            values(&object.mask().unwrap())
                .iter()
                .enumerate()
                .filter(|(_, is_own)| **is_own)
                .map(|(i, _)| i)
                .eq(own.iter().copied())
        );
        let open = |&i: &usize| {
            faces
                .iter()
                .filter(|&&step| {
                    grid.beside(i, step).is_none_or(|next| grid.values[next] != object.value())
                })
                .count()
        };
        assert_eq!(
            (object.area(), object.perimeter()),
            (own.len() as u64, own.iter().map(open).sum::<usize>() as u64)
        );
        let offset =
            |i: usize, axis: usize| f64::from(grid.pixel(i)[axis]) + 0.5 - object.centroid()[axis];
        for (a, b) in (0..D * D).map(|i| (i / D, i % D)) {
            let expected = own.iter().map(|&i| offset(i, a) * offset(i, b)).sum::<f64>() / area;
            let along = |(length, way): (f64, [f64; D])| {
                length * length / (4 * (D + 2)) as f64 * way[a] * way[b]
            };
            let of_axes: f64 = object.axes().into_iter().zip(object.directions()).map(along).sum();
            assert!(
                [object.second_moments()[a][b], of_axes]
                    .iter()
                    .all(|found| (found - expected).abs() < 1e-7)
            );
        }
        assert!(object.axes().is_sorted_by(|a, b| a >= b));
    }
}

fn check_confusion<const D: usize>(most_side: u32, seed: u64) {
    let grid = Grid::<D>::random(most_side, &mut StdRng::seed_from_u64(seed));
    let (a, mut pairs) = (grid.tree(), BTreeMap::new());
    let b = a.flip(0).unwrap();
    grid.values
        .iter()
        .copied()
        .zip(values(&b))
        .filter(|&(a, b)| a != 3 && b != 3)
        .for_each(|pair| *pairs.entry(pair).or_insert(0) += 1);
    let confusion = a.confusion(&b, &[3]).unwrap();
    assert!(confusion.iter().eq(pairs.iter().map(|(&(a, b), &area)| (a, b, area))));
    let area = |test: &dyn Fn(u16, u16) -> bool| {
        pairs.iter().filter(|((a, b), _)| test(*a, *b)).map(|(_, area)| area).sum::<u64>()
    };
    for (value, own) in confusion.values().take(9) {
        assert_eq!(
            (own.areas()[1], own.union()),
            (area(&|_, b| b == value), area(&|a, b| a == value || b == value))
        );
    }
    assert_eq!(
        confusion.accuracy(),
        (!pairs.is_empty()).then(|| area(&|a, b| a == b) as f64 / area(&|_, _| true) as f64)
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn cleaning_is_that_of_the_pixels(seed: u64) {
        check_cleaning::<1>(200, seed);
        check_cleaning::<2>(60, seed);
        check_cleaning::<3>(16, seed);
    }

    #[test]
    fn objects_and_scores_are_those_of_the_pixels(seed: u64) {
        check_objects::<2>(70, seed);
        check_objects::<3>(20, seed);
        check_confusion::<2>(70, seed);
        check_confusion::<3>(20, seed);
    }
}

#[test]
fn a_sieve_on_many_threads_is_that_of_the_pixels() {
    (0..3).for_each(|seed| check_cleaning::<2>(500, seed));
}

#[test]
fn a_masks_objects_are_its_components() {
    let tree = Quadtree::from_fn(90, 70, |x, y| (x * x + 3 * y * y) % 23 < 9).unwrap();
    let (objects, parts) =
        (tree.objects(Connectivity::Eight).unwrap(), tree.components(Connectivity::Eight));
    let polygons = tree.polygons(Connectivity::Eight);
    assert_eq!(objects.iter().map(|own| own.perimeter()).sum::<u64>(), tree.perimeter());
    for (object, part) in objects.iter().zip(&parts) {
        assert_eq!((object.label(), object.centroid().into()), (part.label(), part.centroid()));
        assert_eq!(object.polygons().unwrap(), polygons[part.label()]);
    }
    let largest = parts.iter().map(|part| part.area()).max().unwrap();
    assert_eq!(tree.keep_largest(1, Connectivity::Eight).unwrap().area(), largest);
}

#[test]
fn the_moments_of_a_vast_object_do_not_overflow() {
    let mut tree = ValueTree::new([1 << 31; 2], false).unwrap();
    tree.fill(Bounds::new([1 << 30, 0], [1 << 30, 1 << 31]), true).unwrap();
    let objects = tree.objects(Adjacency::Face).unwrap();
    let [long, short] = objects.iter().next().unwrap().axes();
    assert!(
        (long / 2_f64.powi(31) - 2.0 / 3_f64.sqrt()).abs() < 1e-12
            && (long / short - 2.0).abs() < 1e-12
    );
}
