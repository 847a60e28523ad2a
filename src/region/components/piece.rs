//! The connected parts of one cell, found by shifts on its word.

use crate::geometry::cell::{EAST, WEST};
use crate::geometry::{Connectivity, Side};

/// The pixels that are connected, within `cell`, to its first one.
#[inline(always)]
pub(super) fn first(cell: u64, connectivity: Connectivity) -> u64 {
    let grow = |piece: u64| {
        let row = piece | piece << 1 & !WEST | piece >> 1 & !EAST;
        let source = if connectivity == Connectivity::Eight { row } else { piece };
        (row | source << 8 | source >> 8) & cell
    };
    let mut piece = cell & cell.wrapping_neg();
    loop {
        // Several steps between tests cost less than a mispredicted exit.
        let before = (0..3).fold(piece, |piece, _| grow(piece));
        piece = grow(before);
        if (piece == before) | (piece == cell) {
            return piece;
        }
    }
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
