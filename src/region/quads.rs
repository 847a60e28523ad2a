//! Counts the patterns of each 2×2 window of pixels, from which perimeter and Euler number follow.

use crate::geometry::cell::{CELL_LEVEL, WEST};
use crate::tree::{Quadtree, Twig};

#[derive(Default)]
pub(super) struct Quads {
    /// The numbers of horizontally and of vertically adjacent pairs of BLACK pixels.
    pub(super) pairs: [u64; 2],
    /// The windows that are all BLACK.
    pub(super) full: u64,
    /// The windows that are BLACK on one diagonal only.
    pub(super) diagonal: u64,
}

impl Quads {
    pub(super) fn of(tree: &Quadtree) -> Self {
        let (mut quads, (twig, top)) = (Self::default(), tree.top());
        quads.add(tree, [Twig::WHITE, Twig::WHITE, Twig::WHITE, twig], top.level());
        quads
    }

    /// Adds the windows whose SE pixel is in the last of four nodes, which are arranged as NW, NE, SW, SE.
    #[inline(always)]
    fn add(&mut self, tree: &Quadtree, nodes: [Twig; 4], level: u8) {
        let [_, north, west, own] = nodes.map(|twig| twig == Twig::WHITE);
        if own & (north | west) {
            return;
        }
        if level == CELL_LEVEL {
            self.add_cell(nodes.map(|twig| tree.cells.word(twig)));
        } else if nodes.iter().any(|twig| twig.is_gray()) {
            self.add_sons(tree, nodes, level - 1);
        } else {
            self.add_leaf(nodes.map(|twig| u64::from(twig == Twig::BLACK)), 1 << level);
        }
    }

    fn add_sons(&mut self, tree: &Quadtree, nodes: [Twig; 4], level: u8) {
        let [corner, north, west, own] = nodes.map(|twig| tree.cells.sons(twig));
        let around = [
            [corner[3], north[2], west[1], own[0]],
            [north[2], north[3], own[0], own[1]],
            [west[1], own[0], west[3], own[2]],
            own,
        ];
        for nodes in around {
            self.add(tree, nodes, level);
        }
    }

    fn add_leaf(&mut self, [corner, north, west, own]: [u64; 4], size: u64) {
        let inner = size - 1;
        self.pairs[0] += own * size * (inner + west);
        self.pairs[1] += own * size * (inner + north);
        self.full += own * (inner * (inner + west + north) + (corner & north & west));
        self.diagonal += (own ^ west) & (own ^ north) & (corner ^ north);
    }

    #[inline]
    fn add_cell(&mut self, [corner, north, west, own]: [u64; 4]) {
        let to_east = |cell: u64, before: u64| cell << 1 & !WEST | before >> 7 & WEST;
        let to_south = |cell: u64, before: u64| cell << 8 | before >> 56;
        let (west, corner) = (to_east(own, west), to_east(north, corner));
        let (north, corner) = (to_south(own, north), to_south(west, corner));
        let count = |pixels: u64| u64::from(pixels.count_ones());
        self.pairs[0] += count(own & west);
        self.pairs[1] += count(own & north);
        self.full += count(own & west & north & corner);
        self.diagonal += count((own ^ west) & (own ^ north) & (corner ^ north));
    }
}
