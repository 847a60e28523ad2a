//! Small edits, what they changed, and work on a window, against arrays.

use std::array::from_fn;
use std::collections::BTreeSet;

use proptest::prelude::*;
use quadmask::valued::{Adjacency, Bounds};
use quadmask::{
    Color, Connectivity, ErrorKind, IntoPoint, Limits, Octree, Quadtree, Rect, ValueTree,
};
use rand::rngs::StdRng;
use rand::{Rng as _, SeedableRng as _};

use crate::oracle::{Pixels, color, images, points, seeded};

pub fn pixels_of<const D: usize>(bounds: Bounds<D>) -> impl Iterator<Item = [u32; D]> {
    (0..bounds.area()).map(move |mut rest| {
        from_fn(|i| {
            let side = u64::from(bounds.size()[i]);
            let at = rest % side;
            rest /= side;
            bounds.start()[i] + at as u32
        })
    })
}

/// Whether a segment runs through the inside of a pixel.
fn passes<const D: usize>(from: [f64; D], to: [f64; D], pixel: [u32; D]) -> bool {
    let times = |i: usize| {
        [0.0, 1.0].map(|edge| (f64::from(pixel[i]) + edge - from[i]) / (to[i] - from[i]))
    };
    let entry = (0..D).fold(0.0_f64, |entry, i| entry.max(times(i)[0].min(times(i)[1])));
    entry < (0..D).fold(1.0_f64, |exit, i| exit.min(times(i)[0].max(times(i)[1])))
}

/// Makes a random edit, and gives what it should make of a pixel and its value.
fn edit<const D: usize>(
    tree: &mut ValueTree<u8, D>,
    values: u8,
    random: &mut StdRng,
) -> Box<dyn Fn([u32; D], u8) -> u8> {
    let (size, value) = (tree.size(), random.random_range(0..values));
    let corner = size.map(|side| random.random_range(0..side));
    match random.random_range(0..6) {
        0 => {
            tree.set_pixel(corner, value).unwrap();
            Box::new(move |pixel, old| if pixel == corner { value } else { old })
        }
        1 => {
            let near = |_| {
                (
                    from_fn(|i| (corner[i] + random.random_range(0..6)) % size[i]),
                    random.random_range(0..values),
                )
            };
            let all = Vec::from_iter((0..90).map(near));
            tree.set_pixels(all.clone()).unwrap();
            Box::new(move |pixel, old| {
                all.iter().rfind(|own| own.0 == pixel).map_or(old, |own| own.1)
            })
        }
        2 => {
            let most = random.random_range(2..90);
            let bounds =
                Bounds::new(corner.map(|at| at / 2), from_fn(|_| random.random_range(1..most)));
            tree.fill(bounds, value).unwrap();
            Box::new(move |pixel, old| if bounds.contains(pixel) { value } else { old })
        }
        3 => {
            let (center, radius) =
                (corner.map(|at| i64::from(at) - 3), random.random_range(0..7_i32));
            tree.fill_ball(center, radius, value).unwrap();
            let squared = move |pixel: [u32; D]| {
                (0..D).map(|i| (i64::from(pixel[i]) - center[i]).pow(2)).sum::<i64>()
            };
            Box::new(
                move |pixel, old| {
                    if squared(pixel) <= i64::from(radius * radius) { value } else { old }
                },
            )
        }
        4 => {
            let tile = ValueTree::from_fn([5; D], |_| random.random_range(0..values)).unwrap();
            tree.paste(&tile, corner.map(i64::from)).unwrap();
            Box::new(move |pixel, old| {
                tile.value_at(from_fn(|i| pixel[i].wrapping_sub(corner[i]))).unwrap_or(old)
            })
        }
        _ => {
            let [from, to] =
                [(); 2].map(|()| size.map(|side| random.random_range(-4.0..f64::from(side) + 4.0)));
            let update =
                move |old: u8, is_end: bool| if is_end { value } else { (old + 1).min(values - 1) };
            tree.update_segment(from, to, update).unwrap();
            let end: [u32; D] = to.into_point();
            Box::new(
                move |pixel, old| {
                    if passes(from, to, pixel) { update(old, pixel == end) } else { old }
                },
            )
        }
    }
}

