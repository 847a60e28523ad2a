//! Trees of values in one to four dimensions, against brute force on an array.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use proptest::prelude::*;
use quadmask::valued::{Adjacency, Bounds, Octree, ValueTree, directions};
use quadmask::{Connectivity, Direction, ErrorKind, Limit, Limits};
use rand::{Rng, SeedableRng, rngs::StdRng};

use crate::oracle::{Pixels, seeded};

const ADJACENCIES: [(Adjacency, usize); 3] =
    [(Adjacency::Face, 1), (Adjacency::Edge, 2), (Adjacency::Vertex, 9)];

/// The pixels of a box, x fastest.
pub fn pixels<const D: usize>(bounds: Bounds<D>) -> impl Iterator<Item = [u32; D]> {
    (0..bounds.area() as u32).map(move |mut at| {
        std::array::from_fn(|i| {
            let along = at % bounds.size()[i];
            at /= bounds.size()[i];
            bounds.start()[i] + along
        })
    })
}

pub struct Array<const D: usize> {
    pub size: [u32; D],
    pub values: BTreeMap<[u32; D], u8>,
}

impl<const D: usize> Array<D> {
    pub fn random(most: u32, rng: &mut StdRng) -> Self {
        let size = std::array::from_fn(|_| rng.random_range(1..=most));
        let mut array =
            Self { size, values: pixels(Bounds::new([0; D], size)).map(|at| (at, 0)).collect() };
        for _ in 0..rng.random_range(0..12) {
            array.scribble(rng);
        }
        array
    }

    fn scribble(&mut self, rng: &mut StdRng) -> (Bounds<D>, u8) {
        let (bounds, value) = (self.any_box(rng), rng.random_range(0..4));
        self.values.extend(pixels(bounds).map(|at| (at, value)));
        (bounds, value)
    }

    fn any_box(&self, rng: &mut StdRng) -> Bounds<D> {
        let start = self.size.map(|side| rng.random_range(0..side) & !rng.random_range(0..2_u32));
        Bounds::new(start, std::array::from_fn(|i| rng.random_range(1..=self.size[i] - start[i])))
    }

    pub fn tree(&self) -> ValueTree<u8, D> {
        ValueTree::from_fn(self.size, |at| self.values[&at]).unwrap()
    }

    fn step(&self, from: [u32; D], by: [i8; D], length: u32) -> Option<[u32; D]> {
        let to =
            std::array::from_fn(|i| from[i].wrapping_add_signed(i32::from(by[i]) * length as i32));
        self.values.contains_key(&to).then_some(to)
    }

    fn around(&self, at: [u32; D], axes: usize) -> impl Iterator<Item = Option<[u32; D]>> {
        directions()
            .filter(move |by| by.iter().filter(|&&s| s != 0).count() <= axes)
            .map(move |by| self.step(at, by, 1))
    }

    /// Each node by its start and level, with its value unless it is GRAY.
    fn nodes(&self) -> BTreeMap<([u32; D], u8), Option<u8>> {
        let mut nodes = BTreeMap::new();
        let mut open =
            vec![([0; D], self.size.iter().max().unwrap().next_power_of_two().ilog2() as u8)];
        while let Some((start, level)) = open.pop() {
            let values: BTreeSet<_> = pixels(Bounds::new(start, [1 << level; D]))
                .filter_map(|at| self.values.get(&at))
                .collect();
            if let Some(&&first) = values.first() {
                nodes.insert((start, level), (values.len() == 1).then_some(first));
            }
            if values.len() > 1 {
                let sons = pixels(Bounds::new([0; D], [2; D]));
                open.extend(sons.map(|son| {
                    (std::array::from_fn(|i| start[i] + (son[i] << (level - 1))), level - 1)
                }));
            }
        }
        nodes
    }

    /// The pixels of each component.
    fn components(&self, axes: usize) -> BTreeSet<BTreeSet<[u32; D]>> {
        let mut seen = HashSet::new();
        let flood = |(&start, value)| {
            let (mut part, mut open) = (BTreeSet::new(), vec![start]);
            while let Some(at) = open.pop() {
                if self.values[&at] == value && seen.insert(at) {
                    part.insert(at);
                    open.extend(self.around(at, axes).flatten());
                }
            }
            part
        };
        self.values
            .iter()
            .map(|(at, &value)| (at, value))
            .map(flood)
            .filter(|part| !part.is_empty())
            .collect()
    }
}

