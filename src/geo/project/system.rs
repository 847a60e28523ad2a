//! A coordinate reference system that points can be converted from, and the transform between two systems.

use std::fmt::Write;

use super::bend::distance;
use super::engine::Engine;
use super::tie::Tie;
use super::{Point, near_by};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Crs, Definition, Helmert};

/// The terms and the switches that `proj4rs` is known to obey. It would silently ignore any other.
const TERMS: [&str; 14] = [
    "lat_0", "lat_1", "lat_2", "lat_ts", "lon_0", "lonc", "x_0", "y_0", "k_0", "alpha", "gamma",
    "h", "to_meter", "pm",
];
/// `proj4rs` does ignore `guam`, but that makes no difference that matters on that island.
const SWITCHES: [&str; 4] = ["no_uoff", "axis=wsu", "axis=swu", "guam"];
/// In meters or feet, how far a point of the Earth may move on its way to degrees and back.
const MOST_DRIFT: f64 = 10.0;

#[derive(Clone)]
pub(crate) struct System {
    name: String,
    definition: Definition,
    /// A point in map coordinates near the data, since a datum's best shift depends on the location.
    center: Option<Point>,
}

impl System {
    pub(crate) fn wgs84() -> Self {
        let definition = Crs::geographic(4326).definition().clone();
        Self { name: "WGS 84".to_owned(), definition, center: None }
    }

    pub(crate) fn of(crs: &Crs, center: Option<Point>) -> Result<Self> {
        let name = Some(crs.to_string()).filter(|name| !name.eq_ignore_ascii_case("unknown"));
        let own = Self {
            name: name.unwrap_or_else(|| "an unnamed system".to_owned()),
            definition: crs.definition().clone(),
            center,
        };
        let is_obeyed = |(term, &value): (&String, &f64)| {
            let is_usual = value == Definition::default().get(term);
            value.is_finite()
                && (is_usual || TERMS.contains(&&**term) || SWITCHES.contains(&&**term))
        };
        let is_known = !own.definition.is_opaque && own.definition.terms.iter().all(is_obeyed);
        if is_known { Ok(own) } else { Err(own.not_known()) }
    }

    pub(crate) fn is_degrees(&self) -> bool {
        self.definition.is_geographic()
    }

    /// Whether the system's map of the world has an edge, its *rim*. A cylindrical map repeats instead.
    fn has_rim(&self) -> bool {
        const ENDLESS: [&str; 6] = ["longlat", "merc", "webmerc", "eqc", "cea", "mill"];
        !ENDLESS.contains(&&*self.definition.method)
    }

    /// How x goes round the Earth, unless the map has a rim.
    pub(crate) fn turn(&self) -> Option<Turn> {
        if self.is_degrees() || self.has_rim() {
            return self.is_degrees().then_some(Turn { origin: 0.0, length: 360.0 });
        }
        let (base, own, middle) =
            (self.base().engine(None).ok()?, self.engine(None).ok()?, self.meridian());
        let x = |east: f64| Some(base.convert(&own, (middle + east, 0.0))?.0);
        let length = 2.0 * (x(90.0)? - x(-90.0)?);
        Some(Turn { origin: x(0.0)? - length * middle / 360.0, length })
    }

    /// The geographic system on this system's datum.
    pub(crate) fn base(&self) -> Self {
        let mut base = Self { center: None, ..self.clone() };
        base.definition.method = "longlat".to_owned();
        base.definition.terms.retain(|term, _| term == "pm");
        base
    }

    /// The central longitude of the system's map of the world, measured from its prime meridian.
    pub(super) fn meridian(&self) -> f64 {
        self.definition.get("lon_0") + self.definition.get("lonc")
    }

    /// `center` as a longitude from Greenwich and a latitude.
    fn place(&self) -> Option<Point> {
        let (own, base) = (self.engine(None).ok()?, self.base().engine(None).ok()?);
        let (longitude, latitude) = own.convert(&base, self.center?)?;
        Some((longitude + self.definition.get("pm"), latitude))
    }

