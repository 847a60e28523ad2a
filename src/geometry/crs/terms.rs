//! PROJ strings, such as `+proj=utm +zone=33 +datum=WGS84`.

use super::datum::Datum;
use super::definition::{DEGREES, Definition};
use super::registry::{Record, helmert};

const WGS_84: u16 = 6326;

/// PROJ's names, each with the code of that datum, or of one that has that ellipsoid or prime meridian.
#[rustfmt::skip]
const DATUMS: &[(&str, u16)] = &[
    ("WGS84", WGS_84), ("NAD83", 6269), ("NAD27", 6267), ("OSGB36", 6277), ("GGRS87", 6121),
    ("potsdam", 6314), ("carthage", 6223), ("hermannskogel", 6312), ("ire65", 6299), ("nzgd49", 6272),
];
#[rustfmt::skip]
const ELLIPSOIDS: &[(&str, u16)] = &[
    ("WGS84", WGS_84), ("GRS80", 6269), ("WGS72", 6322), ("WGS66", 6760), ("GRS67", 6237), ("clrk66", 6267),
    ("clrk80ign", 6275), ("bessel", 6314), ("bess_nam", 6293), ("intl", 6230), ("krass", 6284), ("airy", 6277),
    ("mod_airy", 6299), ("aust_SA", 6202), ("helmert", 6229), ("evrstSS", 6298), ("evrst48", 6245), ("evrst69", 6751),
    ("sphere", 6052),
];
#[rustfmt::skip]
const MERIDIANS: &[(&str, u16)] = &[
    ("greenwich", WGS_84), ("paris", 6807), ("rome", 6806), ("madrid", 6903), ("ferro", 6805), ("lisbon", 6803),
    ("bern", 6801), ("bogota", 6802), ("jakarta", 6813), ("brussels", 6809), ("stockholm", 6814),
    ("athens", 6815), ("oslo", 6817),
];
/// The meters of each unit.
const UNITS: &[(&str, f64)] =
    &[("m", 1.0), ("km", 1e3), ("ft", 0.3048), ("us-ft", 1200.0 / 3937.0), ("link", 0.201168)];

fn find<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|own| own.0 == name).map(|own| own.1)
}

fn pairs(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let words = text.split_whitespace().map(|word| word.trim_start_matches('+'));
    words.map(|word| word.split_once('=').unwrap_or((word, "")))
}

impl Definition {
    /// The terms of a PROJ string, with or without their plus signs. They are not yet normalized.
    pub(super) fn of_terms(text: &str) -> Self {
        let mut own = Self::default();
        for (key, value) in pairs(text) {
            let number = match key {
                "units" => find(UNITS, value),
                "pm" => find(MERIDIANS, value).and_then(Record::of_code).map(|own| own.shape()[2]),
                _ => None,
            };
            match (key, number.or(value.parse().ok())) {
                ("proj", _) => {
                    let is_degrees = ["latlong", "lonlat", "latlon"].contains(&value);
                    own.method = if is_degrees { DEGREES } else { value }.to_owned();
                }
                ("datum" | "ellps" | "a" | "b" | "rf" | "f" | "R" | "towgs84", _) => {}
                // These say nothing of a place.
                ("no_defs" | "type" | "wktext" | "vunits" | "geoidgrids" | "title", _) => {}
                ("axis", _) if value == "enu" => {}
                ("nadgrids", _) if value == "@null" => {}
                ("units", Some(meters)) => own.set("to_meter", meters),
                ("k", Some(scale)) => own.set("k_0", scale),
                (_, Some(number)) => own.set(key, number),
                _ if value.is_empty() => own.set(key, 1.0),
                _ => own.set(&format!("{key}={value}"), 1.0),
            }
        }
        let datum = datum(text);
        own.is_opaque = datum.is_none();
        own.datum = datum.unwrap_or_default();
        // Web Mercator is spelled as a sphere whose latitudes are not to be shifted.
        if own.method == "merc" && text.contains("@null") && own.datum.has_axes([6_378_137.0; 2]) {
            own.method = "webmerc".to_owned();
            own.datum = Record::of_code(WGS_84).map(Datum::of_record).unwrap_or_default();
        }
        own
    }

    /// The terms for its datum: PROJ's name for that, or else its ellipsoid.
    pub(super) fn datum_terms(&self) -> String {
        let [major, minor] = self.datum.axes;
        match DATUMS.iter().find(|own| Some(own.1) == self.datum.code()) {
            Some((name, _)) => format!("+datum={name}"),
            None => format!("+a={major} +b={minor}"),
        }
    }

    /// The system as well-known text, in the form that GDAL gives a PROJ string for which it has no other.
    pub(super) fn wkt_of_terms(&self, name: &str, terms: &str) -> String {
        let ([major, minor], datum) = (self.datum.axes, self.datum.name().unwrap_or("unknown"));
        let inverse_flattening = if major == minor { 0.0 } else { major / (major - minor) };
        let shift = self.datum.own_shift.map(|all| all.map(|own| own.to_string()).join(","));
        let shift = shift.map(|all| format!(",TOWGS84[{all}]")).unwrap_or_default();
        let base = format!(
            r#"GEOGCS["{}",DATUM["{datum}",SPHEROID["unknown",{major},{inverse_flattening}]{shift}],PRIMEM["unknown",{}],UNIT["degree",0.0174532925199433]"#,
            if self.is_geographic() { name } else { "unknown" },
            self.get("pm")
        );
        let extension = format!(r#"EXTENSION["PROJ4","{terms}"]"#);
        match self.is_geographic() {
            true if self.is_opaque || self.terms.keys().any(|term| term != "pm") => {
                format!("{base},{extension}]")
            }
            true => format!("{base}]"),
            false => format!(
                r#"PROJCS["{name}",{base}],PROJECTION["custom_proj4"],UNIT["unknown",{}],{extension}]"#,
                self.get("to_meter")
            ),
        }
    }
}

/// `None` if a name or a number is not understood.
fn datum(text: &str) -> Option<Datum> {
    let term = |key: &str| pairs(text).find(|own| own.0 == key).map(|own| own.1);
    let number = |key: &str| term(key)?.parse::<f64>().ok();
    let listed = |table, name| Record::of_code(find(table, name)?);
    let mut datum = match (number("R"), number("a"), term("ellps"), term("datum")) {
        (Some(radius), ..) => Datum::of_ellipsoid(radius, 0.0),
        (_, Some(major), ..) => {
            let of_minor = number("b").map(|minor| major / (major - minor));
            let inverse = number("rf").or(number("f").map(f64::recip)).or(of_minor);
            Datum::of_ellipsoid(major, inverse.unwrap_or(0.0))
        }
        (.., Some(name)) => Datum::of_record(listed(DATUMS, name)?),
        // PROJ's own Clarke 1880 is rounded otherwise than any of EPSG's.
        (_, _, Some("clrk80"), _) => Datum::of_ellipsoid(6_378_249.145, 293.4663),
        (_, _, name, _) => {
            let [major, inverse, _] = listed(ELLIPSOIDS, name.unwrap_or("GRS80"))?.shape();
            Datum::of_ellipsoid(major, inverse)
        }
    };
    if let Some(list) = term("towgs84") {
        let numbers: Option<Vec<f64>> = list.split(',').map(|own| own.parse().ok()).collect();
        datum.own_shift = Some(helmert(&numbers?));
    }
    Some(datum)
}
