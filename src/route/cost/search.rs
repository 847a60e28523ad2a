//! A* over rooms, after Yap, Burch, Holte and Schaeffer's Block A*.
//!
//! A node has *fallen* if its cost has been lowered and its neighbors have not yet been updated. A step takes the room
//! with the best estimate, crosses it from its fallen nodes, and hands the costs on its border to the rooms beside it.
//! A room is taken again if one of its nodes falls later.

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

/// An index into the search's list of visited rooms.
type RoomIndex = u32;

/// The numbers of steps at which a search that has found no path checks whether the goal is walled in.
const WALL_CHECKS: [u64; 4] = [1 << 6, 1 << 9, 1 << 12, 1 << 15];
/// Such a check may take the steps so far divided by this.
const WALL_CHECK_DIVISOR: u64 = 4;
/// The estimate of a node or a room that has no reason to be in the open list.
const NOT_QUEUED: f64 = f64::INFINITY;

/// A node's room and slot, packed into one number. The highest numbers stand for the approaches from the start.
#[derive(Clone, Copy, PartialEq)]
struct Node(u32);

impl Node {
    /// The first room index that is reserved for approaches. The last eight are, and their slots outnumber the
    /// approaches of an end.
    const APPROACHES: RoomIndex = u32::MAX / MOST_SLOTS as u32 - 7;
    /// A filler for the predecessor of a node that has not been reached. It is never read.
    const UNREACHED: Self = Self(0);

    fn new(room: RoomIndex, slot: Slot) -> Self {
        Self(room * MOST_SLOTS as u32 + slot as u32)
    }

    fn room(self) -> RoomIndex {
        self.0 / MOST_SLOTS as u32
    }

    fn slot(self) -> Slot {
        self.0 as usize % MOST_SLOTS
    }

    fn of_approach(index: usize) -> Self {
        Self::new(Self::APPROACHES, index)
    }

    /// The index of the approach that this number stands for, or `None` for a real node.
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

/// A room that the search has reached, and its state.
struct Visit {
    room: Room,
    /// The index of the room's first node in `known` and `previous`.
    first: usize,
    fallen: Slots,
    /// The least estimate with which the room is in the open list, or [`NOT_QUEUED`].
    estimate: f64,
    is_near_goal: bool,
    /// What lies beyond each [`HalfSide`].
    beside: [Neighbor; HalfSide::COUNT],
}

/// What lies beyond half a side of a room. Rooms are balanced, so that is at most one room.
#[derive(Clone, Copy)]
enum Neighbor {
    /// The search has not looked yet.
    Unknown,
    /// A block that is all blocked, or the outside of the image.
    Wall,
    Room(RoomIndex),
}

struct CostSearch<'a> {
    prices: &'a dyn Prices,
    balance: Balance<'a>,
    /// Estimates the cost from a point to the goal.
    rest: Estimate<'a>,
    visits: Vec<Visit>,
    /// The visited rooms, by their top left pixels.
    by_corner: FxHashMap<[u32; 2], RoomIndex>,
    /// For each node, its least known cost and the node before it.
    known: Vec<f64>,
    previous: Vec<Node>,
    open: Open<RoomIndex>,
}

