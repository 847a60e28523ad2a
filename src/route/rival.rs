//! A point within a cone that another path reaches sooner, and the rays that it makes useless.
//!
//! While a cone meets nothing, each of its points sees all the others. So a ray is useless from where the way
//! over such a point is shorter.

use super::cone::Cone;
use super::octant::Seen;

/// A way must be shorter by this share to count as shorter.
const CLEARLY: f64 = 1e-11;

/// Across and ahead from a cone's root, in half pixels.
pub(super) type Offset = [f64; 2];

/// How long a step across and a step ahead are on the map.
#[derive(Clone, Copy)]
pub(super) struct Scale(pub(super) [f64; 2]);

impl Scale {
    /// An offset as it is on the map.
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
    /// Where it is on the map.
    at: Offset,
    /// How much more the other path to it costs than the root does. Were that negative, what it beats
    /// would not be convex.
    extra: f64,
}

impl Rival {
    /// The rival at a point that another path reaches for `cost`, if that is less than the cone takes.
    #[inline]
    pub(super) fn new(at: Offset, cost: f64, root_cost: f64) -> Option<Self> {
        let extra = (cost * (1.0 + CLEARLY) - root_cost).max(0.0);
        (extra < length(at)).then_some(Self { at, extra })
    }

    #[inline]
    fn beats(self, point: Offset) -> bool {
        let over = self.extra + length([point[0] - self.at[0], point[1] - self.at[1]]);
        over < length(point) * (1.0 - CLEARLY)
    }

    /// What is left of a cone that spans `window` at a distance `ahead`.
    #[inline]
    pub(super) fn trim(
        self,
        cone: Cone,
        window: [f64; 2],
        ahead: i64,
        scale: Scale,
    ) -> Option<Cone> {
        /// A new edge is aimed to so many parts of a half pixel.
        const FINE: i64 = 256;
        let beats = |across: f64| self.beats(scale.of([across, ahead as f64]));
        let last_beaten = |[mut beaten, mut other]: [f64; 2]| {
            // Once a point is found, three more halvings come near enough.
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
