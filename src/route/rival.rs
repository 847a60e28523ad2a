//! A *rival* is a point within a cone that another path reaches sooner. It makes some of the cone's rays useless.
//!
//! While a cone meets no obstacle, each of its points sees all the others. So a ray is useless from the point on where
//! the path through the rival is shorter.

use super::cone::Cone;
use super::octant::Seen;

/// A path must be shorter by this fraction to count as shorter.
const CLEARLY: f64 = 1e-11;

/// Across and ahead from a cone's root, in half pixels.
pub(super) type Offset = [f64; 2];

/// How long a step across and a step ahead are on the map.
#[derive(Clone, Copy)]
pub(super) struct Scale(pub(super) [f64; 2]);

impl Scale {
    /// An offset, scaled to lengths on the map.
    #[inline]
    pub(super) fn of(self, [across, ahead]: Offset) -> Offset {
        [across * self.0[0], ahead * self.0[1]]
    }

    #[inline]
    pub(super) fn length(self, offset: Offset) -> f64 {
        length(self.of(offset))
    }
}

#[inline]
fn length([across, ahead]: Offset) -> f64 {
    (across * across + ahead * ahead).sqrt()
}

#[derive(Clone, Copy)]
pub(super) struct Rival {
    /// The rival's scaled offset from the cone's root.
    at: Offset,
    /// The cost of the other path to the rival, minus the root's cost. It is kept from being negative, since the region
    /// that the rival beats would then not be convex.
    extra: f64,
}

impl Rival {
    /// The rival at a point that another path reaches for `cost`, or `None` if the cone reaches the point as cheaply.
    #[inline]
    pub(super) fn new(at: Offset, cost: f64, root_cost: f64) -> Option<Self> {
        let extra = (cost * (1.0 + CLEARLY) - root_cost).max(0.0);
        (extra < length(at)).then_some(Self { at, extra })
    }

    /// Whether the path to `point` through the rival is shorter than the ray from the cone's root.
    #[inline]
    fn beats(self, point: Offset) -> bool {
        let over = self.extra + length([point[0] - self.at[0], point[1] - self.at[1]]);
        over < length(point) * (1.0 - CLEARLY)
    }

    /// The cone without the rays that the rival beats, or `None` if it beats all. The cone spans `window` at the
    /// distance `ahead`.
    #[inline]
    pub(super) fn trim(
        self,
        cone: Cone,
        window: [f64; 2],
        ahead: i64,
        scale: Scale,
    ) -> Option<Cone> {
        /// A new edge of the cone is placed to a precision of this many parts of a half pixel.
        const FINE: i64 = 256;
        let beats = |across: f64| self.beats(scale.of([across, ahead as f64]));
        let last_beaten = |[mut beaten, mut other]: [f64; 2]| {
            // Bisection. Once a beaten point other than the edge is found, three more halvings come near enough.
            let (edge, mut left) = (beaten, 3);
            while left > 0 && (other - beaten).abs() * FINE as f64 > 1.0 {
                left -= i32::from(beaten != edge);
                let middle = beaten.midpoint(other);
                *(if beats(middle) { &mut beaten } else { &mut other }) = middle;
            }
            (beaten * FINE as f64) as i64
        };
        let ray = |across: i64| Seen { across, ahead: ahead * FINE };
        match window.map(beats) {
            [true, true] => None,
            [true, false] => Some(cone.right_of(ray(last_beaten(window)))),
            [false, true] => Some(cone.left_of(ray(last_beaten([window[1], window[0]]) + 1))),
            [false, false] => Some(cone),
        }
    }
}
