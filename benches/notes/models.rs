//! The two models of a random image that the notes reject.

use quadmask::Quadtree;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::{Row, row};

pub fn rows() -> Vec<Row> {
    let rng = &mut StdRng::seed_from_u64(1996);
    let noise = Quadtree::from_fn(1024, 1024, |_, _| rng.random()).expect("a valid size");
    let merged = noise.leaves().filter(|leaf| leaf.level() > 0).map(|leaf| leaf.rect().area());
    let share = merged.sum::<u64>() as f64 / noise.rect().area() as f64;

    // A node has 4(1 − 2p) sons on average, so the process dies out if that is below 1.
    const P: f64 = 0.42;
    const TREES: usize = 200_000;
    let mut counts = [0; 3];
    for _ in 0..TREES {
        grow(P, rng, &mut counts);
    }
    let [nodes, gray, mergeable] = counts.map(|count| count as f64);
    let (mean, expected) = (nodes / TREES as f64, 1.0 / (1.0 - 4.0 * (1.0 - 2.0 * P)));
    vec![
        row(
            "Bottom-up model: a 2×2 block is one color with probability 1/8",
            format!("{share:.4}, on 1024×1024 coin tosses"),
            (share - 0.125).abs() < 0.003,
        ),
        row(
            "Top-down model: it is a branching process that dies out",
            format!("at p = {P}, {mean:.2} nodes a tree, where the process gives {expected:.2}"),
            (mean / expected - 1.0).abs() < 0.03,
        ),
        row(
            "Top-down model: it does not merge",
            format!("{:.1}% of its GRAY nodes have four like leaves", 100.0 * mergeable / gray),
            mergeable > 0.0,
        ),
    ]
}

/// Grows a node, and gives its color if it is a leaf. It counts nodes, GRAY nodes, and those of them
/// that should merge.
fn grow(p: f64, rng: &mut StdRng, counts: &mut [u64; 3]) -> Option<bool> {
    counts[0] += 1;
    if rng.random_bool(2.0 * p) {
        return Some(rng.random());
    }
    let sons = [(); 4].map(|()| grow(p, rng, counts));
    counts[1] += 1;
    counts[2] += u64::from(sons[0].is_some() && sons == [sons[0]; 4]);
    None
}
