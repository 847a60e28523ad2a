//! Cardinal links that follow edits.

use proptest::prelude::*;
use quadmask::Side::{East, North, South, West};
use quadmask::neighbor::{CardinalLinks, CardinalTree, NeighborFinder};
use quadmask::{Block, Color, Connectivity, Quadtree, Side};

use crate::carve;
use crate::carving::{Shape, shapes};
use crate::oracle::{color, images, seeded};

/// The block of a code such as `031`, in a square of side 64.
fn block(code: &str) -> Block {
    let digits =
        code.bytes().zip((0..6).rev()).map(|(digit, level)| (u32::from(digit - b'0'), level));
    let (x, y) = digits.fold((0, 0), |(x, y), (digit, level)| {
        (x | (digit & 1) << level, y | (digit >> 1) << level)
    });
    Block::new(x, y, 6 - code.len() as u8).unwrap()
}

/// Splits each block in turn, by making its SE quarter BLACK.
fn split(codes: &[&str]) -> CardinalTree {
    let mut tree = CardinalTree::new(Quadtree::new(64, 64).unwrap());
    codes
        .iter()
        .for_each(|code| tree.fill_block(block(&format!("{code}3")), Color::Black).unwrap());
    tree
}

fn phi(tree: &CardinalTree, code: &str, side: Side) -> Option<Block> {
    let leaf = tree.leaf_at(block(code).x(), block(code).y()).unwrap();
    assert_eq!(leaf.block(), block(code));
    tree.links().cardinal_neighbor(leaf, side).map(|node| node.block())
}

#[test]
fn the_papers_examples_hold() {
    let root = split(&[""]);
    for (code, links) in [("0", "##12"), ("1", "0##3"), ("2", "#03#"), ("3", "21##")] {
        let expected = [0, 1, 2, 3].map(|i| (&links[i..=i] != "#").then(|| block(&links[i..=i])));
        assert_eq!([West, North, East, South].map(|side| phi(&root, code, side)), expected);
    }

    let figure_7 = split(&["0", "02", "2"]);
    for (from, side, to) in [
        ("20", North, "022"),
        ("022", East, "023"),
        ("023", East, "03"),
        ("21", North, "03"),
        ("023", South, "20"),
        ("03", South, "21"),
    ] {
        assert_eq!(phi(&figure_7, from, side), Some(block(to)));
    }

    let mut figure_8 = split(&["01"]);
    figure_8.fill_block(block("033"), Color::Black).unwrap();
    figure_8.fill_block(block("13"), Color::Black).unwrap();
    let links = [
        ("10", West, "011"),
        ("011", South, "013"),
        ("013", South, "031"),
        ("12", West, "031"),
        ("031", South, "033"),
        ("013", East, "10"),
        ("031", East, "12"),
    ];
    // The last is the erratum: the southern neighbor links to the SW son.
    for (from, side, to) in links.into_iter().chain([("3", North, "12")]) {
        assert_eq!(phi(&figure_8, from, side), Some(block(to)));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn edited_links_equal_fresh_ones(pixels in images(70), edits in prop::collection::vec((shapes(), any::<bool>()), 1..10)) {
        let (mut plain, mut tree) = (pixels.tree(), CardinalTree::new(pixels.tree()));
        for (shape, is_black) in &edits {
            carve!(plain, shape, color(*is_black)).unwrap();
            carve!(tree, shape, color(*is_black)).unwrap();
            if edits.len() % 3 == 0 {
                plain.flood_fill(0, 0, color(*is_black), Connectivity::Four).unwrap();
                tree.flood_fill(0, 0, color(*is_black), Connectivity::Four).unwrap();
            }
            assert!(tree.set_pixel(99, 0, Color::Black).is_err());
            assert_eq!(*tree, plain);
            let (kept, fresh) = (tree.links(), CardinalLinks::new(&tree));
            for (leaf, side) in tree.leaves().flat_map(|leaf| Side::ALL.map(|side| (leaf, side))) {
                assert_eq!(kept.cardinal_neighbor(leaf, side), fresh.cardinal_neighbor(leaf, side));
                assert!(kept.neighbors(leaf, side).eq(leaf.neighbors(side)));
            }
        }
    }
}
