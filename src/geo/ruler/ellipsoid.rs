//! The shape of the Earth.

use crate::geo::project::Point;

#[derive(Clone, Copy)]
pub(super) struct Ellipsoid {
    pub(super) major: f64,
    pub(super) squared_eccentricity: f64,
}

impl Ellipsoid {
    /// The area between two parallels, for each degree of longitude.
    pub(super) fn band(self, latitudes: [f64; 2]) -> f64 {
        let ([from, to], squared) =
            (latitudes.map(|at| at.clamp(-90.0, 90.0).to_radians()), self.squared_eccentricity);
        // The textbook formula subtracts two terms that are nearly equal for a thin band. Here the difference is
        // expanded algebraically, so that no precision is lost.
        let (rise, product) = (
            2.0 * from.midpoint(to).cos() * ((to - from) / 2.0).sin(),
            squared * from.sin() * to.sin(),
        );
        let [below, above] = [from, to].map(|at| 1.0 - squared * at.sin().powi(2));
        let logarithm = if squared > 0.0 {
            (squared.sqrt() * rise / (1.0 - product)).atanh() / squared.sqrt()
        } else {
            rise
        };
        (self.major.powi(2) * (1.0 - squared) / 2.0
            * (rise * (1.0 + product) / (below * above) + logarithm))
            .abs()
            .to_radians()
    }

    /// The length of a meridian from the equator to a latitude, by Helmert's series.
    pub(super) fn meridian(self, latitude: f64) -> f64 {
        let (at, minor) = (latitude.to_radians(), (1.0 - self.squared_eccentricity).sqrt());
        let n = (1.0 - minor) / (1.0 + minor);
        let waves = [-1.5 * (n - n.powi(3) / 8.0), 15.0 / 16.0 * n * n, -35.0 / 48.0 * n.powi(3)];
        let swell: f64 =
            (1..).zip(waves).map(|(k, size)| size * (f64::from(2 * k) * at).sin()).sum();
        self.major / (1.0 + n) * ((1.0 + n * n / 4.0) * at + swell)
    }

    /// Where a longitude and a latitude lie in space.
    pub(super) fn position(self, (x, y): Point) -> [f64; 3] {
        let ((sin, cos), longitude) = (y.to_radians().sin_cos(), x.to_radians());
        let normal = self.major / (1.0 - self.squared_eccentricity * sin * sin).sqrt();
        [
            normal * cos * longitude.cos(),
            normal * cos * longitude.sin(),
            normal * (1.0 - self.squared_eccentricity) * sin,
        ]
    }
}
