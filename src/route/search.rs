//! A* over cones of sight, after Harabor and others' Anya, and Cui, Harabor and Grastien's Polyanya.
//!
//! A state is a *beam*: a *root*, the last place where the path turned, and a cone of rays from it that
//! have reached a line. A step splits the cone among the WHITE runs beyond that line, and sweeps each
//! part on until it meets BLACK. Each corner that a ray grazes becomes a root, whose cone is its shadow.
//!
//! What is seen, and where a path may turn, is decided in integers. Floats only order the beams,
//! and drop the rays that a shorter way has made useless. Costs are in half pixels.

use std::num::NonZero;

use rustc_hash::FxHashMap;

use super::Route;
use super::cone::{Cone, Shadow};
use super::glance::{self, Glance};
use super::octant::{Octant, Point, Seen};
use super::open::Open;
use super::rival::{Rival, Scale};
use super::sweep::{Stretch, Sweep};
use super::tiles::{Chart, SIDE, Tiles, View};
use crate::geometry::Quadrant;
use crate::tree::Color;

/// Lengths that differ by less than this share may be equal but for rounding.
const ROUNDING: f64 = 1e-12;

/// A cone that spans more tiles is halved.
const MOST_TILES: usize = 3;
/// In half pixels, how much worse than the best a beam may be and still go first.
const LEAD: f64 = 4.0;

type RootIndex = u32;
const START: RootIndex = 0;

#[derive(Clone, Copy)]
struct Root {
    at: Point,
    /// The length of the path to here.
    cost: f64,
    previous: RootIndex,
    /// The root of a shorter path to here, once one is known.
    beaten_by: Option<NonZero<RootIndex>>,
}

#[derive(Clone, Copy)]
struct Beam {
    root: RootIndex,
    octant: Octant,
    cone: Cone,
    stage: Stage,
    /// The last root that it made on its axis, or else its own.
    passed: RootIndex,
}

#[derive(Clone, Copy)]
enum Stage {
    /// It has not left its root. If it is wide, all the octant to its right is to start too.
    AtRoot {
        is_wide: bool,
    },
    AtLine(i64),
}

/// A beam's root as its octant sees it.
#[derive(Clone, Copy)]
struct Origin {
    at: Seen,
    cost: f64,
    scale: Scale,
}

/// What a search looks for.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// A pixel's height in widths of a pixel, which are the unit of all lengths.
    pub(super) aspect: f64,
    /// What the estimate of the way left is multiplied by.
    pub(super) weight: f64,
    /// The length at which a path is of no more interest.
    pub(super) below: f64,
}

/// What a search allocates, to be used again by the next.
#[derive(Default)]
pub(super) struct Memory {
    roots: Vec<Root>,
    /// The best root so far at each corner.
    corners: FxHashMap<u64, RootIndex>,
    open: Open<Beam>,
    /// The beams that the last step made.
    made: Vec<(f64, Beam)>,
}

impl Memory {
    /// Makes room for a search of the usual size, since growing to that takes a tenth of its time.
    pub(super) fn reserve(&mut self) {
        const USUAL: usize = 7000;
        self.corners.reserve(USUAL.saturating_sub(self.corners.len()));
        self.roots.reserve(USUAL.saturating_sub(self.roots.len()));
    }

