//! Runs one shortest-path query: counts its steps, and tries the shortcuts to an answer.

use std::cell::RefCell;
use std::sync::OnceLock;

use super::clearance::{FINE, Grown, Known, TooNear};
use super::ends::{End, Footing, Words, from_fine, is_center};
use super::line::keeps_clear;
use super::search::{Aim, ConeSearch, Memory};
use super::tiles::{Chart, Tiles};
use super::{Pixel, Place, Route, RouteOptions, coarse, taut};
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::region::Components;
use crate::tree::{Color, Quadtree};

/// What the searches on one map with one clearance allocate and learn, to be used again by the next query.
#[derive(Default)]
pub(super) struct Workspace {
    tiles: Tiles,
    grown: RefCell<Known>,
    /// For the search from the start, and for that from the goal.
    memories: [Memory; 2],
}

/// A map, with what all its queries of one clearance share.
#[derive(Clone, Copy)]
pub(super) struct Map<'a> {
    pub(super) tree: &'a Quadtree,
    pub(super) aspect: f64,
    /// The components of the pixels that a search runs through, once they are known.
    pub(super) waters: &'a OnceLock<Components>,
    /// Whether more queries will follow.
    pub(super) is_shared: bool,
}

impl Map<'_> {
    pub(super) fn path(
        self,
        places: [Place; 2],
        options: &RouteOptions,
        workspace: &mut Workspace,
    ) -> Result<Option<Route>> {
        const WORDS: Words = Words {
            solid: "BLACK",
            too_near: "too near to BLACK for the clearance",
            remedy: "the mask may need inverting",
        };
        options.check()?;
        let (tree, clearance) = (self.tree, options.clearance);
        // A straight line that keeps the clearance needs no fine map, and may fit a gap that the fine map closes.
        let straight = |ends: [Place; 2]| {
            (clearance > 0.0)
                .then(|| Route::new(ends.into()))
                .filter(|line| line.is_clear(tree, clearance))
        };
        let mut footing = Footing { solids: tree, grown: None, options, words: WORDS };
        if let line @ Some(_) = straight(places.map(|place| footing.preferred(place))) {
            return Ok(line);
        }
        let too_near = TooNear::new(clearance, tree.size())?;
        footing.grown = too_near.map(|too_near| Grown::new(tree, too_near, &workspace.grown));
        let ends = match footing.checked(places) {
            Ok(ends) => ends,
            Err(error) => return straight(places).map(Some).ok_or(error),
        };
        // If an end has moved, a straight line may be clear now.
        if let line @ Some(_) = straight(ends.map(|end| end.place)) {
            return Ok(line);
        }
        let query = Query {
            map: self,
            too_near,
            ends: ends.map(|end| end.entry),
            options,
            workspace,
            steps: 0,
        };
        Ok(query.answer()?.map(|middle| self.joined(ends, middle, clearance)))
    }

    /// The number of steps after which a search labels the components of `tree`, which settles whether there is a path.
    /// By then the search has cost about as much as the labelling does.
    fn labelling_steps(self, tree: &Quadtree, options: &RouteOptions) -> u64 {
        /// A router's later queries gain from the labels too, so a router divides the number of steps by this.
        const SOONER: u64 = 16;
        // On a fine map, even one large leaf has many nodes.
        let margins = if options.clearance > 0.0 {
            u64::from(tree.width()) + u64::from(tree.height())
        } else {
            0
        };
        let steps = tree.cells.gray_nodes() / 2 + margins;
        if self.is_shared && std::ptr::eq(tree, self.tree) && steps < options.max_steps {
            steps / SOONER
        } else {
            steps
        }
    }

    /// The whole path between two ends, given the path `middle` between their entry pixels.
    fn joined(self, ends: [End; 2], middle: Route, clearance: f64) -> Route {
        let [from, to] = ends.map(|end| end.place);
        if clearance == 0.0 && is_center(from) && is_center(to) {
            return middle;
        }
        let middle = middle
            .points()
            .iter()
            .map(|&point| if clearance > 0.0 { from_fine(point) } else { point });
        let mut points = Vec::from_iter([from].into_iter().chain(middle).chain([to]));
        points.dedup();
        for end in [from, to] {
            if !is_center(end) && clearance == 0.0 {
                taut::pull(self.tree, &mut points);
            } else if !is_center(end)
                && points.len() > 2
                && keeps_clear(self.tree, [end, points[2]], clearance)
            {
                points.remove(1);
            }
            points.reverse();
        }
        points.dedup();
        points.resize(points.len().max(2), to);
        Route::new(points)
    }
}

/// A query in progress. With a clearance, its ends and its routes are on the fine map.
struct Query<'a> {
    map: Map<'a>,
    too_near: Option<TooNear>,
    ends: [Pixel; 2],
    options: &'a RouteOptions,
    workspace: &'a mut Workspace,
    steps: u64,
}

struct Plan {
    /// The factor on the estimate of the remaining distance.
    weight: f64,
    /// Only paths shorter than this are wanted.
    below: f64,
    /// The steps after which the search is left unfinished.
    patience: u64,
}

