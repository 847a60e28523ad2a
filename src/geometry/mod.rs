//! Directions, blocks, rectangles and georeferences. Nothing here knows of a tree.

pub(crate) mod amount;
mod block;
pub(crate) mod cell;
mod crs;
mod direction;
pub(crate) mod forms;
mod georeference;
pub(crate) mod ground;
pub(crate) mod morton;
mod point;
mod rect;
pub(crate) mod regrid;
pub(crate) mod spacing;
mod tables;
mod unit;
mod vertex;

pub use amount::{Area, Length};
pub use block::Block;
pub use crs::Crs;
#[cfg(feature = "tiff")]
pub(crate) use crs::KEY_TAGS;
pub(crate) use crs::{Datum, Definition, Helmert, KeyTags, Shift};
pub use direction::{Connectivity, Direction, Quadrant, Side};
pub use georeference::Georeference;
pub(crate) use ground::Ground;
pub use point::IntoPoint;
pub(crate) use point::checked_place;
pub use rect::Rect;
pub use spacing::Spacing;
pub use tables::{adj, commonside, opquad, reflect};
pub use unit::Unit;
pub use vertex::Vertex;

/// The level of the largest block, whose side is 2³¹.
pub(crate) const MAX_LEVEL: u8 = 31;

/// The square of the distance from a point to the segment between the origin and (`dx`, `dy`).
pub(crate) fn squared_gap_to_segment((x, y): (f64, f64), (dx, dy): (f64, f64)) -> f64 {
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - share * dx).powi(2) + (y - share * dy).powi(2)
}

/// The first number after the start of `range` for which `is_alike` is false, or the range's end. All the numbers that
/// are alike must come first, so that a long run can be measured by doubling steps.
pub(crate) fn end_of_run(range: std::ops::Range<u32>, is_alike: impl Fn(u32) -> bool) -> u32 {
    let (mut last, mut step) = (range.start, 1);
    while step > 0 {
        if step < range.end - last && is_alike(last + step) {
            last += step;
            step *= 2;
        } else {
            step /= 2;
        }
    }
    last + 1
}