    fn clear(&mut self) {
        // Clearing a table takes as long as it is large, however little it holds.
        if self.corners.capacity() > 64 * self.corners.len() + 16_000 {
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
    /// What the estimate of the way left is multiplied by.
    weight: f64,
    /// The cost at which a path is of no more interest, and the last root of the one that has it.
    best: (f64, Option<RootIndex>),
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
            (0.0, Beam { root: START, octant, cone: Cone::WHOLE, stage, passed: START })
        }));
        let scales = [Scale([1.0, aspect]), Scale([aspect, 1.0])];
        Self {
            chart,
            size: chart.extent(),
            memory,
            goal,
            scales,
            weight,
            best: (2.0 * below, None),
        }
    }

    /// Takes one beam on, unless the search is over.
    #[inline]
    pub(super) fn step(&mut self, tiles: &mut Tiles) -> bool {
        let Some(beam) = self.next_beam() else { return false };
        match beam.stage {
            Stage::AtLine(line) => {
                self.split(&mut View::new(self.chart, self.size, tiles, beam.octant), beam, line)
            }
            Stage::AtRoot { is_wide } => {
                let right = Beam { octant: beam.octant.right(), cone: Cone::WHOLE, ..beam };
                for beam in [beam, right].into_iter().take(1 + usize::from(is_wide)) {
                    self.start(&mut View::new(self.chart, self.size, tiles, beam.octant), beam);
                }
            }
        }
        true
    }

    #[inline]
    fn next_beam(&mut self) -> Option<Beam> {
        let Memory { made, open, roots, .. } = &mut *self.memory;
        // A beam with no other from the same step is followed at once if it is nearly the best, which spares the heap.
        if let [(estimate, beam @ Beam { stage: Stage::AtLine(_), .. })] = made[..]
            && estimate < self.best.0.min(open.least() + LEAD)
        {
            made.clear();
            return Some(beam);
        }
        made.drain(..).for_each(|(estimate, beam)| open.push(estimate, beam));
        std::iter::from_fn(|| open.pop_below(self.best.0))
            .find(|beam| roots[beam.root as usize].beaten_by.is_none())
    }

    /// The best path, once the search is over.
    pub(super) fn route(&self) -> Option<Route> {
        let root = |index: RootIndex| self.memory.roots[index as usize];
        let indexes = std::iter::successors(Some(self.best.1?), |&index| {
            (index != START).then(|| root(index).previous)
        });
        let mut points =
            Vec::from_iter([self.goal].into_iter().chain(indexes.map(|index| root(index).at)));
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
        let (goal, near) = (beam.octant.seen(self.goal) - origin.at, 0..2 * glance::ROWS as i64);
        let is_goal_near = near.contains(&goal.across) & near.contains(&goal.ahead);
        match (beam.root != START && !is_goal_near)
            .then(|| Glance::new(view, origin.at, beam.cone))
            .flatten()
        {
            Some(glance) => {
                glance.corners().for_each(|(ray, black)| _ = self.turn(beam, origin, ray, black))
            }
            None => self.advance(view, beam, origin, origin.at.pixel(), [None; 2]),
        }
    }

    /// Sends a beam into each WHITE run beyond its line, and visits the corners that it touches there.
    fn split(&mut self, view: &mut View<'_>, mut beam: Beam, line: i64) {
        let origin = self.origin(beam);
        let (sweep, ray) =
            (Sweep::new(origin.at, beam.cone), |column| Seen::corner(column, line) - origin.at);
        let touched = sweep.columns(line, line);
        let (first, end) = (touched.start, touched.end.min(view.columns_end));
        // Halves of a wide cone have estimates of their own, and keep a step short. They are never slivers.
        if end - first > 2 * SIDE
            && (0..MOST_TILES)
                .try_fold(first, |at, _| Some(view.tile(at, line).end(at)).filter(|&at| at < end))
                .is_some()
        {
            let middle = ray(first.midpoint(end));
            for cone in [beam.cone.left_of(middle), beam.cone.right_of(middle)] {
                self.offer(Beam { cone, ..beam }, origin, line, [None; 2]);
            }
            return;
        }
        let mut rivals = [None; 2];
        if sweep.is_on_grid() {
            rivals[0] = self.follow_axis(view, &mut beam, origin, ray(first));
        }
        // A wall on the right can end only on the cone's edge.
        if end - 1 > origin.at.pixel().0 && ray(end - 1).cross(beam.cone.right) == 0 {
            rivals[1] = self.visit(view, beam, origin, ray(end - 1)).flatten();
        }
        let mut run = first..first;
        loop {
            run.start = view.find(Color::White, line, run.end..end);
            if run.start == end {
                return;
            }
            run.end = view.find(Color::Black, line, run.start..end);
            if run.start > first {
                let is_touched = beam.cone.holds(ray(run.start));
                rivals[0] = is_touched
                    .then(|| self.visit(view, beam, origin, ray(run.start)))
                    .flatten()
                    .flatten();
            }
            let cone = beam.cone.right_of(ray(run.start)).left_of(ray(run.end));
            if cone.has_width() {
                let rivals = [rivals[0], rivals[1].filter(|_| run.end == end)];
                self.advance(view, Beam { cone, ..beam }, origin, (run.start, line), rivals);
            }
        }
    }

    /// Visits the corner that a beam's axis has reached. Its root has that ray too, but a wide cone keeps the ray
    /// until it finds a rival there. Else every gap of a fence would send a cone along all the rest.
    fn follow_axis(
        &mut self,
        view: &mut View<'_>,
        beam: &mut Beam,
        origin: Origin,
        ray: Seen,
    ) -> Option<Rival> {
        let next = self.memory.roots.len() as RootIndex;
        let rival = self.visit(view, *beam, origin, ray)?.or_else(|| {
            // A beam may come first to each corner, and only then be overtaken.
            let roots = &self.memory.roots;
            let better = roots[roots[beam.passed as usize].beaten_by?.get() as usize];
            Rival::new(
                origin.scale.of((beam.octant.seen(better.at) - origin.at).real()),
                better.cost,
                origin.cost,
            )
        });
        if self.memory.roots.len() as RootIndex > next {
            beam.passed = next;
        }
        if rival.is_some() || beam.cone.is_thin() {
            beam.cone = beam.cone.off_axis();
        }
        rival
    }

    /// Sweeps a beam on from a line, where it lies in one WHITE run that starts at or before the column `first`.
    #[inline]
    fn advance(
        &mut self,
        view: &mut View<'_>,
        beam: Beam,
        origin: Origin,
        (first, line): (i64, i64),
        rivals: [Option<Rival>; 2],
    ) {
        let Stretch { end, wall } = Sweep::new(origin.at, beam.cone).stretch(view, first, line);
        let goal = beam.octant.seen(self.goal);
        let (column, row) = goal.pixel();
        if (line..end).contains(&row) && column < wall && beam.cone.holds(goal - origin.at) {
            let cost = origin.cost + origin.scale.length((goal - origin.at).real());
            if cost < self.best.0 {
                self.best = (cost, Some(beam.root));
            }
            return;
        }
        let cone = beam.cone.left_of(Seen::corner(wall, end) - origin.at);
        if end < view.rows_end && !cone.is_empty() {
            self.offer(Beam { cone, ..beam }, origin, end, rivals);
        }
    }

    /// Keeps what the rivals leave of a beam that has reached a line.
    #[inline]
    fn offer(&mut self, beam: Beam, origin: Origin, line: i64, rivals: [Option<Rival>; 2]) {
        let ahead = 2 * line - origin.at.ahead;
        let window = |cone: Cone| cone.slopes().map(|slope| slope * ahead as f64);
        let trim = |cone, rival: Rival| rival.trim(cone, window(cone), ahead, origin.scale);
        let Some(cone) = rivals.into_iter().flatten().try_fold(beam.cone, trim) else { return };

        // The shortest way through the window, with a goal on this side mirrored to the other.
        let ([left, right], ahead) = (window(cone), ahead as f64);
        let goal = (beam.octant.seen(self.goal) - origin.at).real();
        let beyond = (goal[1] - ahead).abs();
        let through = (goal[0] * ahead / (ahead + beyond)).max(left).min(right);
        let rest = origin.scale.length([through, ahead])
            + origin.scale.length([goal[0] - through, beyond]);
        let beam = Beam { cone, stage: Stage::AtLine(line), ..beam };
        self.memory.made.push((origin.cost + self.weight * rest, beam));
    }

    /// Makes a root of the corner at the end of `ray`, unless it has one that is as cheap. That is then a rival
    /// if it is cheaper. It gives `None` if a path cannot turn there.
    #[inline]
    fn visit(
        &mut self,
        view: &mut View<'_>,
        beam: Beam,
        origin: Origin,
        ray: Seen,
    ) -> Option<Option<Rival>> {
        let (column, line) = (origin.at + ray).pixel();
        self.turn(beam, origin, ray, view.lone_black(column, line)?)
    }

    /// The same for a corner whose one BLACK pixel is known.
    #[inline(always)]
    fn turn(
        &mut self,
        beam: Beam,
        origin: Origin,
        ray: Seen,
        black: Quadrant,
    ) -> Option<Option<Rival>> {
        let Shadow { octant, cone, is_wide } = Shadow::new(beam.octant, ray, black)?;
        let (at, cost) =
            (beam.octant.point(origin.at + ray), origin.cost + origin.scale.length(ray.real()));
        let Memory { roots, corners, made, .. } = &mut *self.memory;
        let root = roots.len() as RootIndex;
        let known = corners.entry((at.0[0] << 31 | at.0[1] >> 1) as u64).or_insert(root);
        if let Some(other) = roots.get_mut(*known as usize) {
            if other.cost <= cost * (1.0 + ROUNDING) {
                return Some(Rival::new(origin.scale.of(ray.real()), other.cost, origin.cost));
            }
            (other.beaten_by, *known) = (NonZero::new(root), root);
        }
        roots.push(Root { at, cost, previous: beam.root, beaten_by: None });
        let rest = origin.scale.length((beam.octant.seen(self.goal) - origin.at - ray).real());
        made.push((
            cost + self.weight * rest,
            Beam { root, octant, cone, stage: Stage::AtRoot { is_wide }, passed: root },
        ));
        Some(None)
    }
}

impl ConeSearch<'_> {
    /// About how much memory its lists take. A root also has an entry among the corners.
    pub(super) fn bytes(&self) -> usize {
        let Memory { roots, open, .. } = &*self.memory;
        roots.len() * (size_of::<Root>() + 2 * size_of::<(u64, RootIndex)>()) + open.bytes()
    }
}
