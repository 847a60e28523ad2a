//! Fans of rays within an octant, and the exact tests on them.

use super::octant::{Octant, Seen};
use crate::geometry::Quadrant;

const AHEAD: Seen = Seen { across: 0, ahead: 1 };
const DIAGONAL: Seen = Seen { across: 1, ahead: 1 };
/// A direction so near to `AHEAD` that no pixel's corner or center lies between the two.
const BARELY: Seen = Seen { across: 1, ahead: 1 << 34 };

/// The rays from a point between two directions, both included.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cone {
    pub(super) left: Seen,
    pub(super) right: Seen,
}

impl Cone {
    pub(super) const WHOLE: Self = Self { left: AHEAD, right: DIAGONAL };

    #[inline]
    pub(super) fn holds(self, point: Seen) -> bool {
        (self.left.cross(point) >= 0) & (point.cross(self.right) >= 0)
    }

    /// How far the left and right edges drift across for each step ahead.
    #[inline]
    pub(super) fn slopes(self) -> [f64; 2] {
        [self.left, self.right].map(|edge| edge.across as f64 / edge.ahead as f64)
    }

    #[inline]
    pub(super) fn has_width(self) -> bool {
        self.left.cross(self.right) > 0
    }

    /// Whether the cone stands for just the one ray that runs straight ahead.
    #[inline]
    pub(super) fn is_thin(self) -> bool {
        self.right == BARELY
    }

    /// Whether the edges have crossed, so that not even one ray is left.
    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.left.cross(self.right) < 0
    }

    /// The cone without the rays that pass left of a point.
    #[inline]
    pub(super) fn right_of(self, point: Seen) -> Self {
        if self.left.cross(point) > 0 { Self { left: point, ..self } } else { self }
    }

    /// The cone without the rays that pass right of a point.
    #[inline]
    pub(super) fn left_of(self, point: Seen) -> Self {
        if point.cross(self.right) > 0 { Self { right: point, ..self } } else { self }
    }

    /// The cone without the ray that runs straight ahead.
    #[inline]
    pub(super) fn off_axis(self) -> Self {
        self.right_of(BARELY)
    }
}

/// The directions in which a taut path can go on from a corner. They include straight on, so the cone that met the
/// corner may drop that ray.
#[derive(Clone, Copy)]
pub(super) struct Shadow {
    pub(super) octant: Octant,
    pub(super) cone: Cone,
    /// Whether the shadow also covers the whole octant to the right.
    pub(super) is_wide: bool,
}

impl Shadow {
    /// The shadow of a corner that `ray` touches, or `None` if no taut path turns there. The corner's one BLACK pixel
    /// lies in the quadrant `black`, where south is ahead.
    #[inline]
    pub(super) fn new(octant: Octant, ray: Seen, black: Quadrant) -> Option<Self> {
        let (octant, cone, is_wide) = match (black, ray.across == 0) {
            // The ray grazes the pixel.
            (Quadrant::SouthWest, false) => (octant, Cone::WHOLE.left_of(ray), false),
            (Quadrant::NorthEast, false) => (octant, Cone::WHOLE.right_of(ray), true),
            // The ray has come along a wall on its left, which ends here.
            (Quadrant::NorthWest, true) => (octant.left(), Cone::WHOLE, true),
            // A wall starts on the ray's right, and only this one ray goes on along the wall.
            (Quadrant::SouthEast, true) => (octant.left(), Cone::WHOLE.left_of(BARELY), false),
            _ => return None,
        };
        Some(Self { octant, cone, is_wide })
    }
}
