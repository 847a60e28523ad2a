//! Trees of values on images that span many cells, with few values or very many, in every dimension.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;

use proptest::proptest;
use quadmask::io::{Format, Labels, Options};
use quadmask::valued::{Adjacency, Bounds, ValueTree, directions};
use rand::prelude::*;

use crate::oracle::seeded;

/// An image as its pixels, with x varying fastest.
#[derive(Clone)]
pub struct Grid<const D: usize> {
    pub size: [u32; D],
    pub values: Vec<u16>,
}

impl<const D: usize> Grid<D> {
    /// Boxes of one value, of a few, and of noise.
    pub fn random(most_side: u32, rng: &mut StdRng) -> Self {
        let size = [(); D].map(|()| rng.random_range(1..=most_side));
        let mut grid = Self { size, values: vec![0; size.iter().product::<u32>() as usize] };
        for _ in 0..rng.random_range(0..7) {
            let (bounds, first, kinds) = (
                grid.random_box(rng),
                rng.random_range(0..4),
                [1, 1, 2, 3, 900][rng.random_range(0..5)],
            );
            grid.paint(bounds, || first + rng.random_range(0..kinds));
        }
        grid
    }

    pub fn random_box(&self, rng: &mut StdRng) -> Bounds<D> {
        let start = self.size.map(|side| rng.random_range(0..side) * rng.random_range(0..2));
        Bounds::new(start, std::array::from_fn(|i| rng.random_range(1..=self.size[i] - start[i])))
    }

    pub fn paint(&mut self, bounds: Bounds<D>, mut value: impl FnMut() -> u16) {
        for i in 0..self.values.len() {
            if bounds.contains(self.pixel(i)) {
                self.values[i] = value();
            }
        }
    }

    pub fn pixel(&self, mut index: usize) -> [u32; D] {
        self.size.map(|side| {
            let at = index % side as usize;
            index /= side as usize;
            at as u32
        })
    }

    /// The index of the pixel that is `step` from another, if that is in the image.
    pub fn beside(&self, index: usize, step: [i32; D]) -> Option<usize> {
        let pixel = self.pixel(index);
        (0..D).rev().try_fold(0, |index, i| {
            let at = pixel[i].checked_add_signed(step[i]).filter(|&at| at < self.size[i])?;
            Some(index * self.size[i] as usize + at as usize)
        })
    }

    pub fn at(&self, pixel: [u32; D]) -> u16 {
        self.values[self.beside(0, pixel.map(|at| at as i32)).unwrap()]
    }

    pub fn tree(&self) -> ValueTree<u16, D> {
        ValueTree::from_slice(self.size, &self.values).unwrap()
    }

    /// Each pixel's label, in the Morton order of the components' first pixels.
    pub fn labels(&self, axes: usize) -> Vec<u32> {
        let steps =
            directions::<D>().filter(|step| step.iter().filter(|&&at| at != 0).count() <= axes);
        let steps: Vec<[i32; D]> = steps.map(|step| step.map(i32::from)).collect();
        let mut order = Vec::from_iter(0..self.values.len());
        order.sort_by_cached_key(|&i| {
            (0..10 * D)
                .map(|bit| u128::from(self.pixel(i)[bit % D] >> (bit / D) & 1) << bit)
                .sum::<u128>()
        });
        let (mut labels, mut count) = (vec![u32::MAX; order.len()], 0);
        for first in order {
            let mut waiting = Vec::from_iter((labels[first] == u32::MAX).then_some(first));
            count += waiting.len() as u32;
            while let Some(i) = waiting.pop() {
                if labels[i] == u32::MAX && self.values[i] == self.values[first] {
                    labels[i] = count - 1;
                    waiting.extend(steps.iter().filter_map(|&step| self.beside(i, step)));
                }
            }
        }
        labels
    }
}

pub fn values<T: Copy + Eq + Default, const D: usize>(tree: &ValueTree<T, D>) -> Vec<T> {
    let mut values = vec![T::default(); tree.bounds().area() as usize];
    tree.copy_to_slice(&mut values).unwrap();
    values
}

