//! Conversions between the forms in which calls take and return points.

use self::sealed::Coordinate;
use crate::error::{Error, Result};

/// Converts a point between tuples and arrays, and between integer and real-valued coordinates.
///
/// Integer coordinates name a *pixel*, and real-valued coordinates name a *place*. A pixel converts to the place at its
/// center, and a place converts to the pixel that contains it.
///
/// | Form | Meaning | Taken by |
/// |---|---|---|
/// | `(u32, u32)`, or `x` and `y` | A pixel of the image | `shortest_path`, `leaf_at` |
/// | `(i64, i64)` | A pixel that may lie off the image | `fill_disk`, `paste` |
/// | `(f64, f64)` | A place; pixel (0, 0) is centered on (0.5, 0.5) | `cast_ray`, `clearance` |
/// | `[u32; D]`, `[i64; D]`, `[f64; D]` | The three forms above, in any dimension | [`ValueTree`](crate::ValueTree) |
/// | Tuples and arrays of `i32` or `f32` | A game's own pixels and places | No call; convert them on the way in and out |
///
/// ```
/// use quadmask::{Color, IntoPoint, Quadtree};
///
/// let mut wall = Quadtree::from_fn(40, 40, |x, _| x >= 30)?;
/// let hit = wall.cast_ray((5.0, 20.5), (1.0, 0.0))?.expect("the wall is ahead");
/// wall.fill_disk(hit.pixel().into_point(), 3, Color::White)?;
/// assert_eq!(wall.clearance(hit.pixel().into_point()), 0.5_f64.hypot(2.5));
///
/// // Some calls take x and y apart.
/// let (x, y) = wall.centroid().expect("most of it stands").into_point();
/// assert_eq!(wall.color_at(x, y), Some(Color::Black));
/// # Ok::<(), quadmask::Error>(())
/// ```
///
/// A route's corners and a hit's [`point`](crate::region::Hit::point) lie on the edges of pixels. Converting such a
/// point gives the pixel east or south of the edge, which may be BLACK. Keep these points as places, and pass them to
/// [`cast_segment`](crate::Quadtree::cast_segment) or
/// [`shortest_path_between`](crate::Quadtree::shortest_path_between).
///
/// A coordinate that a `u32` cannot hold, such as a negative one or NaN, becomes `u32::MAX`. That is
/// outside every image, so it is never taken for a pixel on the border.
#[doc(alias = "coordinates", alias = "position")]
pub trait IntoPoint<P>: sealed::Point {
    /// Converts the point to the form `P`, which is usually inferred from the call that takes the result.
    fn into_point(self) -> P;
}

impl<A: Coordinate, B: Coordinate> IntoPoint<(B, B)> for (A, A) {
    fn into_point(self) -> (B, B) {
        (B::of(self.0), B::of(self.1))
    }
}

impl<A: Coordinate, B: Coordinate> IntoPoint<[B; 2]> for (A, A) {
    fn into_point(self) -> [B; 2] {
        [self.0, self.1].map(B::of)
    }
}

impl<A: Coordinate, B: Coordinate> IntoPoint<(B, B)> for [A; 2] {
    fn into_point(self) -> (B, B) {
        self.map(B::of).into()
    }
}

impl<A: Coordinate, B: Coordinate, const D: usize> IntoPoint<[B; D]> for [A; D] {
    fn into_point(self) -> [B; D] {
        self.map(B::of)
    }
}

/// Checks that a place is within ±2³³, so that its fractions of a pixel are still precise.
pub(crate) fn checked_place<const D: usize>(place: [f64; D]) -> Result<[f64; D]> {
    const MOST: f64 = (1_u64 << 33) as f64;
    if place.iter().all(|at| at.abs() <= MOST) {
        return Ok(place);
    }
    let numbers = place.map(|at| format!("{at:?}")).join(", ");
    Err(Error::argument(format!(
        "({numbers}) is too far out, or not a number; give numbers between -2^33 and 2^33"
    )))
}

mod sealed {
    pub trait Point {}
    impl<A> Point for (A, A) {}
    impl<A, const D: usize> Point for [A; D] {}

    pub trait Coordinate: Copy {
        fn of(other: impl Coordinate) -> Self;

        fn pixel(self) -> i64;

        fn place(self) -> f64 {
            self.pixel() as f64 + 0.5
        }
    }

    impl Coordinate for u32 {
        fn of(other: impl Coordinate) -> Self {
            other.pixel().try_into().unwrap_or(Self::MAX)
        }

        fn pixel(self) -> i64 {
            self.into()
        }
    }

    impl Coordinate for i64 {
        fn of(other: impl Coordinate) -> Self {
            other.pixel()
        }

        fn pixel(self) -> i64 {
            self
        }
    }

    impl Coordinate for i32 {
        fn of(other: impl Coordinate) -> Self {
            other.pixel().clamp(Self::MIN.into(), Self::MAX.into()) as Self
        }

        fn pixel(self) -> i64 {
            self.into()
        }
    }

    impl Coordinate for f32 {
        fn of(other: impl Coordinate) -> Self {
            other.place() as Self
        }

        fn pixel(self) -> i64 {
            self.place().pixel()
        }

        fn place(self) -> f64 {
            self.into()
        }
    }

    impl Coordinate for f64 {
        fn of(other: impl Coordinate) -> Self {
            other.place()
        }

        /// A cast would make NaN the pixel 0.
        fn pixel(self) -> i64 {
            if self.is_nan() { i64::MIN } else { self.floor() as i64 }
        }

        fn place(self) -> f64 {
            self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pixel_holds_its_center_and_nothing_off_the_image_lands_on_it() {
        let center: [f64; 2] = (3_u32, u32::MAX).into_point();
        assert_eq!(center, [3.5, 4_294_967_295.5]);
        let same: (f64, f64) = center.into_point();
        assert_eq!(same, center.into());
        let signed: [i64; 4] = [-0.25, 0.0, 2.999, f64::NAN].into_point();
        assert_eq!(signed, [-1, 0, 2, i64::MIN]);
        let unsigned: [u32; 4] = [-0.25, 7.5, 1e10, f64::NAN].into_point();
        assert_eq!(unsigned, [u32::MAX, 7, u32::MAX, u32::MAX]);
        let (narrow, place): ([i32; 3], (f32, f32)) =
            ([-0.25_f32, 1e20, f32::NAN].into_point(), (-1, 2).into_point());
        assert_eq!((narrow, place), ([-1, i32::MAX, i32::MIN], (-0.5, 2.5)));
    }
}
