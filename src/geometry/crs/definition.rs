//! What a system defines, in terms that do not depend on how it was spelled.
//!
//! Codes, GeoTIFF keys, well-known text and PROJ strings are each read into a [`Definition`]. Systems are compared,
//! and points converted, from that alone.

use std::collections::BTreeMap;

use super::datum::Datum;
use super::registry;

/// The method of longitudes and latitudes.
pub(super) const DEGREES: &str = "longlat";

#[derive(Clone, Debug, Default)]
pub(crate) struct Definition {
    /// PROJ's name for the projection. One that is not known here keeps a name of its own.
    pub(crate) method: String,
    /// Its numbers by PROJ's names, in degrees and meters. A switch, such as `no_uoff` or `axis=wsu`, is 1.
    pub(crate) terms: BTreeMap<String, f64>,
    pub(crate) datum: Datum,
    /// Whether any part of the definition is not understood. Such a system equals only the same spelling, and is never
    /// converted.
    pub(crate) is_opaque: bool,
}

impl Definition {
    /// The system with a code of EPSG's or ESRI's.
    pub(super) fn of_code(code: u32) -> Option<Self> {
        let (record, terms) = registry::system(code)?;
        let mut own = Self::of_terms(terms);
        if let Some(record) = record {
            own.datum = Datum::of_record(record);
            own.set("pm", record.shape()[2]);
        }
        Some(own.normalized())
    }

    /// A system of which only a name is known.
    pub(super) fn opaque(name: String) -> Self {
        Self { method: name, is_opaque: true, ..Self::default() }
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.method == DEGREES
    }

    /// A term's value, or its default.
    pub(crate) fn get(&self, term: &str) -> f64 {
        let usual = if matches!(term, "k_0" | "to_meter" | "to_degrees") { 1.0 } else { 0.0 };
        self.terms.get(term).copied().unwrap_or(usual)
    }

    pub(super) fn set(&mut self, term: &str, value: f64) {
        self.terms.insert(term.to_owned(), value);
    }

    /// Sets a term that is not understood. Those that are 0 say nothing.
    pub(super) fn set_unknown(&mut self, term: &str, value: f64) {
        self.is_opaque |= value != 0.0;
        self.set(term, value);
    }

    /// The canonical form of a projection that can be written in several ways.
    pub(super) fn normalized(mut self) -> Self {
        let [major, minor] = self.datum.axes;
        if major == minor {
            self.terms.remove("R_A");
        }
        match self.method.as_str() {
            "utm" => {
                let zone = self.terms.remove("zone").unwrap_or(f64::NAN);
                let north = self.terms.remove("south").map_or(0.0, |_| 1e7);
                self.is_opaque |= !(1.0..=60.0).contains(&zone);
                self.method = "tmerc".to_owned();
                let terms =
                    [("lon_0", 6.0 * zone - 183.0), ("k_0", 0.9996), ("x_0", 5e5), ("y_0", north)];
                terms.into_iter().for_each(|(term, value)| self.set(term, value));
            }
            "merc" => {
                if let Some(parallel) = self.take_parallel().filter(|&own| own != 0.0) {
                    let (sin, cos) = parallel.to_radians().sin_cos();
                    let squared_eccentricity = 1.0 - (minor / major).powi(2);
                    self.set("k_0", cos / (1.0 - squared_eccentricity * sin * sin).sqrt());
                    self.terms.remove("lat_0");
                }
                // Tools disagree on what a latitude of origin means here.
                self.is_opaque |= self.get("lat_0") != 0.0;
            }
            "eqc" | "cea" => {
                let parallel = self.take_parallel().unwrap_or(0.0);
                self.set("lat_ts", parallel);
            }
            // A polar map's parallel of true scale also tells which pole it has.
            "polar" => {
                let parallel = self.take_parallel().unwrap_or(self.get("lat_0"));
                self.method = "stere".to_owned();
                self.set("lat_0", 90_f64.copysign(parallel));
                self.set("lat_ts", parallel);
                return self.normalized();
            }
            "stere" if self.get("lat_ts").abs() == 90.0 => drop(self.terms.remove("lat_ts")),
            "lcc" | "aea" | "eqdc" => {
                if self.method == "lcc" && !self.terms.contains_key("lat_2") {
                    let parallel = self.terms.get("lat_1").copied().unwrap_or(self.get("lat_0"));
                    self.terms.entry("lat_0".to_owned()).or_insert(parallel);
                    ["lat_1", "lat_2"].into_iter().for_each(|term| self.set(term, parallel));
                }
                let [first, second] = [self.get("lat_1"), self.get("lat_2")];
                self.set("lat_1", first.min(second));
                self.set("lat_2", first.max(second));
            }
            "omerc" => self.normalize_oblique(),
            _ => {}
        }
        self
    }

    /// Removes the one standard parallel, which has two names.
    fn take_parallel(&mut self) -> Option<f64> {
        self.terms.remove("lat_1").or(self.terms.remove("lat_ts"))
    }

    fn normalize_oblique(&mut self) {
        let center = self.terms.remove("lonc").or(self.terms.remove("lon_0")).unwrap_or(0.0);
        let alpha = self.get("alpha");
        let gamma = *self.terms.entry("gamma".to_owned()).or_insert(alpha);
        // A line that runs due east is the Swiss projection, which has formulas of its own.
        if [alpha, gamma] == [90.0; 2] && self.get("no_uoff") == 0.0 {
            self.terms.retain(|term, _| term != "alpha" && term != "gamma");
            self.method = "somerc".to_owned();
            self.set("lon_0", center);
        } else {
            self.set("lonc", center);
        }
    }

    /// The first thing in which two projections differ, in words. Their datums are not compared.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let differs = |term: &&String| {
            let (a, b) = (self.get(term), other.get(term));
            // Tools round differently. Each tolerance is about a centimeter on the ground.
            let (gap, tolerance) = match term.as_str() {
                "x_0" | "y_0" => (a - b, 0.01),
                "lon_0" | "lonc" | "alpha" | "gamma" => {
                    ((a - b + 180.0).rem_euclid(360.0) - 180.0, 1e-7)
                }
                "lat_0" | "lat_1" | "lat_2" | "lat_ts" | "pm" => (a - b, 1e-7),
                _ => (a - b, 2e-9 * a.abs()),
            };
            gap.abs() > tolerance || a.is_nan() != b.is_nan()
        };
        if self.method != other.method {
            return Some(in_words("the projection", &self.method, &other.method));
        }
        let term = self.terms.keys().chain(other.terms.keys()).find(differs)?;
        Some(in_words(term, &self.get(term), &other.get(term)))
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.difference(other).is_none() && self.datum.is(&other.datum)
    }
}

pub(super) fn in_words<T: std::fmt::Display>(term: &str, a: &T, b: &T) -> String {
    format!("{term} is {a} in one and {b} in the other")
}