/// Checks every answer that needs no node.
fn check<const D: usize>(tree: &ValueTree<u16, D>, grid: &Grid<D>, rng: &mut StdRng) {
    let (all, size) = (0..grid.values.len(), grid.size);
    assert_eq!((tree, values(tree)), (&grid.tree(), grid.values.clone()));
    assert!(all.clone().all(|i| tree.value_at(grid.pixel(i)) == Some(grid.values[i])));

    let (mut measures, mut contacts) = (BTreeMap::<u16, [u64; 2]>::new(), BTreeMap::new());
    for (i, &own) in grid.values.iter().enumerate() {
        measures.entry(own).or_default()[0] += 1;
        for (axis, by) in (0..D).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let other = grid
                .beside(i, std::array::from_fn(|i| if i == axis { by } else { 0 }))
                .map(|j| grid.values[j]);
            measures.entry(own).or_default()[1] += u64::from(other != Some(own));
            if let Some(other) = other.filter(|&other| other > own) {
                *contacts.entry((own, other)).or_default() += 1;
            }
        }
    }
    assert!(
        tree.measures()
            .into_iter()
            .map(|(value, own)| (value, [own.area(), own.boundary()]))
            .eq(measures)
    );
    assert_eq!(tree.contacts(), contacts);

    let (adjacency, axes) = [(Adjacency::Face, 1), (Adjacency::Edge, 2), (Adjacency::Vertex, D)]
        [rng.random_range(0..3)];
    let (parts, labels) = (tree.components(adjacency), grid.labels(axes));
    assert_eq!(values(&parts.to_values().unwrap()), labels);
    let pixel = rng.random_range(all.clone());
    let part = parts.get(parts.label_at(grid.pixel(pixel)).unwrap()).unwrap();
    let own: Vec<[u32; D]> =
        all.clone().filter(|&i| labels[i] == labels[pixel]).map(|i| grid.pixel(i)).collect();
    assert_eq!((part.value(), part.area()), (grid.values[pixel], own.len() as u64));
    for axis in 0..D {
        let (along, bounds) = (own.iter().map(|pixel| pixel[axis]), part.bounding_box());
        assert_eq!(
            [along.clone().min(), along.clone().max()],
            [Some(bounds.start()[axis]), Some(bounds.end()[axis] - 1)]
        );
        assert!(
            (along.map(f64::from).sum::<f64>() / own.len() as f64 + 0.5 - part.centroid()[axis])
                .abs()
                < 1e-9
        );
    }
    assert!(
        values(&parts.mask(part.label()).unwrap())
            .into_iter()
            .eq(labels.iter().map(|&label| label == labels[pixel]))
    );

    let (bounds, [a, b]) = (grid.random_box(rng), [(); 2].map(|()| rng.random_range(0..D)));
    let is = |made: quadmask::Result<ValueTree<u16, D>>, value: &dyn Fn([u32; D]) -> u16| {
        let made = made.unwrap();
        assert_eq!(made, ValueTree::from_fn(made.size(), value).unwrap());
    };
    let changed = |mut pixel: [u32; D], change: &dyn Fn(&mut [u32; D])| {
        change(&mut pixel);
        grid.at(pixel)
    };
    is(tree.crop(bounds), &|pixel| grid.at(std::array::from_fn(|i| pixel[i] + bounds.start()[i])));
    is(tree.flip(a), &|pixel| changed(pixel, &|pixel| pixel[a] = size[a] - 1 - pixel[a]));
    is(tree.swap_axes(a, b), &|pixel| changed(pixel, &|pixel| pixel.swap(a, b)));
    is(tree.map(|value| value / 2), &|pixel| grid.at(pixel) / 2);
    let flipped = |pixel| changed(pixel, &|pixel| pixel[b] = size[b] - 1 - pixel[b]);
    is(tree.zip(&tree.flip(b).unwrap(), u16::min), &|pixel| grid.at(pixel).min(flipped(pixel)));
    if D <= 3 {
        is(tree.enlarge(3), &|pixel| grid.at(pixel.map(|at| at / 3)));
    }
    let mut file = Vec::new();
    tree.to_writer(&mut file, Format::Qmk, &Options::new()).unwrap();
    is(ValueTree::from_reader(Cursor::new(file), &Options::new()), &|pixel| grid.at(pixel));
}

