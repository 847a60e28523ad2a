//! The distance and direction from a point to the nearest solid pixel.

use super::Touch;
use super::solids::{Free, Materials, Solids, clamped, squared_gap};
use crate::error::Result;
use crate::geometry::checked_place;
use crate::region::Radius;
use crate::tree::Quadtree;
use crate::valued::{Bounds, ValueTree};

/// # Clearance
impl Quadtree {
    /// The Euclidean distance from `point` to the nearest edge of a BLACK pixel. A disk centered on `point` overlaps no
    /// BLACK pixel if its radius is at most this distance.
    ///
    /// The center of pixel (0, 0) is (0.5, 0.5). The distance is 0 within BLACK, infinite if nothing is BLACK, and NaN
    /// if a coordinate is NaN.
    ///
    /// ```
    /// let wall = quadmask::Quadtree::from_fn(20, 20, |x, _| x >= 15)?;
    /// assert_eq!(wall.clearance((10.5, 10.5)), 4.5);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn clearance(&self, point: (f64, f64)) -> f64 {
        clearance(self, point.into())
    }

    /// The point of the region's outline that is nearest to `point`, or `None` if nothing is BLACK or a coordinate is not
    /// within ±2³³.
    ///
    /// The result's distance is negative if `point` is inside the region, and its normal always points out of the
    /// region. So a disk centered on the result's `point + radius × normal` rests against the outline. Where BLACK
    /// reaches the image's border, that border is part of the outline.
    ///
    /// ```
    /// let ground = quadmask::Quadtree::from_fn(40, 40, |_, y| y >= 20)?;
    /// let way_out = ground.nearest_point((18.5, 23.0)).expect("there is ground");
    /// assert_eq!((way_out.distance(), way_out.point(), way_out.normal()), (-3.0, (18.5, 20.0), (0.0, -1.0)));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "closest_point", alias = "signed_distance")]
    pub fn nearest_point(&self, point: (f64, f64)) -> Option<Touch> {
        let from = checked_place(point.into()).ok()?;
        let (nearest, squared) = Solids::nearest_point(self, from)?;
        if squared > 0.0 {
            return Some(Touch::toward(squared.sqrt(), nearest, from, nearest));
        }
        let (nearest, squared) = self.way_out(from);
        Some(match squared > 0.0 {
            true => Touch::toward(-squared.sqrt(), nearest, nearest, from),
            false => Touch::toward(0.0, from, self.free_side(from), [0.0; 2]),
        })
    }

    /// The nearest point that is WHITE or outside the image, and its squared distance.
    fn way_out(&self, [x, y]: [f64; 2]) -> ([f64; 2], f64) {
        let [width, height] = self.size().map(f64::from);
        let borders =
            [([0.0, y], x), ([width, y], width - x), ([x, 0.0], y), ([x, height], height - y)];
        let (border, gap) =
            borders.into_iter().fold(borders[0], |a, b| if b.1 < a.1 { b } else { a });
        let nearer =
            |bounds: Bounds<2>| Some(squared_gap([x, y], bounds)).filter(|&own| own <= gap * gap);
        Free(self)
            .least(nearer)
            .map_or((border, gap * gap), |(squared, bounds)| (clamped([x, y], bounds), squared))
    }

    /// The direction from a point of the outline into the free pixels that it touches.
    fn free_side(&self, point: [f64; 2]) -> [f64; 2] {
        let is_free = |way: &[f64; 2]| {
            let [x, y] =
                [0, 1].map(|i| if way[i] < 0.0 { point[i].ceil() - 1.0 } else { point[i].floor() });
            x < 0.0 || y < 0.0 || !self.is_solid([x as u32, y as u32])
        };
        let mut ways =
            [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].into_iter().filter(is_free);
        let sum = ways.clone().fold([0.0; 2], |sum, way| [sum[0] + way[0], sum[1] + way[1]]);
        // Where two BLACK pixels meet at a corner only, the two directions cancel.
        if sum == [0.0; 2] { ways.next().unwrap_or([0.0, -1.0]) } else { sum }
    }
}

/// # Solid values
///
/// `is_solid` says which values are solid. These calls visit only the blocks near the given point, and follow the rules
/// of [`collision`](crate::collision).
///
/// ```
/// # use quadmask::Octree;
/// let world = Octree::from_fn([32; 3], |[_, _, z]| match z { ..4 => 'r', 4..8 => 'w', _ => ' ' })?;
/// let (is_rock, is_matter) = (|own| own == 'r', |own| own != ' ');
/// assert_eq!(world.clearance([9.0, 9.0, 10.0], is_rock), 6.0);
/// assert_eq!(world.nearest_pixel([9, 9, 10], is_matter), Some([9, 9, 7]));
/// assert!(world.is_ball_clear([9.0, 9.0, 10.0], 2, is_matter)?);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The Euclidean distance from `point` to the nearest face of a solid pixel. The distance is 0 within a solid
    /// pixel, infinite if no pixel is solid, and NaN if a coordinate is NaN.
    pub fn clearance(&self, point: [f64; D], is_solid: impl Fn(T) -> bool) -> f64 {
        clearance(&Materials(self, is_solid), point)
    }

    /// Whether a ball overlaps no solid pixel. Touching does not count as overlapping. Only the blocks within the
    /// radius are visited, so this is faster than computing the [`clearance`](Self::clearance).
    ///
    /// # Errors
    /// If the radius is negative or not a number, or a coordinate is not within ±2³³.
    pub fn is_ball_clear(
        &self,
        center: [f64; D],
        radius: impl Into<f64>,
        is_solid: impl Fn(T) -> bool,
    ) -> Result<bool> {
        let (center, radius) = (checked_place(center)?, radius.into());
        Radius::new(radius)?;
        let squared = (radius * radius).max(f64::MIN_POSITIVE);
        Ok(!Materials(self, is_solid).any(|bounds| squared_gap(center, bounds) < squared))
    }

    /// The pixel nearest to `pixel` whose value satisfies `is_wanted`, or `None` if the image has none. Distances are
    /// between pixel centers. Ties go to the first pixel in array order, with x varying fastest.
    pub fn nearest_pixel(
        &self,
        pixel: [u32; D],
        is_wanted: impl Fn(T) -> bool,
    ) -> Option<[u32; D]> {
        Materials(self, is_wanted).nearest_to(pixel, u64::MAX)
    }
}

fn clearance<const D: usize>(solids: &impl Solids<D>, point: [f64; D]) -> f64 {
    if point.iter().any(|at| at.is_nan()) {
        return f64::NAN;
    }
    solids.nearest_point(point).map_or(f64::INFINITY, |(_, squared)| squared.sqrt())
}