/// How a search with a budget came out.
enum Outcome {
    Done(Option<Route>),
    Unfinished,
}

impl Query<'_> {
    fn answer(mut self) -> Result<Option<Route>> {
        let (Map { tree, aspect, waters, .. }, factor, mut best) =
            (self.map, self.options.factor, None::<Route>);
        if are_parted(waters, self.ends) {
            return Ok(None);
        }
        if factor == 1.0 {
            return self.shortest(tree, f64::INFINITY);
        }
        // An inflated estimate is quick on open ground, but on a long detour it finds each corner many times. So that
        // search gets only about as much time as making a coarse map takes.
        let hasty = Plan {
            weight: self.options.weight(),
            below: f64::INFINITY,
            patience: 1000 + tree.cells.gray_nodes() / 100,
        };
        if let Outcome::Done(route) = self.search(tree, hasty)? {
            return Ok(route);
        }
        // No path is shorter than the shortest one on a map without the small obstacles. If the real map has a path
        // close beside that one, it is probably short enough.
        let length = |route: &Option<Route>| {
            route.as_ref().map_or(f64::INFINITY, |route| route.length_at(aspect))
        };
        let scale = if self.too_near.is_some() { FINE } else { 1 };
        for level in coarse::levels(tree, self.ends.map(|(x, y)| (x / scale, y / scale))) {
            let map = coarse::without_detail(tree, level)?;
            let Some(bound) = self.shortest(&map, length(&best) / factor)? else {
                return Ok(best);
            };
            let line = Vec::from_iter(
                bound.points().iter().map(|&(x, y)| (x / f64::from(scale), y / f64::from(scale))),
            );
            for blocks in [1, 4] {
                // The corridor's own walls are grown too.
                let margin = f64::from(blocks << level) + 2.0 * self.options.clearance;
                if let found @ Some(_) =
                    self.shortest(&coarse::corridor(tree, &line, level, margin)?, length(&best))?
                {
                    best = found;
                    break;
                }
            }
            if length(&best) <= factor * bound.length_at(aspect) {
                return Ok(best);
            }
        }
        Ok(self.shortest(tree, length(&best) / factor)?.or(best))
    }

    /// The shortest path on a map, if its length is less than `below`.
    fn shortest(&mut self, tree: &Quadtree, below: f64) -> Result<Option<Route>> {
        let outcome = self.search(tree, Plan { weight: 1.0, below, patience: u64::MAX })?;
        Ok(if let Outcome::Done(route) = outcome { route } else { None })
    }

    /// Runs one search. `tree` is either the map itself, or a simplified map that uses none of the map's cached data.
    fn search(&mut self, tree: &Quadtree, plan: Plan) -> Result<Outcome> {
        let Workspace { tiles, grown, memories: [there, back] } = &mut *self.workspace;
        there.reserve();
        let mut own = None::<(Tiles, RefCell<Known>, OnceLock<Components>)>;
        let (tiles, known, waters) = match std::ptr::eq(tree, self.map.tree) {
            true => (tiles, &*grown, self.map.waters),
            false => {
                let (tiles, known, waters) = own.get_or_insert_default();
                (tiles, &*known, &*waters)
            }
        };
        let grown = self.too_near.map(|too_near| Grown::new(tree, too_near, known));
        let chart: &dyn Chart = grown.as_ref().map_or(tree, |grown| grown);
        let aim = Aim { aspect: self.map.aspect, weight: plan.weight, below: plan.below };
        let mut search = ConeSearch::new(chart, there, self.ends, aim);
        // A slower search runs from the goal too, so that an enclosed goal costs only a search of its enclosure.
        let mut reverse = waters
            .get()
            .is_none()
            .then(|| ConeSearch::new(chart, back, [self.ends[1], self.ends[0]], aim));
        let labelling_steps = self.map.labelling_steps(tree, self.options);
        for step in 0..plan.patience {
            if !search.step(tiles) {
                return Ok(Outcome::Done(search.route()));
            }
            self.steps += 1;
            self.options.check_steps(self.steps, || search.bytes() + 2 * tiles.bytes())?;
            let Some(back) = &mut reverse else { continue };
            // The search from the goal keeps pace at first, and then takes one step in 32.
            if (step < 64 || step % 32 == 0) && !back.step(tiles) {
                return Ok(Outcome::Done(back.route().map(Route::reversed)));
            }
            if step > labelling_steps {
                if waters.get().is_none() {
                    let fine =
                        self.too_near.map(|too_near| too_near.whole_map(tree)).transpose()?;
                    _ = waters.set(
                        fine.as_ref()
                            .unwrap_or(tree)
                            .try_components(Color::White, Connectivity::Four)?,
                    );
                }
                if are_parted(waters, self.ends) {
                    return Ok(Outcome::Done(None));
                }
                reverse = None;
            }
        }
        Ok(Outcome::Unfinished)
    }
}

/// Whether two pixels are known to lie in different components.
fn are_parted(waters: &OnceLock<Components>, [from, to]: [Pixel; 2]) -> bool {
    waters
        .get()
        .is_some_and(|waters| waters.label_at(from.0, from.1) != waters.label_at(to.0, to.1))
}
