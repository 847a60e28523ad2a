//! Links, traversals, ids and edits.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use quadmask::*;

use crate::oracle::{Blocks, Pixels, color, images, points, seeded};

fn rects(most: u32) -> impl Strategy<Value = Rect> {
    (0..most, 0..most, 0..most, 0..most)
        .prop_map(|(x, y, width, height)| Rect::new(x, y, width, height))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn links_agree_with_blocks(pixels in images(70)) {
        let tree = pixels.tree();
        prop_assert_eq!((tree.root().father(), tree.root().son_type()), (None, None));
        prop_assert_eq!(tree.nodes().count() as u64, tree.counts().nodes());
        for node in tree.nodes() {
            prop_assert_eq!(tree.node(node.id()), Some(node));
            for quadrant in Quadrant::ALL {
                prop_assert_eq!(node.son(quadrant).is_some(), node.is_gray());
                if let Some(son) = node.son(quadrant) {
                    prop_assert_eq!((son.father(), son.son_type()), (Some(node), Some(quadrant)));
                    prop_assert_eq!(Some(son.block()), node.block().son(quadrant));
                }
            }
        }
    }

    #[test]
    fn leaves_are_found_by_pixel_and_by_rectangle(pixels in images(50), rect in rects(50)) {
        let (tree, blocks) = (pixels.tree(), Blocks::new(&pixels));
        let mut expected = BTreeSet::new();
        for (x, y) in points(pixels.rect()) {
            let block = blocks.node_at((x.into(), y.into()), 0);
            prop_assert_eq!(tree.leaf_at(x, y).map(|leaf| leaf.block()), block);
            expected.extend(block.filter(|_| rect.contains(x, y)));
        }
        let found: Vec<Block> = tree.leaves_in(rect).map(|leaf| leaf.block()).collect();
        prop_assert_eq!(found.len(), expected.len());
        prop_assert_eq!(BTreeSet::from_iter(found), expected);
        prop_assert!(tree.leaves().eq(tree.leaves_in(pixels.rect())));
        prop_assert_eq!(
            (tree.leaf_at(pixels.width, 0), tree.leaf_at(0, pixels.height)),
            (None, None)
        );
    }

    #[test]
    fn edits_give_the_tree_of_the_edited_pixels_and_keep_other_ids(
        mut pixels in images(40),
        edits in prop::collection::vec((0..3, rects(40), 0..6u8, any::<bool>()), 1..25),
    ) {
        let mut tree = pixels.tree();
        let ids = |tree: &Quadtree| -> BTreeMap<Block, NodeId> {
            tree.nodes().map(|node| (node.block(), node.id())).collect()
        };
        let mut gone = Vec::new();
        for (kind, rect, level, black) in edits {
            let before = ids(&tree);
            let (x, y) = (rect.x() % (pixels.width + 1), rect.y() % (pixels.height + 1));
            let (block, rect) =
                (Block::containing(x, y, level)?, Rect::new(x, y, rect.width(), rect.height()));
            let (result, rect) = match kind {
                0 => (tree.set_pixel(x, y, color(black)), Rect::new(x, y, 1, 1)),
                1 => (tree.fill_block(block, color(black)), block.rect()),
                _ => (tree.fill_rect(rect, color(black)), rect),
            };
            let misses = rect.area() > 0 && rect.intersection(pixels.rect()).is_none();
            prop_assert_eq!(
                result.err().map(|error| error.kind()),
                misses.then_some(ErrorKind::OutOfBounds)
            );
            pixels.fill(rect, black);
            prop_assert_eq!(&tree, &pixels.tree());
            prop_assert_eq!(
                tree.area(),
                pixels.black.iter().filter(|&&black| black).count() as u64
            );
            let count =
                |wanted| tree.nodes().filter(|node| node.node_type() == wanted).count() as u64;
            let counts = tree.counts();
            prop_assert_eq!(
                [counts.black_leaves(), counts.white_leaves()],
                [NodeType::Black, NodeType::White].map(count)
            );

            let after = ids(&tree);
            for (block, id) in before {
                match after.get(&block) {
                    Some(&same) => prop_assert_eq!(same, id),
                    None => gone.push(id),
                }
            }
            prop_assert!(gone.iter().all(|&id| tree.node(id).is_none()));
            prop_assert!(after.iter().all(|(&block, &id)| tree.node(id).unwrap().block() == block));
        }
    }

    #[test]
    fn trees_are_equal_exactly_when_their_pixels_are(a in images(3), b in images(3)) {
        prop_assert_eq!(a.tree() == b.tree(), a == b);
    }
}

