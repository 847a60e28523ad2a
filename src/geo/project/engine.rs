//! The only calls to `proj4rs`. Without the `proj` feature no engine can be made.

#[cfg(not(feature = "proj"))]
pub(super) use absent::*;
#[cfg(feature = "proj")]
pub(super) use present::*;

#[cfg(feature = "proj")]
mod present {
    use crate::error::Result;
    use crate::geo::project::Point;

    pub(crate) struct Engine(proj4rs::Proj);

    impl Engine {
        pub(crate) fn new(terms: &str) -> Result<Option<Self>> {
            let found = proj4rs::Proj::from_proj_string(terms).ok();
            Ok(found
                .filter(|own| own.has_inverse() && own.has_forward() && !own.is_geocent())
                .map(Self))
        }

        /// Angles are in degrees.
        pub(crate) fn convert(&self, to: &Self, (x, y): Point) -> Option<Point> {
            let mut point = if self.0.is_latlong() {
                // `proj4rs` refuses a longitude that is turns away, as that of a spiral may be.
                ((x % 360.0).to_radians(), y.to_radians(), 0.0)
            } else {
                (x, y, 0.0)
            };
            proj4rs::transform::transform(&self.0, &to.0, &mut point).ok()?;
            let (x, y) = if to.0.is_latlong() {
                (point.0.to_degrees(), point.1.to_degrees())
            } else {
                (point.0, point.1)
            };
            (x.is_finite() && y.is_finite()).then_some((x, y))
        }
    }
}

#[cfg(not(feature = "proj"))]
mod absent {
    use crate::error::{Error, Result};
    use crate::geo::project::Point;

    pub(crate) enum Engine {}

    impl Engine {
        pub(crate) fn new(_: &str) -> Result<Option<Self>> {
            Err(Error::feature_off("proj"))
        }

        pub(crate) fn convert(&self, _: &Self, _: Point) -> Option<Point> {
            match *self {}
        }
    }
}
