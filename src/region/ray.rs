//! Rays and lines of sight. Every test is exact for the floats that were given.
//!
//! The plane is mirrored so that the ray heads east and south. It then meets the sons of any node
//! in the order NW, NE, SW, SE, and a descent that skips what it misses finds the first hit.

use super::cross::{Arrow, cross_sign};
use crate::error::{Error, Result};
use crate::geometry::{Block, Quadrant, Side, checked_place};
use crate::tree::{Color, Quadtree, Spot};

/// # Rays
///
/// Points are in pixels, and the center of pixel (0, 0) is (0.5, 0.5). They may lie off the image. Like a [shortest
/// path](Self::shortest_path), a ray may graze the edges and corners of BLACK pixels, but is stopped where two BLACK
/// pixels meet at a corner only. Points and directions are not rounded, so a ray that starts even slightly inside BLACK
/// counts as starting inside.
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
        let (from, longer) =
            (checked_place(origin.into())?, direction.0.abs().max(direction.1.abs()));
        if !(direction.0.is_finite() && direction.1.is_finite() && longer.is_normal()) {
            return Err(Error::argument(format!(
                "{direction:?} is no direction; give finite numbers, not both 0"
            )));
        }
        Ok(Ray::new(self, from, [direction.into(), [0.0; 2]], true).hit())
    }

    /// The first BLACK pixel that the segment meets. A segment that only ends on the edge of a BLACK pixel does not hit
    /// it.
    ///
    /// # Errors
    /// If a coordinate is not within ±2³³.
    pub fn cast_segment(&self, from: (f64, f64), to: (f64, f64)) -> Result<Option<Hit>> {
        let (from, to) = (checked_place(from.into())?, checked_place(to.into())?);
        Ok(Ray::new(self, from, [to, from], false).hit())
    }

    /// Whether the straight line between the centers of two pixels is unobstructed. Returns `false` if either pixel is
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
    /// The BLACK pixel that the ray hits.
    pub fn pixel(&self) -> (u32, u32) {
        self.pixel
    }

    /// The side of the pixel that the ray hits, or `None` if the ray starts within BLACK.
    pub fn side(&self) -> Option<Side> {
        self.side
    }

    /// The point at which the ray hits the pixel.
    pub fn point(&self) -> (f64, f64) {
        self.point
    }

    /// The distance from the ray's start to the hit point, in pixels.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}

/// A pixel that is struck, and on which side.
struct Found([u32; 2], Option<Side>);

impl Found {
    /// Computes the hit point. This is the only step that rounds, and the point stays on the side that is hit.
    fn into_hit(self, from: [f64; 2], step: [f64; 2]) -> Hit {
        let (Self(pixel, side), mut point) = (self, from);
        if let Some(side) = side {
            let (axis, other) = (side.axis() as usize - 1, 2 - side.axis() as usize);
            point[axis] = f64::from(pixel[axis] + (side.toward() & 1));
            if point[axis] != from[axis] {
                // Scaling by a power of two keeps the slope exact, and the product finite.
                let longer = step[0].abs().max(step[1].abs()).max(f64::MIN_POSITIVE);
                let step = step.map(|part| part / f64::from_bits(longer.to_bits() & 0x7ff << 52));
                let along = from[other] + (point[axis] - from[axis]) * step[other] / step[axis];
                point[other] = along.clamp(pixel[other].into(), (pixel[other] + 1).into());
            }
        }
        let distance = (point[0] - from[0]).hypot(point[1] - from[1]);
        Hit { pixel: pixel.into(), side, point: point.into(), distance }
    }
}

/// A ray whose coordinates are mirrored, by negation, so that it heads east and south.
struct Ray<'t> {
    tree: &'t Quadtree,
    is_mirrored: [bool; 2],
    from: [f64; 2],
    step: Arrow,
    end: [f64; 2],
}

/// Mirrors a point, or takes a mirrored one back.
fn mirrored(point: [f64; 2], is_mirrored: [bool; 2]) -> [f64; 2] {
    [0, 1].map(|i| if is_mirrored[i] { -point[i] } else { point[i] })
}

impl<'t> Ray<'t> {
    /// Unless `is_endless` is set, the ray ends at the head of `step`.
    fn new(tree: &'t Quadtree, from: [f64; 2], step: Arrow, is_endless: bool) -> Self {
        let is_mirrored = [0, 1].map(|i| step[0][i] < step[1][i]);
        let [from, head, tail] = [from, step[0], step[1]].map(|at| mirrored(at, is_mirrored));
        let end = [0, 1].map(|i| match head[i] > tail[i] {
            true if is_endless => f64::INFINITY,
            true => head[i],
            false => from[i],
        });
        Self { tree, is_mirrored, from, step: [head, tail], end }
    }

    fn hit(&self) -> Option<Hit> {
        let [from, head, tail] =
            [self.from, self.step[0], self.step[1]].map(|at| mirrored(at, self.is_mirrored));
        Some(self.cast()?.into_hit(from, [0, 1].map(|i| head[i] - tail[i])))
    }

    fn cast(&self) -> Option<Found> {
        let on_grid_line = |axis: usize| self.from[axis].fract() == 0.0;
        match [0, 1].map(|axis| self.end[axis] > self.from[axis]) {
            [false, false] => Some(self.first_pixel())
                .filter(|&at| self.is_black(at))
                .map(|at| self.found(at, [false; 2])),
            [true, false] if on_grid_line(1) => self.along_seam(0),
            [false, true] if on_grid_line(0) => self.along_seam(1),
            _ => self.descend(self.tree.cells.root()),
        }
    }

