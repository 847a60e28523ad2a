//! Links are laid only when a node is asked for, and change no answer.

use proptest::prelude::*;
use quadmask::io::{Format, Picture};
use quadmask::region::Brush;
use quadmask::route::Router;
use quadmask::*;

use crate::oracle::{Blocks, Pixels, color, images, points, read, same, seeded, written};

/// A kind of edit, a rectangle and a color.
type Edit = (u8, [u32; 4], bool);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((0..4_u8, [0..90_u32, 0..90, 1..40, 1..40], any::<bool>()), 0..5)
}

fn apply(tree: &mut Quadtree, pixels: &mut Pixels, (kind, [x, y, width, height], is_black): Edit) {
    let (x, y) = (x % tree.width(), y % tree.height());
    let (rect, old) = (Rect::new(x, y, width, height), pixels.clone());
    match kind {
        0 => tree.fill_rect(rect, color(is_black)).unwrap(),
        1 => tree.fill_disk((x.into(), y.into()), width, color(is_black)).unwrap(),
        2 => {
            let tile = Quadtree::from_fn(width, height, |x, y| (x ^ y) & 1 == 1).unwrap();
            tree.paste(&tile, (x.into(), y.into())).unwrap();
        }
        _ => tree.set_pixel(x, y, color(is_black)).unwrap(),
    }
    *pixels = Pixels::from_fn(tree.width(), tree.height(), |i, j| match kind {
        0 if rect.contains(i, j) => is_black,
        1 if i.abs_diff(x).pow(2) + j.abs_diff(y).pow(2) <= width.pow(2) => is_black,
        2 if rect.contains(i, j) => ((i - x) ^ (j - y)) & 1 == 1,
        3 if (i, j) == (x, y) => is_black,
        _ => old.at(i, j),
    });
}

/// The answer to every kind of question that needs no node.
fn answers(tree: &Quadtree) -> Vec<String> {
    let (parts, other) = (tree.components(Connectivity::Eight), tree.shift(3, -2).unwrap());
    let mut flooded = tree.clone();
    flooded.flood_fill(0, 0, !tree.color_at(0, 0).unwrap(), Connectivity::Four).unwrap();
    let made = [
        tree | &other,
        !tree,
        flooded,
        tree.rotate(1).unwrap(),
        tree.opening(Brush::disk(2)).unwrap(),
        tree.dilate(Brush::square(11)).unwrap(),
        tree.drop_small(9, Connectivity::Four).unwrap(),
        tree.to_values(1, 0).unwrap().select(|value| value == 1).unwrap(),
        read(&written(tree, Format::Tiff)).unwrap(),
    ];
    let mut all = vec![
        format!(
            "{:?}",
            (tree.counts(), tree.area(), tree.perimeter(), tree.centroid(), tree.bounding_box())
        ),
        format!(
            "{:?}",
            (Vec::from_iter(&parts), tree.euler_number(Connectivity::Four), tree.iou(&other))
        ),
        format!("{:?}", (tree.nearest_pixel(9, 9, Color::Black), tree.clearance((7.5, 3.25)))),
        format!("{:?}", (tree.area_in(Rect::new(2, 3, 30, 20)), tree.is_disk_clear((20, 9), 4))),
        format!("{:?}", [(1.0, 0.3), (1.0, 0.0)].map(|step| tree.cast_ray((0.0, 4.0), step))),
        format!("{:?}", (tree.polygons(Connectivity::Eight), written(tree, Format::Qmk))),
        format!("{:?}", Router::new(tree).shortest_path((0, 0), (tree.width() - 1, 0))),
        tree.to_df_expression(),
        Picture::new(tree).components(&parts).size(40).to_svg(),
    ];
    all.extend(made.iter().map(Quadtree::to_df_expression));
    all
}

