//! The shift from a datum to WGS 84, and any warning about its accuracy.

use super::{Point, near};
use crate::geometry::{Datum, Helmert, Shift};

/// The ellipsoid of WGS 84, and to a tenth of a millimeter that of GRS 80.
const MODERN_AXES: [f64; 2] = [6_378_137.0, 6_356_752.314];

pub(super) struct Tie {
    /// With `None`, the datum's longitudes and latitudes are treated as those of WGS 84.
    pub(super) shift: Option<Helmert>,
    /// Why places may be more than 2 m off, in words that follow the datum's name.
    pub(super) doubt: Option<&'static str>,
}

impl Tie {
    /// The tie that holds at a longitude and a latitude. It is `None` if there is none.
    pub(super) fn of(datum: &Datum, place: Option<Point>) -> Option<Self> {
        let ([major, minor], shifts) = (datum.axes, datum.shifts());
        let is_modern = datum.has_axes(MODERN_AXES);
        if let Some(shift) = datum.own_shift {
            let is_sure = is_modern && is_slight(&shift);
            let doubt = Some("is shifted with no grid, so places may be a few meters off");
            return Some(Self { shift: Some(shift), doubt: doubt.filter(|_| !is_sure) });
        }
        if !shifts.is_empty() {
            return Some(Self::listed(&shifts, place, is_modern));
        }
        let is_earth = (6.35e6..6.4e6).contains(&major);
        let doubt = match (datum.code(), datum.name()) {
            // Such datums are all within a meter or two of WGS 84.
            (Some(_), _) | (_, None) if is_modern => None,
            // By custom, the latitudes on a world map's sphere are those of WGS 84.
            _ if is_earth && major == minor => None,
            (None, name) if is_modern || (is_earth && name.is_none()) => Some(
                "has no known shift and was taken for WGS 84, so places may be hundreds of meters off",
            ),
            _ => return None,
        };
        Some(Self { shift: None, doubt })
    }

    /// Like PROJ, picks the most accurate shift whose area contains `place`, and among equals the one with the smallest
    /// area.
    fn listed(shifts: &[Shift], place: Option<Point>, is_modern: bool) -> Self {
        let rank = |own: &&Shift| (own.accuracy, width(own) * (own.area[3] - own.area[1]));
        let here = shifts.iter().filter(|own| place.is_some_and(|place| holds(own, place)));
        let best = here.reduce(|best, own| if rank(&own) < rank(&best) { own } else { best });
        if is_modern && shifts.iter().all(|own| is_slight(&own.helmert)) {
            return Self { shift: best.map(|own| own.helmert), doubt: None };
        }
        let doubt = match best {
            Some(own) if own.accuracy <= 1.0 && shifts.len() == 1 => None,
            Some(own) if own.accuracy <= 5.0 => {
                Some("is shifted with no grid, so places may be a few meters off")
            }
            Some(_) => Some("is shifted with no grid, so places may be tens of meters off"),
            None => Some("has no shift for this place, so places may be hundreds of meters off"),
        };
        Self { shift: Some(best.unwrap_or(&shifts[0]).helmert), doubt }
    }
}

/// Whether a shift moves no place by more than a few meters.
fn is_slight(shift: &Helmert) -> bool {
    let bounds = [4.0, 4.0, 4.0, 0.1, 0.1, 0.1, 0.5];
    shift.iter().zip(bounds).all(|(own, bound)| own.abs() <= bound)
}

fn width(shift: &Shift) -> f64 {
    let [west, _, east, _] = shift.area;
    if east < west { east + 360.0 - west } else { east - west }
}

fn holds(shift: &Shift, (longitude, latitude): Point) -> bool {
    let ([west, south, _, north], half) = (shift.area, width(shift) / 2.0);
    let middle = west + half;
    (near(longitude, middle) - middle).abs() <= half && (south..=north).contains(&latitude)
}
