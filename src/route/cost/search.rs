//! A* over rooms, after Yap, Burch, Holte and Schaeffer's Block A*.
//!
//! A step takes the room with the best estimate, crosses it from the nodes that have fallen, and hands its
//! border's costs to the rooms beside it. A room is taken again if a node of it falls later.

use rustc_hash::FxHashMap;

use super::balance::{APPROACH, Balance};
use super::estimate::Estimate;
use super::prices::{BLOCKED, Prices};
use super::rooms::{Costs, MOST_SLOTS, Room, Slot, Slots};
use crate::error::{Error, Result};
use crate::memory::make_room;
use crate::route::octant::Point;
use crate::route::open::Open;
use crate::route::{Pixel, RouteOptions};
use crate::valued::Cube;

type RoomIndex = u32;

/// A node as its room and its slot, or else an approach from the start.
#[derive(Clone, Copy, PartialEq)]
struct Node(u32);

impl Node {
    /// In place of a room, for the approaches.
    const APPROACHES: RoomIndex = (u32::MAX >> 10) << 3;

    fn new(room: RoomIndex, slot: Slot) -> Self {
        Self(room * MOST_SLOTS as u32 + slot as u32)
    }

    fn parts(self) -> (RoomIndex, Slot) {
        (self.0 / MOST_SLOTS as u32, self.0 as usize % MOST_SLOTS)
    }

    fn of_approach(index: usize) -> Self {
        Self::new(Self::APPROACHES, index)
    }

    fn approach(self) -> Option<usize> {
        self.0.checked_sub(Self::of_approach(0).0).map(|index| index as usize)
    }
}

/// A way between an end and a node, which turns at `turn`.
#[derive(Clone, Copy)]
struct Approach {
    node: Node,
    turn: Point,
    cost: f64,
}

struct Visit {
    room: Room,
    /// Where its nodes start in the lists.
    first: usize,
    fallen: Slots,
    /// The least estimate with which it is in the open list.
    estimate: f64,
    is_near_goal: bool,
    /// The room along each half of each side, once that has been looked for.
    beside: [Option<Option<RoomIndex>>; 8],
}

struct CostSearch<'a> {
    prices: &'a dyn Prices,
    balance: Balance<'a>,
    rest: Estimate<'a>,
    visits: Vec<Visit>,
    by_corner: FxHashMap<[u32; 2], RoomIndex>,
    /// For each node, its least known cost and the node before it.
    known: Vec<f64>,
    previous: Vec<Node>,
    open: Open<RoomIndex>,
}

/// The points of a path between two open pixels.
pub(super) fn path(
    prices: &dyn Prices,
    ends: [Pixel; 2],
    options: &RouteOptions,
) -> Result<Option<Vec<Point>>> {
    let [start, goal] = ends.map(Point::center_of);
    let ends = ends.map(Into::into);
    let mut search = CostSearch::new(prices, ends, Estimate::new(prices, goal, options));
    let (starts, finishes) = (search.start_at(ends[0])?, search.approaches(ends[1])?);
    finishes
        .iter()
        .for_each(|finish| search.visits[finish.node.parts().0 as usize].is_near_goal = true);

    let (mut best, mut last, mut steps) = (prices.along(start, goal, BLOCKED), None, 0);
    while let Some(room) = search.open.pop_below(best) {
        if search.visits[room as usize].fallen == 0 {
            continue;
        }
        steps += 1;
        options.check_steps(steps, || search.bytes())?;
        prices.check()?;
        // Now and then a short search from the goal looks whether that is walled in, as behind a door that has closed.
        if best == BLOCKED && [1 << 6, 1 << 9, 1 << 12, 1 << 15].contains(&steps) {
            let back = CostSearch::new(prices, ends, Estimate::new(prices, goal, options));
            if back.finds_wall(ends, steps / 4)? {
                return Ok(None);
            }
        }
        search.step(room)?;
        for finish in finishes.iter().take_while(|_| search.visits[room as usize].is_near_goal) {
            let cost = search.known[search.place(finish.node)] + finish.cost;
            if cost < best {
                (best, last) = (cost, Some(finish));
            }
        }
    }
    let Some(finish) = last else { return Ok((best < BLOCKED).then(|| vec![start, goal])) };
    let (mut points, mut node) = (vec![goal, finish.turn], finish.node);
    loop {
        if let Some(index) = node.approach() {
            return Ok(Some(points.into_iter().chain([starts[index].turn, start]).rev().collect()));
        }
        points.push(search.visits[node.parts().0 as usize].room.point(node.parts().1));
        node = search.previous[search.place(node)];
    }
}

