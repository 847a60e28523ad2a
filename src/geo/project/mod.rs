//! Vertices from one coordinate system to another. Rasters are never warped.

#[cfg(feature = "geojson")]
mod antimeridian;
mod bend;
mod engine;
mod inward;
#[cfg(feature = "geojson")]
mod outward;
mod system;
mod tie;

pub(crate) use inward::Inward;
pub(super) use inward::clipped;
#[cfg(feature = "geojson")]
pub(crate) use outward::Outward;
pub(crate) use system::{System, Transform};

pub(crate) type Point = (f64, f64);

/// What may be added to a longitude so that it meets a raster, which may run from 0° to 360°.
pub(super) const TURNS: [f64; 3] = [0.0, 360.0, -360.0];

/// The longitude that is a whole number of turns from this one, and nearest to `other`.
fn near(longitude: f64, other: f64) -> f64 {
    near_by(longitude, other, 360.0)
}

/// [`near`] for a turn of any length, in place of 360°.
fn near_by(x: f64, other: f64, turn: f64) -> f64 {
    x + turn * ((other - x) / turn).round()
}

/// The bounding box of some points, as west, south, east and north. With no points, the box is inverted and infinite.
pub(crate) fn bounds_of(points: impl IntoIterator<Item = Point>) -> [f64; 4] {
    let none = [f64::INFINITY, f64::INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY];
    points.into_iter().fold(none, |[west, south, east, north], (x, y)| {
        [west.min(x), south.min(y), east.max(x), north.max(y)]
    })
}
