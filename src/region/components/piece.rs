//! The connected parts of one cell, found by shifts on its word.

use crate::geometry::cell::{EAST, WEST};
use crate::geometry::{Connectivity, Side};

/// The word and the pixels that touch it.
#[inline(always)]
pub(in crate::region) fn grown(word: u64, connectivity: Connectivity) -> u64 {
    let row = word | word << 1 & !WEST | word >> 1 & !EAST;
    let source = if connectivity == Connectivity::Eight { row } else { word };
    row | source << 8 | source >> 8
}

/// The pixels that are connected, within `cell`, to those of `seed`.
#[inline(always)]
pub(in crate::region) fn flooded(mut seed: u64, cell: u64, connectivity: Connectivity) -> u64 {
    let grow = |piece: u64| grown(piece, connectivity) & cell;
    loop {
        // Several steps between tests cost less than a mispredicted exit.
        let before = (0..3).fold(seed, |piece, _| grow(piece));
        seed = grow(before);
        if (seed == before) | (seed == cell) {
            return seed;
        }
    }
}

/// The pixels that are connected, within `cell`, to its first one.
#[inline(always)]
pub(super) fn first(cell: u64, connectivity: Connectivity) -> u64 {
    flooded(cell & cell.wrapping_neg(), cell, connectivity)
}

/// The pixels of the next cell to the east or south that `piece` touches.
#[inline]
pub(super) fn reach(piece: u64, side: Side, connectivity: Connectivity) -> u64 {
    let (edge, step, line) =
        if side == Side::East { (piece >> 7 & WEST, 8, WEST) } else { (piece >> 56, 1, 0xff) };
    if connectivity == Connectivity::Eight {
        (edge | edge << step | edge >> step) & line
    } else {
        edge
    }
}