fn check_edits<const D: usize>(most: u32, seed: u64) {
    let mut random = StdRng::seed_from_u64(seed);
    let (size, values) =
        (from_fn(|_| random.random_range(1..=most)), [2, 4, 60][seed as usize % 3]);
    let mut tree = ValueTree::<u8, D>::new(size, 0).unwrap();
    let mut array = Vec::from_iter(pixels_of(tree.bounds()).map(|pixel| (pixel, 0)));
    assert_eq!(tree.take_changes(), [tree.bounds()]);
    for step in 0..30 {
        if step == 20 {
            tree.link().unwrap();
        }
        let (expected, before) = (edit(&mut tree, values, &mut random), array.clone());
        array.iter_mut().for_each(|(pixel, value)| *value = expected(*pixel, *value));
        let built =
            ValueTree::from_slice(size, &Vec::from_iter(array.iter().map(|own| own.1))).unwrap();
        assert_eq!((&tree, tree.leaf_count()), (&built, built.leaf_count()), "step {step}");
        if tree.is_linked() {
            assert!(
                tree.leaves()
                    .map(|leaf| (leaf.bounds(), leaf.value()))
                    .eq(built.blocks_in(built.bounds()))
            );
        }
        let changes = tree.take_changes();
        for (new, old) in array.iter().zip(&before) {
            let count = changes.iter().filter(|block| block.contains(new.0)).count();
            assert!(count <= 1 && (count == 1 || new == old), "step {step}");
        }
    }
    tree.paste(&tree.clone(), [0; D]).unwrap();
    assert_eq!(tree.take_changes(), []);

    let touch = |a: Bounds<D>, axis: usize, b: Bounds<D>| {
        let overlap = |i: usize| a.start()[i] < b.end()[i] && b.start()[i] < a.end()[i];
        a.end()[axis] == b.start()[axis] && (0..D).all(|i| i == axis || overlap(i))
    };
    let all_pairs = |blocks: Vec<Bounds<D>>| {
        let pairs = blocks
            .iter()
            .flat_map(|&a| blocks.iter().flat_map(move |&b| (0..D).map(move |axis| (a, axis, b))));
        BTreeSet::from_iter(
            pairs
                .filter(|&(a, axis, b)| touch(a, axis, b))
                .map(|(a, axis, b)| (a.start(), axis, b.start())),
        )
    };
    let (mesh, mut pairs, mut graded) =
        (tree.balance(Adjacency::Face).unwrap(), Vec::new(), Vec::new());
    tree.for_each_adjacent_pair(|a, axis, b| {
        pairs.push((a.bounds().start(), axis, b.bounds().start()))
    });
    mesh.for_each_adjacent_pair(|a, axis, b| {
        graded.push((a.bounds().start(), axis, b.bounds().start()))
    });
    pairs.sort();
    graded.sort();
    assert!(pairs.into_iter().eq(all_pairs(tree.leaves().map(|leaf| leaf.bounds()).collect())));
    assert!(graded.into_iter().eq(all_pairs(mesh.blocks().map(|block| block.bounds()).collect())));

    let even = |block: Bounds<D>| {
        tree.value_at(block.start())
            .filter(|&first| tree.blocks_in(block).all(|own| own.1 == first))
    };
    assert_eq!(ValueTree::from_blocks(size, even).unwrap(), tree);
}

