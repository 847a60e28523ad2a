//! Rays through a tree of values, in any dimension.
//!
//! Space is mirrored so that no coordinate decreases along the ray, and a pixel `n` on a mirrored axis becomes `!n`.
//! The ray crosses each free leaf or cell in one step. A *time* t names the point origin + t × direction.

use std::array::from_fn;

use smallvec::{SmallVec, smallvec};

use crate::error::{Error, Result};
use crate::geometry::checked_place;
use crate::region::Hit;
use crate::valued::{Cell, Cube, ValueTree, Word};

/// Where a ray is stopped; from [`ValueTree::cast_ray`] or [`cast_segment`](ValueTree::cast_segment).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ValueHit<T, const D: usize = 2> {
    pixel: [u32; D],
    value: T,
    point: [f64; D],
    normal: [i8; D],
    distance: f64,
}

impl<T: Copy, const D: usize> ValueHit<T, D> {
    /// The solid pixel that the ray hits.
    pub fn pixel(&self) -> [u32; D] {
        self.pixel
    }

    /// The value of the pixel that the ray hits.
    pub fn value(&self) -> T {
        self.value
    }

    /// The point at which the ray hits the pixel.
    pub fn point(&self) -> [f64; D] {
        self.point
    }

    /// The outward unit normal of the face that the ray hits. It is all zeros if the ray starts within a solid pixel.
    pub fn normal(&self) -> [i8; D] {
        self.normal
    }

    /// The distance from the ray's start to the hit point, in pixels.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The same hit with another value, and with 0 on any further axes.
    pub(crate) fn recast<U, const N: usize>(self, value: U) -> ValueHit<U, N> {
        fn padded<A: Copy + Default, const N: usize>(numbers: &[A]) -> [A; N] {
            from_fn(|i| numbers.get(i).copied().unwrap_or_default())
        }
        let (pixel, point, normal) =
            (padded(&self.pixel), padded(&self.point), padded(&self.normal));
        ValueHit { pixel, value, point, normal, distance: self.distance }
    }
}

impl ValueHit<bool> {
    pub(crate) fn of_black(hit: Hit) -> Self {
        let normal = hit.side().map_or([0; 2], Into::into);
        Self {
            pixel: hit.pixel().into(),
            value: true,
            point: hit.point().into(),
            normal,
            distance: hit.distance(),
        }
    }
}

/// # Rays
///
/// `is_solid` says which values stop a ray. Points may lie outside the image, and the center of the first pixel is 0.5
/// on each axis. As in a [`Quadtree`](crate::Quadtree#rays), a ray may graze solid pixels, but cannot pass between two
/// that meet only at an edge or a corner. Unlike a `Quadtree`'s rays, these are not exact: a ray that passes within
/// rounding error of an edge may count as touching it.
///
/// ```
/// # use quadmask::Octree;
/// let world = Octree::from_fn([32; 3], |[_, _, z]| match z { ..4 => 'r', 4..8 => 'w', _ => ' ' })?;
/// let hit = world.cast_ray([9.5, 9.5, 20.0], [0.0, 0.0, -1.0], |own| own == 'r')?.expect("there is rock below");
/// assert_eq!((hit.pixel(), hit.normal(), hit.distance()), ([9, 9, 3], [0, 0, 1], 16.0));
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The first solid pixel that the ray from `origin` meets. `direction` may have any length.
    ///
    /// # Errors
    /// If the origin is not within ±2³³, or the direction is zero or not finite.
    #[doc(alias = "raycast")]
    pub fn cast_ray(
        &self,
        origin: [f64; D],
        direction: [f64; D],
        is_solid: impl Fn(T) -> bool,
    ) -> Result<Option<ValueHit<T, D>>> {
        if !(direction.iter().all(|step| step.is_finite())
            && direction.iter().any(|step| step.is_normal()))
        {
            return Err(Error::argument(format!(
                "{direction:?} is no direction; give finite numbers, not all 0"
            )));
        }
        Ok(Ray::new(self, checked_place(origin)?, direction, f64::INFINITY, is_solid).cast())
    }

    /// The first solid pixel that a segment meets. A segment that only ends on the face of a solid pixel does not hit
    /// it.
    ///
    /// # Errors
    /// If a coordinate is not within ±2³³.
    pub fn cast_segment(
        &self,
        from: [f64; D],
        to: [f64; D],
        is_solid: impl Fn(T) -> bool,
    ) -> Result<Option<ValueHit<T, D>>> {
        let (from, to) = (checked_place(from)?, checked_place(to)?);
        Ok(Ray::new(self, from, from_fn(|i| to[i] - from[i]), 1.0, is_solid).cast())
    }
}

