//! Measures, components, distances, set operations and nearest search, against pixels.

use std::collections::{BTreeMap, BTreeSet};

use imageproc::region_labelling::{self, connected_components};
use proptest::prelude::*;
use quadmask::code::Code;
use quadmask::image::{GrayImage, Luma};
use quadmask::*;

use crate::oracle::{Pixels, color, images, points, seeded};

pub const BOTH: [Connectivity; 2] = [Connectivity::Four, Connectivity::Eight];

type Measures = (u64, Option<Rect>, Option<(f64, f64)>);

fn measures(pixels: &[(u32, u32)]) -> Measures {
    let (xs, ys): (Vec<u32>, Vec<u32>) = pixels.iter().copied().unzip();
    let span = |values: &[u32]| Some((*values.iter().min()?, *values.iter().max()? + 1));
    let mean = |values: &[u32]| {
        values.iter().map(|&at| f64::from(at) + 0.5).sum::<f64>() / values.len() as f64
    };
    let bounds = span(&xs)
        .zip(span(&ys))
        .map(|((x, right), (y, bottom))| Rect::new(x, y, right - x, bottom - y));
    (pixels.len() as u64, bounds, bounds.map(|_| (mean(&xs), mean(&ys))))
}

/// The pixels of each component, by `imageproc`.
pub fn components(
    pixels: &Pixels,
    black: bool,
    connectivity: Connectivity,
) -> Vec<Vec<(u32, u32)>> {
    // `imageproc` panics on an image of one pixel, so there is a blank row and column more.
    let is_in = |x: u32, y: u32| pixels.get(x.into(), y.into()) == Some(black);
    let image =
        GrayImage::from_fn(pixels.width + 1, pixels.height + 1, |x, y| Luma([is_in(x, y).into()]));
    let theirs = [region_labelling::Connectivity::Four, region_labelling::Connectivity::Eight]
        [connectivity as usize];
    let mut groups: BTreeMap<u32, Vec<(u32, u32)>> = BTreeMap::new();
    for (x, y, label) in connected_components(&image, theirs, Luma([0])).enumerate_pixels() {
        groups.entry(label[0]).or_default().push((x, y));
    }
    groups.into_values().skip(1).collect()
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn measures_equal_those_of_the_pixels(pixels in images(90)) {
        let tree = pixels.tree();
        let black: Vec<_> = points(pixels.rect()).filter(|&(x, y)| pixels.at(x, y)).collect();
        prop_assert_eq!((tree.area(), tree.bounding_box(), tree.centroid()), measures(&black));

        // Every 2×2 window gives two pixel edges, and a term of Gray's formula for the Euler
        // number.
        let (mut perimeter, mut corners, mut diagonals) = (0, 0, 0);
        for (x, y) in points(Rect::new(0, 0, pixels.width + 1, pixels.height + 1)) {
            let window = [(1, 1), (0, 1), (1, 0), (0, 0)]
                .map(|(dx, dy)| pixels.at(i64::from(x) - dx, i64::from(y) - dy));
            perimeter += u64::from(window[3] != window[1]) + u64::from(window[3] != window[2]);
            corners += [0, 1, 0, -1, 0][window.iter().filter(|&&black| black).count()];
            diagonals += i64::from(
                window[0] == window[3] && window[1] == window[2] && window[0] != window[1],
            );
        }
        prop_assert_eq!(tree.perimeter(), perimeter);
        prop_assert_eq!(
            BOTH.map(|c| 4 * tree.euler_number(c)),
            [corners + 2 * diagonals, corners - 2 * diagonals]
        );
    }

    #[test]
    fn components_equal_imageprocs(pixels in images(130), black: bool) {
        let tree = pixels.tree();
        for connectivity in BOTH {
            let (found, expected) = (
                tree.components_of(color(black), connectivity),
                components(&pixels, black, connectivity),
            );
            prop_assert_eq!(found.len(), expected.len());
            let mut labels = BTreeSet::new();
            for group in &expected {
                let label = found.label_at(group[0].0, group[0].1).unwrap();
                let component = found.get(label).unwrap();
                prop_assert!(
                    labels.insert(label)
                        && group.iter().all(|&(x, y)| found.label_at(x, y) == Some(label))
                );
                prop_assert_eq!(
                    (component.area(), Some(component.bounding_box()), Some(component.centroid())),
                    measures(group)
                );
                if labels.len() <= 3 {
                    let alone = Quadtree::from_fn(pixels.width, pixels.height, |x, y| {
                        found.label_at(x, y) == Some(label)
                    })?;
                    prop_assert_eq!(found.to_tree(label)?, alone);
                }
            }
            prop_assert!(
                tree.leaves()
                    .all(|leaf| found.label_of(leaf).is_some() == (leaf.color() == color(black)))
            );
            prop_assert!(
                found.to_tree(found.len()).is_err() && found.label_at(pixels.width, 0).is_none()
            );
        }
    }

    #[test]
    fn distances_reach_the_nearest_white(pixels in images(45), black_surround: bool) {
        let tree = pixels.tree();
        let distances = tree.distance_transform(color(black_surround));
        let frame = points(Rect::new(0, 0, pixels.width + 2, pixels.height + 2))
            .map(|(x, y)| (i64::from(x) - 1, i64::from(y) - 1));
        let white: Vec<_> =
            frame.filter(|&(x, y)| !pixels.get(x, y).unwrap_or(black_surround)).collect();
        for leaf in tree.leaves() {
            let to = |start: u32, pixel: i64| {
                (f64::from(start) + f64::from(leaf.block().size()) / 2.0 - (pixel as f64 + 0.5))
                    .abs()
                    - 0.5
            };
            let nearest = || {
                white
                    .iter()
                    .map(|&(x, y)| to(leaf.block().x(), x).max(to(leaf.block().y(), y)))
                    .fold(f64::INFINITY, f64::min)
            };
            prop_assert_eq!(
                distances.get(leaf.id()).copied(),
                (leaf.color() == Color::Black).then(nearest)
            );
        }
    }

    #[test]
    fn the_medial_axis_is_minimal_and_gives_the_image_back(
        pixels in images(45),
        black_surround: bool,
    ) {
        let tree = pixels.tree();
        let (axis, distances) = (
            tree.medial_axis(color(black_surround)),
            tree.distance_transform(color(black_surround)),
        );
        let mut painted = Pixels::from_fn(pixels.width, pixels.height, |_, _| false);
        for square in axis.squares() {
            painted.fill(square.rect(), true);
            prop_assert_eq!(
                square.distance(),
                distances[tree.leaf_at(square.block().x(), square.block().y()).unwrap().id()]
            );
            let containers = axis
                .squares()
                .iter()
                .filter(|other| other.rect().intersection(square.rect()) == Some(square.rect()));
            prop_assert_eq!(containers.count(), 1);
        }
        prop_assert_eq!(painted, pixels);
        prop_assert_eq!(axis.to_tree(), tree);
    }

    #[test]
    fn set_operations_work_pixel_by_pixel(p in images(70), seed: u64) {
        let q = Pixels::random(p.width, p.height, seed);
        let (a, b) = (p.tree(), q.tree());
        let by = |rule: fn(bool, bool) -> bool| {
            Pixels::from_fn(p.width, p.height, |x, y| rule(p.at(x, y), q.at(x, y))).tree()
        };
        prop_assert_eq!(&a & &b, by(|a, b| a & b));
        prop_assert_eq!(&a | b.clone(), by(|a, b| a | b));
        prop_assert_eq!(a.clone() ^ &b, by(|a, b| a ^ b));
        prop_assert_eq!(a.clone() - b.clone(), by(|a, b| a & !b));
        prop_assert_eq!(!&a, by(|a, _| !a));
        prop_assert_eq!(a.is_subset(&b)?, by(|a, b| a & !b).area() == 0);
        prop_assert_eq!(a.is_disjoint(&b)?, by(|a, b| a & b).area() == 0);
        prop_assert!((&a & &b).is_subset(&b)? && (&a - &b).is_disjoint(&b)?);
    }

    #[test]
    fn nearest_search_is_exact(
        pixels in images(50),
        x in prop_oneof![9 => 0..60u32, 1 => Just(u32::MAX)],
        y in 0..60u32,
    ) {
        let tree = pixels.tree();
        let squared = |(px, py): (u32, u32)| {
            u128::from(px.abs_diff(x)).pow(2) + u128::from(py.abs_diff(y)).pow(2)
        };
        for black in [true, false] {
            let expected = points(pixels.rect())
                .filter(|&(x, y)| pixels.at(x, y) == black)
                .min_by_key(|&pixel| squared(pixel));
            prop_assert_eq!(tree.nearest_pixel(x, y, color(black)), expected);
        }
        let found: Vec<_> = tree.leaves_by_distance(x, y).collect();
        prop_assert!(found.is_sorted_by_key(|pair| pair.1) && found.len() == tree.leaves().count());
        for (leaf, distance) in found {
            prop_assert_eq!(
                distance,
                (points(leaf.rect()).map(squared).min().unwrap() as f64).sqrt()
            );
        }
    }
}

