//! A* over cones of sight, after Harabor and others' Anya, and Cui, Harabor and Grastien's Polyanya.
//!
//! A state is a *beam*: a *root*, the last place where the path turned, and a cone of rays from it that
//! have reached a line. A step splits the cone among the WHITE runs beyond that line, and sweeps each
//! part on until it meets BLACK. Each corner that a ray grazes becomes a root, whose cone is its shadow.
//!
//! What is visible, and where a path may turn, is decided in integers. Floats only order the beams and drop the rays
//! that a shorter path has made useless. Costs are in half pixels.
//!
//! [`Seen`] defines an octant's columns, rows and lines, and [`Rival`] the corners that another path reaches sooner.

use std::num::NonZero;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Route;
use super::beam::{
    Arrival, Beam, LEFT, NO_RIVALS, Origin, RIGHT, Rivals, Root, RootIndex, START, Stage,
};
use super::cone::{Cone, Shadow};
use super::glance::{self, Glance};
use super::octant::{Octant, Point, Seen};
use super::open::Open;
use super::rival::{Rival, Scale};
use super::sweep::{Stretch, Sweep};
use super::tiles::{Chart, SIDE, Tiles, View};
use crate::geometry::Quadrant;
use crate::tree::Color;

/// Lengths that differ by less than this fraction count as equal, since rounding may be the cause.
const ROUNDING: f64 = 1e-12;

/// A cone that spans more tiles than this is cut in half.
const MOST_TILES: usize = 3;
/// In half pixels, how much worse than the best estimate a beam's may be for the beam still to bypass the heap.
const LEAD: f64 = 4.0;

/// A corner's x and y in whole pixels, as the high and low 32 bits. One number is quicker to hash than two.
type CornerKey = u64;

#[inline]
fn corner_key(Point([x, y]): Point) -> CornerKey {
    // A corner's coordinates in half pixels are even, so each shift also halves one exactly.
    (x << 31 | y >> 1) as CornerKey
}

/// What a search looks for.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// A pixel's height divided by its width. All lengths are in pixel widths.
    pub(super) aspect: f64,
    /// The factor on the estimate of the remaining distance.
    pub(super) weight: f64,
    /// Only paths shorter than this are wanted.
    pub(super) below: f64,
}

/// What a search allocates, to be used again by the next.
#[derive(Default)]
pub(super) struct Memory {
    roots: Vec<Root>,
    /// The best root so far at each corner.
    corners: FxHashMap<CornerKey, RootIndex>,
    open: Open<Beam>,
    /// The beams that the last step made, with their estimates. They are not yet in `open`.
    made: Vec<(f64, Beam)>,
}

impl Memory {
    /// Makes room for a search of the usual size, which would otherwise spend a tenth of its time growing the lists.
    pub(super) fn reserve(&mut self) {
        const USUAL: usize = 7000;
        self.corners.reserve(USUAL.saturating_sub(self.corners.len()));
        self.roots.reserve(USUAL.saturating_sub(self.roots.len()));
    }

    fn clear(&mut self) {
        // Clearing a table takes time in proportion to its capacity, so a large and nearly empty one is replaced.
        const MOST_CAPACITY_PER_ENTRY: usize = 64;
        const SMALL_CAPACITY: usize = 16_000;
        if self.corners.capacity() > MOST_CAPACITY_PER_ENTRY * self.corners.len() + SMALL_CAPACITY {
            self.corners = FxHashMap::default();
        }
        self.corners.clear();
        self.open.clear();
        self.roots.clear();
        self.made.clear();
    }
}

pub(super) struct ConeSearch<'a> {
    chart: &'a dyn Chart,
    size: [u32; 2],
    memory: &'a mut Memory,
    goal: Point,
    /// For the octants in which ahead is along y, and for those in which it is along x.
    scales: [Scale; 2],
    /// The factor on the estimate of the remaining distance.
    weight: f64,
    /// The cost that a path must beat: that of the best path so far, or at first the bound of the [`Aim`].
    best_cost: f64,
    /// The last root of the best path so far.
    best_root: Option<RootIndex>,
}

