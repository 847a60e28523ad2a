//! *Rooms* are the blocks that a search crosses. A room's *nodes* are the pixel corners at which a path may turn.
//!
//! A cell of mixed costs has a node at every corner, with steps in eight directions. A block of one cost has nodes only
//! on its border, up to sixteen to a side, and is crossed in a straight line between any two. Blocks are balanced, so a
//! block beside a cell also has a node at every corner of its border. Rooms that share a node each have their own copy
//! of it.

use std::sync::LazyLock;

use super::prices::{BLOCKED, Prices};
use crate::geometry::cell::CELL_LEVEL;
use crate::route::octant::Point;
use crate::route::pinch::is_pinch;
use crate::valued::{Cube, Word, bits};

/// A node's number in its room.
pub(super) type Slot = usize;
pub(super) const MOST_SLOTS: usize = 128;
/// A bit for each slot.
pub(super) type Slots = u128;

/// The nodes in a row of a cell. A cell's slots go row by row, and a block's clockwise from its top left.
const ROW: usize = 9;
const MOST_SPANS: u32 = 16;

#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) cube: Cube<2>,
    floor: Floor,
    /// Where the room ends, clipped to the image. Nodes beyond that are moved back to it.
    end: [u32; 2],
}

#[derive(Clone, Copy)]
enum Floor {
    /// One cost throughout.
    Even(f64),
    /// A cell with a node at every corner. The word has the pixels that a path may enter.
    Mixed(u64),
}

/// The least known cost of each node of a room, and the nodes that have *fallen*: their cost has been lowered, and
/// their neighbors have not yet been updated.
pub(super) struct Costs<'s> {
    pub(super) known: &'s mut [f64],
    pub(super) fallen: Slots,
}

impl Room {
    /// The room for a block, or `None` if the block is all blocked. With `is_fine`, even a cell of one cost gets a node
    /// at every corner.
    pub(super) fn new(prices: &dyn Prices, cube: Cube<2>, is_fine: bool) -> Option<Self> {
        let floor = match prices.even(cube) {
            Some(BLOCKED) => return None,
            Some(cost) if !is_fine => Floor::Even(cost),
            _ => Floor::Mixed(prices.open_in(cube)),
        };
        Some(Self { cube, floor, end: cube.clipped(prices.size()).end() })
    }

    /// The number of *spans*, or intervals between nodes, along a side.
    #[inline]
    pub(super) fn spans(&self) -> u32 {
        if self.cube.level == CELL_LEVEL { MOST_SPANS / 2 } else { MOST_SPANS }
    }

    /// The base-2 logarithm of a span's length.
    #[inline]
    pub(super) fn span_level(&self) -> u8 {
        self.cube.level.saturating_sub(MOST_SPANS.ilog2() as u8)
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        if let Floor::Even(_) = self.floor { 4 * self.spans() as usize } else { ROW * ROW }
    }

    /// The slot of the node at a pixel corner of the image. The room must have a node there.
    #[inline]
    pub(super) fn slot(&self, corner: [u32; 2]) -> Slot {
        let [x, y] =
            [0, 1].map(|i| ((corner[i] - self.cube.start[i]) >> self.span_level()) as usize);
        match self.floor {
            Floor::Mixed(_) => ROW * y + x,
            Floor::Even(_) if y == 0 || x == self.spans() as usize => x + y,
            Floor::Even(_) => self.len() - x - y,
        }
    }

    #[inline]
    pub(super) fn point(&self, slot: Slot) -> Point {
        let place = match self.floor {
            Floor::Mixed(_) => [slot % ROW, slot / ROW].map(|at| at as u32),
            Floor::Even(_) => on_ring(slot as u32, self.spans()),
        };
        Point([0, 1].map(|i| {
            2 * i64::from((self.cube.start[i] + (place[i] << self.span_level())).min(self.end[i]))
        }))
    }

    /// Whether a path may enter a pixel of the room.
    #[inline]
    pub(super) fn is_open(&self, pixel: [u32; 2]) -> bool {
        match self.floor {
            Floor::Even(_) => true,
            Floor::Mixed(open) => open >> Word::bit(pixel) & 1 == 1,
        }
    }

    /// Spreads the costs of the fallen nodes through the room, and returns all the nodes that have fallen. Calls
    /// `lowered` with each node whose cost it lowers, and with that node's new predecessor.
    pub(super) fn cross(
        &self,
        prices: &dyn Prices,
        costs: Costs<'_>,
        lowered: impl FnMut(Slot, Slot),
    ) -> Slots {
        match self.floor {
            Floor::Even(cost) => self.cross_block(cost, prices.aspect(), costs, lowered),
            Floor::Mixed(open) => cross_cell(prices, self.cube, open, costs, lowered),
        }
    }

