//! One question: its checks, its budget of steps, and the shortcuts to an answer.

use rustc_hash::FxHashSet;

use super::mesh::{Door, Leaves, Mesh, Room, along};
use super::search::{Memory, Search};
use super::{Options, Route, coarse};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Connectivity, Side};
use crate::tree::{Color, Quadtree};

/// A greater weight would order the states no differently, and could make an estimate infinite.
const MOST_WEIGHT: f64 = 1e100;

pub(super) struct Query<'a> {
    tree: &'a Quadtree,
    ends: [(u32, u32); 2],
    options: &'a Options,
    memory: &'a mut Memory,
    steps: u64,
}

struct Plan {
    /// What the estimate of the way left is multiplied by.
    weight: f64,
    /// The length at which a path is of no more interest.
    below: f64,
    /// The steps after which the search is left unfinished.
    patience: u64,
}

/// How a search with a budget came out.
enum Outcome {
    Done(Option<Route>),
    Unfinished,
}

impl<'a> Query<'a> {
    pub(super) fn new(
        tree: &'a Quadtree,
        ends: [(u32, u32); 2],
        options: &'a Options,
        memory: &'a mut Memory,
    ) -> Result<Self> {
        if !(1.0..f64::INFINITY).contains(&options.factor) {
            return Err(Error::argument(format!(
                "the factor is {}; give 1 or more, such as 1.05",
                options.factor
            )));
        }
        check_end(tree, ends[0], "start").and(check_end(tree, ends[1], "goal"))?;
        Ok(Self { tree, ends, options, memory, steps: 0 })
    }

    /// `is_joined` says that the ends are known to be in one component.
    pub(super) fn answer(mut self, mesh: &impl Mesh, is_joined: bool) -> Result<Option<Route>> {
        let (tree, factor, mut best) = (self.tree, self.options.factor, None::<Route>);
        if factor == 1.0 {
            return self.shortest(tree, mesh, is_joined, f64::INFINITY);
        }
        // An inflated estimate is quick on open ground, but on a long way round it finds each corner
        // many times. So it gets only about as long as a coarse map takes to make.
        let hasty = Plan {
            weight: factor.min(MOST_WEIGHT),
            below: f64::INFINITY,
            patience: 1000 + tree.cells.gray_nodes() / 100,
        };
        if let Outcome::Done(route) = self.search(tree, mesh, is_joined, hasty)? {
            return Ok(route);
        }
        // No path is shorter than the one on a map that lacks the small obstacles. If the real map
        // has one close beside that, it is likely short enough.
        let length = |route: &Option<Route>| route.as_ref().map_or(f64::INFINITY, Route::length);
        for level in coarse::levels(tree, self.ends) {
            let map = coarse::without_detail(tree, level)?;
            let Some(bound) = self.shortest(&map, &Leaves(&map), false, length(&best) / factor)?
            else {
                return Ok(best);
            };
            for blocks in [1.0, 4.0] {
                let map = coarse::corridor(tree, &bound, level, blocks)?;
                if let found @ Some(_) = self.shortest(&map, &Leaves(&map), false, length(&best))? {
                    best = found;
                    break;
                }
            }
            if length(&best) <= factor * bound.length() {
                return Ok(best);
            }
        }
        Ok(self.shortest(tree, mesh, is_joined, length(&best) / factor)?.or(best))
    }

    /// The shortest path on a map, if its length is `below` that.
    fn shortest(
        &mut self,
        tree: &Quadtree,
        mesh: &impl Mesh,
        is_joined: bool,
        below: f64,
    ) -> Result<Option<Route>> {
        let outcome =
            self.search(tree, mesh, is_joined, Plan { weight: 1.0, below, patience: u64::MAX })?;
        Ok(if let Outcome::Done(route) = outcome { route } else { None })
    }

    fn search(
        &mut self,
        tree: &Quadtree,
        mesh: &impl Mesh,
        is_joined: bool,
        plan: Plan,
    ) -> Result<Outcome> {
        let mut flood = (!is_joined).then(|| Flood::new(mesh, self.ends));
        let mut search = Search::new(tree, mesh, self.memory, self.ends, plan.weight, plan.below);
        for step in 0..plan.patience {
            if !search.step() {
                return Ok(Outcome::Done(search.route()));
            }
            self.steps += 1;
            if self.steps > self.options.max_steps {
                let message = format!(
                    "the search passed its cap of {} steps; raise --max-steps or Options::max_steps, \
                     or accept a longer path",
                    self.options.max_steps
                );
                return Err(Error::new(ErrorKind::SearchLimit, message));
            }
            // Labelling the whole map settles the matter, once the search has cost as much.
            let is_joined = match &mut flood {
                Some(_) if step > tree.cells.gray_nodes() / 8 => {
                    let waters = tree.components_of(Color::White, Connectivity::Four);
                    let [start, goal] = self.ends.map(|(x, y)| waters.label_at(x, y));
                    Some(start == goal)
                }
                Some(flood) if step % 8 == 0 => flood.spread(mesh),
                _ => None,
            };
            match is_joined {
                Some(false) => return Ok(Outcome::Done(None)),
                Some(true) => flood = None,
                None => {}
            }
        }
        Ok(Outcome::Unfinished)
    }
}

/// Spreads from the goal while the search runs, so that a goal in a lake costs only the lake.
struct Flood {
    start: Room,
    seen: FxHashSet<Room>,
    waiting: Vec<Room>,
    doors: Vec<Door>,
}

impl Flood {
    fn new(mesh: &impl Mesh, ends: [(u32, u32); 2]) -> Self {
        let [start, goal] = ends.map(|end| mesh.room_at(end));
        Self { start, seen: FxHashSet::from_iter([goal]), waiting: vec![goal], doors: Vec::new() }
    }

    /// Goes one room farther, and tells whether the ends are joined once that is known.
    fn spread(&mut self, mesh: &impl Mesh) -> Option<bool> {
        let Some(room) = self.waiting.pop().filter(|_| !self.seen.contains(&self.start)) else {
            return Some(self.seen.contains(&self.start));
        };
        for side in Side::ALL {
            mesh.doors(room, side, along(mesh.rect(room), side), &mut self.doors);
        }
        self.waiting.extend(
            self.doors.drain(..).map(|door| door.room).filter(|&room| self.seen.insert(room)),
        );
        None
    }
}

fn check_end(tree: &Quadtree, (x, y): (u32, u32), name: &str) -> Result<()> {
    let (kind, fault) = match tree.color_at(x, y) {
        Some(Color::White) => return Ok(()),
        Some(Color::Black) => (ErrorKind::Blocked, "BLACK".to_owned()),
        None => (
            ErrorKind::OutOfBounds,
            format!("outside the {}×{} image", tree.width(), tree.height()),
        ),
    };
    let remedy = match tree.nearest_pixel(x, y, Color::White) {
        Some((x, y)) => format!("the nearest free pixel is ({x}, {y})"),
        None => "no pixel is free, so the mask may need inverting".to_owned(),
    };
    Err(Error::new(kind, format!("the {name} ({x}, {y}) is {fault}; {remedy}")))
}
