//! The preorder codes of one 64×64 tile of bits.
//!
//! A tile is 8×8 *cells* of 8×8 pixels. Two words say which cells hold any BLACK and which only
//! BLACK; they settle the top three levels. A mixed cell is one word, coded by table without
//! branching. Nine in ten GRAY nodes on a map are inside cells.

use super::pack::at_most;
use crate::error::Result;
use crate::geometry::morton;
use crate::tree::NodeType;
use crate::tree::preorder::{Writer, merged_type, son_bits};

/// The level of a tile's block.
pub(super) const TILE_LEVEL: u8 = 6;
/// The side of a tile.
pub(super) const TILE: usize = 1 << TILE_LEVEL;

/// Writes the codes of the tile with these rows, and returns its type.
pub(super) fn write_tile(writer: &mut Writer, rows: &[u64; TILE]) -> Result<NodeType> {
    let (mut any, mut all) = ([[0; 8]; 8], [[0; 8]; 8]);
    for (band, rows) in rows.as_chunks::<8>().0.iter().enumerate() {
        any[band] = rows.iter().fold(0, |any, row| any | row).to_le_bytes();
        all[band] = rows.iter().fold(!0, |all, row| all & row).to_le_bytes();
    }
    let above =
        |bytes: [[u8; 8]; 8], limit: u8| morton::from_rows(!at_most(&bytemuck::cast(bytes), limit));
    let tile = Tile { rows, any: above(any, 0x00), all: above(all, 0xfe) };
    tile.node(0, 64, || {
        writer.split(|writer, a| {
            let first = 16 * a as u32;
            tile.node(first, 16, || {
                writer.split(|writer, b| tile.four_cells(writer, first + 4 * b as u32))
            })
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
    /// The type of the node of `count` cells from `first`; `mixed` writes it if it is GRAY.
    #[inline]
    fn node(
        &self,
        first: u32,
        count: u32,
        mixed: impl FnOnce() -> Result<NodeType>,
    ) -> Result<NodeType> {
        let cells = u64::MAX >> (64 - count) << first;
        if (self.any & cells != 0) & (self.all & cells != cells) {
            return mixed();
        }
        Ok(if self.any & cells == 0 { NodeType::White } else { NodeType::Black })
    }

    #[inline]
    fn four_cells(&self, writer: &mut Writer, first: u32) -> Result<NodeType> {
        self.node(first, 4, || {
            let black = (self.all >> first) as u8 & 15;
            let mut gray = (self.any >> first) as u8 & 15 & !black;
            writer.codes.push(black | gray << 4);
            while gray != 0 {
                write_cell(&mut writer.codes, self.cell(first + gray.trailing_zeros()));
                gray &= gray - 1;
            }
            Ok(NodeType::Gray)
        })
    }

    /// The pixels of a cell, in Morton order.
    #[inline]
    fn cell(&self, index: u32) -> u64 {
        let (x, y) = morton::deinterleave(u64::from(index % 64));
        let rows = &self.rows[8 * y as usize..][..8];
        morton::from_rows((0..8).fold(0, |cell, i| cell | (rows[i] >> (8 * x) & 0xff) << (8 * i)))
    }
}

/// What two brother 2×2 blocks add to the output.
#[derive(Clone, Copy)]
struct Pair {
    /// The codes of those that are GRAY, and how many those are.
    codes: [u8; 2],
    count: u8,
    /// Their bits in their father's code, as sons 0 and 1.
    sons: u8,
}

/// A `Pair` for each byte of a cell. The four pixels of a 2×2 block are its code.
const PAIRS: [Pair; 256] = {
    let mut pairs = [Pair { codes: [0; 2], count: 0, sons: 0 }; 256];
    let mut i = 0;
    while i < 512 {
        let (pair, son) = (&mut pairs[i / 2], i % 2);
        let code = ((i / 2) >> (4 * son)) as u8 & 15;
        pair.sons |= son_bits(son, merged_type(code));
        if matches!(merged_type(code), NodeType::Gray) {
            pair.codes[pair.count as usize] = code;
            pair.count += 1;
        }
        i += 1;
    }
    pairs
};

/// Writes the codes of a mixed cell. Every candidate is written, and only the GRAY ones kept.
#[inline]
fn write_cell(codes: &mut Vec<u8>, cell: u64) {
    let start = codes.len();
    codes.extend_from_slice(&[0; 34]);
    let out = &mut codes[start..start + 34];
    let (mut len, mut top) = (1, 0);
    for (quadrant, halves) in cell.to_le_bytes().as_chunks::<2>().0.iter().enumerate() {
        let pairs = halves.map(|half| PAIRS[usize::from(half)]);
        let code = pairs[0].sons | pairs[1].sons << 2;
        let gray = (code != 0) & (code != 15);
        top |= (u8::from(code == 15) | u8::from(gray) << 4) << quadrant;
        out[len % 32] = code;
        len += usize::from(gray);
        for pair in pairs {
            out[len % 32..][..2].copy_from_slice(&pair.codes);
            len += usize::from(pair.count);
        }
    }
    out[0] = top;
    codes.truncate(start + len);
}