impl<'a> ConeSearch<'a> {
    pub(super) fn new(
        chart: &'a dyn Chart,
        memory: &'a mut Memory,
        ends: [(u32, u32); 2],
        Aim { aspect, weight, below }: Aim,
    ) -> Self {
        let [start, goal] = ends.map(Point::center_of);
        memory.clear();
        memory.roots.push(Root { at: start, cost: 0.0, previous: START, beaten_by: None });
        let stage = Stage::AtRoot { is_wide: false };
        memory.made.extend(Octant::ALL.map(|octant| {
            (0.0, Beam { root: START, octant, cone: Cone::WHOLE, stage, last_on_axis: START })
        }));
        let scales = [Scale([1.0, aspect]), Scale([aspect, 1.0])];
        Self {
            chart,
            size: chart.extent(),
            memory,
            goal,
            scales,
            weight,
            best_cost: 2.0 * below,
            best_root: None,
        }
    }

    /// Advances one beam. Returns `false` if the search is over.
    #[inline]
    pub(super) fn step(&mut self, tiles: &mut Tiles) -> bool {
        let Some(beam) = self.next_beam() else { return false };
        match beam.stage {
            Stage::AtLine(line) => {
                self.split(&mut View::new(self.chart, self.size, tiles, beam.octant), beam, line)
            }
            Stage::AtRoot { is_wide } => {
                let right = Beam { octant: beam.octant.right(), cone: Cone::WHOLE, ..beam };
                // With a loop there is only one call of `start` to inline.
                let count = if is_wide { 2 } else { 1 };
                for beam in [beam, right].into_iter().take(count) {
                    self.start(&mut View::new(self.chart, self.size, tiles, beam.octant), beam);
                }
            }
        }
        true
    }

    /// Takes the most promising beam whose root is not beaten, if any can still improve on the best path.
    #[inline]
    fn next_beam(&mut self) -> Option<Beam> {
        let Memory { made, open, roots, .. } = &mut *self.memory;
        // If the last step made just one beam and it is nearly the best, follow it at once and spare the heap.
        if let [(estimate, beam @ Beam { stage: Stage::AtLine(_), .. })] = made[..]
            && estimate < self.best_cost.min(open.least() + LEAD)
        {
            made.clear();
            return Some(beam);
        }
        made.drain(..).for_each(|(estimate, beam)| open.push(estimate, beam));
        loop {
            let beam = open.pop_below(self.best_cost)?;
            if roots[beam.root as usize].beaten_by.is_none() {
                return Some(beam);
            }
        }
    }

    /// The best path, once the search is over.
    pub(super) fn route(&self) -> Option<Route> {
        let mut index = self.best_root?;
        let mut points = vec![self.goal];
        loop {
            let root = &self.memory.roots[index as usize];
            points.push(root.at);
            if index == START {
                break;
            }
            index = root.previous;
        }
        points.reverse();
        Some(Route::through(points))
    }

    #[inline]
    fn origin(&self, beam: Beam) -> Origin {
        let root = &self.memory.roots[beam.root as usize];
        Origin {
            at: beam.octant.seen(root.at),
            cost: root.cost,
            scale: self.scales[usize::from(beam.octant.is_swapped)],
        }
    }

    /// Sends a beam off from its root.
    #[inline]
    fn start(&mut self, view: &mut View<'_>, beam: Beam) {
        if !beam.cone.has_width() {
            return;
        }
        let origin = self.origin(beam);
        let goal = beam.octant.seen(self.goal) - origin.at;
        let near = 0..2 * glance::ROWS as i64;
        // `&` in place of `&&` spares a branch.
        let is_goal_near = near.contains(&goal.across) & near.contains(&goal.ahead);
        // A glance starts only from a corner, which the start is not, and it would overlook the goal.
        if beam.root != START
            && !is_goal_near
            && let Some(glance) = Glance::new(view, origin.at, beam.cone)
        {
            glance.corners().for_each(|(ray, black)| _ = self.turn(beam, origin, ray, black));
        } else {
            self.advance(view, beam, origin, origin.at.pixel(), NO_RIVALS);
        }
    }

