//! Disks and boxes that move along a segment.
//!
//! A body touches a block when its center enters the block dilated by the body's shape. A block is touched no later
//! than any of its parts, so a top-down search finds the first touch.

use super::solids::{Solids, clamped};
use crate::error::{Error, Result};
use crate::geometry::checked_place;
use crate::region::Radius;
use crate::tree::Quadtree;
use crate::valued::Bounds;

/// Where a body touches the region; from [`Quadtree::cast_disk`], [`cast_box`](Quadtree::cast_box) or
/// [`nearest_point`](Quadtree::nearest_point).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Touch {
    distance: f64,
    point: (f64, f64),
    normal: (f64, f64),
}

impl Touch {
    /// A touch whose normal points from `tail` to `head`.
    pub(super) fn toward(distance: f64, point: [f64; 2], head: [f64; 2], tail: [f64; 2]) -> Self {
        let (x, y) = (head[0] - tail[0], head[1] - tail[1]);
        Self { distance, point: point.into(), normal: (x / x.hypot(y), y / x.hypot(y)) }
    }

    /// How far the body's center travels before the touch, in pixels. For `nearest_point`, this is the distance to the
    /// outline, which is negative from inside the region.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The point of the region's outline that is touched.
    pub fn point(&self) -> (f64, f64) {
        self.point
    }

    /// The unit vector that points out of the region at the touched point.
    pub fn normal(&self) -> (f64, f64) {
        self.normal
    }
}

/// # Moving bodies
///
/// BLACK pixels are solid squares, and the center of pixel (0, 0) is (0.5, 0.5). A body that only grazes them is not
/// stopped, so a body that rests against a wall can slide along the wall or leave it. An overlap of under a billionth
/// of a pixel, or slightly more on a huge map, counts as grazing.
///
/// A body that overlaps BLACK at its start gets a distance of 0, with the point and the normal of the
/// [`nearest_point`](Self::nearest_point) to its center.
///
/// ```
/// let ground = quadmask::Quadtree::from_fn(100, 100, |_, y| y >= 50)?;
/// let touch = ground.cast_disk((20.0, 10.0), (20.0, 90.0), 4)?.expect("the ground is in the way");
/// assert_eq!((touch.distance(), touch.point(), touch.normal()), (36.0, (20.0, 50.0), (0.0, -1.0)));
/// assert_eq!(ground.cast_disk((20.0, 46.0), (80.0, 46.0), 4)?, None);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// Moves a disk's center along a segment, and returns the disk's first touch with the region, if any. At the touch,
    /// the center is at `point + radius × normal`.
    ///
    /// # Errors
    /// If the radius is negative or not a number, or a coordinate is not within ±2³³.
    #[doc(alias = "sweep", alias = "shape_cast", alias = "circle_cast")]
    pub fn cast_disk(
        &self,
        from: (f64, f64),
        to: (f64, f64),
        radius: impl Into<f64>,
    ) -> Result<Option<Touch>> {
        let (motion, radius) = (Motion::new(from, to)?, radius.into());
        let radius = radius.min(Radius::new(radius)?.real);
        if radius <= 2.0 * motion.graze {
            return self.cast_point(from, to);
        }
        let overlap = |bounds| motion.disk_entry(bounds, radius - motion.graze);
        let touch = |bounds| {
            overlap(bounds)
                .filter(|&own| motion.reaches(own))
                .and(motion.disk_entry(bounds, radius))
        };
        let Some((distance, bounds)) = self.least(touch) else { return Ok(None) };
        if distance == 0.0 && self.any(|bounds| overlap(bounds) == Some(0.0)) {
            return Ok(self.stuck_at(from));
        }
        let center = motion.at(distance);
        let point = clamped(center, bounds);
        Ok(Some(Touch::toward(distance, point, center, point)))
    }

    /// Moves an axis-aligned box's center along a segment, and returns the box's first touch with the region, if any.
    /// `half_size` is half the width and half the height. The touch's normal lies along an axis. Its point is the point
    /// of contact that is nearest to the middle of the box's side.
    ///
    /// # Errors
    /// If a half size is negative or not finite, or a coordinate is not within ±2³³.
    #[doc(alias = "aabb", alias = "box_cast")]
    pub fn cast_box(
        &self,
        from: (f64, f64),
        to: (f64, f64),
        half_size: (f64, f64),
    ) -> Result<Option<Touch>> {
        let (motion, half) = (Motion::new(from, to)?, <[f64; 2]>::from(half_size));
        if !half.iter().all(|half| (0.0..f64::INFINITY).contains(half)) {
            return Err(Error::argument(format!(
                "the half size is {half_size:?}; give 0 or more pixels for each axis"
            )));
        }
        // A box with no width would slip between any two pixels.
        let half = half.map(|half| half.max(2.0 * motion.graze));
        let core = half.map(|half| half - motion.graze);
        let overlap = |bounds| motion.box_entry(bounds, core).map(|(distance, _)| distance);
        let touch = |bounds| {
            overlap(bounds).filter(|&own| motion.reaches(own)).and(motion.box_entry(bounds, half))
        };
        let Some(((distance, axis), bounds)) = self.least(touch) else { return Ok(None) };
        if distance == 0.0 && self.any(|bounds| overlap(bounds) == Some(0.0)) {
            return Ok(self.stuck_at(from));
        }
        // The block may be met at a corner that lies within a flat wall, so prefer a side with a contact of nonzero
        // length.
        let center = motion.at(distance);
        let along_side = |axis: usize| {
            let (beyond, other) =
                (center[axis] + (half[axis] + motion.graze).copysign(motion.way[axis]), 1 - axis);
            let gap = |bounds: Bounds<2>| {
                let nearest = clamped(
                    if axis == 0 { [beyond, center[1]] } else { [center[0], beyond] },
                    bounds,
                );
                Some((nearest[other] - center[other]).abs())
                    .filter(|&gap| nearest[axis] == beyond && gap < core[other])
            };
            (motion.way[axis] != 0.0)
                .then(|| self.least(gap))
                .flatten()
                .map(|(_, bounds)| (axis, bounds))
        };
        let (axis, bounds) =
            along_side(axis).or_else(|| along_side(1 - axis)).unwrap_or((axis, bounds));
        let back = [0, 1].map(|i| if i == axis { -motion.way[i].signum() } else { 0.0 });
        Ok(Some(Touch::toward(distance, clamped(center, bounds), back, [0.0; 2])))
    }

    /// The touch of a body with no size, which is a ray.
    fn cast_point(&self, from: (f64, f64), to: (f64, f64)) -> Result<Option<Touch>> {
        let Some(hit) = self.cast_segment(from, to)? else { return Ok(None) };
        let Some(side) = hit.side() else { return Ok(self.stuck_at(from)) };
        let normal = <[i8; 2]>::from(side).map(f64::from).into();
        Ok(Some(Touch { distance: hit.distance(), point: hit.point(), normal }))
    }

    /// The touch of a body that overlaps BLACK where it starts.
    fn stuck_at(&self, center: (f64, f64)) -> Option<Touch> {
        self.nearest_point(center).map(|nearest| Touch { distance: 0.0, ..nearest })
    }
}

