//! The levels of nearest common ancestors, and what ropes cost and save.

use quadmask::neighbor::{NeighborFinder, Ropes, Trace};
use quadmask::{Leaf, Quadrant, Quadtree, Side};

use crate::{Row, joined, row};

pub fn rows(images: &[(String, Quadtree)]) -> Vec<Row> {
    let (mut counts, mut costs, mut brothers) = (Vec::new(), Vec::new(), Vec::new());
    for (_, tree) in images {
        let (ropes, mut sums) = (Ropes::new(tree), [0; 5]);
        for (leaf, side) in tree.leaves().flat_map(|leaf| Side::ALL.map(|side| (leaf, side))) {
            let plain = Trace::gtequal_adj_neighbor(leaf, side).nodes().len() - 1;
            let roped = Trace::roped_gtequal_adj_neighbor(&ropes, leaf, side).nodes().len() - 1;
            let is_brother = leaf.son_type().is_some_and(|son| !quadmask::neighbor::adj(side, son));
            let own = [1, ropes.rope(leaf, side).is_some().into(), plain, roped, is_brother.into()];
            sums.iter_mut().zip(own).for_each(|(sum, more)| *sum += more);
        }
        let [queries, held, plain, roped, near] = sums.map(|sum| sum as f64);
        counts.push(4.0 * held / queries);
        costs.push(roped / plain);
        brothers.push(near / queries);
    }
    let range = |all: &[f64]| {
        let [least, most] =
            [f64::min, f64::max].map(|pick| all.iter().copied().fold(f64::NAN, pick));
        if most - least < 0.005 {
            format!("{least:.2}")
        } else {
            format!("{least:.2} to {most:.2}")
        }
    };
    vec![
        ancestors("east", [8, 16, 32], |leaf| Trace::equal_adj_neighbor(leaf, Side::East)),
        ancestors("north-east", [13, 20, 16], |leaf| {
            Trace::equal_corner_neighbor(leaf, Quadrant::NorthEast)
        }),
        row(
            "A leaf has at most four ropes",
            format!("{} on average, by image", range(&counts)),
            counts.iter().all(|&count| count <= 4.0),
        ),
        row(
            "Ropes take a half to a third of the links",
            format!(
                "{} of them, the rope included; {} of all neighbors are brothers",
                range(&costs),
                range(&brothers)
            ),
            costs.iter().all(|cost| (1.0 / 3.0..=0.5).contains(cost)),
        ),
    ]
}

fn ancestors(direction: &str, claimed: [usize; 3], trace: impl Fn(Leaf<'_>) -> Trace<'_>) -> Row {
    let board = Quadtree::from_fn(8, 8, |x, y| (x + y) % 2 == 0).expect("a valid size");
    let found = board.leaves().map(trace).filter(|trace| trace.answer().is_some());
    let levels: Vec<u8> =
        found.filter_map(|trace| trace.nodes().iter().map(|node| node.level()).max()).collect();
    let counts = [3, 2, 1].map(|level| levels.iter().filter(|&&other| other == level).count());
    let claim = format!(
        "In 8×8, common ancestors to the {direction} at levels 3, 2, 1: {}",
        joined(claimed)
    );
    row(&claim, joined(counts), counts == claimed)
}