impl<'a> CostSearch<'a> {
    fn new(prices: &'a dyn Prices, ends: [[u32; 2]; 2], rest: Estimate<'a>) -> Self {
        let (visits, by_corner, known, previous, open) = Default::default();
        Self {
            prices,
            balance: Balance::new(prices, ends),
            rest,
            visits,
            by_corner,
            known,
            previous,
            open,
        }
    }

    /// Opens the search at an end, and gives that end's approaches.
    fn start_at(&mut self, end: [u32; 2]) -> Result<Vec<Approach>> {
        let starts = self.approaches(end)?;
        for (index, approach) in starts.iter().enumerate() {
            let estimate = self.lower(approach.node, approach.cost, Node::of_approach(index));
            self.enqueue(approach.node.parts().0, estimate);
        }
        Ok(starts)
    }

    /// Whether so many steps from the goal reach all that can be reached, and that lacks the start.
    fn finds_wall(mut self, [start, goal]: [[u32; 2]; 2], steps: u64) -> Result<bool> {
        self.start_at(goal)?;
        for _ in 0..steps {
            let Some(room) = self.open.pop_below(BLOCKED) else {
                return Ok(self
                    .approaches(start)?
                    .iter()
                    .all(|own| self.known[self.place(own.node)] == BLOCKED));
            };
            self.step(room)?;
        }
        Ok(false)
    }

    /// About how much memory its lists take.
    fn bytes(&self) -> usize {
        let nodes = size_of_val(&*self.known) + size_of_val(&*self.previous);
        size_of_val(&*self.visits) + nodes + self.open.bytes()
    }

    #[inline]
    fn place(&self, node: Node) -> usize {
        let (room, slot) = node.parts();
        self.visits[room as usize].first + slot
    }

    /// The ways from the center of a pixel along its row and column, and then to a corner.
    fn approaches(&mut self, end: [u32; 2]) -> Result<Vec<Approach>> {
        let (mut all, center, aspect) =
            (Vec::new(), Point::center_of(end.into()), self.prices.aspect());
        for way in [[1, 0], [0, 1], [-1, 0], [0, -1]] {
            let (mut turn, mut cost) = (center, 0.0);
            for steps in 0..i64::from(APPROACH) {
                let pixel = [0, 1].map(|i| i64::from(end[i]) + steps * way[i]);
                let price = self.prices.at(pixel);
                let room = (price < BLOCKED)
                    .then(|| self.room_at(pixel.map(|at| at as u32)))
                    .transpose()?;
                let Some(room) = room.flatten() else { break };
                let corners =
                    [[0, 0], [1, 0], [0, 1], [1, 1]].map(|by| [pixel[0] + by[0], pixel[1] + by[1]]);
                for corner in corners.into_iter().filter(|&corner| !self.prices.is_pinch(corner)) {
                    let node = Node::new(
                        room,
                        self.visits[room as usize].room.slot(corner.map(|at| at as u32)),
                    );
                    let cost = cost + price * turn.distance(Point(corner.map(|at| 2 * at)), aspect);
                    all.push(Approach { node, turn, cost });
                }
                let exit = Point([0, 1].map(|i| 2 * pixel[i] + 1 + way[i]));
                (turn, cost) = (exit, cost + price * turn.distance(exit, aspect));
            }
        }
        Ok(all)
    }

    /// The room of a pixel of the image, unless all its block is blocked.
    fn room_at(&mut self, pixel: [u32; 2]) -> Result<Option<RoomIndex>> {
        let cube = self.balance.block_at(pixel);
        if let Some(&known) = self.by_corner.get(&cube.start) {
            return Ok(Some(known));
        }
        let Some(room) = Room::new(self.prices, cube, self.balance.is_near_end(cube)) else {
            return Ok(None);
        };
        let (index, first) = (self.visits.len() as RoomIndex, self.known.len());
        if index == Node::APPROACHES {
            return Err(Error::out_of_memory(first as u64 * 16));
        }
        make_room(&mut self.known, room.len())
            .and(make_room(&mut self.previous, room.len()))
            .and(make_room(&mut self.visits, 1))?;
        self.known.resize(first + room.len(), BLOCKED);
        self.previous.resize(first + room.len(), Node(0));
        self.visits.push(Visit {
            room,
            first,
            fallen: 0,
            estimate: BLOCKED,
            is_near_goal: false,
            beside: [None; 8],
        });
        self.by_corner.insert(cube.start, index);
        Ok(Some(index))
    }

