//! Refuses a result that is too large while its rows are still being made. A result that would fit is never refused.
//!
//! A block is GRAY if a run starts or ends inside it. The block has 2^level rows, so each such row accounts for
//! 2^-level of a GRAY node. The sum over all rows and levels is a lower bound on the number of GRAY nodes, and is the
//! same for an image and its complement.

use crate::error::Result;
use crate::limits::Limits;
use crate::tree::{Quadtree, Runs, check_gray_nodes};

/// One node in fixed point. A row of the largest block accounts for 1.
const NODE: u64 = 1 << 31;

pub(super) struct Budget {
    limits: Limits,
    width: u32,
    depth: u32,
    /// The edges that may be held before counting starts.
    free_edges: usize,
    shares: u128,
}

impl Budget {
    /// A budget for an image with the size and the node limit of `tree`.
    pub(super) fn new(tree: &Quadtree, free_edges: usize) -> Self {
        let (limits, width, depth) = (tree.limits(), tree.width(), tree.depth().into());
        Self { limits, width, depth, free_edges, shares: 0 }
    }

    /// Fails if a result with at least this many GRAY nodes would exceed the limit.
    pub(super) fn check(&self, gray_nodes: u64) -> Result<()> {
        check_gray_nodes(gray_nodes, self.limits)
    }

    /// Counts `rows` further rows with these edges, below the rows of `made`, and fails if they exceed the limit.
    #[inline]
    pub(super) fn spend(&mut self, made: &Runs, rows: u32, edges: &[u32]) -> Result<()> {
        if made.edge_count() < self.free_edges {
            return Ok(());
        }
        self.shares += u128::from(rows) * u128::from(self.shares_of_row(edges));
        self.check((self.shares / u128::from(NODE)) as u64)
    }

    fn shares_of_row(&self, edges: &[u32]) -> u64 {
        let (mut shares, mut before_last_edge) = (0, None::<u32>);
        for &x in edges.iter().filter(|&&x| 0 < x && x < self.width) {
            // The edge is inside the blocks above the level `aligned`. Above `apart`, those also
            // hold the last edge, and are counted already.
            let aligned = x.trailing_zeros();
            let apart = before_last_edge.map_or(self.depth, |pixel| (pixel ^ x).ilog2());
            shares += (NODE >> aligned).saturating_sub(NODE >> apart);
            before_last_edge = Some(x - 1);
        }
        shares
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lower bound on GRAY nodes that the rows of `image` give.
    fn proven(image: &Quadtree) -> u64 {
        let (mut budget, runs) = (Budget::new(image, 0), Runs::of(image).unwrap());
        for (rows, edges) in runs.within(0..image.height()) {
            budget.spend(&runs, rows.len() as u32, edges).unwrap();
        }
        (budget.shares / u128::from(NODE)) as u64
    }

    #[test]
    fn rows_prove_all_nodes_of_stripes_and_never_too_many() {
        for pattern in (0..=u16::MAX).step_by(37) {
            let stripes = Quadtree::from_fn(16, 16, |x, _| pattern >> x & 1 == 1).unwrap();
            assert_eq!(proven(&stripes), stripes.counts().gray_nodes(), "{pattern:b}");
            let slanted = Quadtree::from_fn(27, 19, |x, y| pattern >> ((x + y / 3) % 16) & 1 == 1);
            let slanted = slanted.unwrap();
            assert!(proven(&!&slanted) <= slanted.counts().gray_nodes(), "{pattern:b}");
        }
    }
}
