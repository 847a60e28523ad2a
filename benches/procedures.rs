//! Each of Samet's procedures, per query, over every leaf and direction.

mod common;

use common::race::{Heat, Race};
use common::textbook::{Key, Textbook};
use quadmask::neighbor::{NeighborFinder, Ropes};
use quadmask::{Leaf, Node, NodeType, Quadrant, Result, Side};

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, tree) in common::images() {
        let leaves: Vec<Leaf<'_>> = tree.leaves().collect();
        let textbook = Textbook::build(&tree.to_gray_image()?);
        let keys: Vec<Key> =
            leaves.iter().filter_map(|leaf| textbook.node_at(leaf.code().digits())).collect();
        let shuffled = (common::shuffled(&leaves), common::shuffled(&keys));
        for (job, leaves, keys) in [
            ("gtequal_adj in order", &leaves, &keys),
            ("gtequal_adj shuffled", &shuffled.0, &shuffled.1),
        ] {
            let mut heat = race.heat(job, &name, 4 * leaves.len());
            heat.run("textbook", || {
                count(keys, Side::ALL, |key, side| {
                    textbook
                        .gtequal_adj_neighbor(key, side)
                        .is_some_and(|found| textbook.nodes[found].node_type == NodeType::Black)
                })
            });
            time(&mut heat, "quadmask", leaves, Side::ALL, |node, side| {
                node.gtequal_adj_neighbor(side)
            });
        }
        each_procedure(
            &mut race.heat("procedures", &name, 4 * leaves.len()),
            &leaves,
            &Ropes::new(&tree),
        );
        let pairs: Vec<(Node<'_>, Node<'_>)> = leaves
            .iter()
            .filter_map(|leaf| Some((leaf.node(), leaf.gtequal_adj_neighbor(Side::East)?)))
            .collect();
        race.heat("aligned", &name, 2 * pairs.len()).run("ALIGNED", || {
            count(&pairs, [Side::North, Side::South], |(p, q), side| p.aligned(q, side))
        });
    }
    race.finish();
    Ok(())
}

fn each_procedure<'t>(heat: &mut Heat<'_>, leaves: &[Leaf<'t>], ropes: &Ropes<'t>) {
    let (sides, corners) = (Side::ALL, Quadrant::ALL);
    let end = |side: Side| side.quadrants()[0];
    // The level is used, so that its count cannot be optimized away.
    let leveled = |found: Option<(Node<'t>, u8)>| {
        found.filter(|&(_, level)| level < 32).map(|(node, _)| node)
    };
    time(heat, "GTEQUAL_ADJ", leaves, sides, |node, side| node.gtequal_adj_neighbor(side));
    time(heat, "EQUAL_ADJ", leaves, sides, |node, side| node.equal_adj_neighbor(side));
    time(heat, "CORNER_ADJ", leaves, sides, |node, side| node.corner_adj_neighbor(side, end(side)));
    time(heat, "GTEQUAL_CORNER", leaves, corners, |node, corner| {
        node.gtequal_corner_neighbor(corner)
    });
    time(heat, "EQUAL_CORNER", leaves, corners, |node, corner| node.equal_corner_neighbor(corner));
    time(heat, "CORNER_CORNER", leaves, corners, |node, corner| {
        node.corner_corner_neighbor(corner)
    });
    time(heat, "GTEQUAL_ADJ2", leaves, sides, |node, side| {
        leveled(node.gtequal_adj_neighbor2(side))
    });
    time(heat, "CORNER_ADJ2", leaves, sides, |node, side| {
        leveled(node.corner_adj_neighbor2(side, end(side)))
    });
    time(heat, "GTEQUAL_CORNER2", leaves, corners, |node, corner| {
        leveled(node.gtequal_corner_neighbor2(corner))
    });
    time(heat, "CORNER_CORNER2", leaves, corners, |node, corner| {
        leveled(node.corner_corner_neighbor2(corner))
    });
    time(heat, "ropes, larger or equal", leaves, sides, |node, side| {
        ropes.gtequal_adj_neighbor(node, side)
    });
    time(heat, "ropes, any size", leaves, sides, |node, side| {
        ropes.corner_adj_neighbor(node, side, end(side))
    });
}

/// Each query also reads the type of the node that it finds, as a real caller would.
fn time<'t, D: Copy>(
    heat: &mut Heat<'_>,
    name: &str,
    leaves: &[Leaf<'t>],
    directions: [D; 4],
    find: impl Fn(Node<'t>, D) -> Option<Node<'t>>,
) {
    heat.run(name, || {
        count(leaves, directions, |leaf, direction| {
            find(leaf.node(), direction).is_some_and(|found| found.node_type() == NodeType::Black)
        })
    });
}

fn count<T: Copy, D: Copy, const N: usize>(
    items: &[T],
    directions: [D; N],
    test: impl Fn(T, D) -> bool,
) -> u64 {
    let mut count = 0;
    for &item in items {
        for direction in directions {
            count += u64::from(test(item, direction));
        }
    }
    count
}
