//! Cuts the free space into few rectangles: the large WHITE leaves as they are, and within each
//! mixed tile of 64×64 pixels, rectangles grown greedily from its largest squares.

use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect, morton};
use crate::tree::{Quadtree, Twig};

const TILE_LEVEL: u8 = 6;

/// The rows of a tile, with a bit set for each free pixel that no rectangle has yet.
type Tile = [u64; 64];

#[derive(Default)]
pub(super) struct Partition {
    pub(super) pieces: Vec<Rect>,
    /// For each leaf or tile in Morton order, the code of its first pixel and its first piece.
    pub(super) blocks: Vec<(u64, u32)>,
}

impl Partition {
    pub(super) fn new(tree: &Quadtree) -> Self {
        let (mut partition, (twig, block)) = (Self::default(), tree.top());
        partition.add(tree, twig, block);
        partition
    }

    fn add(&mut self, tree: &Quadtree, twig: Twig, block: Block) {
        let Some(rect) = block.rect().intersection(tree.rect()).filter(|_| twig != Twig::BLACK)
        else {
            return;
        };
        if twig.is_gray() && block.level() > TILE_LEVEL {
            let sons = Quadrant::ALL.into_iter().zip(tree.cells.sons(twig));
            return sons.for_each(|(quadrant, son)| self.add(tree, son, block.quarter(quadrant)));
        }
        self.blocks.push((morton::interleave(block.x(), block.y()), self.pieces.len() as u32));
        if !twig.is_gray() {
            return self.pieces.push(rect);
        }
        let mut tile = [0; 64];
        mark_free(tree, twig, block, &mut tile);
        for size in [32, 16, 8, 4, 2, 1] {
            for y in (0..64).step_by(size) {
                while let Some(x) = free_square(&tile[y..y + size]) {
                    let (columns, top, bottom) =
                        grow(&tile, (u64::MAX >> (64 - size)) << x, y, y + size);
                    tile[top..bottom].iter_mut().for_each(|row| *row &= !columns);
                    let (x, y) = (block.x() + columns.trailing_zeros(), block.y() + top as u32);
                    self.pieces.push(Rect::new(x, y, columns.count_ones(), (bottom - top) as u32));
                }
            }
        }
    }
}

fn mark_free(tree: &Quadtree, twig: Twig, block: Block, tile: &mut Tile) {
    if block.level() == CELL_LEVEL {
        let free = !tree.cells.word(twig) & cell::clip(tree.rect(), block);
        let rows = tile[block.y() as usize % 64..].iter_mut().zip(free.to_le_bytes());
        rows.for_each(|(row, pixels)| *row |= u64::from(pixels) << (block.x() % 64));
    } else if twig != Twig::BLACK {
        let sons = Quadrant::ALL.into_iter().zip(tree.cells.sons(twig));
        sons.for_each(|(quadrant, son)| mark_free(tree, son, block.quarter(quadrant), tile));
    }
}

/// The first column of a free square that is as high as `rows`.
fn free_square(rows: &[u64]) -> Option<u32> {
    let columns = rows.iter().fold(!0, |free, row| free & row);
    let starts = (0..rows.len().ilog2()).fold(columns, |starts, i| starts & starts >> (1 << i));
    (starts != 0).then(|| starts.trailing_zeros())
}

/// The larger of the two rectangles that a seed makes by growing first one way and then the other.
fn grow(tile: &Tile, columns: u64, top: usize, bottom: usize) -> (u64, usize, usize) {
    let widened = |(columns, top, bottom): (u64, usize, usize)| {
        let (free, x) =
            (tile[top..bottom].iter().fold(!0, |free, row| free & row), columns.trailing_zeros());
        let (left, right) =
            (x + 1 - (free << (63 - x)).leading_ones(), x + (free >> x).trailing_ones());
        (u64::MAX >> (64 - (right - left)) << left, top, bottom)
    };
    let heightened = |(columns, top, bottom): (u64, usize, usize)| {
        let is_free = |row: &&u64| **row & columns == columns;
        let above = tile[..top].iter().rev().take_while(is_free).count();
        (columns, top - above, bottom + tile[bottom..].iter().take_while(is_free).count())
    };
    let seed = (columns, top, bottom);
    let area = |&(columns, top, bottom): &(u64, usize, usize)| {
        columns.count_ones() as usize * (bottom - top)
    };
    std::cmp::max_by_key(heightened(widened(seed)), widened(heightened(seed)), area)
}
