//! Samet's tables cell by cell, and his procedures against pixel coordinates.

use proptest::prelude::*;
use quadmask::neighbor::{LinkCounter, NeighborFinder, Ropes, adj, commonside, opquad, reflect};
use quadmask::*;

use crate::oracle::{Blocks, Pixels, first_pixel_beyond, images, seeded};

/// A table's rows as the report prints them.
fn table<R: Copy>(rows: [R; 4], cell: impl Fn(R, Quadrant) -> String) -> [String; 4] {
    rows.map(|row| Quadrant::ALL.map(|quadrant| cell(row, quadrant)).join(" "))
}

#[test]
fn tables_1_to_4_are_the_reports() {
    let truth = |side, quadrant| if adj(side, quadrant) { "T" } else { "F" }.to_owned();
    assert_eq!(table(Side::ALL, truth), ["T T F F", "F T F T", "F F T T", "T F T F"]);
    let reflected = |side, quadrant| reflect(side, quadrant).to_string();
    assert_eq!(
        table(Side::ALL, reflected),
        ["SW SE NW NE", "NE NW SE SW", "SW SE NW NE", "NE NW SE SW"]
    );
    assert_eq!(
        Quadrant::ALL.map(|quadrant| opquad(quadrant).to_string()),
        ["SE", "SW", "NE", "NW"]
    );
    let common = |a, b| commonside(a, b).map_or("Ω".to_owned(), |side| side.to_string());
    assert_eq!(table(Quadrant::ALL, common), ["Ω N W Ω", "N Ω Ω E", "W Ω Ω S", "Ω E S Ω"]);
}

#[test]
fn every_procedure_is_right_on_every_4x4_image() {
    for bits in 0..=u16::MAX {
        check(&Pixels::from_fn(4, 4, |x, y| bits >> (4 * y + x) & 1 == 1));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_procedure_is_right_on_images_of_any_size(pixels in images(67)) {
        check(&pixels);
    }
}

#[test]
fn a_walk_may_cross_all_31_levels() {
    let middle = 1 << 30;
    let mut tree = Quadtree::new(1 << 31, 1 << 31).unwrap();
    tree.fill_rect(Rect::new(middle - 1, middle - 1, 2, 2), Color::Black).unwrap();
    let (mut links, from) = (LinkCounter::new(), tree.leaf_at(middle, middle).unwrap());
    let found = links.equal_corner_neighbor(from, Quadrant::NorthWest).unwrap();
    assert_eq!(found.block(), Block::new(middle - 1, middle - 1, 0).unwrap());
    assert_eq!((links.ascended(), links.descended()), (31, 31));
}

fn check(pixels: &Pixels) {
    let (tree, blocks) = (pixels.tree(), Blocks::new(pixels));
    let ropes = Ropes::new(&tree);
    assert_eq!(tree.counts().gray_nodes(), blocks.gray_count());
    for node in tree.nodes() {
        assert_eq!(node.node_type(), blocks.node_type(node.block()));
        for direction in Direction::ALL {
            let beyond = first_pixel_beyond(node.block(), direction);
            let gtequal = blocks.node_at(beyond, node.level());
            let equal = gtequal.filter(|block| block.level() == node.level());
            for surround in [Color::White, Color::Black] {
                let expected = gtequal.map_or(surround.into(), |block| blocks.node_type(block));
                assert_eq!(node.neighbor_type(direction, surround), expected);
            }
            match direction {
                Direction::Side(side) => {
                    same(node.equal_adj_neighbor(side), equal);
                    same(node.gtequal_adj_neighbor(side), gtequal);
                    same(unleveled(node.gtequal_adj_neighbor2(side)), gtequal);
                    same(ropes.gtequal_adj_neighbor(node, side), gtequal);
                    let is_roped = |block: &Block| {
                        !node.is_gray() || blocks.node_type(*block) != NodeType::Gray
                    };
                    same(ropes.rope(node, side), equal.filter(is_roped));
                    check_ends(node, side, beyond, &blocks, &ropes);
                }
                Direction::Corner(corner) => {
                    same(node.equal_corner_neighbor(corner), equal);
                    same(node.gtequal_corner_neighbor(corner), gtequal);
                    same(unleveled(node.gtequal_corner_neighbor2(corner)), gtequal);
                    same(node.corner_corner_neighbor(corner), blocks.node_at(beyond, 0));
                    same(
                        unleveled(node.corner_corner_neighbor2(corner)),
                        blocks.node_at(beyond, 0),
                    );
                }
            }
        }
    }
}

/// CORNER_ADJ at every corner, and ALIGNED on what it finds.
fn check_ends<'t>(
    node: Node<'t>,
    side: Side,
    (x, y): (i64, i64),
    blocks: &Blocks,
    ropes: &Ropes<'t>,
) {
    let last = i64::from(node.block().size() - 1);
    let (far_end, ends) = match side {
        Side::North | Side::South => ((x + last, y), [Side::West, Side::East]),
        Side::East | Side::West => ((x, y + last), [Side::North, Side::South]),
    };
    for corner in Quadrant::ALL {
        let pixel = if corner.sides().contains(&ends[0]) { (x, y) } else { far_end };
        let expected = blocks.node_at(pixel, 0).filter(|_| corner.sides().contains(&side));
        same(node.corner_adj_neighbor(side, corner), expected);
        same(unleveled(node.corner_adj_neighbor2(side, corner)), expected);
        same(ropes.corner_adj_neighbor(node, side, corner), expected);
        let Some(other) = node.corner_adj_neighbor(side, corner) else { continue };
        for end in ends {
            let edge = |node: Node<'_>| {
                let rect = node.block().rect();
                [rect.y(), rect.right(), rect.bottom(), rect.x()][end as usize]
            };
            assert_eq!(node.aligned(other, end), edge(node) == edge(other));
        }
    }
}

#[track_caller]
fn same(found: Option<Node<'_>>, expected: Option<Block>) {
    assert_eq!(found.map(Node::block), expected);
}

#[track_caller]
fn unleveled(found: Option<(Node<'_>, u8)>) -> Option<Node<'_>> {
    let (node, level) = found?;
    assert_eq!(node.level(), level);
    Some(node)
}
