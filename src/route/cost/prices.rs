//! The cost of each pixel, and of each straight line.

use crate::advice::NODATA;
use crate::error::{Error, Result};
use crate::memory::gathered;
use crate::route::Pixel;
use crate::route::ends::Footing;
use crate::route::octant::Point;
use crate::route::pinch::is_pinch;
use crate::tree::Color;
use crate::valued::{Adjacency, Cell, Cube, Splits, TOP, ValueTree, Word};

/// The cost of a blocked pixel, and of one outside the image.
pub(super) const BLOCKED: f64 = f64::INFINITY;
/// No sum or estimate of such costs overflows.
const MOST: f64 = 1e150;

/// The bits of a cost, which a tree can compare.
pub(super) type Bits = u64;

#[derive(Clone)]
pub(super) struct Prices {
    tree: ValueTree<Bits>,
    /// What balances its leaves and cells.
    pub(super) splits: Splits<2>,
    pub(super) least: f64,
}

impl Prices {
    pub(super) fn new<T: Copy + Eq>(
        tree: &ValueTree<T>,
        mut cost: impl FnMut(T) -> Option<f64>,
    ) -> Result<Self> {
        let (mut least, mut wrong) = (BLOCKED, None);
        let tree = tree.recolored(|value| {
            let own = cost(value).filter(|&own| own != f64::INFINITY);
            wrong = wrong.or(own.filter(|&own| !(own > 0.0 && own <= MOST)));
            least = least.min(own.unwrap_or(BLOCKED));
            own.unwrap_or(BLOCKED).to_bits()
        })?;
        if let Some(cost) = wrong {
            let remedy = match cost {
                ..=0.0 => "add a constant to all of them",
                _ if cost.is_finite() => "divide all of them by a constant",
                _ => "give such pixels a cost",
            };
            return Err(Error::argument(format!(
                "a cost is {cost:?}, and each must be above 0 and at most {MOST:e}; {remedy}, or block those pixels, as {} does",
                NODATA.to(format!("{cost:?}"))
            )));
        }
        let ends = gathered(|add| {
            tree.store.for_each_end(TOP, tree.store.top(), &mut |_, cube| add(cube))
        })?;
        let splits =
            Splits::new(tree.size(), ends.into_iter(), Adjacency::Face, tree.limits.for_steps())?;
        Ok(Self { tree, splits, least })
    }

    /// The leaf or the cell that holds a pixel of the image, and its costs.
    #[inline]
    pub(super) fn end_at(&self, pixel: [u32; 2]) -> (Cube<2>, Cell<'_, Bits>) {
        let store = &self.tree.store;
        let (place, level) = store.end_below(TOP, store.top().level, pixel);
        (Cube::holding(pixel, level), store.cell_at(place))
    }

    /// A pixel's cost, and the level of a block around it that has no other.
    #[inline]
    fn around(&self, pixel: [i64; 2]) -> (f64, u8) {
        const ANY_LEVEL: u8 = 32;
        if !(0..2).all(|i| (0..self.tree.size()[i].into()).contains(&pixel[i])) {
            return (BLOCKED, ANY_LEVEL);
        }
        let pixel = pixel.map(|at| at as u32);
        match self.end_at(pixel) {
            (cube, Cell::Even(bits)) => (f64::from_bits(bits), cube.level),
            (_, cell) => (f64::from_bits(cell.value_at(Word::bit(pixel))), 0),
        }
    }

    #[inline]
    pub(super) fn at(&self, pixel: [i64; 2]) -> f64 {
        self.around(pixel).0
    }

    /// Whether the corner at which this pixel starts is a pinch.
    pub(super) fn is_pinch(&self, [x, y]: [i64; 2]) -> bool {
        let around = [[x - 1, y - 1], [x, y - 1], [x - 1, y], [x, y]];
        is_pinch(|quadrant| self.at(around[quadrant as usize]) == BLOCKED)
    }

    /// The cost of a straight line. That is infinite if it is no path, or once it passes `most`.
    pub(super) fn along(&self, Point(from): Point, Point(to): Point, most: f64) -> f64 {
        let step = [0, 1].map(|i| to[i] - from[i]);
        let length = (step[0] as f64).hypot(step[1] as f64) / 2.0;
        // Along a grid line, the step to the pixel on its other side.
        let beside = [0, 1].map(|i| i64::from(step[i] == 0 && from[i] % 2 == 0));
        let (mut done, mut total) = (Share::NONE, 0.0);
        while !done.is_all() && length > 0.0 {
            let places = [0, 1].map(|i| done.place(from[i], step[i]));
            let pixel = [0, 1].map(|i| places[i].0 - i64::from(places[i].1 && step[i] < 0));
            let (mut cost, mut level) = self.around(pixel);
            if beside != [0; 2] {
                let other = self.around([0, 1].map(|i| pixel[i] - beside[i]));
                (cost, level) = (cost.min(other.0), level.min(other.1));
            }
            let exit = |i: usize| {
                let line = ((pixel[i] >> level) + i64::from(step[i] > 0)) << level;
                Share { part: (2 * line - from[i]).abs(), whole: step[i].abs() }
            };
            let next = (0..2).filter(|&i| step[i] != 0).map(exit).fold(Share::ALL, Share::min);
            total += cost * length * next.less(done);
            let is_at_corner = places[0].1 && places[1].1;
            if total > most
                || cost == BLOCKED
                || (is_at_corner && self.is_pinch(places.map(|place| place.0)))
            {
                return BLOCKED;
            }
            done = next;
        }
        total
    }
}

/// A share of a line, as an exact fraction.
#[derive(Clone, Copy)]
struct Share {
    part: i64,
    whole: i64,
}

impl Share {
    const NONE: Self = Self { part: 0, whole: 1 };
    const ALL: Self = Self { part: 1, whole: 1 };

    fn is_all(self) -> bool {
        self.part == self.whole
    }

    fn less(self, other: Self) -> f64 {
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        (product(self.part, other.whole) - product(other.part, self.whole)) as f64
            / (self.whole as f64 * other.whole as f64)
    }

    fn min(self, other: Self) -> Self {
        if other.less(self) < 0.0 { other } else { self }
    }

    /// The pixel that holds this share of a `step` in half pixels, and whether that is just at its start.
    fn place(self, from: i64, step: i64) -> (i64, bool) {
        let whole = i128::from(self.whole);
        let halves = i128::from(from) * whole + i128::from(step) * i128::from(self.part);
        let pixel = halves / (2 * whole);
        (pixel as i64, pixel * 2 * whole == halves)
    }
}

impl Footing for Prices {
    fn size(&self) -> [u32; 2] {
        self.tree.size()
    }

    fn fault(&self, (x, y): Pixel) -> Option<String> {
        (self.at([x.into(), y.into()]) == BLOCKED).then(|| "blocked".to_owned())
    }

    fn nearest_free(&self, (x, y): Pixel) -> std::result::Result<Pixel, &'static str> {
        let blocked = self.tree.select(|bits| bits == BLOCKED.to_bits()).ok();
        blocked
            .and_then(|mask| mask.nearest_pixel(x, y, Color::White))
            .ok_or("give a cost to a value that the map has")
    }
}
