//! Balls, lines and polygons, filled in place.

use std::array::from_fn;

use crate::error::Result;
use crate::geometry::Vertex;
use crate::region::{Radius, check_center};
use crate::tree::{Color, Quadtree};
use crate::valued::{Bounds, Cube, ValueTree, Word};

/// # Shapes
///
/// These methods are [edits](#edits), and fill the same pixels as a [`Quadtree`'s shapes](Quadtree#carving) do. A shape
/// may lie partly or wholly outside the image. Each fails if the tree would exceed its [node limit](Self::set_limits),
/// a radius is negative, or a coordinate is beyond ±2⁵³.
///
/// ```
/// # use quadmask::Octree;
/// let mut rock = Octree::new([50; 3], 'r')?;
/// rock.fill_ball([25, 25, 25], 1, 'g')?;
/// rock.fill_line([-9, 3, 3], [99, 3, 3], 0.5, ' ')?;
/// assert_eq!((rock.measures()[&'g'].area(), rock.measures()[&' '].area()), (7, 50));
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Fills a ball, or in two dimensions a disk: the pixels whose centers are within `radius` of the center of the
    /// pixel `center`.
    #[doc(alias = "sphere", alias = "circle", alias = "fill_disk")]
    pub fn fill_ball(&mut self, center: [i64; D], radius: impl Into<f64>, value: T) -> Result<()> {
        self.fill_line(center, center, radius, value)
    }

    /// Fills a thick line with round ends: the pixels whose centers are within `radius` of the segment between the
    /// centers of `from` and `to`. The line has no gaps if `radius` is at least 0.5 in an image, or 0.71 in a volume.
    #[doc(alias = "capsule")]
    pub fn fill_line(
        &mut self,
        from: [i64; D],
        to: [i64; D],
        radius: impl Into<f64>,
        value: T,
    ) -> Result<()> {
        check_center(from).and(check_center(to))?;
        let (capsule, size) = (Capsule::new(from, to, Radius::new(radius.into())?), self.size());
        let margin = capsule.radius.whole;
        let (start, end) = (
            from_fn(|i| from[i].min(to[i]) - margin),
            from_fn(|i| from[i].max(to[i]) + margin + 1),
        );
        let Some(around) = Bounds::clamped(start, end, size) else { return Ok(()) };
        let coat = ValueTree::grow(
            size,
            self.limits.for_steps(),
            (),
            |_, _, _| (),
            |(), cube, paint| {
                let Some(near) =
                    cube.clipped(size).intersection(around).filter(|&near| capsule.may_meet(near))
                else {
                    return Some(None);
                };
                if capsule.covers(cube, size) {
                    return Some(Some(value));
                }
                if cube.is_cell() {
                    let inside = near.pixels().filter(|&pixel| capsule.holds(pixel));
                    paint.divide(
                        inside.fold(0, |word, pixel| word | 1 << Word::bit(pixel)),
                        Some(value),
                        None,
                    );
                }
                None
            },
        )?;
        self.lay_over(&coat.store, around)
    }
}

/// # Shapes in an image
impl<T: Copy + Eq> ValueTree<T> {
    /// Another name for [`fill_ball`](Self::fill_ball) in two dimensions. Prefer `fill_ball`.
    #[doc(hidden)]
    pub fn fill_disk(&mut self, center: [i64; 2], radius: impl Into<f64>, value: T) -> Result<()> {
        self.fill_ball(center, radius, value)
    }

    /// Fills the pixels whose centers are inside a polygon. `rings` has the same form as in [`Quadtree::fill_polygon`].
    ///
    /// ```
    /// # use quadmask::ValueTree;
    /// let (mut land, field) = (ValueTree::new([8, 8], 0)?, vec![(1.0, 1.0), (5.0, 1.0), (5.0, 3.0), (1.0, 3.0)]);
    /// land.fill_polygon([&field], 7)?;
    /// assert_eq!(land.measures()[&7].area(), 8);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn fill_polygon<R, N>(&mut self, rings: impl IntoIterator<Item = R>, value: T) -> Result<()>
    where
        R: IntoIterator<Item: Vertex<N>>,
        N: Into<f64>,
    {
        let mut shape =
            Quadtree::new(self.size()[0], self.size()[1])?.with_limits(self.limits.for_steps());
        shape.fill_polygon(rings, Color::Black)?;
        let Some(around) = shape.bounding_box() else { return Ok(()) };
        self.lay_over(&shape.to_values(Some(value), None)?.store, around.into())
    }
}

/// The points within a radius of a segment. It is convex.
struct Capsule<const D: usize> {
    from: [i64; D],
    step: [i64; D],
    squared_length: i128,
    radius: Radius,
}

impl<const D: usize> Capsule<D> {
    fn new(from: [i64; D], to: [i64; D], radius: Radius) -> Self {
        let step = from_fn(|i| to[i] - from[i]);
        Self { from, step, squared_length: dot(step, step), radius }
    }

    /// Whether a pixel's center is within `radius` of the segment. Beyond the segment's ends the test uses `squared`,
    /// the squared radius as an integer.
    #[inline]
    fn is_within(&self, pixel: [u32; D], radius: f64, squared: u128) -> bool {
        let offset: [i64; D] = from_fn(|i| i64::from(pixel[i]) - self.from[i]);
        let along = dot(offset, self.step);
        if along <= 0 || along >= self.squared_length {
            let apart: [i64; D] =
                if along <= 0 { offset } else { from_fn(|i| offset[i] - self.step[i]) };
            return dot(apart, apart) as u128 <= squared;
        }
        // The parts of the cross product are exact, so a far end costs no precision here.
        let cross =
            |i: usize, j: usize| dot([offset[i], -offset[j]], [self.step[j], self.step[i]]) as f64;
        let area: f64 = (0..D).flat_map(|i| (0..i).map(move |j| cross(i, j).powi(2))).sum();
        area <= radius * radius * self.squared_length as f64
    }

    #[inline]
    fn holds(&self, pixel: [u32; D]) -> bool {
        self.is_within(pixel, self.radius.real, self.radius.squared)
    }

    /// Whether the capsule meets a ball that encloses the box.
    fn may_meet(&self, bounds: Bounds<D>) -> bool {
        let half = bounds.size().map(|side| side / 2);
        let reach = self.radius.real
            + half.iter().map(|&half| f64::from(half).powi(2)).sum::<f64>().sqrt()
            + 1.0;
        self.is_within(from_fn(|i| bounds.start()[i] + half[i]), reach, (reach * reach) as u128)
    }

    /// Whether the capsule contains all the pixels of a block, in an image of `size`.
    fn covers(&self, cube: Cube<D>, size: [u32; D]) -> bool {
        let (first, last) = (cube.start, cube.clipped(size).end().map(|end| end - 1));
        (0..1 << D).all(|corner| {
            self.holds(from_fn(|i| if corner >> i & 1 == 0 { first[i] } else { last[i] }))
        })
    }
}

#[inline]
fn dot<const D: usize>(a: [i64; D], b: [i64; D]) -> i128 {
    (0..D).map(|i| i128::from(a[i]) * i128::from(b[i])).sum()
}