    /// Sends a beam into each WHITE run beyond its line, and visits the corners that it touches there.
    fn split(&mut self, view: &mut View<'_>, mut beam: Beam, line: i64) {
        let origin = self.origin(beam);
        let sweep = Sweep::new(origin.at, beam.cone);
        // The ray to the corner at which a column starts on this line.
        let ray = |column| Seen::corner(column, line) - origin.at;
        let touched = sweep.columns(line, line);
        let (first, end) = (touched.start, touched.end.min(view.columns_end));
        // Halving a wide cone gives each half its own estimate, and keeps a step short. The first test keeps the
        // halves from being slivers.
        if end - first > 2 * SIDE && spans_too_many_tiles(view, line, first..end) {
            let middle = ray(first.midpoint(end));
            for cone in [beam.cone.left_of(middle), beam.cone.right_of(middle)] {
                self.offer(Beam { cone, ..beam }, origin, line, NO_RIVALS);
            }
            return;
        }
        let mut rivals = NO_RIVALS;
        if sweep.is_on_grid() {
            rivals[LEFT] = self.follow_axis(view, &mut beam, origin, ray(first));
        }
        // A wall on the right can end only on the cone's edge.
        if end - 1 > origin.at.pixel().0 && ray(end - 1).cross(beam.cone.right) == 0 {
            rivals[RIGHT] = self.visit(view, beam, origin, ray(end - 1)).rival();
        }
        let mut run = first..first;
        loop {
            run.start = view.find(Color::White, line, run.end..end);
            if run.start == end {
                return;
            }
            run.end = view.find(Color::Black, line, run.start..end);
            if run.start > first {
                rivals[LEFT] = if beam.cone.holds(ray(run.start)) {
                    self.visit(view, beam, origin, ray(run.start)).rival()
                } else {
                    None
                };
            }
            let cone = beam.cone.right_of(ray(run.start)).left_of(ray(run.end));
            if cone.has_width() {
                // Only the last run reaches the cone's right edge.
                let rivals = [rivals[LEFT], if run.end == end { rivals[RIGHT] } else { None }];
                self.advance(view, Beam { cone, ..beam }, origin, (run.start, line), rivals);
            }
        }
    }

    /// Visits the corner that a beam's axis has reached, and returns the rival there, if any.
    ///
    /// The corner's root covers the ray along the axis too, but a wide cone keeps that ray until it finds a rival.
    /// Otherwise every gap in a fence would send a cone along all the rest of the fence.
    fn follow_axis(
        &mut self,
        view: &mut View<'_>,
        beam: &mut Beam,
        origin: Origin,
        ray: Seen,
    ) -> Option<Rival> {
        let next_root = self.memory.roots.len() as RootIndex;
        let rival = match self.visit(view, *beam, origin, ray) {
            Arrival::NoTurn => return None,
            Arrival::Beaten(rival) => Some(rival),
            Arrival::Unbeaten => self.rival_behind(beam, origin),
        };
        if self.memory.roots.len() as RootIndex > next_root {
            beam.last_on_axis = next_root;
        }
        if rival.is_some() || beam.cone.is_thin() {
            beam.cone = beam.cone.off_axis();
        }
        rival
    }

    /// The rival at the last root on a beam's axis, if a shorter path has reached that corner since. A beam may
    /// be the first at every corner, and be overtaken at each only afterward.
    #[inline]
    fn rival_behind(&self, beam: &Beam, origin: Origin) -> Option<Rival> {
        let roots = &self.memory.roots;
        let better = roots[roots[beam.last_on_axis as usize].beaten_by?.get() as usize];
        let offset = beam.octant.seen(better.at) - origin.at;
        Rival::new(origin.scale.of(offset.real()), better.cost, origin.cost)
    }

    /// Sweeps a beam on from a line, where it lies in one WHITE run that starts at or before the column `first`.
    #[inline]
    fn advance(
        &mut self,
        view: &mut View<'_>,
        beam: Beam,
        origin: Origin,
        (first, line): (i64, i64),
        rivals: Rivals,
    ) {
        let Stretch { end, wall } = Sweep::new(origin.at, beam.cone).stretch(view, first, line);
        let goal = beam.octant.seen(self.goal);
        let (column, row) = goal.pixel();
        if (line..end).contains(&row) && column < wall && beam.cone.holds(goal - origin.at) {
            let cost = origin.cost + origin.scale.length((goal - origin.at).real());
            if cost < self.best_cost {
                self.best_cost = cost;
                self.best_root = Some(beam.root);
            }
            return;
        }
        let cone = beam.cone.left_of(Seen::corner(wall, end) - origin.at);
        if end < view.rows_end && !cone.is_empty() {
            self.offer(Beam { cone, ..beam }, origin, end, rivals);
        }
    }

