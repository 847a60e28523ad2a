//! The prepared mesh: the pieces of a partition, joined where two make a rectangle, and their doors.

use std::ops::Range;

use super::mesh::{Door, Mesh, Room, along, line_of};
use super::partition::Partition;
use crate::geometry::{Rect, Side, morton};
use crate::tree::Quadtree;

pub(super) struct Rectangles {
    rects: Vec<Rect>,
    /// Where the doors of each side of each room start, and where the last ones end.
    starts: Vec<u32>,
    doors: Vec<Door>,
    /// The partition's blocks, and the room of each of its pieces.
    blocks: Vec<(u64, u32)>,
    rooms: Vec<Room>,
}

impl Rectangles {
    pub(super) fn new(tree: &Quadtree) -> Self {
        let Partition { pieces: mut rects, blocks } = Partition::new(tree);
        let mut rooms: Vec<Room> = (0..rects.len() as u32).collect();
        for side in [Side::East, Side::South] {
            let joined = join(&mut rects, side);
            rooms.iter_mut().for_each(|room| *room = joined[*room as usize]);
        }

        // Each pair is a door of both its rooms. They come in order along each side.
        let pairs = [Side::East, Side::South].map(|side| (side, touching(&rects, side)));
        let all = pairs.iter().flat_map(|(side, pairs)| {
            pairs.iter().flat_map(|&[a, b]| [(a, *side, b), (b, side.opposite(), a)])
        });
        let mut starts = vec![0; 4 * rects.len() + 1];
        all.clone().for_each(|(room, side, _)| starts[4 * room as usize + side as usize] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut doors = vec![Door::default(); starts[starts.len() - 1] as usize];
        for (own, side, room) in all.rev() {
            let [a, b] = [own, room].map(|room| along(rects[room as usize], side));
            let start = &mut starts[4 * own as usize + side as usize];
            *start -= 1;
            doors[*start as usize] = Door { room, ends: [a.start.max(b.start), a.end.min(b.end)] };
        }
        Self { rects, starts, doors, blocks, rooms }
    }
}

/// The pairs of rectangles of which the second lies against that side of the first.
fn touching(rects: &[Rect], side: Side) -> Vec<[Room; 2]> {
    // Each side as an interval of one long line, made of all the grid lines end to end.
    let [own, others] = [side, side.opposite()].map(|side| {
        let interval = |(&rect, room): (&Rect, Room)| {
            let (line, span) = (u64::from(line_of(rect, side)) << 32, along(rect, side));
            (line | u64::from(span.start), span.len() as u32, room)
        };
        let mut intervals: Vec<_> = rects.iter().zip(0..).map(interval).collect();
        intervals.sort_unstable_by_key(|&(start, ..)| start);
        intervals
    });
    let (mut pairs, mut i, mut j) = (Vec::new(), 0, 0);
    while let (Some(&(a, a_len, a_room)), Some(&(b, b_len, b_room))) = (own.get(i), others.get(j)) {
        let (a_end, b_end) = (a + u64::from(a_len), b + u64::from(b_len));
        if a < b_end && b < a_end {
            pairs.push([a_room, b_room]);
        }
        if a_end < b_end { i += 1 } else { j += 1 }
    }
    pairs
}

/// Joins each rectangle to the one that shares the whole of its `side`, and gives their new numbers.
fn join(rects: &mut Vec<Rect>, side: Side) -> Vec<Room> {
    // Pairs come from west to east or north to south, so a row of rectangles gathers in its first.
    let mut first: Vec<Room> = (0..rects.len() as u32).collect();
    for [a, b] in touching(rects, side).into_iter().map(|pair| pair.map(|room| room as usize)) {
        if along(rects[a], side) == along(rects[b], side) {
            first[b] = first[a];
            rects[first[a] as usize] = rects[first[a] as usize].hull(rects[b]);
        }
    }
    let (mut kept, mut numbers) = (Vec::new(), vec![0; rects.len()]);
    for i in (0..rects.len()).filter(|&i| first[i] as usize == i) {
        numbers[i] = kept.len() as u32;
        kept.push(rects[i]);
    }
    *rects = kept;
    first.iter().map(|&first| numbers[first as usize]).collect()
}

impl Mesh for Rectangles {
    #[inline]
    fn rect(&self, room: Room) -> Rect {
        self.rects[room as usize]
    }

    fn room_at(&self, (x, y): (u32, u32)) -> Room {
        let block = self.blocks.partition_point(|&(code, _)| code <= morton::interleave(x, y)) - 1;
        let mut rooms = self.rooms[self.blocks[block].1 as usize..].iter().copied();
        rooms.find(|&room| self.rect(room).contains(x, y)).expect("a WHITE pixel is in a room")
    }

    #[inline]
    fn doors(&self, room: Room, side: Side, range: Range<u32>, doors: &mut Vec<Door>) {
        let index = 4 * room as usize + side as usize;
        let all = &self.doors[self.starts[index] as usize..self.starts[index + 1] as usize];
        let first = all.partition_point(|door| door.ends[1] <= range.start);
        doors.extend(all[first..].iter().take_while(|door| door.ends[0] < range.end));
    }

    #[inline]
    fn is_dead_end(&self, room: Room) -> bool {
        self.starts[4 * room as usize + 4] - self.starts[4 * room as usize] == 1
    }
}
