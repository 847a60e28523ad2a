//! A* over cones of sight, after Cui, Harabor and Grastien, *Compromise-free Pathfinding on a
//! Navigation Mesh*.
//!
//! A state is a *root*, the last place where the path turned, and the cone of rays from it that
//! enter a room. Crossing the room splits the cone among the doors on its far sides. Each corner
//! that a ray grazes becomes a root, whose cone is the shadow behind that corner.
//!
//! What is seen, and where a path may turn, is decided in integers. Floats only order the states,
//! and drop those that a shorter way has made useless.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Route;
use super::cone::{Cone, Vector, cross, seen_along};
use super::mesh::{Door, Mesh, Room, along, line_of, lone_black};
use crate::geometry::{Quadrant, Rect, Side};
use crate::tree::Quadtree;

/// Lengths that differ by less than this share may be equal but for rounding.
const ROUNDING: f64 = 1e-14;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Root {
    at: Vector,
    /// The length of the path to here.
    cost: f64,
    previous: u32,
    /// Set once a shorter path to here is known.
    is_beaten: bool,
}

#[derive(Clone, Copy)]
struct State {
    root: u32,
    room: Room,
    cone: Cone,
}

/// What a search allocates, to be used again by the next.
#[derive(Default)]
pub(super) struct Memory {
    roots: Vec<Root>,
    /// The least cost so far of each end of a door, and the root that is there.
    corners: FxHashMap<u64, (f64, u32)>,
    /// The bits of each open state's estimate, which sort as the estimates do, and its index.
    open: BinaryHeap<Reverse<(u64, u32)>>,
    states: Vec<State>,
    free: Vec<u32>,
    doors: Vec<Door>,
    beside: Vec<Door>,
    /// The states that the last step made.
    made: Vec<(f64, State)>,
}

pub(super) struct Search<'a, M> {
    tree: &'a Quadtree,
    mesh: &'a M,
    memory: &'a mut Memory,
    goal: Vector,
    goal_room: Room,
    /// What the estimate of the way left is multiplied by.
    weight: f64,
    /// The cost and the last root of the best path so far.
    best: (f64, u32),
}

#[inline]
fn length([x, y]: [f64; 2]) -> f64 {
    (x * x + y * y).sqrt()
}

#[inline]
fn real(vector: Vector) -> [f64; 2] {
    vector.map(|part| part as f64)
}

#[inline]
fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1]]
}

impl<'a, M: Mesh> Search<'a, M> {
    pub(super) fn new(
        tree: &'a Quadtree,
        mesh: &'a M,
        memory: &'a mut Memory,
        ends: [(u32, u32); 2],
        weight: f64,
        below: f64,
    ) -> Self {
        let [start, goal] = ends.map(|(x, y)| [x, y].map(|at| 2 * i64::from(at) + 1));
        // Clearing a table takes as long as it is large, however little it holds.
        if memory.corners.capacity() > 64 * memory.corners.len() + 4096 {
            memory.corners = FxHashMap::default();
        }
        memory.corners.clear();
        memory.open.clear();
        memory.states.clear();
        memory.free.clear();
        memory.roots.clear();
        memory.roots.push(Root { at: start, cost: 0.0, previous: NONE, is_beaten: false });
        let room = mesh.room_at(ends[0]);
        memory.made.clear();
        memory.made.extend(
            Quadrant::ALL.map(|heading| (0.0, State { root: 0, room, cone: Cone::whole(heading) })),
        );
        Self {
            tree,
            mesh,
            memory,
            goal,
            goal_room: mesh.room_at(ends[1]),
            weight,
            best: (2.0 * below, NONE),
        }
    }

    /// Crosses one room, unless the search is over.
    #[inline]
    pub(super) fn step(&mut self) -> bool {
        self.next_state().map(|state| self.cross_room(state)).is_some()
    }

