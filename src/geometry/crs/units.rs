//! EPSG's codes for units of length.

use crate::geometry::Unit;

pub(super) const METER: u16 = 9001;
pub(super) const FOOT: u16 = 9002;
pub(super) const US_FOOT: u16 = 9003;

const UNITS: [(u16, Unit); 3] =
    [(METER, Unit::Meter), (FOOT, Unit::Foot), (US_FOOT, Unit::SurveyFoot)];

/// The code of the unit that is this many meters long, if it is one of the three above.
pub(super) fn of_size(meters: f64) -> Option<u16> {
    UNITS.into_iter().find(|(_, unit)| (unit.meters() - meters).abs() < 1e-8).map(|(code, _)| code)
}

/// The meters of the unit with this code.
pub(super) fn size(code: u16) -> Option<f64> {
    const KILOMETER: u16 = 9036;
    let mut all = UNITS.into_iter().chain([(KILOMETER, Unit::Kilometer)]);
    all.find(|&(own, _)| own == code).map(|(_, unit)| unit.meters())
}