fn check_links<const D: usize>(tree: &ValueTree<u8, D>, array: &Array<D>) {
    let key = |node: quadmask::valued::ValueNode<'_, u8, D>| (node.bounds().start(), node.level());
    let nodes = array.nodes();
    assert_eq!(
        tree.nodes().map(|node| (key(node), node.value())).collect::<BTreeMap<_, _>>(),
        nodes
    );
    for (node, by) in tree.nodes().flat_map(|node| directions().map(move |by| (node, by))) {
        let holder = |at: [u32; D]| {
            (node.level()..)
                .map(|k| (at.map(|a| a >> k << k), k))
                .find(|key| nodes.contains_key(key))
        };
        let expected = array.step(node.bounds().start(), by, 1 << node.level()).and_then(holder);
        assert_eq!(
            node.gtequal_neighbor(by).map(|(found, level)| (found.bounds().start(), level)),
            expected
        );
        assert_eq!(
            node.equal_neighbor(by).map(key),
            expected.filter(|found| found.1 == node.level())
        );
        assert_eq!(tree.node(node.id()), Some(node));
        let Some(leaf) = node.to_leaf() else { continue };
        let own = leaf.bounds();
        let is_beyond = |at: &[u32; D]| {
            (0..D).all(|i| by[i] == 0 || !(own.start()[i]..own.end()[i]).contains(&at[i]))
        };
        let beyond = pixels(own).filter_map(|at| array.step(at, by, 1)).filter(is_beyond);
        let expected: BTreeSet<_> =
            beyond.map(|at| key(tree.leaf_at(at).unwrap().node())).collect();
        let mut found: Vec<_> = leaf.neighbors(by).map(|leaf| key(leaf.node())).collect();
        found.sort();
        assert_eq!(found, Vec::from_iter(expected));
    }
    for (leaf, (adjacency, axes)) in tree.leaves().zip(ADJACENCIES.into_iter().cycle()) {
        let near = pixels(leaf.bounds())
            .flat_map(|at| array.around(at, axes))
            .flatten()
            .filter(|&at| !leaf.bounds().contains(at));
        let expected: HashSet<_> = near.map(|at| tree.leaf_at(at).unwrap()).collect();
        let found = leaf.all_neighbors(adjacency);
        assert_eq!((found.len(), HashSet::from_iter(found)), (expected.len(), expected));
    }
}

fn check_measures<const D: usize>(tree: &ValueTree<u8, D>, array: &Array<D>) {
    let (mut measures, mut contacts) = (BTreeMap::<u8, [u64; 2]>::new(), BTreeMap::new());
    for (&at, &value) in &array.values {
        measures.entry(value).or_default()[0] += 1;
        for other in array
            .around(at, 1)
            .map(|at| at.map(|at| array.values[&at]))
            .filter(|&other| other != Some(value))
        {
            measures.entry(value).or_default()[1] += 1;
            if let Some(other) = other.filter(|&other| other > value) {
                *contacts.entry((value, other)).or_insert(0) += 1;
            }
        }
    }
    assert_eq!(
        BTreeMap::from_iter(
            tree.measures().into_iter().map(|(value, m)| (value, [m.area(), m.boundary()]))
        ),
        measures
    );
    assert_eq!(tree.contacts(), contacts);
    for (adjacency, axes) in ADJACENCIES {
        let (found, expected) = (tree.components(adjacency), array.components(axes));
        let labels = found.to_values().unwrap();
        assert_eq!(found.to_labels().unwrap(), labels.map(|label| label + 1).unwrap());
        assert_eq!(found.len(), expected.len());
        for part in expected {
            let first = *part.first().unwrap();
            let component = found.get(found.label_at(first).unwrap()).unwrap();
            assert!(part.iter().all(|&at| labels.value_at(at) == labels.value_at(first)));
            assert_eq!(
                (component.value(), component.area()),
                (array.values[&first], part.len() as u64)
            );
            for i in 0..D {
                let (along, bounds) = (|| part.iter().map(|at| at[i]), component.bounding_box());
                assert_eq!(
                    (bounds.start()[i], bounds.end()[i] - 1),
                    (along().min().unwrap(), along().max().unwrap())
                );
                assert!(
                    (component.centroid()[i]
                        - 0.5
                        - f64::from(along().sum::<u32>()) / part.len() as f64)
                        .abs()
                        < 1e-9
                );
            }
        }
    }
}

