//! A coordinate reference system, kept as the keys of OGC's GeoTIFF standard.

mod datum;
mod definition;
mod keys;
mod known;
mod methods;
mod parse;
mod registry;
mod tags;
mod terms;
mod text;
mod units;
mod wkt;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use datum::Datum;
pub(crate) use definition::Definition;
pub(crate) use registry::{Helmert, Shift};
#[cfg(feature = "tiff")]
pub(crate) use tags::KEY_TAGS;
pub(crate) use tags::KeyTags;
use units::{FOOT, METER, US_FOOT};
use wkt::Node;

const MODEL: u16 = 1024;
/// Marks a system that was parsed from text with no code. This is not a GeoTIFF key, and is never written.
const FROM_TEXT: u16 = 0;
const CITATION: u16 = 1026;
const GEOGRAPHIC_CODE: u16 = 2048;
const GEOGRAPHIC_CITATION: u16 = 2049;
const DATUM: u16 = 2050;
const ANGULAR_UNIT: u16 = 2054;
const PROJECTED_CODE: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_CODE: u16 = 4096;
const VERTICAL_CITATION: u16 = 4097;
/// The keys that hold names, the most telling first.
const CITATIONS: [u16; 4] = [PROJECTED_CITATION, CITATION, GEOGRAPHIC_CITATION, VERTICAL_CITATION];

/// What comes before well-known text in a citation, for a system that keys cannot define.
const WKT_PREFIX: &str = "ESRI PE String = ";

const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
/// GeoTIFF's code for anything that is user-defined, and so has no EPSG code.
const USER_DEFINED: u16 = 32767;

/// A coordinate reference system. It is kept from the file that is read to the file that is written, and rasters are
/// never reprojected.
///
/// Two systems are equal if they define the same projection, unit and datum, whether they came as a code, as GeoTIFF
/// keys, as well-known text or as a PROJ string. A system whose definition is not known is compared by its name or its
/// code. A vertical system is kept, but is not compared.
///
/// ```
/// let swiss = quadmask::geo::Crs::projected(2056);
/// assert_eq!((swiss.epsg(), swiss.to_string()), (Some(2056), "EPSG:2056".to_owned()));
/// ```
#[derive(Clone)]
pub struct Crs {
    keys: BTreeMap<u16, Key>,
    /// What the keys define. It is read when it is first needed, and the keys do not change after that.
    definition: OnceLock<Arc<Definition>>,
}

#[derive(Clone, Debug, PartialEq)]
enum Key {
    Shorts(Vec<u16>),
    /// As their bits.
    Doubles(Vec<u64>),
    Text(Vec<u8>),
}

impl Crs {
    /// The projected system with this EPSG code, whose coordinates are lengths.
    pub fn projected(epsg: u16) -> Self {
        Self::of_shorts([(MODEL, PROJECTED), (PROJECTED_CODE, epsg)])
    }

    /// The system of longitudes and latitudes with this EPSG code. WGS 84 is 4326.
    pub fn geographic(epsg: u16) -> Self {
        Self::of_shorts([(MODEL, GEOGRAPHIC), (GEOGRAPHIC_CODE, epsg)])
    }

    /// A local frame in meters that is not tied to the Earth, such as that of a robot's map.
    pub fn local_meters() -> Self {
        Self::of_shorts([(LINEAR_UNIT, METER)])
    }

    fn set_short(&mut self, key: u16, value: u16) {
        self.keys.insert(key, Key::Shorts(vec![value]));
    }

    fn set_text(&mut self, key: u16, text: &str) {
        self.keys.insert(key, Key::Text(format!("{text}|").into_bytes()));
    }

    fn of_shorts<const N: usize>(keys: [(u16, u16); N]) -> Self {
        Self::of_keys(keys.map(|(key, value)| (key, Key::Shorts(vec![value]))).into())
    }

    fn of_keys(keys: BTreeMap<u16, Key>) -> Self {
        Self { keys, definition: OnceLock::new() }
    }

    pub(crate) fn definition(&self) -> &Definition {
        self.definition.get_or_init(|| Arc::new(self.read_definition()))
    }