fn check_nodes<const D: usize>(tree: &ValueTree<u16, D>, grid: &Grid<D>) {
    for node in tree.nodes() {
        let own = (0..grid.values.len()).filter(|&i| node.bounds().contains(grid.pixel(i)));
        let own = BTreeSet::from_iter(own.map(|i| grid.values[i]));
        assert_eq!(node.value(), own.first().copied().filter(|_| own.len() == 1));
        assert!(node.sons().all(|son| son.father() == Some(node)));
    }
    assert_eq!(tree.leaf_count(), tree.leaves().count() as u64);
}

fn edit_around_linking<const D: usize>(most_side: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let mut grid = Grid::<D>::random(most_side, rng);
    let mut tree = grid.tree();
    for is_linked in [false, true] {
        for _ in 0..rng.random_range(0..12) {
            let (bounds, value) = (grid.random_box(rng), rng.random_range(0..3));
            let bounds = Bounds::new(bounds.start(), bounds.size().map(|side| side.div_ceil(2)));
            tree.fill(bounds, value).unwrap();
            grid.paint(bounds, || value);
        }
        check(&tree, &grid, rng);
        assert_eq!(tree.is_linked(), is_linked);
        check_nodes(&tree, &grid);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_answer_is_that_of_the_pixels_before_and_after_linking(seed: u64) {
        edit_around_linking::<1>(400, seed);
        edit_around_linking::<2>(44, seed);
        edit_around_linking::<3>(14, seed);
        edit_around_linking::<5>(4, seed);
        edit_around_linking::<7>(2, seed);
    }
}

#[test]
fn many_edits_leave_the_tree_small() {
    let (mut tree, rng) = (ValueTree::new([64, 64], 0_u8).unwrap(), &mut StdRng::seed_from_u64(1));
    let mut pixels = vec![0; 64 * 64];
    for _ in 0..20_000 {
        let (i, value) = (rng.random_range(0..64 * 64), rng.random_range(0..3));
        tree.set_pixel([i % 64, i / 64], value).unwrap();
        pixels[i as usize] = value;
    }
    assert!(values(&tree) == pixels && tree.heap_bytes() < 50_000, "{}", tree.heap_bytes());
}

#[test]
fn a_volume_of_many_slabs_is_read_and_labelled_alike_by_any_number_of_threads() {
    let rng = &mut StdRng::seed_from_u64(2);
    let value = |[x, y, z]: [u32; 3]| {
        70_000 * ((x / 9 + y / 7 * 3 + z / 5 * 7) % 11 + u32::from(rng.random_ratio(1, 40)))
    };
    let (tree, mut file) = (ValueTree::from_fn([150, 131, 170], value).unwrap(), Vec::new());
    tree.to_writer(&mut file, Format::Npy, &Options::new()).unwrap();
    assert_eq!(ValueTree::from_reader(Cursor::new(&file), &Options::new()).unwrap(), tree);

    let parts = tree.components(Adjacency::Vertex);
    assert!(parts.iter().eq(&tree.par_components(Adjacency::Vertex)));
    let census =
        Labels::from_stream(&*file, &Options::new()).unwrap().census(Adjacency::Vertex).unwrap();
    assert_eq!(census.iter().count(), 12);
    for (number, area, count) in census.iter() {
        let own = parts.iter().filter(|part| part.value() == 70_000 * number);
        assert_eq!((area, count), (own.clone().map(|part| part.area()).sum(), own.count() as u64));
    }
}

#[test]
fn enlarging_texture_takes_no_time_by_the_pixel() {
    let tree = ValueTree::from_fn([11, 9], |[x, y]| x * y % 5).unwrap();
    let large = tree.enlarge(1 << 24).unwrap();
    assert_eq!(large.leaf_count(), tree.leaf_count());
    assert_eq!(large.measures()[&3].area(), tree.measures()[&3].area() << 48);
}