#[test]
fn a_tree_can_be_shared_between_threads() {
    let tree = Pixels::random(30, 30, 1).tree();
    let copy = tree.clone();
    assert!(std::thread::scope(|scope| scope.spawn(|| tree == copy).join().unwrap()));
    assert_eq!(std::thread::spawn(move || copy).join().unwrap(), tree);
}

#[test]
fn ids_are_refused_by_other_trees_and_accepted_by_clones() {
    let pixels = Pixels::from_fn(8, 8, |x, y| x > y);
    let mut tree = pixels.tree();
    let id = tree.leaf_at(3, 3).unwrap().id();
    assert!(tree.clone().node(id).is_some());
    assert!(pixels.tree().node(id).is_none());
    tree |= pixels.tree();
    assert!(tree.node(id).is_none());
}

#[test]
fn a_node_map_does_not_pass_values_to_new_nodes() {
    let mut tree = Quadtree::from_fn(2, 2, |x, y| x + y == 0).unwrap();
    let mut map = NodeMap::from_fn(&tree, |node| node.block().area());
    let old = tree.leaf_at(1, 1).unwrap().id();
    tree.set_pixel(0, 0, Color::White).unwrap();
    tree.set_pixel(0, 0, Color::Black).unwrap();
    let new = tree.leaf_at(1, 1).unwrap().id();

    assert_eq!((map.get(new), map[tree.root().id()]), (None, 4));
    assert_eq!(map.insert(new, 7), None);
    assert_eq!(map.insert(old, 8), None);
    assert_eq!((map.get(old), map.get(new)), (None, Some(&7)));
    assert_eq!(map.iter().count(), 5);
    assert_eq!((map.remove(old), map.remove(new), map.remove(new)), (None, Some(7), None));
}

#[test]
fn the_largest_tree_takes_edits_at_its_far_corner() {
    let last = (1 << 31) - 1;
    let mut tree = Quadtree::new(1 << 31, 1 << 31).unwrap();
    tree.set_pixel(last, last, Color::Black).unwrap();
    assert_eq!((tree.depth(), tree.counts().gray_nodes()), (31, 31));
    assert_eq!(tree.leaf_at(last, last).unwrap().block(), Block::new(last, last, 0).unwrap());
    tree.fill_rect(Rect::new(0, 0, u32::MAX, u32::MAX), Color::Black).unwrap();
    assert_eq!((tree.area(), tree.counts().nodes()), (1 << 62, 1));
}

#[test]
fn an_edit_too_large_to_hold_is_refused_and_changes_nothing() {
    let mut tree = Quadtree::new(1 << 31, 1 << 31).unwrap();
    let ragged = Rect::new(1, 1, 1 << 30, 1 << 30);
    assert_eq!(tree.fill_rect(ragged, Color::Black).unwrap_err().kind(), ErrorKind::OutOfMemory);
    tree.fill_rect(ragged, Color::White).unwrap();
    assert_eq!(tree.counts().nodes(), 1);
}

#[test]
fn a_long_edit_reserves_what_it_uses() {
    let mut tree = Quadtree::new(9000, 9000).unwrap();
    tree.fill_rect(Rect::new(3, 5, 8000, 7001), Color::Black).unwrap();
    assert_eq!(tree.area(), 8000 * 7001);
    // A slot is 32 bytes, and the words take up to 10 more. Growth by doubling would pass that.
    assert!(tree.heap_bytes() as u64 <= 42 * (tree.counts().gray_nodes() + 1));
}

#[test]
fn impossible_sizes_and_blocks_are_errors() {
    for (width, height) in [(0, 1), (1, 0), ((1 << 31) + 1, 1), (1, u32::MAX)] {
        assert_eq!(Quadtree::new(width, height).unwrap_err().kind(), ErrorKind::InvalidSize);
        assert_eq!(
            Quadtree::from_fn(width, height, |_, _| true).unwrap_err().kind(),
            ErrorKind::InvalidSize
        );
    }
    for (x, y, level) in [(1, 0, 1), (0, 0, 32), (1 << 31, 0, 0), (0, 0, 255)] {
        assert_eq!(Block::new(x, y, level).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}
