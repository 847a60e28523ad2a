//! The error for a point or a shape that misses the image. It says where the image lies, and what was likely meant.

use super::grid::{Coordinates, Grid};
use super::project::{Point, bounds_of};
use crate::error::{Error, ErrorKind};

impl Grid {
    /// The range of the image's corners in `coordinates`, as text.
    pub(crate) fn extent(&self, coordinates: Coordinates) -> Option<String> {
        let corners = self.points_in(&self.corners(), coordinates).ok()?;
        let [west, south, east, north] = bounds_of(corners).map(|at| (at * 1e6).round() / 1e6);
        Some(format!("x from {west} to {east} and y from {south} to {north}"))
    }

    /// The error that `what` misses the image. `point` is one of its points, as the caller gave it.
    pub(super) fn misses(&self, what: &str, point: Point, coordinates: Coordinates) -> Error {
        let mut message = format!("{what} is outside the image");
        if let Some(extent) = self.extent(coordinates) {
            message += &format!(", whose corners have {extent}");
        }
        if let (Coordinates::Pixels, Some(extent)) = (coordinates, self.extent(Coordinates::Map)) {
            message += &format!(", or on the map {extent}");
        }
        if let Some(cause) = self.likely_cause(point, coordinates) {
            message += &format!("; {cause}");
        }
        Error::new(ErrorKind::OutOfBounds, message)
    }

    /// A hint that names the first other interpretation of the numbers under which the point is inside the image.
    fn likely_cause(&self, (x, y): Point, coordinates: Coordinates) -> Option<&'static str> {
        let readings = [
            ((x, y), Coordinates::Map, "the numbers seem to be the map's coordinates"),
            ((x, y), Coordinates::LonLat, "the numbers seem to be longitude and latitude"),
            ((y, x), coordinates, "the numbers seem to be exchanged, and x must come first"),
        ];
        let is_inside = |point, meant| matches!(self.find_pixel(point, meant), Ok(Some(_)));
        let found = readings.into_iter().find(|&(point, meant, _)| is_inside(point, meant));
        // Most longitudes and latitudes are also valid pixels, so this hint is only for map coordinates.
        let are_pixels = coordinates == Coordinates::Map && is_inside((x, y), Coordinates::Pixels);
        found.map(|(.., cause)| cause).or(are_pixels.then_some("the numbers may be pixels"))
    }
}