/// Checks the links against the blocks of the pixels.
fn check_nodes(tree: &Quadtree, pixels: &Pixels) {
    let blocks = Blocks::new(pixels);
    for node in tree.nodes() {
        assert_eq!(node.node_type(), blocks.node_type(node.block()));
        assert!(node.sons().into_iter().flatten().all(|son| son.father() == Some(node)));
    }
    let black = tree.leaves().filter(|leaf| leaf.color() == Color::Black).count() as u64;
    assert_eq!(
        (tree.counts().gray_nodes(), tree.counts().black_leaves()),
        (blocks.gray_count(), black)
    );
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn links_change_no_answer(mut pixels in images(90), before in edits(), after in edits()) {
        let mut tree = pixels.tree();
        tree.area();
        before.into_iter().for_each(|edit| apply(&mut tree, &mut pixels, edit));
        let unlinked = answers(&tree);
        prop_assert!(points(tree.rect()).all(|(x, y)| tree.color_at(x, y) == Some(color(pixels.at(x, y)))));
        prop_assert!(tree == pixels.tree() && !tree.is_linked());
        check_nodes(&tree, &pixels);
        prop_assert_eq!(answers(&tree), unlinked);

        after.into_iter().for_each(|edit| apply(&mut tree, &mut pixels, edit));
        check_nodes(&tree, &pixels);
        same(&tree, &pixels);
        prop_assert_eq!(answers(&tree), answers(&pixels.tree()));
    }

    #[test]
    fn clones_accept_the_ids_of_the_nodes_that_they_were_cloned_with(mut pixels in images(90), steps in edits()) {
        // No tree is linked until all are made, and each is an edited clone of the one before.
        let mut trees = vec![pixels.tree()];
        for edit in steps {
            let mut next = trees[trees.len() - 1].clone();
            apply(&mut next, &mut pixels, edit);
            trees.push(next);
        }
        prop_assert!(trees.iter().take(2).all(|tree| !tree.is_linked()));
        for pair in trees.windows(2) {
            for node in pair[0].nodes() {
                let same_block = pair[1].node_at_code(node.code());
                prop_assert_eq!(pair[1].node(node.id()), same_block);
            }
        }
        check_nodes(&trees[trees.len() - 1], &pixels);
    }
}

#[test]
fn threads_that_link_a_tree_at_once_get_the_same_nodes() {
    let tree = Pixels::random(300, 200, 5).tree();
    let leaves = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| tree.leaf_at(99, 99))).map(|found| found.join().unwrap())
    });
    assert_eq!(leaves, [tree.leaf_at(99, 99); 4]);
}

#[test]
fn noise_takes_a_fifth_of_a_byte_a_pixel() {
    let noise = Quadtree::from_fn(512, 512, |x, y| {
        (x * 7919 + y).wrapping_mul(2_654_435_761).count_ones() % 2 == 1
    })
    .unwrap();
    assert!(noise.counts().gray_nodes() > 70_000 && 100 * noise.heap_bytes() < 21 * 512 * 512);
}

#[cfg(feature = "threads")]
#[test]
fn components_are_labelled_alike_by_any_number_of_threads() {
    use rand::prelude::*;
    let rng = &mut StdRng::seed_from_u64(5);
    // Noise, with solid blocks and diagonals where the tiles meet.
    let tree = Quadtree::from_fn(1500, 1100, |x, y| match (x / 256 + y / 128) % 5 {
        0 => x > 700,
        1 => (x + y) % 16 == 15 || (x + 1024 - y % 1024) % 64 == 0,
        _ => rng.random_ratio(2, 5),
    })
    .unwrap();
    for color in [Color::Black, Color::White] {
        for connectivity in [Connectivity::Four, Connectivity::Eight] {
            let [one, three] = [1, 3].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| tree.components_of(color, connectivity))
            });
            assert!(one.iter().eq(&three));
            assert!(
                (0..1100).all(|y| (0..1500).all(|x| one.label_at(x, y) == three.label_at(x, y)))
            );
        }
    }
}
