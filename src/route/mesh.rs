//! Free space as rectangles that know their neighbors. The WHITE leaves are one such mesh.

use std::ops::Range;

use crate::geometry::cell;
use crate::geometry::{Block, Quadrant, Rect, Side};
use crate::tree::{Link, Node, Place, Quadtree};

/// A rectangle of a mesh.
pub(super) type Room = u32;

/// The stretch of a room's side that it shares with another room.
#[derive(Clone, Copy, Default)]
pub(super) struct Door {
    pub(super) room: Room,
    /// Its two ends, along the side.
    pub(super) ends: [u32; 2],
}

pub(super) trait Mesh {
    fn rect(&self, room: Room) -> Rect;

    /// The room of a WHITE pixel.
    fn room_at(&self, pixel: (u32, u32)) -> Room;

    /// Appends the doors on one side of a room that share a pixel's edge with `range`, in order.
    fn doors(&self, room: Room, side: Side, range: Range<u32>, doors: &mut Vec<Door>);

    /// Whether a room is known to have only one door.
    fn is_dead_end(&self, _room: Room) -> bool {
        false
    }
}

/// The WHITE leaves, with Samet's procedure for their neighbors.
pub(super) struct Leaves<'t>(pub(super) &'t Quadtree);

impl Mesh for Leaves<'_> {
    #[inline]
    fn rect(&self, room: Room) -> Rect {
        self.0.arena().at(Place(room)).block().rect().grown(0, self.0.rect())
    }

    fn room_at(&self, (x, y): (u32, u32)) -> Room {
        self.0.arena().descend_to(x, y).place.0
    }

    #[inline]
    fn doors(&self, room: Room, side: Side, range: Range<u32>, doors: &mut Vec<Door>) {
        let own = along(self.rect(room), side);
        if let Some(neighbor) = self.0.arena().at(Place(room)).gtequal_adj_neighbor(side) {
            let range = range.start.max(own.start)..range.end.min(own.end);
            facing(neighbor, side, &own, &range, doors);
        }
    }
}

/// Appends the doors to the leaves of `node` that face a side which spans `own`.
fn facing(node: Node<'_>, side: Side, own: &Range<u32>, range: &Range<u32>, doors: &mut Vec<Door>) {
    let span = along(node.block().rect(), side);
    if node.link == Link::BLACK || span.end <= range.start || span.start >= range.end {
        return;
    }
    if let Some(sons) = node.sons() {
        side.opposite()
            .quadrants()
            .into_iter()
            .for_each(|q| facing(sons[q as usize], side, own, range, doors));
    } else if !node.is_padding() {
        doors.push(Door {
            room: node.place.0,
            ends: [span.start.max(own.start), span.end.min(own.end)],
        });
    }
}

/// What a rectangle spans along one of its sides.
#[inline]
pub(super) fn along(rect: Rect, side: Side) -> Range<u32> {
    match side {
        Side::North | Side::South => rect.x()..rect.right(),
        Side::East | Side::West => rect.y()..rect.bottom(),
    }
}

/// The quadrant around a pixel corner that is BLACK, if just one is. Only there can a path turn.
pub(super) fn lone_black(tree: &Quadtree, x: u32, y: u32) -> Option<Quadrant> {
    if x == 0 || y == 0 || x == tree.width() || y == tree.height() {
        return None;
    }
    let word_at = |x, y| tree.cells.word_at(x, y);
    let shared = ((x % 8).min(y % 8) > 0).then(|| word_at(x, y));
    let black = (0..4).fold(0_u32, |bits, q| {
        let (x, y) = (x - 1 + (q & 1), y - 1 + (q >> 1));
        let word = shared.unwrap_or_else(|| word_at(x, y));
        bits | u32::from(word & cell::of_block(Block::at(x, y, 0)) != 0) << q
    });
    black.is_power_of_two().then(|| Quadrant::from_bits(black.trailing_zeros()))
}

/// The column or row of grid lines that one side of a rectangle lies on.
#[inline]
pub(super) fn line_of(rect: Rect, side: Side) -> u32 {
    [rect.y(), rect.right(), rect.bottom(), rect.x()][side as usize]
}