fn check_new_trees<const D: usize>(tree: &ValueTree<u8, D>, array: &Array<D>, rng: &mut StdRng) {
    let made = |size, value: &dyn Fn([u32; D]) -> u8| ValueTree::from_fn(size, value).unwrap();
    let (size, at) = (array.size, |at| array.values[&at]);
    let flat: Vec<u8> = pixels(tree.bounds()).map(at).collect();
    let mut copy = vec![9; flat.len()];
    tree.copy_to_slice(&mut copy).unwrap();
    assert_eq!((&ValueTree::from_slice(size, &flat).unwrap(), copy), (tree, flat));
    assert_eq!(tree.map(|value| value / 2).unwrap(), made(size, &|p| at(p) / 2));
    let flip = |mut p: [u32; D]| {
        p[D - 1] = size[D - 1] - 1 - p[D - 1];
        p
    };
    assert_eq!(
        tree.zip(&tree.flip(D - 1).unwrap(), u8::max).unwrap(),
        made(size, &|p| at(p).max(at(flip(p))))
    );
    let swap = |mut p: [u32; D]| {
        p.swap(0, D - 1);
        p
    };
    assert_eq!(tree.swap_axes(0, D - 1).unwrap(), made(swap(size), &|p| at(swap(p))));
    assert_eq!(tree.enlarge(3).unwrap(), made(size.map(|s| 3 * s), &|p| at(p.map(|a| a / 3))));
    let part = array.any_box(rng);
    assert_eq!(
        tree.crop(part).unwrap(),
        made(part.size(), &|p| at(std::array::from_fn(|i| p[i] + part.start()[i])))
    );
    assert_eq!(
        HashSet::<_>::from_iter(tree.leaves_in(part)),
        pixels(part).map(|p| tree.leaf_at(p).unwrap()).collect()
    );
}

