//! Lays the nodes of cells into a new arena, straight from their words.
//!
//! Every son is written as if it were GRAY and only those that are stay, which spares the
//! unpredictable branches of a descent.

use super::arena::Brothers;
use super::{Arena, Link, Place};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, morton};

/// Cells whose nodes are gathered before they go into the arena.
const BATCH: usize = 16;

/// A GRAY cell that still lacks its sons.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) place: Place,
    pub(super) word: u64,
}

/// Four leaves, BLACK where `bits` has the quadrant's bit. GRAY sons are WHITE until they are laid.
#[inline]
pub(super) fn black_links(bits: u32) -> [Link; 4] {
    const LINKS: [[Link; 4]; 16] = {
        let mut links = [[Link::WHITE; 4]; 16];
        let mut i = 0;
        while i < 64 {
            links[i / 4][i % 4] = Link((i / 4) as u32 >> (i % 4) & 1);
            i += 1;
        }
        links
    };
    LINKS[bits as usize & 15]
}

/// A GRAY 4×4 node that still lacks its sons.
#[derive(Clone, Copy, Default)]
struct Four {
    place: u32,
    x: u32,
    y: u32,
    /// Its pixels in Morton order.
    pixels: u16,
    /// Where its sons go in the batch.
    index: u16,
}

/// For two brother 2×2 blocks, a bit for each that is BLACK, and from bit 4 for each that is GRAY.
const PAIRS: [u8; 256] = {
    let mut pairs = [0; 256];
    let mut i = 0;
    while i < 512 {
        pairs[i / 2] |= match (i / 2) >> (4 * (i % 2)) & 15 {
            0 => 0,
            15 => 1 << (i % 2),
            _ => 16 << (i % 2),
        };
        i += 1;
    }
    pairs
};

/// The four sons of a 4×4 node, for each way that they can be BLACK or GRAY.
#[derive(Clone, Copy)]
struct Sons {
    /// Their links if the node's own slot were 0, and all ones for those that are GRAY.
    links: [u32; 4],
    is_gray: [u32; 4],
    /// The quadrants of the GRAY ones, and how many they are.
    gray: [u8; 4],
    gray_count: u8,
    black_count: u8,
}

static SONS: [Sons; 256] = {
    let none = Sons { links: [0; 4], is_gray: [0; 4], gray: [0; 4], gray_count: 0, black_count: 0 };
    let (mut table, mut i) = ([none; 256], 0);
    while i < 1024 {
        let (sons, code, q) = (&mut table[i / 4], i / 4, i % 4);
        if code >> (4 + q) & 1 == 1 {
            sons.gray[sons.gray_count as usize] = q as u8;
            sons.gray_count += 1;
            (sons.links[q], sons.is_gray[q]) = (4 * sons.gray_count as u32, !0);
        } else if code >> q & 1 == 1 {
            (sons.links[q], sons.black_count) = (1, sons.black_count + 1);
        }
        i += 1;
    }
    table
};

#[inline]
fn sons_of_four(pixels: u16) -> &'static Sons {
    &SONS[usize::from(PAIRS[usize::from(pixels & 255)] | PAIRS[usize::from(pixels >> 8)] << 2)]
}

/// Lays the sons of all `cells`, then what is below those, and gives each cell its word.
pub(super) fn lay(arena: &mut Arena, cells: &[Cell]) {
    let first_slot = arena.len() + 1;
    arena.words = Vec::with_capacity(first_slot + cells.len());
    arena.words.resize(first_slot, 0);
    arena.words.extend(cells.iter().map(|cell| cell.word));
    for &Cell { place, word } in cells {
        let block = arena.brothers(place).block(place.quadrant());
        arena.attach(
            place,
            Block::at(block.x(), block.y(), CELL_LEVEL),
            black_links(cell::full_quarters(word)),
        );
    }
    let mut batch = [*arena.brothers(Place::ROOT); 32 * BATCH + 4];
    for (cells, slot) in cells.chunks(BATCH).zip((first_slot as u32..).step_by(BATCH)) {
        lay_insides(arena, cells, slot, &mut batch);
    }
}

/// Lays the nodes below the sons of some cells, whose slots start at `slot`.
fn lay_insides(
    arena: &mut Arena,
    cells: &[Cell],
    slot: u32,
    batch: &mut [Brothers; 32 * BATCH + 4],
) {
    let first_slot = arena.len() as u32 + 1;
    let link_at = |index: u32| (first_slot + index) << 2;
    let (mut fours, mut count, mut len) = ([Four::default(); 8 * BATCH], 0, 0);
    let mut black = [0; 2];
    for (cell, first) in cells.iter().zip((slot << 2..).step_by(4)) {
        let (pixels, sons) = (morton::from_rows(cell.word), arena.brothers_mut(Place(first)));
        let [x, y] = sons.center;
        black[0] += cell.word.count_ones() - 16 * sons.black_count() as u32;
        for q in 0..4 {
            let pixels = (pixels >> (16 * q)) as u16;
            let is_gray = u32::from(pixels.wrapping_add(1) > 1);
            let (x, y) = (x - 4 + (q & 1) * 4, y - 4 + (q & 2) * 2);
            fours[count % fours.len()] = Four { place: first | q, x, y, pixels, index: len as u16 };
            sons.links[q as usize].0 |= link_at(len) * is_gray;
            count += is_gray as usize;
            len += is_gray + u32::from(sons_of_four(pixels).gray_count);
        }
    }
    for &Four { place, x, y, pixels, index } in &fours[..count] {
        let (sons, own, index) = (sons_of_four(pixels), link_at(index.into()), usize::from(index));
        let slots = &mut batch[index % (32 * BATCH)..][..5];
        let links = std::array::from_fn(|q| Link(sons.links[q] + (own & sons.is_gray[q])));
        slots[0] = Brothers { father: Place(place), links, center: [x + 2, y + 2] };
        for (slot, &q) in slots[1..].iter_mut().zip(&sons.gray) {
            let q = u32::from(q);
            let (links, center) =
                (black_links(u32::from(pixels) >> (4 * q)), [x + (q & 1) * 2 + 1, y + (q & 2) + 1]);
            *slot = Brothers { father: Place(own | q), links, center };
        }
        black[1] += u32::from(sons.black_count);
    }
    black[0] -= 4 * black[1];
    arena.append(&batch[..len as usize]);
    (0..2).for_each(|level| arena.black.add(black[level].into(), level as u8));
}
