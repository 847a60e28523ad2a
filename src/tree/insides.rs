//! Lays the nodes inside cells into a new arena, straight from their words.
//!
//! Which sons are GRAY cannot be predicted, and a descent would spend most of its time on wrong guesses.
//! So a table gives the sons of each 4×4 block, every son is written as if it were GRAY, and the next
//! write goes on top of those that were not.

use super::arena::{Arena, Brothers};
use super::link::{Link, Place};
use crate::geometry::{Quadrant, cell, morton};

/// Cells whose nodes are gathered before they go into the arena.
const BATCH: usize = 16;
/// The most slots below one GRAY 4×4 block: that of its sons, and one below each of those.
const SLOTS_OF_FOUR: usize = 5;

/// A GRAY cell that still lacks its sons.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) place: Place,
    pub(super) word: u64,
}

/// Four leaves, BLACK where `bits` has the quadrant's bit. GRAY sons are WHITE until they are laid.
#[inline]
pub(super) fn black_links(bits: u32) -> [Link; 4] {
    [0, 1, 2, 3].map(|quadrant| Link(bits >> quadrant & 1))
}

/// A GRAY 4×4 block that still lacks its sons.
#[derive(Clone, Copy)]
struct Four {
    place: Place,
    corner: [u32; 2],
    /// In Morton order, so each 2×2 block has four bits in a row.
    pixels: u16,
    /// Where its slots start in the batch.
    slot: u32,
}

/// The four sons of a 4×4 block. The slots of the GRAY ones follow that of the four.
#[derive(Clone, Copy)]
struct Sons {
    /// Their links if the slot of the four were slot 0, and a mask of ones for those to move with it.
    links: [u32; 4],
    is_gray: [u32; 4],
    /// The quadrants of the GRAY ones, and how many those are.
    gray: [u8; 4],
    gray_count: u8,
}

impl Sons {
    /// For the pixels of two brother 2×2 blocks, a bit for each that is BLACK, and from bit 4 one for
    /// each that is GRAY.
    const TYPES_OF_PAIR: [u8; 256] = {
        let (mut types, mut i) = ([0; 256], 0);
        while i < 2 * 256 {
            let (pair, son) = (i / 2, i % 2);
            types[pair] |= match pair >> (4 * son) & 0xf {
                0 => 0,
                0xf => 0x01 << son,
                _ => 0x10 << son,
            };
            i += 1;
        }
        types
    };

    /// By such bits for all four.
    const OF_TYPES: &[Self; 256] = &{
        let none = Self { links: [0; 4], is_gray: [0; 4], gray: [0; 4], gray_count: 0 };
        let (mut table, mut i) = ([none; 256], 0);
        while i < 4 * 256 {
            let (types, quadrant) = (i / 4, i % 4);
            let sons = &mut table[types];
            sons.links[quadrant] = types as u32 >> quadrant & 1;
            if types >> (4 + quadrant) & 1 == 1 {
                sons.gray[sons.gray_count as usize] = quadrant as u8;
                sons.gray_count += 1;
                sons.links[quadrant] = Link::to_slot(sons.gray_count as u32).0;
                sons.is_gray[quadrant] = !0;
            }
            i += 1;
        }
        table
    };

    #[inline]
    fn of(pixels: u16) -> &'static Self {
        let [north, south] =
            pixels.to_le_bytes().map(|pair| (&Self::TYPES_OF_PAIR)[usize::from(pair)]);
        &Self::OF_TYPES[usize::from(north | south << 2)]
    }
}

/// Lays the sons of all `cells`, and then what is below those.
pub(super) fn lay(arena: &mut Arena, cells: &[Cell]) {
    let first_slot = arena.next_slot();
    for &Cell { place, word } in cells {
        arena.attach(place, arena.block(place), black_links(cell::full_quarters(word)));
    }
    let mut batch = [*arena.brothers(Place::ROOT); 4 * SLOTS_OF_FOUR * BATCH];
    for (cells, slot) in cells.chunks(BATCH).zip((first_slot..).step_by(BATCH)) {
        let len = fill_batch(arena, cells, slot, &mut batch);
        arena.append(&batch[..len]);
    }
}

/// Writes the slots below the sons of some cells, whose own slots start at `slot`, and gives their number.
fn fill_batch(arena: &mut Arena, cells: &[Cell], slot: u32, batch: &mut [Brothers]) -> usize {
    let first_slot = arena.next_slot();
    let mut fours = [Four { place: Place::ROOT, corner: [0; 2], pixels: 0, slot: 0 }; 4 * BATCH];
    let (mut gray_fours, mut len) = (0, 0);
    for (cell, link) in cells.iter().zip((slot..).map(Link::to_slot)) {
        let (pixels, sons) =
            (morton::from_rows(cell.word), arena.brothers_mut(link.son(Quadrant::NorthWest)));
        let [x, y] = sons.center.map(|middle| middle - 4);
        for (q, quadrant) in (0..).zip(Quadrant::ALL) {
            let pixels = (pixels >> (16 * q)) as u16;
            let is_gray = u32::from(pixels.wrapping_add(1) > 1);
            let corner = [x + 4 * (q & 1), y + 4 * (q >> 1)];
            fours[gray_fours] = Four { place: link.son(quadrant), corner, pixels, slot: len };
            sons.links[q as usize].0 |= Link::to_slot(first_slot + len).0 * is_gray;
            gray_fours += is_gray as usize;
            len += is_gray + u32::from(Sons::of(pixels).gray_count);
        }
    }
    for &Four { place, corner: [x, y], pixels, slot } in &fours[..gray_fours] {
        let (sons, own) = (Sons::of(pixels), Link::to_slot(first_slot + slot));
        let slots = &mut batch[slot as usize..][..SLOTS_OF_FOUR];
        let links = std::array::from_fn(|q| Link(sons.links[q] + (own.0 & sons.is_gray[q])));
        slots[0] = Brothers { father: place, links, center: [x + 2, y + 2] };
        for (slot, q) in slots[1..].iter_mut().zip(sons.gray.map(u32::from)) {
            let (links, center) = (
                black_links(u32::from(pixels) >> (4 * q)),
                [x + 2 * (q & 1) + 1, y + 2 * (q >> 1) + 1],
            );
            *slot = Brothers { father: own.son(Quadrant::from_bits(q)), links, center };
        }
    }
    len as usize
}