fn check<const D: usize>(most: u32, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let mut array = Array::<D>::random(most, rng);
    let mut tree = array.tree();
    for _ in 0..2 {
        check_links(&tree, &array);
        check_measures(&tree, &array);
        check_new_trees(&tree, &array, rng);
        for _ in 0..4 {
            let ids: Vec<_> = tree.nodes().map(|node| (node.id(), node.bounds())).collect();
            let (bounds, value) = array.scribble(rng);
            tree.fill(bounds, value).unwrap();
            assert_eq!(tree, array.tree());
            assert!(
                ids.iter()
                    .all(|&(id, bounds)| tree.node(id).is_none_or(|node| node.bounds() == bounds))
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_dimension_agrees_with_brute_force(seed: u64) {
        check::<1>(70, seed);
        check::<2>(35, seed);
        check::<3>(10, seed);
        check::<4>(5, seed);
    }

    #[test]
    fn two_values_give_the_binary_tree(seed: u64, width in 1..40_u32) {
        let uneven = Pixels::random(width, 23, seed).tree();
        assert_eq!(uneven.to_values(7, 0).unwrap().select(|value| value == 7).unwrap(), uneven.clone());
        let parts = uneven.components(Connectivity::Eight);
        let labels = parts.to_values().unwrap();
        assert!(pixels(labels.bounds()).all(|[x, y]| labels.value_at([x, y]) == Some(parts.label_at(x, y).map_or(0, |label| label as u32 + 1))));

        let binary = Pixels::random(32, 32, seed).tree();
        let tree = binary.to_values(true, false).unwrap();
        assert_eq!(tree.nodes().count(), binary.nodes().count());
        for (node, twin) in tree.nodes().zip(binary.nodes()) {
            assert_eq!(node.bounds(), twin.block().rect().into());
            for direction in Direction::ALL {
                let expected = match direction {
                    Direction::Side(side) => twin.gtequal_adj_neighbor(side),
                    Direction::Corner(corner) => twin.gtequal_corner_neighbor(corner),
                };
                let found = node.gtequal_neighbor(<[i32; 2]>::from(direction.offset()).map(|step| step as i8));
                assert_eq!(found.map(|(node, _)| node.bounds()), expected.map(|node| node.block().rect().into()));
            }
        }
    }

    #[test]
    fn a_slice_is_the_volumes_plane(seed: u64) {
        let array = Array::<3>::random(12, &mut StdRng::seed_from_u64(seed));
        let [w, h, d] = array.size;
        assert_eq!(array.tree().slice(2, d / 2).unwrap(), ValueTree::from_fn([w, h], |[x, y]| array.values[&[x, y, d / 2]]).unwrap());
        assert_eq!(array.tree().slice(0, w - 1).unwrap(), ValueTree::from_fn([h, d], |[y, z]| array.values[&[w - 1, y, z]]).unwrap());
        assert!(array.tree().slice(1, h).is_err() && array.tree().slice(3, 0).is_err());
    }

    #[test]
    fn regions_are_even_connected_and_cannot_be_joined(seed: u64, bound in 0.0..1.5) {
        let array = Array::<2>::random(70, &mut StdRng::seed_from_u64(seed));
        let regions = array.tree().split_and_merge(f64::from, |grays| grays.deviation() <= bound).unwrap();
        let mut grays = BTreeMap::<u32, Vec<f64>>::new();
        array.values.iter().for_each(|(&at, &gray)| grays.entry(regions.value_at(at).unwrap()).or_default().push(gray.into()));
        let deviation = |grays: &[f64]| {
            let mean = grays.iter().sum::<f64>() / grays.len() as f64;
            (grays.iter().map(|gray| (gray - mean).powi(2)).sum::<f64>() / grays.len() as f64).sqrt()
        };
        assert!(grays.keys().copied().eq(1..=regions.components(Adjacency::Face).len() as u32));
        assert!(grays.values().all(|grays| deviation(grays) <= bound));
        assert!(regions.contacts().keys().all(|(a, b)| deviation(&[&grays[a][..], &grays[b]].concat()) > bound));
    }
}

#[test]
fn a_vast_cube_is_measured_and_kept_within_its_limit() {
    let mut cube = Octree::new([1 << 20; 3], 0_u32).unwrap();
    cube.fill(Bounds::new([0; 3], [1 << 19; 3]), 1).unwrap();
    cube.fill(Bounds::new([1 << 19; 3], [1 << 10; 3]), 1).unwrap();
    let measures = cube.measures()[&1];
    assert_eq!(
        (measures.area(), measures.boundary()),
        ((1 << 57) + (1 << 30), 6 * ((1 << 38) + (1 << 20)))
    );
    assert_eq!(ADJACENCIES.map(|(adjacency, _)| cube.components(adjacency).len()), [3, 3, 2]);

    let before = cube.clone();
    cube.set_limits(Limits::default().max_nodes(100_000));
    let error = cube.fill(Bounds::new([1; 3], [900_001; 3]), 2).unwrap_err();
    assert_eq!((error.kind(), cube), (ErrorKind::LimitExceeded(Limit::Nodes), before));
}

#[test]
fn a_node_takes_at_most_16_bytes() {
    let image = ValueTree::from_fn([128; 2], |[x, y]| x * y).unwrap();
    let volume = Octree::from_fn([32; 3], |[x, y, z]| x * y + z).unwrap();
    assert!(
        image.heap_bytes() <= 16 * image.nodes().count()
            && volume.heap_bytes() <= 16 * volume.nodes().count()
    );
}

#[test]
fn segmenting_rounds_no_gray_however_small_or_large() {
    let image = ValueTree::from_fn([40, 30], |[x, y]| (x / 20 * 200 + (x + y) % 3) as u8).unwrap();
    let halves = ValueTree::from_fn([40, 30], |[x, _]| 1 + x / 20).unwrap();
    for (offset, unit) in [(0.0, 1e-12), (0.0, 1e30), (1e3, 1e-10), (1e15, 1.0), (0.0, 0.1)] {
        let gray = |value| offset + unit * f64::from(value);
        let regions = image.split_and_merge(gray, |grays| grays.deviation() <= 1.1 * unit);
        assert_eq!(regions.unwrap(), halves, "{offset} + {unit}");
    }
    let gray = |value| if value < 100 { 1e-9 } else { f64::INFINITY };
    assert_eq!(image.split_and_merge(gray, |grays| grays.deviation() == 0.0).unwrap(), halves);

    let (line, seen) = (ValueTree::from_slice([4], &[1, 3, 3, 9]).unwrap(), Cell::new([0.0; 4]));
    let note = |grays: &quadmask::valued::Statistics| {
        seen.set([grays.min(), grays.max(), grays.mean(), grays.deviation()]);
        true
    };
    line.split_and_merge(|value| f64::from(value) * 1e-9, note).unwrap();
    for (seen, expected) in seen.get().into_iter().zip([1e-9, 9e-9, 4e-9, 3e-9]) {
        assert!((seen / expected - 1.0).abs() < 1e-14, "{seen} for {expected}");
    }
}