/// A set of axes, with one bit for each. It also names a neighbor of a pixel: the one a step back along those axes.
type Axes = usize;
/// A coordinate beyond every image and every start.
const FAR: i64 = 1 << 40;

/// A solid pixel that stops a ray, and the axis across which it is entered, unless the ray starts within it.
struct Struck<const D: usize>([i64; D], Option<usize>);

struct Ray<'t, T, F, const D: usize> {
    tree: &'t ValueTree<T, D>,
    is_solid: F,
    is_mirrored: [bool; D],
    from: [f64; D],
    step: [f64; D],
    end_time: f64,
    /// The last mixed cell that was looked at, and its solid pixels.
    recent: Option<(Cube<D>, u64)>,
}

impl<'t, T: Copy + Eq, F: Fn(T) -> bool, const D: usize> Ray<'t, T, F, D> {
    fn new(
        tree: &'t ValueTree<T, D>,
        from: [f64; D],
        step: [f64; D],
        end_time: f64,
        is_solid: F,
    ) -> Self {
        // Scaling by a power of two keeps the slopes exact, and the times finite.
        let longest = step.iter().fold(f64::MIN_POSITIVE, |most, step| most.max(step.abs()));
        let scale = f64::from_bits(longest.to_bits() & f64::INFINITY.to_bits());
        let is_mirrored = step.map(|step| step < 0.0);
        let from = from_fn(|i| if is_mirrored[i] { -from[i] } else { from[i] });
        let step = step.map(|step| step.abs() / scale);
        Self { tree, is_solid, is_mirrored, from, step, end_time: end_time * scale, recent: None }
    }

    fn cast(mut self) -> Option<ValueHit<T, D>> {
        let mut pixel = self.from.map(|at| at.floor() as i64);
        let on_grid = |is_moving: bool| {
            let axes = (0..D)
                .filter(|&i| pixel[i] as f64 == self.from[i] && (self.step[i] > 0.0) == is_moving);
            axes.fold(0, |all: Axes, i| all | 1 << i)
        };
        // A *seam* is an axis on which the ray stays on a pixel boundary. Each line of pixels beside it is a *lane*.
        let (mut crossed, seams, mut time) = (on_grid(true), on_grid(false), 0.0);
        let mut lanes = None;
        loop {
            // Most steps cross one face, and then only the pixel beyond it matters.
            let is_plain =
                seams == 0 && (crossed == 0 || (crossed.is_power_of_two() && time > 0.0));
            let passed = match is_plain.then(|| self.look(pixel)) {
                Some((false, far)) => Ok(far),
                Some((true, _)) => {
                    Err(Struck(pixel, (crossed != 0).then(|| crossed.trailing_zeros() as usize)))
                }
                None => self.pass(pixel, crossed, seams, &mut lanes, time == 0.0),
            };
            match passed {
                Ok(far) => (time, crossed) = self.advance(&mut pixel, far)?,
                Err(struck) => return self.hit(struck, time),
            }
        }
    }

    #[inline]
    fn time_at(&self, axis: usize, line: i64) -> f64 {
        (line as f64 - self.from[axis]) / self.step[axis]
    }

    /// Moves to the pixel in which the ray leaves a box. Returns the time of leaving and the axes crossed at that time.
    #[inline]
    fn advance(&self, pixel: &mut [i64; D], far: [i64; D]) -> Option<(f64, Axes)> {
        let exits: [f64; D] =
            from_fn(|i| if self.step[i] > 0.0 { self.time_at(i, far[i]) } else { f64::INFINITY });
        let first = (1..D).fold(0, |first, i| if exits[i] < exits[first] { i } else { first });
        let (time, mut crossed) = (exits[first], 0);
        if far[first] == FAR || time >= self.end_time {
            return None;
        }
        for i in 0..D {
            if exits[i] == time {
                (pixel[i], crossed) = (far[i], crossed | 1 << i);
            } else if self.step[i] > 0.0 && far[i] > pixel[i] + 1 {
                // The product is only an estimate. The crossing times of the grid lines decide, so that all steps
                // agree.
                let mut at =
                    ((self.from[i] + time * self.step[i]) as i64).clamp(pixel[i], far[i] - 1);
                while self.time_at(i, at + 1) <= time {
                    at += 1;
                }
                while at > pixel[i] && self.time_at(i, at) > time {
                    at -= 1;
                }
                crossed |= Axes::from(at > pixel[i] && self.time_at(i, at) == time) << i;
                pixel[i] = at;
            }
        }
        Some((time, crossed))
    }

