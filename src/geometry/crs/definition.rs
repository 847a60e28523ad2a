//! What tells one system from another, in terms that do not depend on the tool that wrote it.

use std::collections::BTreeMap;

use super::wkt::{Node, plain, plain_datum};
use super::{
    ANGULAR_UNIT, Crs, DATUM, DEGREE, GEOGRAPHIC_CITATION, GEOGRAPHIC_CODE, Key, LINEAR_UNIT,
    METER, PRIME_MERIDIAN, PROJECTED_CODE, VERTICAL_CODE,
};

/// Values by the names of their terms. A term that has its usual value is left out.
#[derive(Default, PartialEq)]
pub(super) struct Definition(BTreeMap<String, String>);

impl Definition {
    pub(super) fn of(crs: &Crs) -> Self {
        let mut terms = Self::default();
        let text = crs.wkt().unwrap_or_default();
        match (crs.epsg(), Node::parse(&text).as_ref().and_then(Node::horizontal)) {
            (Some(code), _) => terms.set("EPSG code", code),
            (None, Some(system)) => terms.add_text(system),
            (None, None) => terms.add_keys(crs),
        }
        terms
    }

    /// The first term in which the two differ, in words.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let mut terms = self.0.keys().chain(other.0.keys());
        let term = terms.find(|&term| self.0.get(term) != other.0.get(term))?;
        let [a, b] = [self, other].map(|all| all.0.get(term).map_or("unset", String::as_str));
        Some(format!("{term} is {a} in one and {b} in the other"))
    }

    fn set(&mut self, term: &str, value: impl ToString) {
        self.0.insert(term.to_owned(), value.to_string());
    }

    /// Tools round numbers differently, past the eleventh digit.
    fn set_number(&mut self, term: &str, number: f64) {
        if number != 0.0 {
            self.set(term, format!("{number:.10e}").parse().unwrap_or(number));
        }
    }

    fn set_name(&mut self, term: &str, name: &str) {
        if !(name.is_empty() || name.starts_with("unknown") || name == "unnamed") {
            self.set(term, name);
        }
    }

    fn add_text(&mut self, system: &Node<'_>) {
        self.set_name("datum", &system.datum().unwrap_or_else(|| plain(system.name())));
        self.set_name("projection", &system.method().unwrap_or_default());
        self.set_name("PROJ string", &plain(system.extension().unwrap_or_default()));
        let [axis, flattening] = system.ellipsoid().unwrap_or_default();
        self.set_number("semi-major axis", axis);
        self.set_number("inverse flattening", flattening);
        self.set_number("prime meridian", system.meridian());
        self.set_number("unit", system.unit().unwrap_or_default());
        system.parameters().for_each(|(name, value)| self.set_number(&name, value));
    }

    fn add_keys(&mut self, crs: &Crs) {
        let base = crs.base_code();
        for (&key, value) in crs.0.range(..VERTICAL_CODE) {
            let term = format!("GeoTIFF key {key}");
            match (key, value) {
                (GEOGRAPHIC_CODE | DATUM | PRIME_MERIDIAN | 2056..=2059, _) if base.is_some() => {}
                (ANGULAR_UNIT, _) if crs.short(key) == Some(DEGREE) => {}
                (LINEAR_UNIT, _) if crs.short(key) == Some(METER) => {}
                (_, Key::Shorts(_)) => crs.code(key).into_iter().for_each(|n| self.set(&term, n)),
                (_, Key::Doubles(all)) => {
                    for (i, &bits) in all.iter().enumerate() {
                        self.set_number(&format!("{term}[{i}]"), f64::from_bits(bits));
                    }
                }
                (_, Key::Text(_)) => {}
            }
        }
        // Names count where no key says what they do.
        if let Some(base) = base {
            self.set("geographic system", base);
        } else if let (None, Some(names)) = (crs.code(DATUM), crs.text(GEOGRAPHIC_CITATION)) {
            let datum = names.split('|').find_map(|part| part.strip_prefix("Datum = "));
            self.set_name("datum", &plain_datum(datum.unwrap_or_default()));
        }
        if !crs.is_geographic() && !crs.has_projection() && crs.code(PROJECTED_CODE).is_none() {
            self.set_name("name", &plain(&crs.name().unwrap_or_default()));
        }
    }
}
