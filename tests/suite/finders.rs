//! One suite for all six neighbor finders, the everyday calls and the benchmarks' baseline.

#[path = "../../benches/common/textbook.rs"]
#[allow(dead_code)]
mod textbook;

use std::collections::BTreeSet;

use proptest::prelude::*;
use quadmask::neighbor::*;
use quadmask::*;

use crate::oracle::{Blocks, Pixels, images, seeded};

pub fn check_all_six(tree: &Quadtree, expected: impl Fn(Block, Direction) -> Vec<Block>) {
    check_leaves_of(tree, tree, expected);
}

/// Asks the finders of `tree` about the leaves of `asked`.
fn check_leaves_of(
    asked: &Quadtree,
    tree: &Quadtree,
    expected: impl Fn(Block, Direction) -> Vec<Block>,
) {
    let (samet, ropes, nets) = (Samet::new(tree), Ropes::new(tree), Nets::new(tree));
    let (cardinal, linear, aizawa) =
        (CardinalLinks::new(tree), LinearQuadtree::new(tree), LevelDifferences::new(tree));
    for leaf in asked.leaves() {
        let expected = Direction::ALL.map(|direction| expected(leaf.block(), direction));
        check(&samet, leaf, &expected);
        check(&ropes, leaf, &expected);
        check(&nets, leaf, &expected);
        check(&cardinal, leaf, &expected);
        check(&linear, leaf, &expected);
        check(&aizawa, leaf, &expected);
    }
}