/// Chang and Chen's Figure 5: from block 120, a search of the four sides finds s in 122 and misses
/// the nearer p in the diagonal block 103.
#[test]
fn the_nearest_pixel_may_be_in_a_diagonal_block() {
    let block = |code: &str| code.parse::<Code>().unwrap().to_block(5).unwrap();
    let (q, p, s) = ((19, 8), (20, 7), (19, 12));
    assert!(
        block("120").contains(q.0, q.1)
            && block("103").contains(p.0, p.1)
            && block("122").contains(s.0, s.1)
    );
    let tree = Quadtree::from_fn(32, 32, |x, y| [p, s].contains(&(x, y))).unwrap();
    assert_eq!(tree.nearest_pixel(q.0, q.1, Color::Black), Some(p));
}

#[test]
fn different_sizes_are_an_error_that_names_both() {
    let (a, b) = (Quadtree::new(5, 6).unwrap(), Quadtree::new(6, 5).unwrap());
    let trees = [a.union(&b), a.intersection(&b), a.difference(&b), a.symmetric_difference(&b)]
        .map(Result::unwrap_err);
    for error in
        trees.into_iter().chain([a.is_subset(&b), a.is_disjoint(&b)].map(Result::unwrap_err))
    {
        assert_eq!(error.kind(), ErrorKind::SizeMismatch);
        assert!(error.to_string().contains("5×6 and 6×5"));
    }
}