/// The points of a path between two pixels that are not blocked, or `None` if there is no path.
pub(super) fn path(
    prices: &dyn Prices,
    ends: [Pixel; 2],
    options: &RouteOptions,
) -> Result<Option<Vec<Point>>> {
    let [start, goal] = ends.map(Point::center_of);
    let ends = ends.map(Into::into);
    let mut search = CostSearch::new(prices, ends, Estimate::new(prices, goal, options));
    let (starts, finishes) = (search.start_at(ends[0])?, search.approaches(ends[1])?);
    for finish in &finishes {
        search.visits[finish.node.room() as usize].is_near_goal = true;
    }

    // The straight line is the first path to beat.
    let mut best = prices.along(start, goal, BLOCKED);
    let (mut best_finish, mut steps) = (None, 0);
    while let Some(room) = search.open.pop_below(best) {
        if search.visits[room as usize].fallen == 0 {
            continue;
        }
        steps += 1;
        options.check_steps(steps, || search.bytes())?;
        prices.check()?;
        // Now and then a short search from the goal checks whether the goal is walled in, as behind a closed door.
        if best == BLOCKED && WALL_CHECKS.contains(&steps) {
            let back = CostSearch::new(prices, ends, Estimate::new(prices, goal, options));
            if back.finds_wall(ends, steps / WALL_CHECK_DIVISOR)? {
                return Ok(None);
            }
        }
        search.step(room)?;
        if search.visits[room as usize].is_near_goal {
            for finish in &finishes {
                let cost = search.known[search.index_of(finish.node)] + finish.cost;
                if cost < best {
                    (best, best_finish) = (cost, Some(finish));
                }
            }
        }
    }
    let Some(finish) = best_finish else {
        return Ok(if best < BLOCKED { Some(vec![start, goal]) } else { None });
    };
    let (mut points, mut node) = (vec![goal, finish.turn], finish.node);
    loop {
        if let Some(index) = node.approach() {
            return Ok(Some(points.into_iter().chain([starts[index].turn, start]).rev().collect()));
        }
        points.push(search.visits[node.room() as usize].room.point(node.slot()));
        node = search.previous[search.index_of(node)];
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

    /// Starts the search at an end, and returns that end's approaches.
    fn start_at(&mut self, end: [u32; 2]) -> Result<Vec<Approach>> {
        let starts = self.approaches(end)?;
        for (index, approach) in starts.iter().enumerate() {
            let estimate = self.lower(approach.node, approach.cost, Node::of_approach(index));
            self.enqueue(approach.node.room(), estimate);
        }
        Ok(starts)
    }

    /// Whether a search from the goal runs out of rooms within `steps` steps, and has not reached the start.
    fn finds_wall(mut self, [start, goal]: [[u32; 2]; 2], steps: u64) -> Result<bool> {
        self.start_at(goal)?;
        for _ in 0..steps {
            let Some(room) = self.open.pop_below(BLOCKED) else {
                return Ok(self
                    .approaches(start)?
                    .iter()
                    .all(|own| self.known[self.index_of(own.node)] == BLOCKED));
            };
            self.step(room)?;
        }
        Ok(false)
    }

    /// Roughly how many bytes the search's lists take.
    fn bytes(&self) -> usize {
        let nodes = size_of_val(&*self.known) + size_of_val(&*self.previous);
        size_of_val(&*self.visits) + nodes + self.open.bytes()
    }

    /// A node's index in `known` and `previous`.
    #[inline]
    fn index_of(&self, node: Node) -> usize {
        self.visits[node.room() as usize].first + node.slot()
    }

    /// The ways that lead from the center of a pixel along its row or column, and then to a corner.
    fn approaches(&mut self, end: [u32; 2]) -> Result<Vec<Approach>> {
        let (mut all, center, aspect) =
            (Vec::new(), Point::center_of(end.into()), self.prices.aspect());
        for way in [[1, 0], [0, 1], [-1, 0], [0, -1]] {
            let (mut turn, mut cost) = (center, 0.0);
            for steps in 0..i64::from(APPROACH) {
                let pixel = [0, 1].map(|i| i64::from(end[i]) + steps * way[i]);
                let price = self.prices.at(pixel);
                if price == BLOCKED {
                    break;
                }
                let Some(room) = self.room_at(pixel.map(|at| at as u32))? else { break };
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
                // The middle of the edge by which the way leaves this pixel, in half pixels.
                let exit = Point([0, 1].map(|i| 2 * pixel[i] + 1 + way[i]));
                (turn, cost) = (exit, cost + price * turn.distance(exit, aspect));
            }
        }
        Ok(all)
    }

    /// The room that holds a pixel of the image, which is added if it is new. `None` if the whole block is blocked.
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
            /// A rough figure, for the message only.
            const BYTES_PER_NODE: u64 = 16;
            return Err(Error::out_of_memory(first as u64 * BYTES_PER_NODE));
        }
        make_room(&mut self.known, room.len())?;
        make_room(&mut self.previous, room.len())?;
        make_room(&mut self.visits, 1)?;
        self.known.resize(first + room.len(), BLOCKED);
        self.previous.resize(first + room.len(), Node::UNREACHED);
        self.visits.push(Visit {
            room,
            first,
            fallen: 0,
            estimate: NOT_QUEUED,
            is_near_goal: false,
            beside: [Neighbor::Unknown; HalfSide::COUNT],
        });
        self.by_corner.insert(cube.start, index);
        Ok(Some(index))
    }

    /// Lowers a node's cost to `cost` and returns its new estimate. Returns [`NOT_QUEUED`] if the node was as cheap.
    #[inline]
    fn lower(&mut self, node: Node, cost: f64, previous: Node) -> f64 {
        let (room, slot, index) = (node.room(), node.slot(), self.index_of(node));
        if cost >= self.known[index] {
            return NOT_QUEUED;
        }
        (self.known[index], self.previous[index]) = (cost, previous);
        let visit = &mut self.visits[room as usize];
        visit.fallen |= 1 << slot;
        cost + self.rest.from(visit.room.point(slot))
    }

    /// Puts a room in the open list, unless it is there with an estimate that is as low.
    #[inline]
    fn enqueue(&mut self, room: RoomIndex, estimate: f64) {
        let known = &mut self.visits[room as usize].estimate;
        if estimate < *known {
            *known = estimate;
            self.open.push(estimate, room);
        }
    }

    /// Crosses a room from its fallen nodes, and passes the new costs to its neighbors.
    fn step(&mut self, index: RoomIndex) -> Result<()> {
        let visit = &mut self.visits[index as usize];
        let (room, first, fallen) = (visit.room, visit.first, std::mem::take(&mut visit.fallen));
        visit.estimate = NOT_QUEUED;
        let (known, previous) =
            (&mut self.known[first..][..room.len()], &mut self.previous[first..]);
        let fallen = room.cross(self.prices, Costs { known, fallen }, |to, from| {
            previous[to] = Node::new(index, from)
        });
        (0..HalfSide::COUNT)
            .try_for_each(|half| self.hand_over(index, &room, fallen, HalfSide(half)))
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
        // The half side lies at the coordinate `line` on `axis`, and begins at `start` on the other axis.
        let line = room.cube.start[axis] + if half.is_far() { side } else { 0 };
        let start = room.cube.start[1 - axis] + if half.is_second() { side / 2 } else { 0 };
        let at =
            |across: u32, along: u32| if axis == 0 { [across, along] } else { [along, across] };
        // The pixels just inside and just outside the room. Before the image, `outer` wraps to far beyond it.
        let (inner, outer) =
            if half.is_far() { (line - 1, line) } else { (line, line.wrapping_sub(1)) };
        let neighbor = match self.visits[index as usize].beside[half.0] {
            Neighbor::Unknown => self.neighbor_at(at(outer, start))?,
            known => known,
        };
        self.visits[index as usize].beside[half.0] = neighbor;
        let Neighbor::Room(beside) = neighbor else { return Ok(()) };

        let other = self.visits[beside as usize].room;
        let first = self.visits[index as usize].first;
        let end = start + side / 2;
        let is_door = |along: u32| {
            (start..end).contains(&along)
                && room.is_open(at(inner, along))
                && other.is_open(at(outer, along))
        };
        let mut estimate = NOT_QUEUED;
        for along in (start..=end).step_by(1 << room.span_level().max(other.span_level())) {
            let slot = room.slot(at(line, along));
            let has_fallen = fallen >> slot & 1 == 1;
            // A node is shared only at the end of an edge between two open pixels, so no path slips through a pinch.
            if has_fallen && (is_door(along) || is_door(along.wrapping_sub(1))) {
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

    /// What lies at a pixel, which may be outside the image.
    #[inline]
    fn neighbor_at(&mut self, pixel: [u32; 2]) -> Result<Neighbor> {
        if !(Cube { start: pixel, level: 0 }).is_in(self.prices.size()) {
            return Ok(Neighbor::Wall);
        }
        Ok(self.room_at(pixel)?.map_or(Neighbor::Wall, Neighbor::Room))
    }
}

/// One of the eight halves of a room's sides. Each of its three bits answers one of the methods.
#[derive(Clone, Copy)]
struct HalfSide(usize);

impl HalfSide {
    const COUNT: usize = 8;

    /// The axis that is perpendicular to the side.
    fn axis(self) -> usize {
        self.0 & 1
    }

    /// Whether the side is the east or the south one.
    fn is_far(self) -> bool {
        self.0 & 2 != 0
    }

    /// Whether this is the half with the greater coordinates.
    fn is_second(self) -> bool {
        self.0 & 4 != 0
    }
}