    fn first_pixel(&self) -> [i64; 2] {
        self.from.map(|at| at.floor() as i64)
    }

    /// 1 if the corner lies south or west of the ray's line, 0 on it, and else −1.
    #[inline]
    fn side_of(&self, corner: [i64; 2]) -> i8 {
        cross_sign(self.step, [corner.map(|at| at as f64), self.from])
    }

    /// The near and the far corner of a block, in pixels.
    #[inline]
    fn corners(&self, block: Block) -> [[i64; 2]; 2] {
        let (start, size) = ([block.x(), block.y()].map(i64::from), i64::from(block.size()));
        let near = [0, 1].map(|i| if self.is_mirrored[i] { -start[i] - size } else { start[i] });
        [near, near.map(|at| at + size)]
    }

    #[inline]
    fn descend(&self, spot: Spot<'_>) -> Option<Found> {
        let [near, far] = self.corners(spot.block);
        let is_in_range = (0..2).fold(true, |all, i| {
            all & (far[i] as f64 > self.from[i]) & ((near[i] as f64) < self.end[i])
        });
        if (spot.color() == Some(Color::White)) | !is_in_range {
            return None;
        }
        match (self.side_of([far[0], near[1]]), self.side_of([near[0], far[1]])) {
            (1, _) | (_, -1) => None,
            _ if spot.color().is_none() => self.descend_sons(spot),
            (0, _) => self.pinch([far[0], near[1]]),
            (_, 0) => self.pinch([near[0], far[1]]),
            _ => Some(self.entry(near, spot.block.level())),
        }
    }

    fn descend_sons(&self, spot: Spot<'_>) -> Option<Found> {
        let mirror = u32::from(self.is_mirrored[0]) | u32::from(self.is_mirrored[1]) << 1;
        // The ray passes on one side of the block's center, and so misses the son on the other side.
        let [near, far] = self.corners(spot.block);
        let missed = match self.side_of([0, 1].map(|i| (near[i] + far[i]) / 2)) {
            1 => Some(Quadrant::SouthWest as u32),
            -1 => Some(Quadrant::NorthEast as u32),
            _ => None,
        };
        let sons = (0..4)
            .filter(|&i| Some(i) != missed)
            .map(|i| spot.son(Quadrant::from_bits(i ^ mirror)));
        sons.filter(|son| son.color() != Some(Color::White)).find_map(|son| self.descend(son))
    }

    /// At a corner that it grazes, the ray is stopped if there is BLACK on both its left and its right.
    fn pinch(&self, [x, y]: [i64; 2]) -> Option<Found> {
        (self.is_black([x, y - 1]) && self.is_black([x - 1, y]))
            .then(|| self.found([x, y - 1], [true, false]))
    }

    /// Where the ray enters the BLACK block of `level` whose near corner is `near`.
    fn entry(&self, near: [i64; 2], level: u8) -> Found {
        // Whether the ray crosses the near side on `axis` at a corner on that side, or beyond it.
        let is_passed = |axis: usize, corner| self.side_of(corner) != [1, -1][axis];
        let crosses = [0, 1].map(|i| near[i] as f64 >= self.from[i] && is_passed(i, near));
        let Some(axis) = crosses.iter().position(|&crosses| crosses) else {
            return self.found(self.first_pixel(), crosses);
        };
        let pixel = (0..level).rev().fold(near, |pixel, bit| {
            let mut farther = pixel;
            farther[1 - axis] += 1 << bit;
            if is_passed(axis, farther) { farther } else { pixel }
        });
        self.found(pixel, crosses)
    }

    /// Follows a ray along the line between two rows of pixels, a leaf at a time. The ray is stopped where both rows
    /// are BLACK, or where one row's BLACK begins exactly where the other's ends.
    fn along_seam(&self, axis: usize) -> Option<Found> {
        let (line, side) = (self.first_pixel()[1 - axis], i64::from(self.tree.size()[axis]));
        let mut at = self.first_pixel()[axis].max(if self.is_mirrored[axis] { -side } else { 0 });
        let mut before = [false; 2];
        while (at as f64) < self.end[axis] {
            let pixels = [line - 1, line].map(|row| if axis == 0 { [at, row] } else { [row, at] });
            let inside =
                |pixel| self.unmirrored(pixel).filter(|&[x, y]| self.tree.rect().contains(x, y));
            let [a, b] =
                pixels.map(|pixel| inside(pixel).map(|[x, y]| self.tree.cells.leaf_at(x, y)));
            let leaves = [a?, b?];
            let now = leaves.map(|leaf| leaf.color() == Some(Color::Black));
            if let Some(row) =
                (0..2).find(|&i| now[i] && !before[i] && (now[1 - i] || before[1 - i]))
            {
                let is_crossed = at as f64 >= self.from[axis];
                return Some(self.found(pixels[row], [0, 1].map(|i| i == axis && is_crossed)));
            }
            before = now;
            at = self.corners(leaves[0].block)[1][axis].min(self.corners(leaves[1].block)[1][axis]);
        }
        None
    }

    /// A hit on a BLACK pixel. Of the near sides that the ray `crosses`, it reports one that faces WHITE.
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
