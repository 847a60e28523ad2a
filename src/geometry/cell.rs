//! A *cell* is a block of 8×8 pixels, and its *word* has pixel (x, y) in bit `8 * y + x`.
//!
//! Nine in ten GRAY nodes on a map are cells or lie in one. Treating each such subtree as a word
//! replaces their unpredictable branches with a few shifts.

use super::{Block, Quadrant, Rect};

pub(crate) const CELL_LEVEL: u8 = 3;

/// The first and the last column.
pub(crate) const WEST: u64 = 0x0101_0101_0101_0101;
pub(crate) const EAST: u64 = WEST << 7;

/// The top-left `width` by `height` pixels, for 1 to 8 of each.
#[inline]
pub(crate) const fn corner_rect(width: u32, height: u32) -> u64 {
    (WEST * (0xff >> (8 - width))) >> (8 * (8 - height))
}

/// The pixel (`x`, `y`) of the image, in its cell.
#[inline]
pub(crate) fn of_pixel(x: u32, y: u32) -> u64 {
    1 << (8 * (y % 8) + x % 8)
}

/// The pixels of a rectangle that lies within one cell and is not empty.
#[inline]
pub(crate) fn of_rect(rect: Rect) -> u64 {
    corner_rect(rect.width(), rect.height()) << (8 * (rect.y() % 8) + rect.x() % 8)
}

/// The pixels of a block that lies within one cell.
#[inline]
pub(crate) fn of_block(block: Block) -> u64 {
    const SQUARES: [u64; 4] = [1, corner_rect(2, 2), corner_rect(4, 4), !0];
    SQUARES[usize::from(block.level() % 4)] << (8 * (block.y() % 8) + block.x() % 8)
}

/// The pixels of `rect` in the cell at `block`.
#[inline]
pub(crate) fn clip(rect: Rect, block: Block) -> u64 {
    rect.intersection(block.rect()).map_or(0, of_rect)
}

#[inline]
pub(crate) fn corner_pixel(corner: Quadrant) -> u64 {
    1 << [0, 7, 56, 63][corner as usize]
}

/// The smallest rectangle around the pixels of a word that has some, for the cell at `block`.
#[inline]
pub(crate) fn bounds(word: u64, block: Block) -> Rect {
    let columns = [32, 16, 8].into_iter().fold(word, |rows, half| rows | rows >> half) as u8;
    let (left, top) = (columns.trailing_zeros(), word.trailing_zeros() / 8);
    let (right, bottom) = (8 - columns.leading_zeros(), 8 - word.leading_zeros() / 8);
    Rect::new(block.x() + left, block.y() + top, right - left, bottom - top)
}

/// The top-left pixels of the 2×2 blocks, and of the 4×4 ones.
pub(crate) const TWOS: u64 = 0x0055_0055_0055_0055;
pub(crate) const FOURS: u64 = 0x0000_0011_0000_0011;

/// The top-left pixels of the 2×2 blocks that are all set, and of the 4×4 ones.
#[inline]
pub(crate) fn full_blocks(word: u64) -> [u64; 2] {
    let pairs = word & word >> 1;
    let twos = pairs & pairs >> 8 & TWOS;
    let pairs = twos & twos >> 2;
    [twos, pairs & pairs >> 16 & FOURS]
}

/// Bit `q` is set if quadrant `q` is all set.
#[inline]
pub(crate) fn full_quarters(word: u64) -> u32 {
    let fours = full_blocks(word)[1];
    (fours | fours >> 3 | fours >> 30 | fours >> 33) as u32 & 15
}

/// The GRAY nodes of a cell with these pixels, itself included.
#[inline]
pub(crate) fn gray_nodes(word: u64) -> u32 {
    let ([black_2, black_4], [white_2, white_4]) = (full_blocks(word), full_blocks(!word));
    let leaves = black_2 | white_2 | (black_4 | white_4) << 1;
    20 - leaves.count_ones() + u32::from(word.wrapping_add(1) > 1)
}

/// The leaves of a cell's set pixels. Each merge of four makes three fewer.
#[inline]
pub(crate) fn set_leaves(word: u64) -> u32 {
    let [twos, fours] = full_blocks(word);
    word.count_ones() - 3 * ((twos | fours << 1).count_ones() + u32::from(word == !0))
}

/// The pixels that are `dx` west or east of the word's, from −8 to 8. `beside` is the cell that they
/// come in from.
#[inline]
pub(crate) fn shifted_x(word: u64, beside: u64, dx: i32) -> u64 {
    let (by, kept) = (dx.unsigned_abs(), WEST * (0xff >> dx.unsigned_abs()));
    match dx >= 0 {
        true => (word & kept) << by | (beside & !kept) >> (8 - by),
        false => word >> by & kept | (beside << (8 - by)) & !kept,
    }
}

/// [`shifted_x`] for a shift of `dy` north or south.
#[inline]
pub(crate) fn shifted_y(word: u64, beside: u64, dy: i32) -> u64 {
    let by = 8 * dy.unsigned_abs();
    match dy >= 0 {
        true => word.unbounded_shl(by) | beside.unbounded_shr(64 - by),
        false => word.unbounded_shr(by) | beside.unbounded_shl(64 - by),
    }
}

/// Exchanges x and y.
#[inline]
pub(crate) fn transposed(word: u64) -> u64 {
    let exchange = |v: u64, mask: u64, distance: u32| {
        let moved = (v ^ v >> distance) & mask;
        v ^ moved ^ moved << distance
    };
    let word = exchange(word, 0x00aa_00aa_00aa_00aa, 7);
    exchange(exchange(word, 0x0000_cccc_0000_cccc, 14), 0x0000_0000_f0f0_f0f0, 28)
}