    #[inline]
    fn next_state(&mut self) -> Option<State> {
        let Memory { made, open, states, free, roots, .. } = &mut *self.memory;
        // A state with no rival from the same step is followed at once, which spares the heap.
        if let [(estimate, state)] = made[..]
            && estimate < self.best.0
        {
            made.clear();
            return Some(state);
        }
        for (estimate, state) in made.drain(..) {
            let index = free.pop().unwrap_or_else(|| {
                states.push(state);
                states.len() as u32 - 1
            });
            states[index as usize] = state;
            open.push(Reverse((estimate.to_bits(), index)));
        }
        loop {
            let Reverse((_, index)) =
                open.pop().filter(|top| f64::from_bits(top.0.0) < self.best.0)?;
            free.push(index);
            let state = states[index as usize];
            if !roots[state.root as usize].is_beaten {
                return Some(state);
            }
        }
    }

    /// The best path, once the search is over.
    pub(super) fn route(&self) -> Option<Route> {
        let (mut points, mut index) =
            (vec![self.goal], Some(self.best.1).filter(|&root| root != NONE)?);
        while let Some(root) = self.memory.roots.get(index as usize) {
            // A corner that the path only grazes is no turn.
            if let [.., a, b] = points[..]
                && cross(minus(b, a), minus(root.at, b)) == 0
            {
                points.pop();
            }
            points.push(root.at);
            index = root.previous;
        }
        Some(Route {
            points: points.iter().rev().map(|&at| real(at).map(|at| at / 2.0).into()).collect(),
        })
    }

    fn cross_room(&mut self, state: State) {
        let (root, rect) = (self.memory.roots[state.root as usize], self.mesh.rect(state.room));
        let goal = state.cone.mirrored(minus(self.goal, root.at));
        if state.room == self.goal_room && state.cone.holds(goal) {
            let cost = root.cost + length(real(goal));
            if cost < self.best.0 {
                self.best = (cost, state.root);
            }
            return;
        }
        let mut doors = std::mem::take(&mut self.memory.doors);
        for axis in 0..2 {
            self.cross_side(state, &root, rect, axis, &mut doors);
            // A ray along the room's near side passes the corners there.
            let side = state.cone.far_side(1 - axis).opposite();
            if state.cone.edges[axis][1 - axis] == 0
                && 2 * i64::from(line_of(rect, side)) == root.at[1 - axis]
            {
                doors.clear();
                self.mesh.doors(state.room, side, along(rect, side), &mut doors);
                for (door, end) in doors.iter().flat_map(|door| door.ends.map(|end| (door, end))) {
                    self.visit(
                        state,
                        &root,
                        door.room,
                        seen_along(axis, [end, line_of(rect, side)].map(i64::from)),
                    );
                }
            }
        }
        self.memory.doors = doors;
    }

