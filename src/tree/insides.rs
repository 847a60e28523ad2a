//! Lays the nodes inside cells into a new arena, straight from their words.
//!
//! Which sons are GRAY cannot be predicted, and a descent would spend most of its time on mispredicted branches. So
//! this code is branch-free: a table gives the sons of each 4×4 block, every son is written as if it were GRAY, and the
//! next write overwrites a son that was not.
//!
//! A *slot* is one entry of the arena, which holds four [`Brothers`].

use super::arena::{Arena, Brothers};
use super::link::{Link, Place};
use crate::geometry::{Quadrant, cell, morton};

/// The number of cells whose nodes are gathered before they go into the arena.
const BATCH: usize = 16;
/// The most slots below one GRAY 4×4 block: one for its sons, and one for the pixels of each son.
const SLOTS_PER_QUARTER: usize = 5;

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

/// A GRAY 4×4 block, which is a quarter of a cell, that still lacks its sons.
#[derive(Clone, Copy)]
struct Quarter {
    place: Place,
    corner: [u32; 2],
    /// The pixels in Morton order, so that each 2×2 block has four consecutive bits.
    pixels: u16,
    /// The index of the block's first slot in the batch.
    slot: u32,
}

/// The four sons of a 4×4 block. They share one slot, which is followed by a slot for each GRAY son's pixels.
#[derive(Clone, Copy)]
struct Sons {
    /// The sons' links, as they would be if the sons were in slot 0.
    links: [u32; 4],
    /// All ones for each GRAY son, whose link must be moved to the real slot, and 0 for each leaf.
    gray_masks: [u32; 4],
    /// The quadrants of the GRAY sons, in the first `gray_count` entries.
    gray: [u8; 4],
    gray_count: u8,
}

/// The types of sons fit in a byte. Bit `q` is set if son `q` is BLACK, and bit `GRAY_SHIFT + q` if it is GRAY.
const GRAY_SHIFT: usize = 4;
/// The four pixels of a 2×2 block that is all BLACK.
const FULL_2X2: usize = 0xf;

impl Sons {
    /// The types of two brother 2×2 blocks, by their eight pixels.
    const TYPES_OF_PAIR: [u8; 256] = {
        let (mut types, mut i) = ([0; 256], 0);
        while i < 2 * 256 {
            let (pair, son) = (i / 2, i % 2);
            types[pair] |= match pair >> (4 * son) & FULL_2X2 {
                0 => 0,
                FULL_2X2 => 1 << son,
                _ => 1 << (GRAY_SHIFT + son),
            };
            i += 1;
        }
        types
    };

    /// The sons, by the types of all four.
    const OF_TYPES: &[Self; 256] = &{
        let none = Self { links: [0; 4], gray_masks: [0; 4], gray: [0; 4], gray_count: 0 };
        let (mut table, mut i) = ([none; 256], 0);
        while i < 4 * 256 {
            let (types, quadrant) = (i / 4, i % 4);
            let sons = &mut table[types];
            sons.links[quadrant] = types as u32 >> quadrant & 1;
            if types >> (GRAY_SHIFT + quadrant) & 1 == 1 {
                sons.gray[sons.gray_count as usize] = quadrant as u8;
                sons.gray_count += 1;
                sons.links[quadrant] = Link::to_slot(sons.gray_count as u32).0;
                sons.gray_masks[quadrant] = !0;
            }
            i += 1;
        }
        table
    };

    /// The sons of a 4×4 block whose pixels are in Morton order.
    #[inline]
    fn of(pixels: u16) -> &'static Self {
        // Borrowing the constant table keeps it from being copied to the stack.
        let [north, south] =
            pixels.to_le_bytes().map(|pair| (&Self::TYPES_OF_PAIR)[usize::from(pair)]);
        &Self::OF_TYPES[usize::from(north | south << 2)]
    }
}

/// Lays the sons of all `cells` into the arena, and then the nodes below those sons.
pub(super) fn lay(arena: &mut Arena, cells: &[Cell]) {
    let first_slot = arena.next_slot();
    for &Cell { place, word } in cells {
        arena.attach(place, arena.block(place), black_links(cell::full_quarters(word)));
    }
    // The root's slot is only a filler here.
    let mut batch = [*arena.brothers(Place::ROOT); 4 * SLOTS_PER_QUARTER * BATCH];
    for (cells, slot) in cells.chunks(BATCH).zip((first_slot..).step_by(BATCH)) {
        let len = fill_batch(arena, cells, slot, &mut batch);
        arena.append(&batch[..len]);
    }
}

/// Writes the slots below the sons of some cells into `batch`, and returns their number. The sons themselves are
/// already in the arena, in one slot for each cell from `slot` on.
fn fill_batch(arena: &mut Arena, cells: &[Cell], slot: u32, batch: &mut [Brothers]) -> usize {
    let first_slot = arena.next_slot();
    let mut quarters =
        [Quarter { place: Place::ROOT, corner: [0; 2], pixels: 0, slot: 0 }; 4 * BATCH];
    let (mut gray_quarters, mut len) = (0, 0);
    for (cell, link) in cells.iter().zip((slot..).map(Link::to_slot)) {
        let pixels = morton::from_rows(cell.word);
        let sons = arena.brothers_mut(link.son(Quadrant::NorthWest));
        // The top left corner of the 8×8 cell.
        let [x, y] = sons.center.map(|middle| middle - 4);
        for (q, quadrant) in (0..).zip(Quadrant::ALL) {
            let pixels = (pixels >> (16 * q)) as u16;
            // 1 unless the pixels are all 0 or all 1, which adding one turns into 1 and 0.
            let is_gray = u32::from(pixels.wrapping_add(1) > 1);
            let corner = [x + 4 * (q & 1), y + 4 * (q >> 1)];
            // Branch-free: a leaf is written too, but it keeps its link and advances neither count.
            quarters[gray_quarters] =
                Quarter { place: link.son(quadrant), corner, pixels, slot: len };
            sons.links[q as usize].0 |= Link::to_slot(first_slot + len).0 * is_gray;
            gray_quarters += is_gray as usize;
            len += is_gray + u32::from(Sons::of(pixels).gray_count);
        }
    }
    for &Quarter { place, corner: [x, y], pixels, slot } in &quarters[..gray_quarters] {
        let (sons, own) = (Sons::of(pixels), Link::to_slot(first_slot + slot));
        let slots = &mut batch[slot as usize..][..SLOTS_PER_QUARTER];
        // Branch-free: the mask adds the slot's link to GRAY sons only.
        let links = std::array::from_fn(|q| Link(sons.links[q] + (own.0 & sons.gray_masks[q])));
        slots[0] = Brothers { father: place, links, center: [x + 2, y + 2] };
        // All four slots are written. The spare ones are overwritten by the next block, or lie beyond `len`.
        for (slot, q) in slots[1..].iter_mut().zip(sons.gray.map(u32::from)) {
            let links = black_links(u32::from(pixels) >> (4 * q));
            let center = [x + 2 * (q & 1) + 1, y + 2 * (q >> 1) + 1];
            *slot = Brothers { father: own.son(Quadrant::from_bits(q)), links, center };
        }
    }
    len as usize
}
