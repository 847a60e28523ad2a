//! Area, centroid and bounding box, added up exactly from pieces.

use crate::geometry::Rect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Moments {
    pub(super) area: u64,
    /// Twice the sums of the pixel centers' x and y, so that they are whole numbers.
    pub(super) sums: [u128; 2],
    pub(super) bounds: Rect,
}

impl Moments {
    #[inline]
    pub(super) fn of_rect(rect: Rect) -> Self {
        let sum = |start: u32, end: u32| {
            u128::from(rect.area()) * u128::from(u64::from(start) + u64::from(end))
        };
        Self {
            area: rect.area(),
            sums: [sum(rect.x(), rect.right()), sum(rect.y(), rect.bottom())],
            bounds: rect,
        }
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        let sums = [self.sums[0] + other.sums[0], self.sums[1] + other.sums[1]];
        Self { area: self.area + other.area, sums, bounds: self.bounds.hull(other.bounds) }
    }

    pub(super) fn centroid(&self) -> (f64, f64) {
        self.sums.map(|sum| sum as f64 / (2.0 * self.area as f64)).into()
    }
}