#[test]
fn the_largest_tree_is_measured_without_overflow() {
    let (side, half, last) = (1u32 << 31, 1u32 << 30, (1u32 << 31) - 1);
    let mut tree = Quadtree::new(side, side).unwrap();
    for (x, y) in [(0, 0), (half, half)] {
        tree.fill_block(Block::new(x, y, 30).unwrap(), Color::Black).unwrap();
    }
    assert_eq!((tree.area(), tree.perimeter()), (1 << 61, 1 << 33));
    assert_eq!(
        (tree.centroid(), tree.bounding_box()),
        (Some((half.into(), half.into())), Some(tree.rect()))
    );
    assert_eq!(BOTH.map(|c| (tree.components(c).len(), tree.euler_number(c))), [(2, 2), (1, 1)]);

    tree.set_pixel(last, last, Color::White).unwrap();
    let sea = !&tree;
    assert_eq!(sea.area(), (1 << 61) + 1);
    assert_eq!(
        sea.components(Connectivity::Eight).iter().map(|c| c.area()).collect::<Vec<_>>(),
        [1 << 61, 1]
    );
    assert_eq!(tree.components_of(Color::White, Connectivity::Eight).to_tree(1).unwrap().area(), 1);
    assert_eq!(tree.nearest_pixel(u32::MAX, u32::MAX, Color::White), Some((last, last)));
    assert_eq!(
        Quadtree::from_polygons(side, side, tree.outlines(Connectivity::Eight)).unwrap(),
        tree
    );
    for surround in [Color::White, Color::Black] {
        assert_eq!(tree.medial_axis(surround).to_tree(), tree);
    }
}

#[test]
fn a_complement_too_large_to_hold_is_an_error() {
    let ragged = Quadtree::new((1 << 31) - 1, (1 << 31) - 1).unwrap();
    assert_eq!(ragged.complement().unwrap_err().kind(), ErrorKind::OutOfMemory);
    assert_eq!(
        ragged.components_of(Color::White, Connectivity::Four).get(0).unwrap().area(),
        ragged.rect().area()
    );
}

#[test]
fn what_is_made_of_a_tree_keeps_its_georeference_and_limit() {
    let mut tree = Quadtree::from_fn(64, 64, |x, _| x < 32).unwrap();
    let place = geo::Georeference::new([2.0, 0.0, 10.0, 0.0, -2.0, 50.0]).unwrap();
    tree.set_georeference(Some(place.clone()));
    tree.set_limits(Limits::default().max_nodes(100));
    let (parts, values) = (tree.components(Connectivity::Four), tree.to_values(1_u8, 0).unwrap());
    let regions = values.split_and_merge(f64::from, |grays| grays.deviation() == 0.0).unwrap();
    let labels = values.components(valued::Adjacency::Face).to_values().unwrap();
    let made = [
        Ok(tree.medial_axis(Color::White).to_tree()),
        parts.to_tree(0),
        parts.to_values().unwrap().select(|label| label == 1),
        values.select(|value| value == 1),
        labels.select(|label| label == 0),
        regions.select(|region| region == 1),
    ];
    for (i, made) in made.into_iter().map(Result::unwrap).enumerate() {
        assert_eq!((&made, made.georeference()), (&tree, Some(&place)), "{i}");
        assert!(made.shift(16, 0).is_ok() && made.shift(1, 0).is_err(), "{i}");
    }
}
