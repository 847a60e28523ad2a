//! The connected parts of one cell, found and measured by shifts on its word.

use crate::geometry::cell::{self, EAST, WEST};
use crate::geometry::{Block, Connectivity, Side};
use crate::region::moments::Moments;

/// The pixels that are connected, within `cell`, to its first one.
#[inline]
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

/// For a row of 8 pixels: how many are set, and from bit 16 up, the sum of their x.
const ROW_SUMS: [u32; 256] = {
    let mut sums = [0; 256];
    let mut row: usize = 1;
    while row < 256 {
        sums[row] = sums[row & (row - 1)] + (1 | row.trailing_zeros() << 16);
        row += 1;
    }
    sums
};

/// The moments of the pixels in `piece`, which has some, for the cell at `block`.
#[inline]
pub(super) fn moments(piece: u64, block: Block) -> Moments {
    // Adding up the running total counts each row as many times as its y.
    let (mut total, mut by_row) = (0, 0);
    for row in piece.to_be_bytes() {
        by_row += total;
        total += ROW_SUMS[usize::from(row)];
    }
    let area = u64::from(total & 0xffff);
    let sum = |origin: u32, inside: u32| {
        u128::from(area * (2 * u64::from(origin) + 1) + 2 * u64::from(inside))
    };
    Moments {
        area,
        sums: [sum(block.x(), total >> 16), sum(block.y(), by_row & 0xffff)],
        bounds: cell::bounds(piece, block),
    }
}
