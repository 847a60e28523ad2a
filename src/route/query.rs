//! One question: its budget of steps, and the shortcuts to an answer.

use super::search::{Memory, Search};
use super::tiles::Tiles;
use super::{Pixel, Route, RouteOptions, coarse};
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::tree::{Color, Quadtree};

/// What the searches on one map allocate and learn, to be used again by the next query.
#[derive(Default)]
pub(super) struct Workspace {
    tiles: Tiles,
    /// For the search from the start, and for that from the goal.
    memories: [Memory; 2],
}

pub(super) struct Query<'a> {
    tree: &'a Quadtree,
    ends: [Pixel; 2],
    options: &'a RouteOptions,
    workspace: &'a mut Workspace,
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
        ends: [Pixel; 2],
        options: &'a RouteOptions,
        workspace: &'a mut Workspace,
    ) -> Self {
        Self { tree, ends, options, workspace, steps: 0 }
    }

    /// `is_joined` says that the ends are known to be in one component.
    pub(super) fn answer(mut self, is_joined: bool) -> Result<Option<Route>> {
        let (tree, factor, mut best) = (self.tree, self.options.factor, None::<Route>);
        if factor == 1.0 {
            return self.shortest(tree, is_joined, f64::INFINITY);
        }
        // An inflated estimate is quick on open ground, but on a long way round it finds each corner
        // many times. So it gets only about as long as a coarse map takes to make.
        let hasty = Plan {
            weight: self.options.weight(),
            below: f64::INFINITY,
            patience: 1000 + tree.cells.gray_nodes() / 100,
        };
        if let Outcome::Done(route) = self.search(tree, is_joined, hasty)? {
            return Ok(route);
        }
        // No path is shorter than the one on a map that lacks the small obstacles. If the real map
        // has one close beside that, it is likely short enough.
        let length = |route: &Option<Route>| route.as_ref().map_or(f64::INFINITY, Route::length);
        for level in coarse::levels(tree, self.ends) {
            let map = coarse::without_detail(tree, level)?;
            let Some(bound) = self.shortest(&map, false, length(&best) / factor)? else {
                return Ok(best);
            };
            for blocks in [1.0, 4.0] {
                let map = coarse::corridor(tree, &bound, level, blocks)?;
                if let found @ Some(_) = self.shortest(&map, false, length(&best))? {
                    best = found;
                    break;
                }
            }
            if length(&best) <= factor * bound.length() {
                return Ok(best);
            }
        }
        Ok(self.shortest(tree, is_joined, length(&best) / factor)?.or(best))
    }

    /// The shortest path on a map, if its length is `below` that.
    fn shortest(&mut self, tree: &Quadtree, is_joined: bool, below: f64) -> Result<Option<Route>> {
        let outcome =
            self.search(tree, is_joined, Plan { weight: 1.0, below, patience: u64::MAX })?;
        Ok(if let Outcome::Done(route) = outcome { route } else { None })
    }

    fn search(&mut self, tree: &Quadtree, is_joined: bool, plan: Plan) -> Result<Outcome> {
        let Workspace { tiles, memories: [there, back] } = &mut *self.workspace;
        there.reserve();
        let mut own = None;
        let tiles =
            if std::ptr::eq(tree, self.tree) { tiles } else { own.insert(Tiles::default()) };
        let mut search = Search::new(tree, there, self.ends, plan.weight, plan.below);
        // A search from the goal runs beside it, so that a goal in a lake costs only the lake.
        let ends = [self.ends[1], self.ends[0]];
        let mut reverse =
            (!is_joined).then(|| Search::new(tree, back, ends, plan.weight, plan.below));
        for step in 0..plan.patience {
            if !search.step(tiles) {
                return Ok(Outcome::Done(search.route()));
            }
            self.steps += 1;
            self.options.check_steps(self.steps, || search.bytes() + tiles.bytes())?;
            let Some(back) = &mut reverse else { continue };
            if (step < 64 || step % 32 == 0) && !back.step(tiles) {
                return Ok(Outcome::Done(back.route().map(Route::reversed)));
            }
            // Labelling the whole map settles the matter, once the search has cost as much.
            if step > tree.cells.gray_nodes() / 2 {
                let waters = tree.try_components(Color::White, Connectivity::Four)?;
                let [start, goal] = self.ends.map(|(x, y)| waters.label_at(x, y));
                if start != goal {
                    return Ok(Outcome::Done(None));
                }
                reverse = None;
            }
        }
        Ok(Outcome::Unfinished)
    }
}