    fn cross_block(
        &self,
        cost: f64,
        aspect: f64,
        Costs { known, fallen }: Costs<'_>,
        mut lowered: impl FnMut(Slot, Slot),
    ) -> Slots {
        /// For blocks of 8 spans and of 16, the distance in spans from each slot to each.
        static DISTANCES: LazyLock<[Vec<f64>; 2]> = LazyLock::new(|| {
            [MOST_SPANS / 2, MOST_SPANS].map(|spans| {
                let places = (0..4 * spans).map(move |slot| on_ring(slot, spans).map(f64::from));
                places
                    .clone()
                    .flat_map(|a| places.clone().map(move |b| (a[0] - b[0]).hypot(a[1] - b[1])))
                    .collect()
            })
        });
        let is_in_table = aspect == 1.0
            && (0..2).all(|i| self.end[i] - self.cube.start[i] == 1 << self.cube.level);
        let (table, span) = (
            &DISTANCES[usize::from(self.spans() == MOST_SPANS)],
            f64::from(1 << self.span_level()),
        );
        let (mut entries, mut all, mut clipped) = (fallen, fallen, Vec::new());
        while let Some(from) = take_cheapest(&mut entries, known) {
            if !is_in_table {
                clipped.splice(
                    ..,
                    (0..known.len())
                        .map(|to| self.point(from).distance(self.point(to), aspect) / span),
                );
            }
            let distances = if is_in_table { &table[from * known.len()..] } else { &clipped[..] };
            let (base, price, mut better) = (known[from], cost * span, 0_u64);
            for (to, (own, distance)) in known.iter_mut().zip(distances).enumerate() {
                if base + price * distance < *own {
                    (*own, better) = (base + price * distance, better | 1 << to);
                    lowered(to, from);
                }
            }
            // Two legs within the block are never shorter than one, so the nodes just lowered need not be followed.
            (entries, all) = (entries & !Slots::from(better), all | Slots::from(better));
        }
        all
    }
}

/// Dijkstra's algorithm on the corners of a cell.
fn cross_cell(
    prices: &dyn Prices,
    cell: Cube<2>,
    open: u64,
    Costs { known, fallen }: Costs<'_>,
    mut lowered: impl FnMut(Slot, Slot),
) -> Slots {
    // A pixel has the slot of its top left corner. Slots wrap around, so every step off the cell crosses a blocked
    // pixel and needs no bounds test.
    let (mut pixels, mut costs) = ([BLOCKED; MOST_SLOTS], [0.0; MOST_SLOTS]);
    prices.for_each_layer(cell, &mut |cost, word| {
        bits(word).for_each(|bit| pixels[bit + bit / 8] = cost)
    });
    let aspect = prices.aspect();
    let diagonal = (1.0 + aspect * aspect).sqrt();
    costs[..known.len()].copy_from_slice(known);
    let moved = |slot: Slot, by: isize| slot.wrapping_add_signed(by) % MOST_SLOTS;
    let (mut waiting, mut all, row) = (fallen, fallen, ROW as isize);
    while let Some(from) = take_cheapest(&mut waiting, &costs) {
        let [nw, ne, sw, se] = [-row - 1, -row, -1, 0].map(|by| pixels[moved(from, by)]);
        if open != !0 && is_pinch(|quadrant| [nw, ne, sw, se][quadrant as usize] == BLOCKED) {
            continue;
        }
        let cheaper = |a: f64, b: f64| if a < b { a } else { b };
        let sides = [
            (-row, aspect * cheaper(nw, ne)),
            (1, cheaper(ne, se)),
            (row, aspect * cheaper(sw, se)),
            (-1, cheaper(nw, sw)),
        ];
        let diagonals = [(-row - 1, nw), (-row + 1, ne), (row - 1, sw), (row + 1, se)];
        let mut step = |(by, price): (isize, f64)| {
            let (to, cost) = (moved(from, by), costs[from] + price);
            if cost < costs[to] {
                (costs[to], waiting) = (cost, waiting | 1 << to);
                lowered(to, from);
            }
        };
        sides.into_iter().for_each(&mut step);
        diagonals.into_iter().for_each(|(by, price)| step((by, price * diagonal)));
        all |= 1 << from;
    }
    known.copy_from_slice(&costs[..known.len()]);
    all
}

/// Removes and returns the slot with the least cost. The comparison is branch-free, since it cannot be predicted.
#[inline]
fn take_cheapest(slots: &mut Slots, costs: &[f64]) -> Option<Slot> {
    let (mut cheapest, mut least) = (None, BLOCKED);
    for (half, word) in [*slots as u64, (*slots >> 64) as u64].into_iter().enumerate() {
        for slot in bits(word).map(|bit| 64 * half + bit) {
            (cheapest, least) = std::hint::select_unpredictable(
                costs[slot] < least,
                (Some(slot), costs[slot]),
                (cheapest, least),
            );
        }
    }
    cheapest.inspect(|slot| *slots ^= 1 << slot)
}

/// Where a slot of a block lies, in spans.
#[inline]
fn on_ring(slot: u32, spans: u32) -> [u32; 2] {
    let along = slot.min(4 * spans - slot);
    let (first, second) = (along.min(spans), along.saturating_sub(spans));
    if slot <= 2 * spans { [first, second] } else { [second, first] }
}
