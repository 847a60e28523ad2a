//! The definition that GeoTIFF's keys give.

use super::datum::Datum;
use super::definition::{DEGREES, Definition};
use super::methods::{PARAMETERS, is_length, method_coded};
use super::registry::{Record, helmert};
use super::wkt::{Node, plain};
use super::{
    ANGULAR_UNIT, Crs, DATUM, GEOGRAPHIC_CITATION, GEOGRAPHIC_CODE, Key, LINEAR_UNIT,
    LINEAR_UNIT_SIZE, METHOD, PROJECTED_CODE, PROJECTION, VERTICAL_CODE, units,
};

const PRIME_MERIDIAN: u16 = 2051;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS_84: u16 = 2062;

const GREENWICH: u16 = 8901;
/// EPSG has two codes for the degree.
const DEGREE: [u16; 2] = [9102, 9122];

impl Crs {
    pub(super) fn read_definition(&self) -> Definition {
        let text = self.wkt().unwrap_or_default();
        if let Some(found) = Node::parse(&text).as_ref().and_then(Definition::of_text) {
            return found;
        }
        let coded = |code: u16| {
            Definition::of_code(code.into())
                .unwrap_or_else(|| Definition::opaque(format!("EPSG:{code}")))
        };
        let has_degrees = self.short(ANGULAR_UNIT).is_none_or(|unit| DEGREE.contains(&unit));
        let mut base = self.code(GEOGRAPHIC_CODE).map_or_else(|| self.own_base(), coded);
        if self.is_keyed_as_geographic() {
            if !has_degrees && base.get("to_degrees") == 1.0 {
                base.set_unknown("the angular unit", self.short(ANGULAR_UNIT).unwrap_or(0).into());
            }
            return base;
        }
        match self.code(PROJECTED_CODE) {
            Some(code) if !self.overrides(code) => coded(code),
            Some(code) => {
                let usual = coded(code);
                let base = if base.is_opaque { &usual } else { &base };
                self.on_base(self.utm().unwrap_or_else(|| usual.clone()), base)
            }
            None => {
                let mut own = self.utm().unwrap_or_else(|| self.own_projection());
                // Tools disagree on whether the parameters of such a system are in its angular unit.
                own.is_opaque |= base.is_opaque || !has_degrees;
                own.is_opaque |= self.short(LINEAR_UNIT).is_none() && self.meters().is_none();
                self.on_base(own, &base)
            }
        }
    }

    /// A projection with the datum of `base`, and with the unit that the keys give.
    fn on_base(&self, mut own: Definition, base: &Definition) -> Definition {
        own.datum = base.datum.clone();
        own.set("pm", base.get("pm"));
        if base.is_opaque {
            own.set("the geographic code", self.code(GEOGRAPHIC_CODE).unwrap_or(0).into());
        }
        match (self.meters(), self.short(LINEAR_UNIT)) {
            (Some(meters), _) => own.set("to_meter", meters),
            (None, code) => own.set_unknown("the unit's code", code.unwrap_or(0).into()),
        }
        own.normalized()
    }

    fn doubles(&self, key: u16) -> Option<Vec<f64>> {
        let Key::Doubles(all) = self.keys.get(&key)? else { return None };
        Some(all.iter().copied().map(f64::from_bits).collect())
    }

    fn double(&self, key: u16) -> Option<f64> {
        self.doubles(key)?.first().copied()
    }

    /// The size of the unit that the keys give, by its code or as a number.
    pub(super) fn meters(&self) -> Option<f64> {
        self.code(LINEAR_UNIT).and_then(units::size).or_else(|| self.double(LINEAR_UNIT_SIZE))
    }

    /// The geographic system, for keys that give its datum or ellipsoid in place of its code.
    fn own_base(&self) -> Definition {
        let mut own = Definition { method: DEGREES.to_owned(), ..Definition::default() };
        let record = self.code(DATUM).and_then(Record::of_code);
        match record.map(Datum::of_record).or_else(|| self.own_datum()) {
            Some(datum) => own.datum = datum,
            None => own.set_unknown("the datum's code", self.code(DATUM).map_or(-1.0, f64::from)),
        }
        own.datum.own_shift = self.doubles(TO_WGS_84).map(|all| helmert(&all));
        match self.double(MERIDIAN_LONGITUDE).or(record.map(|own| own.shape()[2])) {
            Some(longitude) => own.set("pm", longitude),
            None => {
                let code = self.code(PRIME_MERIDIAN).filter(|&code| code != GREENWICH);
                own.set_unknown("the prime meridian's code", code.unwrap_or(0).into());
            }
        }
        own
    }

    fn own_datum(&self) -> Option<Datum> {
        let [major, inverse_flattening] = match self.double(SEMI_MAJOR_AXIS) {
            Some(major) => {
                let of_minor = || Some(major / (major - self.double(SEMI_MINOR_AXIS)?));
                [major, self.double(INVERSE_FLATTENING).or_else(of_minor)?]
            }
            // EPSG has a datum for each classic ellipsoid, with a code that is 1000 less.
            None => {
                let code = self.code(ELLIPSOID).filter(|code| (7001..=7055).contains(code))?;
                let [major, inverse_flattening, _] = Record::of_code(code - 1000)?.shape();
                [major, inverse_flattening]
            }
        };
        let names = self.text(GEOGRAPHIC_CITATION).unwrap_or_default();
        let name = names.split('|').find_map(|part| part.strip_prefix("Datum = "));
        let coded = self.code(DATUM).map(|code| format!("EPSG:{code}"));
        let name = coded.as_deref().or(name).unwrap_or_default();
        Some(Datum::of_ellipsoid(major, inverse_flattening).named(name))
    }

    /// The zone that the code of the projection names.
    fn utm(&self) -> Option<Definition> {
        let terms = match self.code(PROJECTION)? {
            code @ 16001..=16060 => format!("proj=utm zone={}", code - 16000),
            code @ 16101..=16160 => format!("proj=utm zone={} south", code - 16100),
            _ => return None,
        };
        Some(Definition::of_terms(&terms))
    }

    fn own_projection(&self) -> Definition {
        let mut own = match (self.code(METHOD), self.code(PROJECTION)) {
            (Some(code), _) => match method_coded(code) {
                Some(terms) => Definition::of_terms(terms),
                None => Definition::opaque(format!("GeoTIFF's method {code}")),
            },
            (None, Some(code)) => Definition::opaque(format!("EPSG's conversion {code}")),
            // A name counts where nothing else defines the system.
            (None, None) => Definition::opaque(plain(&self.name().unwrap_or_default())),
        };
        let meters = self.meters().unwrap_or(1.0);
        for (&key, _) in self.keys.range(LINEAR_UNIT_SIZE + 1..VERTICAL_CODE).rev() {
            let Some(value) = self.double(key) else { continue };
            match PARAMETERS.iter().find(|own| own.1.contains(&key)) {
                Some(&(term, ..)) => {
                    own.set(term, if is_length(term) { value * meters } else { value })
                }
                None => own.set_unknown(&format!("GeoTIFF key {key}"), value),
            }
        }
        own
    }
}
