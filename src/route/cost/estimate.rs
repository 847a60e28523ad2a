//! The A* heuristic: a lower bound on the remaining cost to the goal, judged only from the map around the goal.
//!
//! *Rings* around the goal double in radius. A path must cross each ring between it and the goal, and pays there at least
//! the least cost within that ring's outer radius.

use super::prices::Prices;
use crate::route::RouteOptions;
use crate::route::octant::Point;
use crate::valued::Bounds;

/// The outer radius of the first ring.
const FIRST_RADIUS: f64 = 64.0;

/// The estimate within a ring is `offset + rate × distance`.
#[derive(Clone, Copy)]
struct Ring {
    offset: f64,
    rate: f64,
}

pub(super) struct Estimate<'a> {
    prices: &'a dyn Prices,
    goal: Point,
    aspect: f64,
    /// What the estimate is multiplied by.
    weight: f64,
    /// The rings that have been needed so far, from the goal outward.
    rings: Vec<Ring>,
    /// The pixels that the last ring looked at.
    seen: Option<Bounds<2>>,
    /// How many more leaves and cells may be read. After that, further rings count as costing nothing.
    budget: u64,
}

impl<'a> Estimate<'a> {
    pub(super) fn new(prices: &'a dyn Prices, goal: Point, options: &RouteOptions) -> Self {
        /// Reading this many leaves and cells takes about as long as a step of the search.
        const LOOKS_PER_STEP: u64 = 256;
        let budget = options.max_steps.saturating_add(64).saturating_mul(LOOKS_PER_STEP);
        Self {
            prices,
            goal,
            aspect: prices.aspect(),
            weight: options.weight(),
            rings: Vec::new(),
            seen: None,
            budget,
        }
    }

    #[inline]
    pub(super) fn from(&mut self, point: Point) -> f64 {
        let distance = point.distance(self.goal, self.aspect);
        let number = (u64::BITS - ((distance / FIRST_RADIUS) as i64).leading_zeros()) as usize;
        while number >= self.rings.len() {
            self.add_ring();
        }
        self.rings[number].offset + self.rings[number].rate * distance
    }

    #[cold]
    fn add_ring(&mut self) {
        let radius = FIRST_RADIUS * 2_f64.powi(self.rings.len() as i32);
        let (goal, reach) = (self.goal.in_pixels(), [radius + 1.0, radius / self.aspect + 1.0]);
        let [start, end] = [-1.0, 1.0]
            .map(|way| [(goal.0 + way * reach[0]) as i64, (goal.1 + way * reach[1]) as i64]);
        let (bounds, inner) =
            (Bounds::clamped(start, end, self.prices.size()), self.rings.last().copied());
        let rate = match bounds.filter(|_| bounds != self.seen) {
            Some(bounds) => self.weight * self.prices.least_in(bounds, &mut self.budget),
            None => inner.map_or(0.0, |inner| inner.rate),
        };
        let offset = inner.map_or(0.0, |inner| inner.offset + (inner.rate - rate) * radius / 2.0);
        self.seen = bounds;
        self.rings.push(Ring { offset, rate });
    }
}
