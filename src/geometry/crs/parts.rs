//! A system with no EPSG code, in the terms of a PROJ string.

use super::units;
use super::wkt::Node;
use super::{
    ANGULAR_UNIT, Crs, DEGREE, GREENWICH, Key, LINEAR_UNIT_SIZE, METHOD, PRIME_MERIDIAN, PROJECTION,
};

const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS_84: u16 = 2062;

/// PROJ's name for each projection, with GeoTIFF's codes and the names in well-known text.
const METHODS: [(&str, &[u16], &[&str]); 12] = [
    ("tmerc", &[1], &["transversemercator", "gausskruger"]),
    ("merc", &[7], &["mercator", "mercator1sp", "mercator2sp"]),
    (
        "lcc",
        &[8, 9],
        &["lambertconformalconic", "lambertconformalconic1sp", "lambertconformalconic2sp"],
    ),
    ("laea", &[10], &["lambertazimuthalequalarea"]),
    ("aea", &[11], &["albers", "albersconicequalarea"]),
    ("aeqd", &[12], &["azimuthalequidistant"]),
    ("stere", &[15], &["polarstereographic"]),
    ("sterea", &[16], &["obliquestereographic", "doublestereographic"]),
    ("eqc", &[17], &["equirectangular", "equidistantcylindrical"]),
    ("sinu", &[24], &["sinusoidal"]),
    ("cea", &[28], &["cylindricalequalarea"]),
    ("moll", &[], &["mollweide"]),
];

/// The same for each parameter.
const PARAMETERS: [(&str, &[u16], &str); 7] = [
    ("lat_1", &[3078], "standardparallel1"),
    ("lat_2", &[3079], "standardparallel2"),
    ("lon_0", &[3080, 3084, 3088, 3095], "centralmeridian"),
    ("lat_0", &[3081, 3085, 3089], "latitudeoforigin"),
    ("x_0", &[3082, 3086, 3090], "falseeasting"),
    ("y_0", &[3083, 3087, 3091], "falsenorthing"),
    ("k_0", &[3092, 3093], "scalefactor"),
];

pub(crate) struct Parts {
    pub(crate) projection: String,
    /// The EPSG code of its longitudes and latitudes, or else the terms of its datum.
    pub(crate) datum: Result<u16, String>,
}

impl Crs {
    /// `None` if it has anything that is not known here, so that nothing is guessed.
    pub(crate) fn parts(&self) -> Option<Parts> {
        match self.wkt() {
            Some(text) => of_text(Node::parse(&text)?.horizontal()?),
            None => self.of_keys(),
        }
    }

    /// Whether any angles that it has are degrees.
    pub(crate) fn has_degrees(&self) -> bool {
        const SUPPLIERS_DEGREE: u16 = 9122;
        self.short(ANGULAR_UNIT).is_none_or(|unit| [DEGREE, SUPPLIERS_DEGREE].contains(&unit))
    }

    fn doubles(&self, key: u16) -> Option<Vec<f64>> {
        let Key::Doubles(all) = self.0.get(&key)? else { return None };
        Some(all.iter().copied().map(f64::from_bits).collect())
    }

    fn double(&self, key: u16) -> Option<f64> {
        self.doubles(key)?.first().copied()
    }

    fn of_keys(&self) -> Option<Parts> {
        let is_at_greenwich = self.code(PRIME_MERIDIAN).is_none_or(|code| code == GREENWICH)
            && self.double(MERIDIAN_LONGITUDE).is_none_or(|longitude| longitude == 0.0);
        if !is_at_greenwich || !self.has_degrees() {
            return None;
        }
        let datum = match self.base_code() {
            Some(code) => Ok(code),
            None => {
                let major = self.double(SEMI_MAJOR_AXIS)?;
                let of_minor = || Some(major / (major - self.double(SEMI_MINOR_AXIS)?));
                Err(datum_terms(
                    [major, self.double(INVERSE_FLATTENING).or_else(of_minor)?],
                    self.doubles(TO_WGS_84),
                ))
            }
        };
        if self.is_geographic() {
            return Some(Parts { projection: "+proj=longlat".to_owned(), datum });
        }
        let meters = units::size(self.linear_unit()?).or_else(|| self.double(LINEAR_UNIT_SIZE))?;
        let projection = match (self.code(PROJECTION), self.code(METHOD)) {
            (Some(code @ 16001..=16060), _) => {
                format!("+proj=utm +zone={} +to_meter={meters}", code - 16000)
            }
            (Some(code @ 16101..=16160), _) => {
                format!("+proj=utm +zone={} +south +to_meter={meters}", code - 16100)
            }
            (_, code) => {
                let method = METHODS
                    .iter()
                    .find(|method| code.is_some_and(|code| method.1.contains(&code)))?
                    .0;
                let own = |&(name, keys, _): &(&'static str, &[u16], _)| {
                    Some((name, keys.iter().find_map(|&key| self.double(key))?))
                };
                projection_terms(method, PARAMETERS.iter().filter_map(own).collect(), meters)
            }
        };
        Some(Parts { projection, datum })
    }
}

fn of_text(system: &Node<'_>) -> Option<Parts> {
    if system.meridian() != 0.0 || system.extension().is_some() {
        return None;
    }
    let datum = super::known::geographic_code(&system.datum()?)
        .ok_or(datum_terms(system.ellipsoid()?, system.shift()));
    if system.is_geographic() {
        let is_degrees = (system.unit()?.to_degrees() - 1.0).abs() < 1e-9;
        return is_degrees.then(|| Parts { projection: "+proj=longlat".to_owned(), datum });
    }
    let method = system.method()?;
    let method = METHODS.iter().find(|own| own.2.contains(&&*method))?.0;
    let own = |(name, value): (String, f64)| {
        Some((PARAMETERS.iter().find(|own| own.2 == name)?.0, value))
    };
    Some(Parts {
        projection: projection_terms(
            method,
            system.parameters().map(own).collect::<Option<_>>()?,
            system.unit()?,
        ),
        datum,
    })
}

/// An inverse flattening of 0 or of no end is a sphere's.
fn datum_terms([major, inverse_flattening]: [f64; 2], shift: Option<Vec<f64>>) -> String {
    let shape = match inverse_flattening.is_normal() {
        true => format!("+a={major} +rf={inverse_flattening}"),
        false => format!("+R={major}"),
    };
    shift.into_iter().fold(shape, |shape, shift| {
        format!("{shape} +towgs84={}", Vec::from_iter(shift.iter().map(f64::to_string)).join(","))
    })
}

/// The false origin is in the system's unit, which is so many `meters`.
fn projection_terms(method: &str, mut parameters: Vec<(&str, f64)>, meters: f64) -> String {
    let get = |name: &str| parameters.iter().find(|own| own.0 == name).map(|own| own.1);
    // PROJ has other names for a standard parallel.
    let first = match (method, get("lat_0"), get("lat_1")) {
        ("merc" | "eqc" | "cea", _, Some(parallel)) => vec![("lat_ts", parallel)],
        ("lcc", Some(origin), None) => vec![("lat_1", origin)],
        ("stere", Some(parallel), _) => {
            vec![("lat_0", 90_f64.copysign(parallel)), ("lat_ts", parallel)]
        }
        _ => Vec::new(),
    };
    parameters.retain(|own| first.iter().all(|other| other.0 != own.0));
    first.into_iter().chain(parameters).fold(
        format!("+proj={method} +to_meter={meters}"),
        |text, (name, value)| {
            format!(
                "{text} +{name}={}",
                if matches!(name, "x_0" | "y_0") { value * meters } else { value }
            )
        },
    )
}
