//! A coordinate reference system, kept as the keys of OGC's GeoTIFF standard.

mod definition;
mod known;
mod parts;
mod tags;
mod units;
mod wkt;

use std::collections::BTreeMap;
use std::fmt;

use definition::Definition;
pub(crate) use parts::Parts;
#[cfg(feature = "tiff")]
pub(crate) use tags::KEY_TAGS;
pub(crate) use tags::KeyTags;
use units::{FOOT, METER, US_FOOT};
use wkt::Node;

const MODEL: u16 = 1024;
/// No key of GeoTIFF's, and never written.
const FROM_TEXT: u16 = 0;
const CITATION: u16 = 1026;
const GEOGRAPHIC_CODE: u16 = 2048;
const GEOGRAPHIC_CITATION: u16 = 2049;
const DATUM: u16 = 2050;
const PRIME_MERIDIAN: u16 = 2051;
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
/// The longest such text, so that all keys fit their 16-bit offsets.
const MAX_WKT: usize = 15_000;

const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
const DEGREE: u16 = 9102;
const GREENWICH: u16 = 8901;
/// The code of whatever has none.
const USER_DEFINED: u16 = 32767;

/// A coordinate reference system. It is carried from file to file, and no raster is reprojected.
///
/// Two are equal if they have one EPSG code, or else one definition under whatever names. A name
/// counts where nothing else defines the system. A vertical system is kept, and is not compared.
///
/// ```
/// let swiss = quadmask::geo::Crs::projected(2056);
/// assert_eq!((swiss.epsg(), swiss.to_string()), (Some(2056), "EPSG:2056".to_owned()));
/// ```
#[derive(Clone, Debug)]
pub struct Crs(BTreeMap<u16, Key>);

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

    /// Meters in a frame of the map's own, as a robot has.
    pub fn local_meters() -> Self {
        Self::of_shorts([(LINEAR_UNIT, METER)])
    }

    /// With the unit that its code has, as a file would give it.
    pub(crate) fn with_own_unit(mut self) -> Self {
        self.epsg()
            .and_then(units::of_system)
            .into_iter()
            .for_each(|unit| self.set_short(LINEAR_UNIT, unit));
        self
    }

    /// The system that well-known text describes, or a name such as `EPSG:4326`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| text.len() <= MAX_WKT)?;
        if let Some(code) = text.strip_prefix("EPSG:") {
            return Self::of_bare_code(code.parse().ok()?);
        }
        let root = Node::parse(text)?;
        let system = root.horizontal()?;
        let mut crs = match known::code(system) {
            Some(code) if system.is_geographic() => Self::geographic(code),
            Some(code) => Self::projected(code),
            None => {
                let mut crs = Self::of_shorts([(MODEL, USER_DEFINED), (FROM_TEXT, 1)]);
                crs.set_text(CITATION, system.name());
                crs.set_text(PROJECTED_CITATION, &format!("{WKT_PREFIX}{text}"));
                crs
            }
        };
        if let Some(meters) = system.unit().filter(|_| !system.is_geographic()) {
            let unit = units::of_size(meters);
            crs.set_short(LINEAR_UNIT, unit.unwrap_or(USER_DEFINED));
            if unit.is_none() {
                crs.0.insert(LINEAR_UNIT_SIZE, Key::Doubles(vec![meters.to_bits()]));
            }
        }
        if let Some(code) = root.vertical().and_then(Node::code) {
            crs.set_short(VERTICAL_CODE, code);
        }
        Some(crs)
    }

    /// A code does not say which kind of system it names, so only those that are known are taken.
    fn of_bare_code(code: u16) -> Option<Self> {
        if known::utm_systems().any(|[_, base, _]| base == code) {
            return Some(Self::geographic(code));
        }
        let is_known = code == 3857 || known::utm_systems().any(|[own, ..]| own == code);
        is_known.then(|| {
            Self::of_shorts([(MODEL, PROJECTED), (PROJECTED_CODE, code), (LINEAR_UNIT, METER)])
        })
    }

    fn set_short(&mut self, key: u16, value: u16) {
        self.0.insert(key, Key::Shorts(vec![value]));
    }

    fn set_text(&mut self, key: u16, text: &str) {
        self.0.insert(key, Key::Text(format!("{text}|").into_bytes()));
    }

    fn of_shorts<const N: usize>(keys: [(u16, u16); N]) -> Self {
        Self(keys.map(|(key, value)| (key, Key::Shorts(vec![value]))).into())
    }

    fn short(&self, key: u16) -> Option<u16> {
        if let Key::Shorts(values) = self.0.get(&key)? { values.first().copied() } else { None }
    }

    /// A key's value, if that is a code.
    fn code(&self, key: u16) -> Option<u16> {
        self.short(key).filter(|code| (1..USER_DEFINED).contains(code))
    }

    fn text(&self, key: u16) -> Option<String> {
        let Key::Text(text) = self.0.get(&key)? else { return None };
        Some(String::from_utf8_lossy(text).trim_end_matches(['|', '\0']).to_owned())
    }

    /// The code of its longitudes and latitudes. EPSG numbers the classic ones 2000 below their datums.
    fn base_code(&self) -> Option<u16> {
        let is_at_greenwich = self.code(PRIME_MERIDIAN).is_none_or(|code| code == GREENWICH);
        let datum = self.code(DATUM).filter(|code| is_at_greenwich && (6001..6800).contains(code));
        self.code(GEOGRAPHIC_CODE).or(datum.map(|code| code - 2000))
    }

    fn has_projection(&self) -> bool {
        self.code(PROJECTION).or(self.code(METHOD)).is_some()
    }

    /// The well-known text in a citation, unless the keys define the system themselves.
    fn wkt(&self) -> Option<String> {
        let is_defined = self.has_projection() || self.code(PROJECTED_CODE).is_some();
        let mut citations = CITATIONS.iter().filter(|_| !is_defined);
        citations.find_map(|&key| Some(self.text(key)?.split_once(WKT_PREFIX)?.1.to_owned()))
    }

    fn name(&self) -> Option<String> {
        let text = self.wkt().unwrap_or_default();
        let in_text =
            Node::parse(&text).and_then(|root| Some(root.horizontal()?.name().to_owned()));
        in_text.or_else(|| CITATIONS.iter().find_map(|&key| self.text(key)))
    }

    pub(crate) fn is_geographic(&self) -> bool {
        let is_implied =
            self.0.contains_key(&GEOGRAPHIC_CODE) && !self.0.contains_key(&PROJECTED_CODE);
        self.short(MODEL).map_or(is_implied, |model| model == GEOGRAPHIC)
    }

    /// Whether it is a frame of lengths that is tied to no place on the Earth.
    pub(crate) fn is_local(&self) -> bool {
        self.0.len() == 1 && self.unit().is_some_and(|unit| unit != "map units")
    }

    /// Its EPSG code, if it has one. It has none if it departs from a code's system, as in its unit.
    pub fn epsg(&self) -> Option<u16> {
        if self.is_geographic() {
            return self.code(GEOGRAPHIC_CODE);
        }
        match self.code(PROJECTED_CODE) {
            Some(code) => Some(code).filter(|&code| !self.overrides(code)),
            None => self.implied_code(),
        }
    }

    /// The code of a system that is given by its parts, or as text.
    fn implied_code(&self) -> Option<u16> {
        if let Some(text) = self.wkt() {
            return known::code(Node::parse(&text)?.horizontal()?);
        }
        let parts = [self.code(GEOGRAPHIC_CODE)?, self.code(PROJECTION)?];
        let [code, ..] = known::utm_systems().find(|system| system[1..] == parts)?;
        Some(code).filter(|&code| !self.overrides(code))
    }

    /// Whether a key is known to say otherwise than the projected system with this code.
    fn overrides(&self, code: u16) -> bool {
        let differs = |own: Option<u16>, usual| own.is_some_and(|own| own != usual);
        let utm = known::utm_systems().find(|system| system[0] == code);
        units::of_system(code).is_some_and(|usual| differs(self.linear_unit(), usual))
            || utm.is_some_and(|[_, base, projection]| {
                differs(self.code(GEOGRAPHIC_CODE), base)
                    || differs(self.code(PROJECTION), projection)
            })
    }

    /// The code of the unit that the keys give, by code or by size.
    fn linear_unit(&self) -> Option<u16> {
        self.code(LINEAR_UNIT).or_else(|| {
            let Key::Doubles(size) = self.0.get(&LINEAR_UNIT_SIZE)? else { return None };
            Some(units::of_size(f64::from_bits(*size.first()?)).unwrap_or(USER_DEFINED))
        })
    }

    /// The EPSG code of its vertical system.
    #[cfg(feature = "geojson")]
    pub(crate) fn vertical_epsg(&self) -> Option<u16> {
        // In this range the key names a 3-D system, an ellipsoid or a datum.
        self.code(VERTICAL_CODE).filter(|code| !(4880..=5106).contains(code))
    }

    /// Whether it is text with no code from beside an image. Which code it stands for is not known.
    fn is_only_text(&self) -> bool {
        self.0.contains_key(&FROM_TEXT)
    }

    /// Whether it may be the system with this code. Text would have been known for a common one.
    pub(crate) fn may_be(&self, code: u16) -> bool {
        self.epsg() == Some(code) || (self.is_only_text() && Self::of_bare_code(code).is_none())
    }

    /// Whether the two are the same, or may be because one is only text.
    pub(crate) fn may_equal(&self, other: &Self) -> bool {
        let is_open = |text: &Self, coded: &Self| {
            text.is_only_text() && coded.epsg().is_some_and(|code| text.may_be(code))
        };
        let is_open = is_open(self, other) || is_open(other, self);
        let kind =
            |crs: &Self| (crs.is_geographic(), crs.unit().filter(|&unit| unit != "map units"));
        let ((own_kind, own_unit), (other_kind, other_unit)) = (kind(self), kind(other));
        self == other
            || (is_open
                && own_kind == other_kind
                && own_unit.zip(other_unit).is_none_or(|(a, b)| a == b))
    }

    /// How two systems differ, if their names do not show it.
    pub(crate) fn hidden_difference(&self, other: &Self) -> Option<String> {
        let difference = Definition::of(self).difference(&Definition::of(other));
        difference.filter(|_| self.to_string() == other.to_string())
    }

    /// The unit of its coordinates, such as `m`, or `None` unless they are known to be lengths.
    pub fn unit(&self) -> Option<&'static str> {
        match self.linear_unit().or(self.short(LINEAR_UNIT)) {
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

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        Definition::of(self) == Definition::of(other)
    }
}

impl Eq for Crs {}

/// Gives the EPSG code, or else the name.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.epsg(), self.code(PROJECTED_CODE), self.name()) {
            (Some(code), ..) => write!(f, "EPSG:{code}"),
            (_, Some(code), _) => {
                write!(f, "a variant of EPSG:{code}")?;
                self.unit().map_or(Ok(()), |unit| write!(f, " in {unit}"))
            }
            (.., Some(name)) => f.write_str(&name.replace(char::is_control, " ")),
            _ if self.0.len() == 1 && self.unit().is_some() => f.write_str("a local frame"),
            _ => f.write_str("an unnamed system"),
        }
    }
}