    /// Datums are shifted only between two engines that both have a shift.
    fn engine(&self, shift: Option<Helmert>) -> Result<Engine> {
        let Definition { method, terms, datum, .. } = &self.definition;
        let mut text = match datum.axes {
            [major, minor] if major == minor => format!("+proj={method} +R={major}"),
            [major, minor] => format!("+proj={method} +a={major} +b={minor}"),
        };
        for (term, value) in terms {
            let _ = match term.as_str() {
                "k_0" => write!(text, " +k={value} +k_0={value}"),
                term if TERMS.contains(&term) => write!(text, " +{term}={value}"),
                term if SWITCHES.contains(&term) => write!(text, " +{term}"),
                _ => Ok(()),
            };
        }
        if let Some(shift) = shift {
            text += &format!(" +towgs84={}", shift.map(|number| number.to_string()).join(","));
        }
        Engine::new(&text)?.ok_or_else(|| self.not_known())
    }

    /// The two semi-axes of its ellipsoid.
    pub(crate) fn axes(&self) -> [f64; 2] {
        self.definition.datum.axes
    }

    fn not_known(&self) -> Error {
        unsupported(format!(
            "where on the Earth {} lies is not known here (its datum is {}); reproject with gdalwarp or ogr2ogr to a common EPSG code",
            self.name, self.definition.datum
        ))
    }

    /// The shift from this system's datum to WGS 84 at a location, and any notice about its accuracy.
    fn tie(&self, place: Option<Point>) -> Result<(Option<Helmert>, Option<String>)> {
        let Self { name, definition: Definition { datum, .. }, .. } = self;
        let Tie { shift, doubt } = Tie::of(datum, place).ok_or_else(|| {
            unsupported(format!(
                "{name} cannot be converted, for no shift is known for its datum, {datum}, that needs no grid; give coordinates in that system, or reproject with gdalwarp or ogr2ogr"
            ))
        })?;
        let notice = |doubt| {
            format!("the datum of {name}, {datum}, {doubt}; for better, use PROJ with its grids")
        };
        Ok((shift, doubt.map(notice)))
    }
}

fn unsupported(message: String) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

/// On a map with no rim, the x of Greenwich and the length of one turn of the Earth.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    origin: f64,
    pub(crate) length: f64,
}

/// Converts points between two systems. If neither map has a rim, x runs on past the antimeridian.
pub(crate) struct Transform {
    engines: [Engine; 2],
    turns: Option<[Turn; 2]>,
    /// For each direction, whether it leads from a map with a rim to degrees, so that results are checked by a round
    /// trip.
    is_checked: [bool; 2],
    /// A warning about the transform's accuracy.
    pub(crate) notice: Option<String>,
}

impl Transform {
    pub(crate) fn new(from: &System, to: &System) -> Result<Self> {
        let (mut shifts, mut notice) = ([None; 2], None);
        if !from.definition.datum.is(&to.definition.datum) {
            let place = from.place().or_else(|| to.place());
            let (own, others) = (from.tie(place)?, to.tie(place)?);
            notice = own.1.or(others.1);
            let both = [own.0, others.0].map(Option::unwrap_or_default);
            if both != [Helmert::default(); 2] {
                shifts = both.map(Some);
            }
        }
        Ok(Self {
            engines: [from.engine(shifts[0])?, to.engine(shifts[1])?],
            turns: from.turn().zip(to.turn()).map(Into::into),
            is_checked: [(from, to), (to, from)].map(|(a, b)| a.has_rim() && b.is_degrees()),
            notice,
        })
    }

    /// `None` where a projection has no such point.
    pub(crate) fn forward(&self, point: Point) -> Option<Point> {
        self.convert(0, point)
    }

    pub(crate) fn backward(&self, point: Point) -> Option<Point> {
        self.convert(1, point)
    }

    fn convert(&self, from: usize, point: Point) -> Option<Point> {
        let (x, y) = self.engines[from].convert(&self.engines[1 - from], point)?;
        if let Some([own, other]) = self.turns.map(|turns| [turns[from], turns[1 - from]]) {
            let expected = other.origin + (point.0 - own.origin) / own.length * other.length;
            return Some((near_by(x, expected, other.length), y));
        }
        // Beyond its rim, a projection's inverse may name a place that is elsewhere on the map. A place
        // on the rim is on both its sides, so it is also tried a hair to the west and to the east.
        let leads_back = |nudge: f64| {
            let again = self.engines[1 - from].convert(&self.engines[from], (x + nudge, y));
            again.is_some_and(|again| distance(again, point) < MOST_DRIFT)
        };
        (!self.is_checked[from] || [0.0, 1e-5, -1e-5].into_iter().any(leads_back)).then_some((x, y))
    }
}
