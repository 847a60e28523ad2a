//! A coordinate system as the terms of a PROJ string, and the way from one to another.

use super::bend::distance;
use super::engine::{Engine, definition};
use super::{Point, near_by};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Crs, Parts};

/// The terms that give the ellipsoid and its place in the Earth.
const DATUM_TERMS: [&str; 9] = ["datum", "ellps", "a", "b", "rf", "R", "towgs84", "nadgrids", "pm"];
const WGS_84: &str = "+datum=WGS84";
/// In meters or feet, how far a point of the Earth may move on its way to degrees and back.
const MOST_DRIFT: f64 = 10.0;

#[derive(Clone)]
pub(crate) struct System {
    name: String,
    projection: String,
    datum: String,
    tie: Tie,
}

/// How a datum is tied to WGS 84.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    /// PROJ takes it for the same, or shifts it as its definition does.
    Exact,
    /// By parameters, which leave an error that only a grid removes.
    Rough,
    /// By a grid of this datum, which is not built in.
    Grid(&'static str),
    Unknown,
}

impl System {
    pub(crate) fn wgs84() -> Self {
        Self::new("WGS 84".to_owned(), "+proj=longlat", WGS_84)
    }

    pub(crate) fn of(crs: &Crs) -> Result<Self> {
        match (crs.epsg(), crs.parts()) {
            (Some(code), _) if crs.has_degrees() || !crs.is_geographic() => Self::of_code(code),
            (None, Some(Parts { projection, datum: Err(datum) })) => {
                Ok(Self::new(crs.to_string(), &projection, &datum))
            }
            (None, Some(Parts { projection, datum: Ok(code) })) => {
                Ok(Self { name: crs.to_string(), projection, ..Self::of_code(code)? })
            }
            _ => Err(not_known(&crs.to_string())),
        }
    }

    pub(crate) fn of_code(code: u16) -> Result<Self> {
        let name = format!("EPSG:{code}");
        let terms = definition(code)?.ok_or_else(|| not_known(&name))?;
        let is_datum =
            |term: &&str| DATUM_TERMS.iter().any(|key| term[1..].split('=').next() == Some(key));
        let (datum, projection): (Vec<_>, Vec<_>) = terms.split_whitespace().partition(is_datum);
        match () {
            // Its string calls it a sphere with no datum, which is true only of its formulas.
            _ if terms.contains("+proj=merc") && terms.contains("@null") => {
                Ok(Self::new(name, "+proj=webmerc", WGS_84))
            }
            // These count in grads, which their strings do not say.
            _ if terms.contains("+proj=longlat") && terms.contains("+pm=paris") => {
                Err(not_known(&name))
            }
            _ => Ok(Self::new(name, &projection.join(" "), &datum.join(" "))),
        }
    }

    fn new(name: String, projection: &str, datum: &str) -> Self {
        let has = |text: &str| datum.contains(text);
        let shift = term(datum, "towgs84")
            .filter(|shift| shift.split(',').any(|number| number.parse() != Ok(0.0)));
        // The datums on these ellipsoids are all within a meter or two of WGS 84.
        let is_modern = ["WGS84", "GRS80", "NAD83", "+a=6378137 +rf=298.257"].into_iter().any(has);
        let is_swiss = ["EPSG:2056", "EPSG:4150"].contains(&&*name);
        let (datum, tie) = match () {
            _ if has("NAD27") => ("+ellps=clrk66", Tie::Grid("NAD27")),
            _ if has("nzgd49") => ("+ellps=intl", Tie::Grid("NZGD49")),
            _ if shift.is_none() && is_modern && !has("+pm=") => {
                (if has("WGS84") { WGS_84 } else { "+ellps=GRS80 +towgs84=0,0,0" }, Tie::Exact)
            }
            // By custom, the latitudes on a world map's sphere are those of WGS 84.
            _ if is_swiss || term(datum, "R").is_some_and(|radius| radius.starts_with("637")) => {
                (datum, Tie::Exact)
            }
            _ if shift.is_some() || has("+datum=") => (datum, Tie::Rough),
            _ => (datum, Tie::Unknown),
        };
        Self { name, projection: projection.to_owned(), datum: datum.to_owned(), tie }
    }