    fn short(&self, key: u16) -> Option<u16> {
        if let Key::Shorts(values) = self.keys.get(&key)? { values.first().copied() } else { None }
    }

    /// A key's value, if that is a code.
    fn code(&self, key: u16) -> Option<u16> {
        self.short(key).filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn text(&self, key: u16) -> Option<String> {
        let Key::Text(text) = self.keys.get(&key)? else { return None };
        Some(String::from_utf8_lossy(text).trim_end_matches(['|', '\0']).to_owned())
    }

    /// The well-known text in a citation, unless the keys define the system themselves.
    fn wkt(&self) -> Option<String> {
        let mut citations = CITATIONS.iter().filter(|_| self.code(PROJECTED_CODE).is_none());
        let text = citations
            .find_map(|&key| Some(self.text(key)?.split_once(WKT_PREFIX)?.1.to_owned()))?;
        // ArcGIS gives Web Mercator the keys of the true Mercator, and only its text tells the two apart.
        let is_defined = self.code(PROJECTION).or(self.code(METHOD)).is_some()
            && self.short(MODEL) != Some(USER_DEFINED)
            && !text.contains("Auxiliary_Sphere");
        (!is_defined).then_some(text)
    }

    fn name(&self) -> Option<String> {
        let text = self.wkt().unwrap_or_default();
        let in_text =
            Node::parse(&text).and_then(|root| Some(root.horizontal()?.name().to_owned()));
        in_text.or_else(|| CITATIONS.iter().find_map(|&key| self.text(key)))
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.is_keyed_as_geographic()
            || (self.short(MODEL) == Some(USER_DEFINED) && self.definition().is_geographic())
    }

    fn is_keyed_as_geographic(&self) -> bool {
        let is_implied =
            self.keys.contains_key(&GEOGRAPHIC_CODE) && !self.keys.contains_key(&PROJECTED_CODE);
        self.short(MODEL).map_or(is_implied, |model| model == GEOGRAPHIC)
    }

    /// Whether it is a frame of lengths that is tied to no place on the Earth.
    pub(crate) fn is_local(&self) -> bool {
        self.keys.len() == 1 && self.unit().is_some_and(|unit| unit != "map units")
    }

    /// The system's EPSG code, if it has one. A modified form of an EPSG system, such as one with another unit, has no
    /// code.
    pub fn epsg(&self) -> Option<u16> {
        if self.is_keyed_as_geographic() {
            return self.code(GEOGRAPHIC_CODE);
        }
        if let Some(code) = self.code(PROJECTED_CODE) {
            return Some(code).filter(|&code| !self.overrides(code));
        }
        let in_text = || Node::parse(&self.wkt()?)?.horizontal()?.code();
        in_text().or_else(|| known::code(self.definition()))
    }

    /// Whether a key is known to contradict the projected system with this code.
    fn overrides(&self, code: u16) -> bool {
        let differs = |own: Option<u16>, usual| own.is_some_and(|own| own != usual);
        let utm = known::utm_systems().find(|system| system[0] == code);
        unit_of_code(code).is_some_and(|usual| differs(self.linear_unit(), usual))
            || utm.is_some_and(|[_, base, projection]| {
                differs(self.code(GEOGRAPHIC_CODE), base)
                    || differs(self.code(PROJECTION), projection)
            })
    }

    /// The code of the unit that the keys give, by code or by size.
    fn linear_unit(&self) -> Option<u16> {
        let of_size = || Some(units::of_size(self.meters()?).unwrap_or(USER_DEFINED));
        self.code(LINEAR_UNIT).or_else(of_size)
    }

    #[cfg(feature = "tiff")]
    pub(crate) fn has_heights(&self) -> bool {
        self.keys.range(VERTICAL_CODE..).next().is_some()
    }

    /// The EPSG code of its vertical system.
    #[cfg(feature = "geojson")]
    pub(crate) fn vertical_epsg(&self) -> Option<u16> {
        // In this range the key names a 3-D system, an ellipsoid or a datum.
        self.code(VERTICAL_CODE).filter(|code| !(4880..=5106).contains(code))
    }

    /// Whether the two are the same, or differ only in what one of them leaves unsaid.
    pub(crate) fn may_equal(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(Self::definition);
        self == other
            || (own.difference(others).is_none() && own.datum.may_be(&others.datum))
            || self.has_name_of(other)
            || self.may_stand_for(other)
            || other.may_stand_for(self)
    }

    /// Whether two spellings of a projection that is not known here have one name, and agree in all that is known.
    fn has_name_of(&self, other: &Self) -> bool {
        let names = [self, other].map(|crs| wkt::plain(&crs.name().unwrap_or_default()));
        let known = [self, other].map(|crs| {
            let mut own = crs.definition().clone();
            own.method.clear();
            own.terms.retain(|term, _| methods::is_parameter(term));
            own
        });
        [self, other].iter().any(|crs| crs.definition().is_opaque)
            && names[0] == names[1]
            && wkt::is_name(&names[0])
            && known[0].is(&known[1])
    }

    /// Whether this system came from text with no code, and is too little understood to be told apart from `coded`,
    /// which has a code.
    fn may_stand_for(&self, coded: &Self) -> bool {
        let Some(code) = coded.epsg().filter(|_| self.keys.contains_key(&FROM_TEXT)) else {
            return false;
        };
        let [own, others] = [self, coded].map(Self::definition);
        let is_known = registry::system(code.into()).is_some();
        let is_unlisted = !methods::is_listed(&others.method) || own.method == others.method;
        let may_project_so = own.difference(others).is_none() || (own.is_opaque && is_unlisted);
        let may_lie_so = own.datum.may_be(&others.datum)
            || (own.datum.code().is_none() && own.datum.has_axes(others.datum.axes));
        let units = [self, coded].map(|crs| crs.unit().filter(|&unit| unit != "map units"));
        self.is_geographic() == coded.is_geographic()
            && units[0].zip(units[1]).is_none_or(|(a, b)| a == b)
            && (!is_known || (may_project_so && may_lie_so))
    }

    /// How two systems differ, if their names do not show it.
    pub(crate) fn hidden_difference(&self, other: &Self) -> Option<String> {
        let [own, others] = [self, other].map(Self::definition);
        let of_datums = || definition::in_words("the datum", &own.datum, &others.datum);
        let is_hidden = self != other && self.to_string() == other.to_string();
        is_hidden.then(|| own.difference(others).unwrap_or_else(of_datums))
    }

    /// The unit of the coordinates (`m`, `ft`, `US ft`, or `map units` for any other length), or `None` unless the
    /// coordinates are known to be lengths.
    pub fn unit(&self) -> Option<&'static str> {
        let implied = || {
            let own = self.definition();
            let is_said = self.code(PROJECTED_CODE).is_some() || self.wkt().is_some();
            units::of_size(own.get("to_meter")).filter(|_| is_said && own.datum.axes != [0.0; 2])
        };
        match self.linear_unit().or(self.short(LINEAR_UNIT)).or_else(implied) {
            _ if self.is_geographic() => None,
            Some(METER) => Some("m"),
            Some(FOOT) => Some("ft"),
            Some(US_FOOT) => Some("US ft"),
            other => {
                (other.is_some() || self.short(MODEL) == Some(PROJECTED)).then_some("map units")
            }
        }
    }
}

/// The code of the unit of a projected system, if that is a common one.
fn unit_of_code(code: u16) -> Option<u16> {
    units::of_size(Definition::of_code(code.into())?.get("to_meter"))
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.keys == other.keys
            || self.definition().is(other.definition())
            || self.epsg().is_some_and(|code| other.epsg() == Some(code))
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Crs").field(&self.keys).finish()
    }
}

impl Eq for Crs {}

/// Prints the EPSG code, or else the name.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.epsg(), self.code(PROJECTED_CODE), self.name()) {
            (Some(code), ..) => write!(f, "EPSG:{code}"),
            (_, Some(code), _) => {
                write!(f, "a variant of EPSG:{code}")?;
                self.unit().map_or(Ok(()), |unit| write!(f, " in {unit}"))
            }
            (.., Some(name)) => f.write_str(&name.replace(char::is_control, " ")),
            _ if self.keys.len() == 1 && self.unit().is_some() => f.write_str("a local frame"),
            _ => f.write_str("an unnamed system"),
        }
    }
}
