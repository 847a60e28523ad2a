//! An 8×8 block as one word, with pixel (x, y) in bit `8 * y + x`.
//!
//! Nine in ten GRAY nodes on a map are at this level or below. Treating each such subtree as a
//! word replaces their unpredictable branches with a few shifts.

use crate::geometry::{Block, Connectivity, Quadrant, Rect, Side};
use crate::region::moments::Moments;
use crate::tree::{Arena, Link};

pub(super) const CELL_LEVEL: u8 = 3;

const WEST: u64 = 0x0101_0101_0101_0101;
const EAST: u64 = WEST << 7;

/// The top-left `width` by `height` pixels, for 1 to 8 of each.
#[inline]
pub(super) const fn corner_rect(width: u32, height: u32) -> u64 {
    (WEST * (0xff >> (8 - width))) >> (8 * (8 - height))
}

/// The BLACK pixels of a node of at most `CELL_LEVEL`, at the top left of a cell.
#[inline]
pub(super) fn pixels(arena: &Arena, link: Link, level: u8) -> u64 {
    let level_1 = |link: Link| quarters::<1>(arena.sons(link), |_| 0);
    let level_2 = |link: Link| quarters::<2>(arena.sons(link), level_1);
    match level {
        0 => u64::from(link == Link::BLACK),
        1 => level_1(link),
        2 => level_2(link),
        _ => quarters::<4>(arena.sons(link), level_2),
    }
}

/// The pixels of four brothers of side `SIZE`, given a way to get those of a GRAY one.
#[inline]
fn quarters<const SIZE: u32>(sons: [Link; 4], of_gray: impl Fn(Link) -> u64) -> u64 {
    let shift = |q: usize| (q as u32 & 1 | (q as u32 & 2) << 2) * SIZE;
    let black = (0..4).fold(0, |black, q| black | u64::from(sons[q] == Link::BLACK) << shift(q));
    let mut pixels = black * corner_rect(SIZE, SIZE);
    let mut gray =
        (0..4).fold(0_u32, |gray, q| gray | u32::from(SIZE > 1 && sons[q].is_gray()) << q);
    while gray != 0 {
        let q = gray.trailing_zeros() as usize % 4;
        pixels |= of_gray(sons[q]) << shift(q);
        gray &= gray - 1;
    }
    pixels
}

/// The pixels that are connected, within `cell`, to its first one.
#[inline]
pub(super) fn first_piece(cell: u64, connectivity: Connectivity) -> u64 {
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

#[inline]
pub(super) fn corner_pixel(corner: Quadrant) -> u64 {
    1 << [0, 7, 56, 63][corner as usize]
}

/// The pixels of `block`, a block within some cell.
pub(super) fn block_pixels(block: Block) -> u64 {
    corner_rect(block.size(), block.size()) << (8 * (block.y() % 8) + block.x() % 8)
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
    let (mut total, mut by_row, mut columns) = (0, 0, 0);
    for row in piece.to_be_bytes() {
        by_row += total;
        total += ROW_SUMS[usize::from(row)];
        columns |= row;
    }
    let area = u64::from(total & 0xffff);
    let sum = |origin: u32, inside: u32| {
        u128::from(area * (2 * u64::from(origin) + 1) + 2 * u64::from(inside))
    };
    let (left, top) = (columns.trailing_zeros(), piece.trailing_zeros() / 8);
    let (right, bottom) = (8 - columns.leading_zeros(), 8 - piece.leading_zeros() / 8);
    Moments {
        area,
        sums: [sum(block.x(), total >> 16), sum(block.y(), by_row & 0xffff)],
        bounds: Rect::new(block.x() + left, block.y() + top, right - left, bottom - top),
    }
}
