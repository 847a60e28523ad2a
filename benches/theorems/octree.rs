//! The report's model in three dimensions, measured, and the sums that we derive for it.

use quadmask::neighbor::LinkCounter;
use quadmask::valued::{Bounds, Octree, directions};

use super::model::Total;

/// What a query crosses, by the number of axes that it moves along, less one.
pub const CROSSINGS: [&str; 3] = ["face", "edge", "vertex"];

/// The links and pairs of every configuration in a cube of side 2^`n`. With `is_equal` the neighbor
/// has the node's size, and without it any size from that up.
pub fn measure(direction: [i8; 3], is_equal: bool, n: u8) -> Total {
    let mut tree = Octree::new([1 << n; 3], false).expect("a valid size");
    let block = |pixel: [u32; 3], level: u8| {
        Bounds::new(pixel.map(|at| at >> level << level), [1 << level; 3])
    };
    let mut total = Total::default();
    for i in 0..n {
        let side = 1_u32 << (n - i);
        for p in (0..side.pow(3)).map(|at| [at % side, at / side % side, at / side / side]) {
            let across = [0, 1, 2].map(|axis| p[axis].wrapping_add_signed(direction[axis].into()));
            if across.iter().any(|&at| at >= side) {
                continue;
            }
            let [p, across] = [p, across].map(|cell| cell.map(|at| at << i));
            let is_apart = |&k: &u8| block(p, k) != block(across, k) && (k == i || !is_equal);
            for q in (i..n).take_while(is_apart).map(|k| block(across, k)) {
                for (bounds, value) in [(tree.bounds(), false), (block(p, i), true), (q, true)] {
                    tree.fill(bounds, value).expect("inside the cube");
                }
                let from = tree.leaf_at(p).expect("inside the cube");
                let mut links = LinkCounter::new();
                let found = match is_equal {
                    true => links.equal_neighbor(from, direction),
                    false => links.gtequal_neighbor(from, direction).map(|(node, _)| node),
                };
                assert_eq!(
                    (from.bounds(), found.map(|node| node.bounds())),
                    (block(p, i), Some(q))
                );
                total.links += links.total();
                total.pairs += 1;
            }
        }
    }
    total
}

/// The same totals by formula, for a direction along that many axes.
pub fn defining_sum(axes: u32, is_equal: bool, n: u8) -> Total {
    // The positions at level i whose common ancestor with their neighbor is at level j or lower.
    let within = |i: u8, j: u8| {
        let side = 1_u64 << (j - i);
        ((side - 1).pow(axes) * side.pow(3 - axes)) << (3 * (n - j))
    };
    let mut total = Total::default();
    for (i, j) in (0..n).flat_map(|i| (i + 1..=n).map(move |j| (i, j))) {
        let positions = within(i, j) - within(i, j - 1);
        for k in i..if is_equal { i + 1 } else { j } {
            total.pairs += positions;
            total.links += positions * u64::from(j - i + j - k);
        }
    }
    total
}

/// The totals of greater-or-equal queries that find a neighbor, from every leaf, by crossing.
pub fn on_volume(tree: &Octree<u32>) -> [Total; 3] {
    let mut totals = [Total::default(); 3];
    for (leaf, direction) in tree.leaves().flat_map(|leaf| directions().map(move |to| (leaf, to))) {
        let mut links = LinkCounter::new();
        if links.gtequal_neighbor(leaf, direction).is_some() {
            let total = &mut totals[direction.iter().filter(|&&step| step != 0).count() - 1];
            total.links += links.total();
            total.pairs += 1;
        }
    }
    totals
}
