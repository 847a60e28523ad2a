//! The draft of one 64×64 tile of bits.
//!
//! A tile is 8×8 cells. Two words say which cells hold any BLACK and which only BLACK; they settle
//! the top three levels, so only the mixed cells are gathered.

use crate::error::Result;
use crate::geometry::morton;
use crate::sample::pack::at_most;
use crate::tree::{Draft, Part};

/// The level of a tile's block.
pub(super) const TILE_LEVEL: u8 = 6;
/// The side of a tile.
pub(super) const TILE: usize = 1 << TILE_LEVEL;

/// The part for the tile with these rows.
pub(super) fn draft_tile(draft: &mut Draft, rows: &[u64; TILE]) -> Result<Part> {
    let (mut any, mut all) = ([[0; 8]; 8], [[0; 8]; 8]);
    for (band, rows) in rows.as_chunks::<8>().0.iter().enumerate() {
        any[band] = rows.iter().fold(0, |any, row| any | row).to_le_bytes();
        all[band] = rows.iter().fold(!0, |all, row| all & row).to_le_bytes();
    }
    let above =
        |bytes: [[u8; 8]; 8], limit: u8| morton::from_rows(!at_most(&bytemuck::cast(bytes), limit));
    let tile = Tile { rows, any: above(any, 0x00), all: above(all, 0xfe) };
    draft.split(|draft, a| {
        let first = 16 * a as u32;
        tile.node(first, 16, || {
            draft.split(|draft, b| tile.four_cells(draft, first + 4 * b as u32))
        })
    })
}

struct Tile<'a> {
    rows: &'a [u64; TILE],
    /// The cells with a BLACK pixel, in Morton order.
    any: u64,
    /// The cells with only BLACK pixels.
    all: u64,
}

impl Tile<'_> {
    /// The part of `count` cells from `first`; `mixed` makes it if it is GRAY.
    #[inline]
    fn node(&self, first: u32, count: u32, mixed: impl FnOnce() -> Result<Part>) -> Result<Part> {
        let cells = u64::MAX >> (64 - count) << first;
        if (self.any & cells != 0) & (self.all & cells != cells) {
            return mixed();
        }
        Ok(if self.any & cells == 0 { Part::WHITE } else { Part::BLACK })
    }

    #[inline]
    fn four_cells(&self, draft: &mut Draft, first: u32) -> Result<Part> {
        self.node(first, 4, || {
            let black = (self.all >> first) as u8 & 15;
            let mut gray = (self.any >> first) as u8 & 15 & !black;
            let mut sons =
                [1, 2, 4, 8].map(|bit| if black & bit == 0 { Part::WHITE } else { Part::BLACK });
            while gray != 0 {
                let quadrant = gray.trailing_zeros();
                sons[quadrant as usize % 4] = draft.cell(self.word(first + quadrant));
                gray &= gray - 1;
            }
            draft.join(sons)
        })
    }

    #[inline]
    fn word(&self, index: u32) -> u64 {
        let (x, y) = morton::deinterleave(u64::from(index % 64));
        let rows = &self.rows[8 * y as usize..][..8];
        (0..8).fold(0, |cell, i| cell | (rows[i] >> (8 * x) & 0xff) << (8 * i))
    }
}