fn check<'t, F: NeighborFinder<'t>>(finder: &F, leaf: Leaf<'t>, expected: &[Vec<Block>; 8]) {
    for (direction, expected) in Direction::ALL.into_iter().zip(expected) {
        let is_right = match direction {
            Direction::Side(side) => {
                finder.neighbors(leaf, side).map(|leaf| leaf.block()).eq(expected.iter().copied())
            }
            Direction::Corner(corner) => {
                finder.corner_neighbor(leaf, corner).map(|leaf| leaf.block())
                    == expected.first().copied()
            }
        };
        assert!(is_right, "{} is wrong {direction} of {leaf:?}", std::any::type_name::<F>());
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn all_six_equal_the_pixels(pixels in images(67)) {
        let blocks = Blocks::new(&pixels);
        check_all_six(&pixels.tree(), |block, direction| blocks.neighbors(block, direction));
    }

    #[test]
    fn all_six_are_right_for_leaves_of_another_tree(pixels in images(30), other in images(9)) {
        let blocks = Blocks::new(&pixels);
        check_leaves_of(&pixels.tree(), &other.tree(), |block, direction| {
            blocks.neighbors(block, direction)
        });
    }

    #[test]
    fn all_six_work_on_an_arena_with_holes(pixels in images(30), seed: u64) {
        let mut tree = Pixels::random(pixels.width, pixels.height, seed).tree();
        for leaf in pixels.tree().leaves() {
            tree.fill_block(leaf.block(), leaf.color())?;
        }
        let blocks = Blocks::new(&pixels);
        check_all_six(&tree, |block, direction| blocks.neighbors(block, direction));
    }

    #[test]
    fn all_neighbors_are_distinct_and_complete(pixels in images(40)) {
        let (tree, blocks) = (pixels.tree(), Blocks::new(&pixels));
        let nets = Nets::new(&tree);
        for leaf in tree.leaves() {
            for (connectivity, step) in [(Connectivity::Four, 2), (Connectivity::Eight, 1)] {
                let directions = Direction::ALL.into_iter().step_by(step);
                let expected: BTreeSet<Block> = directions
                    .flat_map(|direction| blocks.neighbors(leaf.block(), direction))
                    .collect();
                let found = leaf.all_neighbors(connectivity);
                prop_assert_eq!(
                    (found.len(), found.spilled()),
                    (expected.len(), expected.len() > 12)
                );
                prop_assert_eq!(
                    found.iter().map(|leaf| leaf.block()).collect::<BTreeSet<_>>(),
                    expected
                );
                prop_assert_eq!(nets.all_neighbors(leaf, connectivity), found);
            }
        }
    }

    #[test]
    fn each_adjacent_pair_is_visited_once(pixels in images(40)) {
        let (tree, blocks) = (pixels.tree(), Blocks::new(&pixels));
        let (mut expected, mut found) = (Vec::new(), Vec::new());
        for (leaf, side) in tree.leaves().flat_map(|leaf| [(leaf, Side::East), (leaf, Side::South)])
        {
            expected.extend(
                blocks
                    .neighbors(leaf.block(), side.into())
                    .into_iter()
                    .map(|other| (leaf.block(), side, other)),
            );
        }
        tree.for_each_adjacent_pair(|a, side, b| found.push((a.block(), side, b.block())));
        expected.sort();
        found.sort();
        prop_assert_eq!(found, expected);
    }

    /// A leaf of another tree takes the other branch of each method, so both are compared.
    #[test]
    fn each_index_stores_what_its_paper_says(pixels in images(40), of_another_tree: bool) {
        let (tree, other) = (pixels.tree(), Pixels::random(9, 9, 0).tree());
        let indexed = if of_another_tree { &other } else { &tree };
        let (ropes, cardinal, aizawa) =
            (Ropes::new(indexed), CardinalLinks::new(indexed), LevelDifferences::new(indexed));
        // Left-most on the north, bottom-most on the east, right-most on the south, top-most on the
        // west.
        let rule =
            [Quadrant::NorthWest, Quadrant::SouthEast, Quadrant::SouthEast, Quadrant::NorthWest];
        for leaf in tree.leaves() {
            for (side, corner) in Side::ALL.into_iter().zip(rule) {
                let larger = leaf.gtequal_adj_neighbor(side);
                prop_assert_eq!(
                    cardinal.cardinal_neighbor(leaf, side),
                    leaf.corner_adj_neighbor(side, corner)
                );
                prop_assert_eq!(aizawa.neighbor_code(leaf, side), larger.map(Node::code));
                let difference = larger.map(|node| {
                    if node.is_gray() { -1 } else { (node.level() - leaf.level()) as i8 }
                });
                prop_assert_eq!(aizawa.difference(leaf, side), difference);

                let adjacency = ropes.adjacency_tree(leaf, side);
                prop_assert_eq!(
                    adjacency.map(AdjacencyTree::root),
                    larger.filter(|node| node.is_gray())
                );
                prop_assert!(
                    adjacency.is_none_or(|tree| tips(tree).into_iter().eq(leaf.neighbors(side)))
                );
            }
        }
    }

    #[test]
    fn the_textbook_baseline_does_the_same_work(pixels in images(40)) {
        let tree = pixels.tree();
        let baseline = textbook::Textbook::build(&tree.to_gray_image()?);
        prop_assert_eq!(baseline.nodes.len() as u64, tree.counts().nodes());
        let key = |node: Node<'_>| baseline.node_at(node.code().digits()).unwrap();
        for (leaf, side) in tree.leaves().flat_map(|leaf| Side::ALL.map(|side| (leaf, side))) {
            prop_assert_eq!(
                baseline.gtequal_adj_neighbor(key(leaf.node()), side),
                leaf.gtequal_adj_neighbor(side).map(key)
            );
            let mut black = 0;
            baseline.neighbors(key(leaf.node()), side, &mut |found| {
                black += usize::from(found == NodeType::Black)
            });
            prop_assert_eq!(
                black,
                leaf.neighbors(side).filter(|leaf| leaf.color() == Color::Black).count()
            );
        }
    }
}

fn tips(tree: AdjacencyTree<'_>) -> Vec<Leaf<'_>> {
    tree.sons().map_or(Vec::from_iter(tree.root().to_leaf()), |sons| sons.map(tips).concat())
}

#[test]
fn all_six_work_at_depth_31() {
    let mut tree = Quadtree::new(1 << 31, 1 << 31).unwrap();
    for at in [0, (1 << 30) - 1, 1 << 30, (1 << 31) - 1] {
        tree.set_pixel(at, at, Color::Black).unwrap();
    }
    check_all_six(&tree, |block, direction| {
        // Every leaf that meets the one-pixel strip beyond the block.
        let (x, y) = crate::oracle::first_pixel_beyond(block, direction);
        let [width, height] = <[i32; 2]>::from(direction.offset())
            .map(|step| if step == 0 { block.size() } else { 1 });
        let strip = Rect::new(x as u32, y as u32, width, height);
        let mut found: Vec<Block> = tree
            .leaves()
            .map(|leaf| leaf.block())
            .filter(|other| other.rect().intersection(strip).is_some())
            .collect();
        found.sort_by_key(|other| if width == 1 { other.y() } else { other.x() });
        found
    });
}