/// The path of a body's center. Distances are measured along this path.
struct Motion {
    from: [f64; 2],
    /// The unit direction, or zero for a body that stands still.
    way: [f64; 2],
    length: f64,
    /// The deepest overlap that is ignored. It absorbs the rounding error of a body that was placed against a wall.
    graze: f64,
}

impl Motion {
    fn new(from: (f64, f64), to: (f64, f64)) -> Result<Self> {
        let (from, to) = (checked_place::<2>(from.into())?, checked_place::<2>(to.into())?);
        let step = [to[0] - from[0], to[1] - from[1]];
        let length = step[0].hypot(step[1]);
        let farthest = from.into_iter().chain(to).fold(0.0, |most, at| at.abs().max(most));
        let way = step.map(|step| if length > 0.0 { step / length } else { 0.0 });
        Ok(Self { from, way, length, graze: 1e-9_f64.max(8.0 * f64::EPSILON * farthest) })
    }

    fn at(&self, distance: f64) -> [f64; 2] {
        [0, 1].map(|i| self.from[i] + distance * self.way[i])
    }

    fn reaches(&self, distance: f64) -> bool {
        distance < self.length || distance == 0.0
    }

    /// The distance at which the center first enters a block grown by `half` on each axis, and the axis that it
    /// crosses.
    #[inline]
    fn box_entry(&self, bounds: Bounds<2>, half: [f64; 2]) -> Option<(f64, usize)> {
        let (mut entry, mut exit, mut axis) = (f64::NEG_INFINITY, f64::INFINITY, 0);
        for (i, half) in half.into_iter().enumerate() {
            let low = f64::from(bounds.start()[i]) - self.from[i] - half;
            let high = f64::from(bounds.end()[i]) - self.from[i] + half;
            if self.way[i] == 0.0 {
                (low < 0.0 && high > 0.0).then_some(())?;
                continue;
            }
            let (near, far) = if self.way[i] > 0.0 { (low, high) } else { (high, low) };
            if near / self.way[i] > entry {
                (entry, axis) = (near / self.way[i], i);
            }
            exit = exit.min(far / self.way[i]);
        }
        let entry = if entry > 0.0 { entry } else { 0.0 };
        (entry < exit).then_some((entry, axis))
    }

    /// The distance at which the center first comes within `radius` of a block.
    #[inline]
    fn disk_entry(&self, bounds: Bounds<2>, radius: f64) -> Option<f64> {
        let (distance, _) = self.box_entry(bounds, [radius; 2])?;
        let center = self.at(distance);
        let corner = clamped(center, bounds);
        if corner[0] == center[0] || corner[1] == center[1] {
            return Some(distance);
        }
        // The center is diagonally off a corner, and must cross the circle around that corner to reach the block.
        let [x, y] = [0, 1].map(|i| corner[i] - self.from[i]);
        if x * x + y * y < radius * radius {
            return Some(0.0);
        }
        let (along, aside) = (x * self.way[0] + y * self.way[1], x * self.way[1] - y * self.way[0]);
        let half_chord = ((radius - aside) * (radius + aside)).sqrt();
        (along > 0.0 && half_chord > 0.0).then(|| (along - half_chord).max(distance))
    }
}
