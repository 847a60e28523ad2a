//! The corners that no path may pass.

use crate::geometry::Quadrant;

/// Whether a corner is a *pinch*: two blocked pixels meet there diagonally, and the other two are free. `is_blocked`
/// tells about the pixel in each quadrant around the corner, and is usually called only twice.
#[inline]
pub(super) fn is_pinch(is_blocked: impl Fn(Quadrant) -> bool) -> bool {
    let own = is_blocked(Quadrant::SouthEast);
    is_blocked(Quadrant::SouthWest) != own
        && is_blocked(Quadrant::NorthEast) != own
        && is_blocked(Quadrant::NorthWest) == own
}
