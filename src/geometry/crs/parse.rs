//! A system from its code, its well-known text or its PROJ string.

use std::str::FromStr;

use super::definition::Definition;
use super::wkt::Node;
use super::{
    CITATION, Crs, FROM_TEXT, Key, LINEAR_UNIT, LINEAR_UNIT_SIZE, MODEL, PROJECTED_CITATION,
    USER_DEFINED, VERTICAL_CODE, WKT_PREFIX, known, registry, unit_of_code, units,
};
use crate::error::{Error, Result};

/// The longest text that is kept, so that all keys fit their 16-bit offsets.
const MAX_WKT: usize = 15_000;

/// Parses a code such as `EPSG:32632` or `ESRI:54009`, well-known text, or a PROJ string. An unknown code is accepted,
/// and serves as the system's name.
///
/// ```
/// use quadmask::geo::Crs;
///
/// assert_eq!("EPSG:4326".parse::<Crs>()?, Crs::geographic(4326));
/// assert_eq!("+proj=utm +zone=33 +datum=WGS84".parse::<Crs>()?, Crs::projected(32633));
/// # Ok::<(), quadmask::Error>(())
/// ```
impl FromStr for Crs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let remedy =
            "a coordinate system is a code such as EPSG:32632, well-known text or a PROJ string";
        Self::parse(text).ok_or_else(|| Error::syntax(text, 0, remedy))
    }
}

impl Crs {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| text.len() <= MAX_WKT)?;
        if text.contains(['[', '(']) {
            return Self::of_text(text);
        }
        if text.contains("proj=") && !text.contains('"') {
            return Self::of_text(&Definition::of_terms(text).wkt_of_terms(text, text));
        }
        let name = text.to_ascii_uppercase();
        let name = name.strip_prefix("+INIT=").unwrap_or(&name).split(" +").next()?;
        let (authority, code) = name.split_once(':')?;
        match (authority, code.split_once('+')) {
            ("OGC", _) if code == "CRS84" => Some(Self::of_code(4326)),
            ("EPSG", Some((flat, up))) => {
                let mut crs = Self::of_code(short_code(flat)?);
                crs.set_short(VERTICAL_CODE, short_code(up.trim_start_matches("EPSG:"))?);
                Some(crs)
            }
            ("EPSG" | "ESRI", None) => match (short_code(code), code.trim().parse().ok()?) {
                (Some(code), _) if authority == "EPSG" => Some(Self::of_code(code)),
                (_, code) => Self::of_long_code(name, code),
            },
            _ => None,
        }
    }

    /// The system with an EPSG code. Its keys include the code's unit, as a file's keys would.
    pub(crate) fn of_code(code: u16) -> Self {
        if let Some([flat, up]) = registry::compound(code) {
            let mut crs = Self::of_code(flat);
            crs.set_short(VERTICAL_CODE, up);
            return crs;
        }
        if Definition::of_code(code.into()).is_some_and(|own| own.is_geographic()) {
            return Self::geographic(code);
        }
        let mut crs = Self::projected(code);
        unit_of_code(code).into_iter().for_each(|unit| crs.set_short(LINEAR_UNIT, unit));
        crs
    }

    /// A code that GeoTIFF's keys cannot hold.
    fn of_long_code(name: &str, code: u32) -> Option<Self> {
        let (Some(definition), Some((_, terms))) =
            (Definition::of_code(code), registry::system(code))
        else {
            return Self::of_text(&format!(r#"LOCAL_CS["{name}"]"#));
        };
        let terms = Vec::from_iter(terms.split(' ').map(|term| format!("+{term}"))).join(" ");
        Self::of_text(
            &definition.wkt_of_terms(name, &format!("{terms} {}", definition.datum_terms())),
        )
    }

    fn of_text(text: &str) -> Option<Self> {
        let root = Node::parse(text).filter(|_| text.len() <= MAX_WKT)?;
        let system = root.horizontal()?;
        let mut crs = match system.code().or_else(|| known::code(&Definition::of_text(&root)?)) {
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
                crs.keys.insert(LINEAR_UNIT_SIZE, Key::Doubles(vec![meters.to_bits()]));
            }
        }
        if let Some(code) = root.vertical().and_then(Node::code) {
            crs.set_short(VERTICAL_CODE, code);
        }
        Some(crs)
    }
}

/// A code that a GeoTIFF key can hold.
fn short_code(text: &str) -> Option<u16> {
    text.trim().parse().ok().filter(|code| (1..USER_DEFINED).contains(code))
}