/// Each edge of a pixel along some lines.
fn unit_edges(lines: impl IntoIterator<Item = Vec<(u32, u32)>>) -> Vec<[(u32, u32); 2]> {
    let mut all = Vec::new();
    for line in lines {
        for leg in line.windows(2) {
            let step = |at: u32, end: u32| at.wrapping_add_signed(end.cmp(&at) as i32);
            let mut at = leg[0];
            while at != leg[1] {
                all.push([at, (step(at.0, leg[1].0), step(at.1, leg[1].1))]);
                at = all[all.len() - 1][1];
            }
        }
    }
    all.sort();
    all
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn edits_of_values_equal_those_of_an_array(seed: u64) {
        check_edits::<1>(300, seed);
        check_edits::<2>(50, seed);
        check_edits::<3>(14, seed);
        check_edits::<5>(3, seed);
    }

    #[test]
    fn shapes_of_values_are_those_of_a_mask(ends in prop::array::uniform6(-20..90_i64), tenths in 0..200) {
        let (mut mask, mut values) = (Quadtree::new(70, 61).unwrap(), ValueTree::new([70, 61], false).unwrap());
        let ([a, b, c, d, e, f], radius) = (ends, f64::from(tenths) / 10.0);
        mask.fill_line((a, b), (c, d), radius, Color::Black).unwrap();
        values.fill_line([a, b], [c, d], radius, true).unwrap();
        let triangle = vec![[a as f32, b as f32], [e as f32, 30.5], [c as f32, f as f32]];
        mask.fill_polygon([&triangle], Color::White).unwrap();
        values.fill_polygon([&triangle], false).unwrap();
        prop_assert_eq!(values.select(|own| own).unwrap(), mask);
    }

    #[test]
    fn a_mask_reports_just_the_blocks_that_changed(pixels in images(90), seed: u64) {
        let (mut tree, mut random) = (pixels.tree(), StdRng::seed_from_u64(seed));
        prop_assert_eq!(tree.take_changes(), [tree.rect()]);
        for step in 0..12 {
            let (before, own) = (Pixels::of(&tree), color(random.random()));
            let [x, y] = tree.size().map(|side| random.random_range(0..side));
            match step % 4 {
                0 => tree.set_pixel(x, y, own),
                1 => tree.fill_rect(Rect::new(x / 2, y / 2, 50, 40), own),
                2 => tree.fill_disk((x, y).into_point(), 6, own),
                _ => tree.flood_fill(x, y, own, Connectivity::Four),
            }
            .unwrap();
            let (after, changes) = (Pixels::of(&tree), tree.take_changes());
            let changed_in = |rect| points(rect).filter(|&(x, y)| before.at(x, y) != after.at(x, y)).count();
            prop_assert!(changes.iter().all(|&block| changed_in(block) > 0));
            prop_assert_eq!(changes.iter().map(|&block| changed_in(block)).sum::<usize>(), changed_in(tree.rect()));
        }
    }

    #[test]
    fn windows_have_every_edge_once_and_no_other(pixels in images(60), side in 1..25_u32, is_eight: bool) {
        let (tree, touch) = (pixels.tree(), if is_eight { Connectivity::Eight } else { Connectivity::Four });
        let corners = points(tree.rect()).filter(|(x, y)| x % side == 0 && y % side == 0);
        let windows = Vec::from_iter(corners.map(|(x, y)| Rect::new(x, y, side, side)));
        let lines = windows.iter().flat_map(|&window| tree.outlines_in(window, touch).unwrap());
        let outlines = tree.outlines(touch);
        let rings = Vec::from_iter(outlines.iter().flatten().map(|ring| [ring.vertices(), &ring.vertices()[..1]].concat()));
        prop_assert_eq!(unit_edges(lines), unit_edges(rings.clone()));
        prop_assert_eq!(tree.outlines_in(tree.rect(), touch).unwrap(), rings);
        let blocks = Vec::from_iter(tree.blocks_in(windows[0]));
        prop_assert!(!tree.is_linked() && tree.leaves_in(windows[0]).map(|leaf| (leaf.block(), leaf.color())).eq(blocks));
    }

    #[test]
    fn a_component_is_found_up_to_its_area(pixels in images(60), x in 0..60_u32, y in 0..60_u32) {
        let (tree, x, y) = (pixels.tree(), x % pixels.width, y % pixels.height);
        let parts = tree.components_of(color(pixels.at(x, y)), Connectivity::Eight);
        let own = Quadtree::from_fn(pixels.width, pixels.height, |a, b| parts.label_at(a, b) == parts.label_at(x, y)).unwrap();
        prop_assert_eq!(tree.component_at(x, y, Connectivity::Eight, own.area() - 1).unwrap(), None);
        prop_assert_eq!(tree.component_at(x, y, Connectivity::Eight, own.area()).unwrap(), Some(own));
    }
}

#[test]
fn an_edit_of_many_pixels_that_fails_changes_nothing() {
    let mut world = Octree::new([64; 3], 0).unwrap();
    world.set_limits(Limits::default().max_nodes(200));
    world.take_changes();
    let errors = [
        world.set_pixels((0..64).map(|at| ([at; 3], 1))),
        world.update_segment([0.5; 3], [63.0, 50.0, 40.0], |_, _| 1),
        world.fill_ball([30; 3], 9, 1),
        world.set_pixels([([0; 3], 1), ([64; 3], 1)]),
        world.update_segment([f64::NAN; 3], [0.0; 3], |_, _| 1),
    ];
    assert!(
        errors.iter().all(Result::is_err)
            && errors[3].as_ref().unwrap_err().kind() == ErrorKind::OutOfBounds
    );
    assert_eq!((world.leaf_count(), world.take_changes()), (1, vec![]));
    world.update_segment([0.5; 3], [3.5, 0.5, 0.5], |_, _| 1).unwrap();
    assert_eq!(world.measures()[&1].area(), 4);
    assert!(
        ValueTree::<u8>::from_blocks([9, 9], |_| None).unwrap_err().to_string().contains("(0, 0)")
    );
}

#[test]
fn edits_that_come_and_go_use_the_same_room_again() {
    let mut land = ValueTree::from_fn([256; 2], |[x, y]| (x / 5 + y / 7) % 3).unwrap();
    let mut bytes = Vec::new();
    for round in 0..400 {
        land.fill_disk([100, 100], 20, 5 + round).unwrap();
        land.set_pixels((0..900).map(|i| ([85 + i % 30, 85 + i / 30], i % (2 + round % 40))))
            .unwrap();
        bytes.push(land.heap_bytes());
    }
    assert!(bytes[100..].iter().all(|&own| own == bytes[99]));
}
