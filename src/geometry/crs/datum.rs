//! A datum: an ellipsoid, and its place in the Earth.

use std::fmt;

use super::registry::{Helmert, Record, Shift};
use super::wkt::{is_name, letters};

#[derive(Clone, Debug, Default)]
pub(crate) struct Datum {
    /// The name, which is empty if only the ellipsoid is known.
    name: String,
    record: Option<Record>,
    /// The semi-major and the semi-minor axis in meters, or zeros if there is no datum.
    pub(crate) axes: [f64; 2],
    /// The shift to WGS 84 that its definition gives.
    pub(crate) own_shift: Option<Helmert>,
}

impl Datum {
    /// An inverse flattening of 0 is a sphere's.
    pub(super) fn of_ellipsoid(major: f64, inverse_flattening: f64) -> Self {
        let flattening = if inverse_flattening == 0.0 { 0.0 } else { inverse_flattening.recip() };
        Self { axes: [major, major * (1.0 - flattening)], ..Self::default() }
    }

    pub(super) fn of_record(record: Record) -> Self {
        let [major, inverse_flattening, _] = record.shape();
        let bare = Self::of_ellipsoid(major, inverse_flattening);
        // EPSG has codes for ellipsoids that nobody has placed in the Earth.
        if matches!(record.code(), 1359 | 1360 | 6001..=6055) {
            return bare;
        }
        Self { name: record.name().to_owned(), record: Some(record), ..bare }
    }

    /// The datum of this name on this ellipsoid. A name that only says that there is none is dropped.
    pub(super) fn named(self, name: &str) -> Self {
        let mut known = Record::named(name).map(Self::of_record);
        match known.find(|own| own.has_axes(self.axes)) {
            Some(found) if found.record.is_none() => self,
            Some(found) => Self { name: name.to_owned(), record: found.record, ..self },
            None if !is_name(name) => self,
            None => Self { name: name.to_owned(), ..self },
        }
    }

    /// Its EPSG code.
    pub(crate) fn code(&self) -> Option<u16> {
        self.record.map(Record::code)
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.record.map(Record::name).or(Some(&self.name)).filter(|name| !name.is_empty())
    }

    /// The shifts to WGS 84 that EPSG lists for this datum.
    pub(crate) fn shifts(&self) -> Vec<Shift> {
        self.record.map(Record::shifts).unwrap_or_default()
    }

    /// Tools round an ellipsoid's numbers, so they may differ by millimeters.
    pub(crate) fn has_axes(&self, axes: [f64; 2]) -> bool {
        self.axes.iter().zip(axes).all(|(a, b)| (a - b).abs() < 0.01)
    }

    /// Whether the two datums are known to be the same.
    pub(crate) fn is(&self, other: &Self) -> bool {
        let is_one = match (self.record, other.record) {
            (Some(a), Some(b)) => {
                a.is_named(&other.name) || b.is_named(&self.name) || family(a) == family(b)
            }
            (None, None) => {
                let shifts = [self.own_shift, other.own_shift];
                let [a, b] = shifts.map(Option::unwrap_or_default);
                // A shared name implies the shift that one of the datums leaves out.
                let is_implied = !self.name.is_empty() && shifts.contains(&None);
                letters(&self.name).eq(letters(&other.name)) && (is_implied || are_near(a, b, 0.01))
            }
            _ => false,
        };
        is_one && self.has_axes(other.axes)
    }

    /// Whether nothing tells the two apart, since one is only an ellipsoid, as in most PROJ strings.
    pub(super) fn may_be(&self, other: &Self) -> bool {
        /// The shifts that are published for one datum differ by about so many meters.
        const SPREAD: f64 = 30.0;
        let fits = |bare: &Self, named: &Self| {
            let all = named.shifts().into_iter().map(|shift| shift.helmert);
            let all = Vec::from_iter(all.chain(named.own_shift));
            let is_listed =
                |own| all.is_empty() || all.iter().any(|&one| are_near(own, one, SPREAD));
            bare.name.is_empty()
                && bare.own_shift.is_none_or(|own| !named.name.is_empty() && is_listed(own))
        };
        self.is(other) || (self.has_axes(other.axes) && (fits(self, other) || fits(other, self)))
    }
}

/// EPSG counts a datum again for each prime meridian, under a name such as "Monte Mario (Rome)".
fn family(record: Record) -> &'static str {
    let has_own_meridian = record.shape()[2] != 0.0;
    let name = record.name();
    name.rsplit_once(" (").filter(|_| has_own_meridian).map_or(name, |parts| parts.0)
}

fn are_near(a: Helmert, b: Helmert, tolerance: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() < tolerance)
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(&name.replace(char::is_control, " ")),
            None if self.axes == [0.0; 2] => f.write_str("unknown"),
            None => {
                write!(f, "an unnamed ellipsoid of {:.1} by {:.1} m", self.axes[0], self.axes[1])
            }
        }
    }
}