    /// Queues a beam that has reached a line, without the rays that its rivals make useless.
    #[inline]
    fn offer(&mut self, beam: Beam, origin: Origin, line: i64, rivals: Rivals) {
        let ahead = 2 * line - origin.at.ahead;
        // A cone's *window* is the interval that it covers on the line, measured across from the root.
        let window = |cone: Cone| cone.slopes().map(|slope| slope * ahead as f64);
        let trim = |cone, rival: Rival| rival.trim(cone, window(cone), ahead, origin.scale);
        let Some(cone) = rivals.into_iter().flatten().try_fold(beam.cone, trim) else { return };

        // The estimate is the shortest way through the window to the goal. A goal on the root's side of the line is
        // mirrored to the far side.
        let ([left, right], ahead) = (window(cone), ahead as f64);
        let goal = (beam.octant.seen(self.goal) - origin.at).real();
        let beyond = (goal[1] - ahead).abs();
        let through = (goal[0] * ahead / (ahead + beyond)).max(left).min(right);
        let rest = origin.scale.length([through, ahead])
            + origin.scale.length([goal[0] - through, beyond]);
        let beam = Beam { cone, stage: Stage::AtLine(line), ..beam };
        self.memory.made.push((origin.cost + self.weight * rest, beam));
    }

    /// Makes a root of the corner at the end of `ray`, if a path can turn there and the corner has no root as cheap.
    #[inline]
    fn visit(&mut self, view: &mut View<'_>, beam: Beam, origin: Origin, ray: Seen) -> Arrival {
        let (column, line) = (origin.at + ray).pixel();
        match view.lone_black(column, line) {
            Some(black) => self.turn(beam, origin, ray, black),
            None => Arrival::NoTurn,
        }
    }

    /// Does the work of [`visit`](Self::visit) for a corner whose only BLACK pixel is known to be in quadrant `black`.
    #[inline(always)]
    fn turn(&mut self, beam: Beam, origin: Origin, ray: Seen, black: Quadrant) -> Arrival {
        let Some(Shadow { octant, cone, is_wide }) = Shadow::new(beam.octant, ray, black) else {
            return Arrival::NoTurn;
        };
        let at = beam.octant.point(origin.at + ray);
        let cost = origin.cost + origin.scale.length(ray.real());
        let Memory { roots, corners, made, .. } = &mut *self.memory;
        let root = roots.len() as RootIndex;
        let known = corners.entry(corner_key(at)).or_insert(root);
        // A corner that is new now has the index `root`, which is not yet in the list.
        if let Some(other) = roots.get_mut(*known as usize) {
            if other.cost <= cost * (1.0 + ROUNDING) {
                return match Rival::new(origin.scale.of(ray.real()), other.cost, origin.cost) {
                    Some(rival) => Arrival::Beaten(rival),
                    None => Arrival::Unbeaten,
                };
            }
            other.beaten_by = NonZero::new(root);
            *known = root;
        }
        roots.push(Root { at, cost, previous: beam.root, beaten_by: None });
        let rest = origin.scale.length((beam.octant.seen(self.goal) - origin.at - ray).real());
        made.push((
            cost + self.weight * rest,
            Beam { root, octant, cone, stage: Stage::AtRoot { is_wide }, last_on_axis: root },
        ));
        Arrival::Unbeaten
    }

    /// Roughly how many bytes the search's lists take. Each root also has an entry in the table of corners.
    pub(super) fn bytes(&self) -> usize {
        let Memory { roots, open, .. } = &*self.memory;
        roots.len() * (size_of::<Root>() + 2 * size_of::<(CornerKey, RootIndex)>()) + open.bytes()
    }
}

/// Whether some columns of a row lie in more than [`MOST_TILES`] tiles.
#[inline]
fn spans_too_many_tiles(view: &mut View<'_>, row: i64, columns: Range<i64>) -> bool {
    let mut column = columns.start;
    for _ in 0..MOST_TILES {
        column = view.tile(column, row).end(column);
        if column >= columns.end {
            return false;
        }
    }
    true
}
