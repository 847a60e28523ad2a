//! Rays and lines of sight. Coordinates are fixed-point, so that every test is exact.
//!
//! The plane is mirrored so that the ray heads east and south. It then meets the sons of any node
//! in the order NW, NE, SW, SE, and a descent that skips what it misses finds the first hit.

use crate::error::{Error, Result};
use crate::geometry::{Block, Quadrant, Side};
use crate::tree::{Color, Link, Quadtree};

/// The bits after the point. With coordinates up to 2^33, a cross product fits in 128 bits.
const FRACTION: u32 = 28;
const ONE: i64 = 1 << FRACTION;

/// # Rays
///
/// Points are in pixels, and the center of pixel (0, 0) is (0.5, 0.5). They may lie off the image.
/// The rule is that of paths: a line may graze the edges and corners of BLACK, but is stopped where
/// two BLACK pixels meet at a corner only.
///
/// ```
/// use quadmask::{Quadtree, Side};
///
/// let wall = Quadtree::from_fn(20, 20, |x, _| x == 15)?;
/// let hit = wall.cast_ray((3.0, 0.5), (4.0, 3.0))?.expect("the wall is in the way");
/// assert_eq!((hit.pixel(), hit.side()), ((15, 9), Some(Side::West)));
/// assert_eq!((hit.point(), hit.distance()), ((15.0, 9.5), 15.0));
/// assert!(wall.line_of_sight((0, 0), (14, 19)) && !wall.line_of_sight((0, 0), (16, 0)));
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// The first BLACK pixel that the ray from `origin` meets. `direction` may have any length.
    ///
    /// # Errors
    /// If the origin is not within ±2³³, or the direction is zero or not finite.
    #[doc(alias = "raycast")]
    pub fn cast_ray(&self, origin: (f64, f64), direction: (f64, f64)) -> Result<Option<Hit>> {
        let (from, longer) = (fixed(origin)?, direction.0.abs().max(direction.1.abs()));
        if !(direction.0.is_finite() && direction.1.is_finite() && longer.is_normal()) {
            return Err(Error::argument(format!(
                "{direction:?} is no direction; give finite numbers, not both 0"
            )));
        }
        // Scaling by a power of two keeps the slope exact.
        let power = f64::from_bits(longer.to_bits() & 0x7ff << 52);
        let direction = [direction.0 / power, direction.1 / power];
        let step = direction.map(|part| (part * (1_u64 << 60) as f64) as i64);
        Ok(Ray::new(self, from, step, true)
            .cast()
            .map(|found| found.into_hit(origin.into(), direction)))
    }

    /// The first BLACK pixel that the segment meets. One that ends on an edge of BLACK meets none.
    ///
    /// # Errors
    /// If a coordinate is not within ±2³³.
    pub fn cast_segment(&self, from: (f64, f64), to: (f64, f64)) -> Result<Option<Hit>> {
        let (start, end) = (fixed(from)?, fixed(to)?);
        let found = Ray::new(self, start, [end[0] - start[0], end[1] - start[1]], false).cast();
        Ok(found.map(|found| found.into_hit(from.into(), [to.0 - from.0, to.1 - from.1])))
    }

    /// Whether the straight line between the centers of two pixels is a path. It is not if either is
    /// BLACK or outside the image.
    #[doc(alias = "visible")]
    pub fn line_of_sight(&self, from: (u32, u32), to: (u32, u32)) -> bool {
        let center = |(x, y): (u32, u32)| (f64::from(x) + 0.5, f64::from(y) + 0.5);
        let is_inside = |(x, y)| self.rect().contains(x, y);
        is_inside(from)
            && is_inside(to)
            && matches!(self.cast_segment(center(from), center(to)), Ok(None))
    }
}

/// Where a ray is stopped; from [`Quadtree::cast_ray`] or [`cast_segment`](Quadtree::cast_segment).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pixel: (u32, u32),
    side: Option<Side>,
    point: (f64, f64),
    distance: f64,
}

impl Hit {
    /// The BLACK pixel.
    pub fn pixel(&self) -> (u32, u32) {
        self.pixel
    }