    /// Gives a node a cost if that is less than it has, and then its estimate.
    #[inline]
    fn lower(&mut self, node: Node, cost: f64, previous: Node) -> f64 {
        let ((room, slot), place) = (node.parts(), self.place(node));
        if cost >= self.known[place] {
            return BLOCKED;
        }
        (self.known[place], self.previous[place]) = (cost, previous);
        let visit = &mut self.visits[room as usize];
        visit.fallen |= 1 << slot;
        cost + self.rest.from(visit.room.point(slot))
    }

    #[inline]
    fn enqueue(&mut self, room: RoomIndex, estimate: f64) {
        let known = &mut self.visits[room as usize].estimate;
        if estimate < *known {
            *known = estimate;
            self.open.push(estimate, room);
        }
    }

    fn step(&mut self, index: RoomIndex) -> Result<()> {
        let visit = &mut self.visits[index as usize];
        let (room, first, fallen) = (visit.room, visit.first, std::mem::take(&mut visit.fallen));
        visit.estimate = BLOCKED;
        let (known, previous) =
            (&mut self.known[first..][..room.len()], &mut self.previous[first..]);
        let fallen = room.cross(self.prices, Costs { known, fallen }, |to, from| {
            previous[to] = Node::new(index, from)
        });
        (0..8).try_for_each(|half| self.hand_over(index, &room, fallen, HalfSide(half)))
    }

    /// Copies the fallen nodes on half a side to the room beyond.
    #[inline]
    fn hand_over(
        &mut self,
        index: RoomIndex,
        room: &Room,
        fallen: Slots,
        half: HalfSide,
    ) -> Result<()> {
        let (axis, side) = (half.axis(), 1_u32 << room.cube.level);
        let line = room.cube.start[axis] + if half.is_far() { side } else { 0 };
        let start = room.cube.start[1 - axis] + if half.is_second() { side / 2 } else { 0 };
        let at =
            |across: u32, along: u32| if axis == 0 { [across, along] } else { [along, across] };
        let (inner, outer) =
            if half.is_far() { (line - 1, line) } else { (line, line.wrapping_sub(1)) };
        let beside = match self.visits[index as usize].beside[half.0] {
            Some(known) => known,
            None if !(Cube { start: at(outer, start), level: 0 }).is_in(self.prices.size()) => None,
            None => self.room_at(at(outer, start))?,
        };
        self.visits[index as usize].beside[half.0] = Some(beside);
        let Some(beside) = beside else { return Ok(()) };

        let (other, first, end) = (
            self.visits[beside as usize].room,
            self.visits[index as usize].first,
            start + side / 2,
        );
        let is_door = |along: u32| {
            (start..end).contains(&along)
                && room.is_open(at(inner, along))
                && other.is_open(at(outer, along))
        };
        let mut estimate = BLOCKED;
        for along in (start..=end).step_by(1 << room.span_level().max(other.span_level())) {
            let slot = room.slot(at(line, along));
            // A node is shared only at the end of an edge between two open pixels, so no path slips through a pinch.
            if fallen >> slot & 1 == 1 && (is_door(along) || is_door(along.wrapping_sub(1))) {
                let node = Node::new(beside, other.slot(at(line, along)));
                estimate = estimate.min(self.lower(
                    node,
                    self.known[first + slot],
                    Node::new(index, slot),
                ));
            }
        }
        self.enqueue(beside, estimate);
        Ok(())
    }
}

/// One of the eight halves of a room's sides.
#[derive(Clone, Copy)]
struct HalfSide(usize);

impl HalfSide {
    /// The axis that leads through it.
    fn axis(self) -> usize {
        self.0 & 1
    }

    /// Whether it is on the east or the south.
    fn is_far(self) -> bool {
        self.0 & 2 != 0
    }

    fn is_second(self) -> bool {
        self.0 & 4 != 0
    }
}
