//! Checks in advance that a labelling fits in memory, so that the labelling's inner loops need no checks.

use crate::error::Result;
use crate::geometry::cell::{CELL_LEVEL, WEST};
use crate::memory::probe;
use crate::tree::{Color, Quadtree, Twig};

/// An upper bound on the memory for one piece and its component, in a tile's lists and in the joined lists.
const PIECE_BYTES: u64 = 200;
/// A cell has the most pieces as a checkerboard.
const MOST_IN_CELL: u64 = 32;

pub(super) fn check(tree: &Quadtree, color: Color) -> Result<()> {
    let [branches, cells] = tree.cells.lens().map(|len| len as u64);
    let (top, block) = tree.top();
    // The worst case is instant to compute, and nearly always fits.
    probe(PIECE_BYTES * (4 * branches + MOST_IN_CELL * cells))
        .or_else(|_| probe(PIECE_BYTES * most_pieces(tree, color, top, block.level())))
}

/// An upper bound on the number of pieces. Each piece of a cell has a pixel with no neighbor of its color to the west
/// or north.
fn most_pieces(tree: &Quadtree, color: Color, twig: Twig, level: u8) -> u64 {
    if !twig.is_gray() {
        return 1;
    }
    if level > CELL_LEVEL {
        return tree
            .cells
            .sons(twig)
            .map(|son| most_pieces(tree, color, son, level - 1))
            .iter()
            .sum();
    }
    let word = if color == Color::Black { tree.cells.word(twig) } else { !tree.cells.word(twig) };
    (word & !(word << 1 & !WEST) & !(word << 8)).count_ones().into()
}
