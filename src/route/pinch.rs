//! The corners that no path may pass.

use crate::geometry::Quadrant;

/// Whether two blocked pixels meet at a corner, and at nothing else. `is_blocked` tells of the pixels around
/// it, and is mostly asked about only two.
#[inline]
pub(super) fn is_pinch(is_blocked: impl Fn(Quadrant) -> bool) -> bool {
    let own = is_blocked(Quadrant::SouthEast);
    is_blocked(Quadrant::SouthWest) != own
        && is_blocked(Quadrant::NorthEast) != own
        && is_blocked(Quadrant::NorthWest) == own
}