    pub(crate) fn is_degrees(&self) -> bool {
        term(&self.projection, "proj") == Some("longlat")
    }

    /// Whether its map of the world ends somewhere. A cylinder's only starts again.
    fn has_rim(&self) -> bool {
        const ENDLESS: [&str; 6] = ["longlat", "merc", "webmerc", "eqc", "cea", "mill"];
        !term(&self.projection, "proj").is_some_and(|name| ENDLESS.contains(&name))
    }

    /// How x goes round the Earth, unless the map has a rim.
    pub(crate) fn turn(&self) -> Option<Turn> {
        if self.is_degrees() || self.has_rim() {
            return self.is_degrees().then_some(Turn { origin: 0.0, length: 360.0 });
        }
        let (base, own, middle) =
            (self.base().engine().ok()?, self.engine().ok()?, self.meridian());
        let x = |east: f64| Some(base.convert(&own, (middle + east, 0.0))?.0);
        let length = 2.0 * (x(90.0)? - x(-90.0)?);
        Some(Turn { origin: x(0.0)? - length * middle / 360.0, length })
    }

    /// The longitudes and latitudes on its own datum.
    pub(crate) fn base(&self) -> Self {
        Self { projection: "+proj=longlat".to_owned(), ..self.clone() }
    }

    /// The longitude in the middle of its map of the world.
    pub(super) fn meridian(&self) -> f64 {
        let number = |key| term(&self.projection, key)?.parse::<f64>().ok();
        number("zone")
            .map(|zone| 6.0 * zone - 183.0)
            .or(number("lon_0"))
            .or(number("lonc"))
            .unwrap_or(0.0)
    }

    fn engine(&self) -> Result<Engine> {
        Engine::new(&format!("{} {}", self.projection, self.datum))?
            .ok_or_else(|| not_known(&self.name))
    }

    /// The two semi-axes of its ellipsoid.
    pub(crate) fn axes(&self) -> Result<(f64, f64)> {
        self.base().engine().map(|engine| engine.axes())
    }
}

fn term<'a>(terms: &'a str, key: &str) -> Option<&'a str> {
    terms
        .split_whitespace()
        .find_map(|term| term.strip_prefix('+')?.strip_prefix(key)?.strip_prefix('='))
}

fn not_known(name: &str) -> Error {
    unsupported(format!(
        "where on the Earth {name} lies is not known here; reproject with gdalwarp or ogr2ogr to a common EPSG code"
    ))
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

/// Between two maps with no rim, x runs on past the antimeridian.
pub(crate) struct Transform {
    engines: [Engine; 2],
    turns: Option<[Turn; 2]>,
    /// For each way, whether it leads from a map with a rim to degrees.
    is_checked: [bool; 2],
    /// What must be said of its accuracy.
    pub(crate) notice: Option<String>,
}

impl Transform {
    pub(crate) fn new(from: &System, to: &System) -> Result<Self> {
        let mut notice = None;
        for System { name, tie, .. } in
            [from, to].into_iter().filter(|_| (&from.datum, from.tie) != (&to.datum, to.tie))
        {
            let problem = match tie {
                Tie::Exact => continue,
                Tie::Rough => {
                    notice = Some(format!(
                        "the datum of {name} is shifted with no grid, so places may be a few meters off; for better, use PROJ with its grids"
                    ));
                    continue;
                }
                Tie::Grid(datum) => {
                    format!("its datum, {datum}, needs a grid of shifts that is not built in")
                }
                Tie::Unknown => "the place of its datum is not known".to_owned(),
            };
            return Err(unsupported(format!(
                "{name} cannot be converted, for {problem}; give coordinates in that system, or reproject with gdalwarp or ogr2ogr"
            )));
        }
        Ok(Self {
            engines: [from.engine()?, to.engine()?],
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