    /// The side of that pixel which is struck, or `None` if the ray starts within BLACK.
    pub fn side(&self) -> Option<Side> {
        self.side
    }

    /// The point where it is struck.
    pub fn point(&self) -> (f64, f64) {
        self.point
    }

    /// How far that point is from the start, in pixels.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}

fn fixed(point: (f64, f64)) -> Result<[i64; 2]> {
    const MOST: f64 = (1_u64 << 33) as f64;
    if point.0.abs() <= MOST && point.1.abs() <= MOST {
        return Ok([point.0, point.1].map(|at| (at * ONE as f64) as i64));
    }
    Err(Error::argument(format!("{point:?} is too far out; give numbers between -2^33 and 2^33")))
}

/// A pixel that is struck, and on which side.
struct Found([u32; 2], Option<Side>);

impl Found {
    fn into_hit(self, from: [f64; 2], direction: [f64; 2]) -> Hit {
        let (Self(pixel, side), mut point) = (self, from);
        if let Some(side) = side {
            let axis = side.axis() as usize - 1;
            point[axis] = f64::from(pixel[axis] + (side.toward() & 1));
            point[1 - axis] += (point[axis] - from[axis]) * direction[1 - axis] / direction[axis];
        }
        let distance = (point[0] - from[0]).hypot(point[1] - from[1]);
        Hit { pixel: pixel.into(), side, point: point.into(), distance }
    }
}

/// All its coordinates are mirrored, by negation.
struct Ray<'t> {
    tree: &'t Quadtree,
    is_mirrored: [bool; 2],
    from: [i64; 2],
    step: [i64; 2],
    end: [i64; 2],
}

impl<'t> Ray<'t> {
    fn new(tree: &'t Quadtree, from: [i64; 2], step: [i64; 2], is_endless: bool) -> Self {
        let is_mirrored = step.map(|part| part < 0);
        let (from, step) =
            ([0, 1].map(|i| if is_mirrored[i] { -from[i] } else { from[i] }), step.map(i64::abs));
        let end =
            [0, 1].map(|i| if is_endless && step[i] > 0 { i64::MAX } else { from[i] + step[i] });
        Self { tree, is_mirrored, from, step, end }
    }

    fn cast(&self) -> Option<Found> {
        let on_grid_line = |axis: usize| self.step[axis] == 0 && self.from[axis] % ONE == 0;
        match self.step {
            [0, 0] => Some(self.from.map(|at| at >> FRACTION))
                .filter(|&at| self.is_black(at))
                .map(|at| self.found(at, [false; 2])),
            _ if on_grid_line(1) => self.along_seam(0),
            _ if on_grid_line(0) => self.along_seam(1),
            _ => self.descend(self.tree.root().link, self.tree.root().block()),
        }
    }

    /// Positive if the point lies south or west of the ray's line, and 0 on it.
    #[inline]
    fn side_of(&self, x: i64, y: i64) -> i128 {
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        product(self.step[0], y - self.from[1]) - product(self.step[1], x - self.from[0])
    }

    /// The near and the far corner of a block, in pixels.
    #[inline]
    fn corners(&self, block: Block) -> [[i64; 2]; 2] {
        let (start, size) = ([block.x(), block.y()].map(i64::from), i64::from(block.size()));
        let near = [0, 1].map(|i| if self.is_mirrored[i] { -start[i] - size } else { start[i] });
        [near, near.map(|at| at + size)]
    }

    #[inline]
    fn descend(&self, link: Link, block: Block) -> Option<Found> {
        let [near, far] = self.corners(block).map(|corner| corner.map(|at| at << FRACTION));
        let is_in_range =
            (0..2).fold(true, |all, i| all & (far[i] > self.from[i]) & (near[i] < self.end[i]));
        if (link == Link::WHITE) | !is_in_range {
            return None;
        }
        match (self.side_of(far[0], near[1]).signum(), self.side_of(near[0], far[1]).signum()) {
            (1, _) | (_, -1) => None,
            _ if link.is_gray() => self.descend_sons(link, block),
            (0, _) => self.pinch([far[0], near[1]]),
            (_, 0) => self.pinch([near[0], far[1]]),
            _ => Some(self.entry(near)),
        }
    }