    /// Whether a pixel is solid, and the far corner of a box around it that is all solid or all free.
    #[inline]
    fn look(&mut self, pixel: [i64; D]) -> (bool, [i64; D]) {
        let size = self.tree.size();
        let own: [i64; D] = from_fn(|i| if self.is_mirrored[i] { !pixel[i] } else { pixel[i] });
        if let Some(axis) = (0..D).find(|&i| !(0..size[i].into()).contains(&own[i])) {
            let start = if self.is_mirrored[axis] { -i64::from(size[axis]) } else { 0 };
            return (false, from_fn(|i| if i == axis && pixel[i] < start { start } else { FAR }));
        }
        let own = own.map(|at| at as u32);
        let word = match self.recent.filter(|(cell, _)| cell.holds(own)) {
            Some((_, word)) => word,
            None => {
                let (place, cube) = self.tree.end_at(own);
                let word = match self.tree.store.cell_at(place) {
                    Cell::Even(value) => u64::from((self.is_solid)(value)).wrapping_neg(),
                    cell => cell.word_where::<D>(&self.is_solid),
                };
                if word == 0 || word == u64::MAX {
                    let (start, end) = (cube.start, cube.clipped(size).end());
                    return (
                        word != 0,
                        from_fn(|i| {
                            if self.is_mirrored[i] { -i64::from(start[i]) } else { end[i].into() }
                        }),
                    );
                }
                self.recent.insert((cube, word)).1
            }
        };
        (word >> Word::bit(own) & 1 == 1, pixel.map(|at| at + 1))
    }

    /// Takes the ray past its start, or past a point where more than two pixels meet, of which `pixel` is the farthest
    /// along the ray. The ray gets through if free pixels that share faces lead from a lane before the point to a lane
    /// after it.
    ///
    /// Leaves the lanes that are still open in `lanes`, and returns the far corner of a box in which no lane changes.
    #[cold]
    fn pass(
        &mut self,
        pixel: [i64; D],
        crossed: Axes,
        seams: Axes,
        lanes: &mut Option<SmallVec<[Axes; 8]>>,
        is_start: bool,
    ) -> std::result::Result<[i64; D], Struck<D>> {
        let back = |axes: Axes| from_fn(|i| pixel[i] - (axes >> i & 1) as i64);
        let (mut free, mut far) = (SmallVec::<[Axes; 8]>::new(), [FAR; D]);
        for axes in (0..1 << D).filter(|axes| axes & !(crossed | seams) == 0) {
            let (is_solid, own) = self.look(back(axes));
            free.extend((!is_solid).then_some(axes));
            if axes & crossed == 0 {
                far = from_fn(|i| far[i].min(own[i]));
            }
        }
        let mut reached = match lanes.take() {
            _ if is_start => free.clone(),
            Some(lanes) => lanes.iter().map(|lane| lane | crossed).collect(),
            None => smallvec![crossed],
        };
        let mut next = 0;
        while let Some(&own) = reached.get(next) {
            let beside = free
                .iter()
                .filter(|&other| (other ^ own).is_power_of_two() && !reached.contains(other));
            reached.extend(Vec::from_iter(beside.copied()));
            next += 1;
        }
        if !lanes
            .insert(reached.iter().copied().filter(|own| own & crossed == 0).collect())
            .is_empty()
        {
            return Ok(far);
        }
        // Every pixel that lies one face beyond the farthest pixel reached is solid.
        let last = reached.into_iter().min_by_key(|own| (own & crossed).count_ones());
        Err(last.map_or(Struck(pixel, None), |own| {
            let axis = (own & crossed).trailing_zeros() as usize;
            Struck(back(own ^ 1 << axis), Some(axis))
        }))
    }

    fn hit(&self, Struck(struck, axis): Struck<D>, time: f64) -> Option<ValueHit<T, D>> {
        let pixel = from_fn(|i| if self.is_mirrored[i] { !struck[i] } else { struck[i] } as u32);
        let point = from_fn(|i| {
            let near = struck[i] as f64;
            let at = if axis == Some(i) {
                near
            } else {
                (self.from[i] + time * self.step[i]).clamp(near, near + 1.0)
            };
            if self.is_mirrored[i] { 0.0 - at } else { at }
        });
        let normal =
            from_fn(|i| i8::from(axis == Some(i)) * if self.is_mirrored[i] { 1 } else { -1 });
        let distance = time * self.step.iter().map(|step| step * step).sum::<f64>().sqrt();
        Some(ValueHit { pixel, value: self.tree.value_at(pixel)?, point, normal, distance })
    }
}