    /// Sends the cone through the doors of the side that it heads for along `axis`. Vectors are
    /// seen along that axis here: first toward the side, then along it.
    #[inline]
    fn cross_side(
        &mut self,
        state: State,
        root: &Root,
        rect: Rect,
        axis: usize,
        doors: &mut Vec<Door>,
    ) {
        let (cone, side) = (state.cone, state.cone.far_side(axis));
        let (line, sign, origin) = (line_of(rect, side), cone.sign(1 - axis), root.at[1 - axis]);
        let depth = (2 * i64::from(line) - root.at[axis]) * cone.sign(axis);
        let [low, high] = [axis, 1 - axis].map(|edge| seen_along(axis, cone.edges[edge]));
        // Where the cone's edges meet the side, and with room to spare, the pixels between.
        let lit = [low, high].map(|edge| depth as f64 * edge[1] as f64 / edge[0] as f64);
        let [a, b] = lit.map(|at| (origin as f64 + at * sign as f64) / 2.0);
        let (range, own) = ((a.min(b) - 0.25) as u32..(a.max(b) + 1.25) as u32, along(rect, side));
        if range.start >= own.end || range.end <= own.start {
            return;
        }
        doors.clear();
        self.mesh.doors(state.room, side, range, doors);
        for door in doors {
            let ends = if sign > 0 { door.ends } else { [door.ends[1], door.ends[0]] };
            let costs = ends.map(|end| {
                self.visit(state, root, door.room, seen_along(axis, [line, end].map(i64::from)))
            });
            let [near, far] = ends.map(|end| [depth, (2 * i64::from(end) - origin) * sign]);
            let is_useless = door.room != self.goal_room && self.mesh.is_dead_end(door.room);
            if is_useless || cross(low, far) <= 0 || cross(near, high) <= 0 {
                continue;
            }
            let (mut edges, [near_at, far_at]) = (cone.edges, real([near[1], far[1]]));
            if cross(low, near) > 0 {
                edges[axis] = seen_along(axis, near);
            }
            if cross(far, high) > 0 {
                edges[1 - axis] = seen_along(axis, far);
            }
            let in_window = |at: f64| at.max(lit[0]).max(near_at).min(lit[1]).min(far_at);
            let cost_at = |at: f64| root.cost + length([depth as f64, at]);

            // Walking along the door from either end loses more the farther it goes. So if that is
            // the shorter way even where the two walks meet, it is so in the whole window.
            let meeting = in_window((costs[1] - costs[0] + near_at + far_at) / 2.0);
            let by_walking = (costs[0] + meeting - near_at).min(costs[1] + far_at - meeting);
            if by_walking < cost_at(meeting) * (1.0 - 100.0 * ROUNDING) {
                continue;
            }

            // The shortest way through the window, with a goal on this side mirrored to the other.
            let goal = real(seen_along(axis, cone.mirrored(minus(self.goal, root.at))));
            let beyond = (goal[0] - depth as f64).abs();
            let through = in_window(goal[1] * depth as f64 / (depth as f64 + beyond));
            let rest = length([beyond, goal[1] - through]);
            let estimate = root.cost + self.weight * (cost_at(through) - root.cost + rest);
            self.memory
                .made
                .push((estimate, State { room: door.room, cone: Cone { edges, ..cone }, ..state }));
        }
    }

    /// Notes the way to a door's end if the cone sees it, and gives the least cost known for it.
    #[inline]
    fn visit(&mut self, state: State, root: &Root, beyond: Room, corner: Vector) -> f64 {
        let (at, key) = (corner.map(|at| 2 * at), (corner[0] << 32 | corner[1]) as u64);
        let toward = state.cone.mirrored(minus(at, root.at));
        if !state.cone.holds(toward) {
            return self.memory.corners.get(&key).map_or(f64::INFINITY, |known| known.0);
        }
        let cost = root.cost + length(real(toward));
        let known = self.memory.corners.entry(key).or_insert((f64::INFINITY, NONE));
        if known.0 <= cost * (1.0 + ROUNDING) {
            return known.0;
        }
        if let Some(beaten) = self.memory.roots.get_mut(known.1 as usize) {
            beaten.is_beaten = true;
        }
        let black = lone_black(self.tree, corner[0] as u32, corner[1] as u32);
        let shadow = black.and_then(|black| state.cone.shadow(toward, black));
        *known = (cost, if shadow.is_some() { self.memory.roots.len() as u32 } else { NONE });
        if let Some(cone) = shadow {
            let pixel = [0, 1].map(|axis| (corner[axis] + cone.sign(axis).min(0)) as u32);
            let (root, previous) = (known.1, state.root);
            let state = State { root, room: self.room_beside(beyond, pixel), cone };
            self.memory.roots.push(Root { at, cost, previous, is_beaten: false });
            self.memory.made.push((cost + self.weight * length(real(minus(self.goal, at))), state));
        }
        cost
    }

    /// The room of a WHITE pixel that is in `room` or shares an edge with it.
    fn room_beside(&mut self, room: Room, [x, y]: [u32; 2]) -> Room {
        let rect = self.mesh.rect(room);
        let is_beyond = [y < rect.y(), x >= rect.right(), y >= rect.bottom(), x < rect.x()];
        let Some(side) = Side::ALL.into_iter().find(|&side| is_beyond[side as usize]) else {
            return room;
        };
        self.mesh.doors(room, side, along(Rect::new(x, y, 1, 1), side), &mut self.memory.beside);
        self.memory.beside.pop().expect("a WHITE pixel is in a room").room
    }
}