    fn descend_sons(&self, link: Link, block: Block) -> Option<Found> {
        let mirror = u32::from(self.is_mirrored[0]) | u32::from(self.is_mirrored[1]) << 1;
        let (sons, order) =
            (self.tree.arena.sons(link), (0..4).map(|i| Quadrant::from_bits(i ^ mirror)));
        order
            .into_iter()
            .find_map(|quadrant| self.descend(sons[quadrant as usize], block.quarter(quadrant)))
    }

    /// At a corner that it grazes, the ray is stopped if there is BLACK on both hands.
    fn pinch(&self, corner: [i64; 2]) -> Option<Found> {
        let [x, y] = corner.map(|at| at >> FRACTION);
        (self.is_black([x, y - 1]) && self.is_black([x - 1, y]))
            .then(|| self.found([x, y - 1], [true, false]))
    }

    /// Where the ray enters the BLACK block whose near corner is `near`.
    fn entry(&self, near: [i64; 2]) -> Found {
        let corner = self.side_of(near[0], near[1]);
        let crosses = [0, 1].map(|i| near[i] >= self.from[i] && [corner <= 0, corner >= 0][i]);
        let mut point = self.from;
        if let Some(axis) = crosses.iter().position(|&crosses| crosses) {
            let along = i128::from(near[axis] - self.from[axis]) * i128::from(self.step[1 - axis]);
            point[axis] = near[axis];
            point[1 - axis] += (along / i128::from(self.step[axis])) as i64;
        }
        self.found(point.map(|at| at >> FRACTION), crosses)
    }

    /// A ray along the line between two rows of pixels, a leaf at a time. It is stopped where both
    /// rows are BLACK, or one turns BLACK just as the other stops being so.
    fn along_seam(&self, axis: usize) -> Option<Found> {
        let (line, side) = (
            self.from[1 - axis] >> FRACTION,
            i64::from([self.tree.width(), self.tree.height()][axis]),
        );
        let mut at =
            (self.from[axis] >> FRACTION).max(if self.is_mirrored[axis] { -side } else { 0 });
        let mut before = [false; 2];
        while at << FRACTION < self.end[axis] {
            let pixels = [line - 1, line].map(|row| if axis == 0 { [at, row] } else { [row, at] });
            let [a, b] = pixels
                .map(|pixel| self.unmirrored(pixel).and_then(|[x, y]| self.tree.leaf_at(x, y)));
            let leaves = [a?, b?];
            let now = leaves.map(|leaf| leaf.color() == Color::Black);
            if let Some(row) =
                (0..2).find(|&i| now[i] && !before[i] && (now[1 - i] || before[1 - i]))
            {
                let is_crossed = at << FRACTION >= self.from[axis];
                return Some(self.found(pixels[row], [0, 1].map(|i| i == axis && is_crossed)));
            }
            before = now;
            at = self.corners(leaves[0].block())[1][axis]
                .min(self.corners(leaves[1].block())[1][axis]);
        }
        None
    }

    /// A hit on a BLACK pixel, at whichever of the near sides that the ray `crosses` faces WHITE.
    fn found(&self, pixel: [i64; 2], crosses: [bool; 2]) -> Found {
        let behind = |axis: usize| [0, 1].map(|i| pixel[i] - i64::from(i == axis));
        let axis = (0..2).find(|&axis| crosses[axis] && !self.is_black(behind(axis)));
        let side = |axis: usize| {
            [[Side::West, Side::East], [Side::North, Side::South]][axis]
                [usize::from(self.is_mirrored[axis])]
        };
        Found(self.unmirrored(pixel).expect("a BLACK pixel is in the image"), axis.map(side))
    }

    fn unmirrored(&self, pixel: [i64; 2]) -> Option<[u32; 2]> {
        let [x, y] =
            [0, 1].map(|i| u32::try_from(if self.is_mirrored[i] { !pixel[i] } else { pixel[i] }));
        Some([x.ok()?, y.ok()?])
    }

    fn is_black(&self, pixel: [i64; 2]) -> bool {
        self.unmirrored(pixel).and_then(|[x, y]| self.tree.color_at(x, y)) == Some(Color::Black)
    }
}
