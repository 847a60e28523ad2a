//! The definition that well-known text gives.

use super::datum::Datum;
use super::definition::{DEGREES, Definition};
use super::methods::{is_length, method_named, parameter_named};
use super::registry::{Helmert, helmert};
use super::wkt::{Node, plain};

impl Definition {
    /// `None` if the text has no horizontal system.
    pub(super) fn of_text(root: &Node<'_>) -> Option<Self> {
        let system = root.horizontal()?;
        // In GDAL's text, a PROJ string overrules the rest.
        let mut own = match system.child(&["EXTENSION"]).filter(|node| node.name() == "PROJ4") {
            Some(node) => Self::of_terms(node.value(1)),
            None => projection(system),
        };
        if let Some(node) = system.descendant(&["SPHEROID", "ELLIPSOID"]) {
            let major = node.number(1)? * node.unit().unwrap_or(1.0);
            let name = system.descendant(&["DATUM", "ENSEMBLE", "GEODETICDATUM"]);
            let datum =
                Datum::of_ellipsoid(major, node.number(2)?).named(name.map_or("", Node::name));
            // For Web Mercator, the PROJ string has already given the right datum.
            if own.method != "webmerc" || own.datum.code().is_none() {
                own.datum = datum;
                own.datum.own_shift = shift(root);
            }
        } else {
            own.is_opaque = true;
        }
        if let Some(node) = system.descendant(&["PRIMEM", "PRIMEMERIDIAN"]) {
            own.set("pm", node.number(1)? * node.unit().map_or(1.0, degrees));
        }
        Some(own.normalized())
    }
}

/// The size in degrees of an angular unit that is given in radians. Text rounds the size, so one near 1° is taken as
/// exactly 1°.
fn degrees(radians: f64) -> f64 {
    Some(radians.to_degrees()).filter(|own| (own - 1.0).abs() > 1e-9).unwrap_or(1.0)
}

fn projection(system: &Node<'_>) -> Definition {
    let unit = system.unit().unwrap_or(1.0);
    if system.is_geographic() {
        let mut own = Definition { method: DEGREES.to_owned(), ..Definition::default() };
        own.set("to_degrees", system.unit().map_or(1.0, degrees));
        // A system that is derived from another, as by a rotated pole, has no true longitudes.
        if let Some(conversion) = system.child(&["DERIVINGCONVERSION"]) {
            own.set_unknown("derived", 1.0);
            add_parameters(&mut own, conversion, [1.0; 2]);
        }
        return own;
    }
    let conversion = system.child(&["CONVERSION"]).unwrap_or(system);
    // A name counts where nothing else defines the system.
    let method = plain(conversion.child(&["PROJECTION", "METHOD"]).unwrap_or(system).name());
    let mut own = match method_named(&method) {
        Some(terms) => Definition::of_terms(terms),
        None => Definition::opaque(method),
    };
    own.datum = Datum::default();
    own.set("to_meter", unit);
    let angle = system.child(&["GEOGCS"]).and_then(Node::unit).map_or(1.0, degrees);
    add_parameters(&mut own, conversion, [unit, angle]);
    // ESRI turns a map south up by a negative scale, and OGC by its axes. A polar map's axes all point one way.
    let ways = Vec::from_iter(system.children(&["AXIS"]).map(|axis| plain(axis.value(1))));
    if own.get("k_0") < 0.0 && own.method == "tmerc" {
        own.set("k_0", -own.get("k_0"));
        own.set("axis=wsu", 1.0);
    } else if ways.iter().any(|way| way == "west") && own.get("axis=wsu") == 0.0 {
        own.set_unknown("an axis to the west", 1.0);
    }
    own
}

/// Adds a conversion's parameters. WKT 2 gives each parameter a unit. In WKT 1 the units are `length` meters and
/// `angle` degrees.
fn add_parameters(own: &mut Definition, conversion: &Node<'_>, [length, angle]: [f64; 2]) {
    for node in conversion.children(&["PARAMETER"]) {
        let (name, value) = (plain(node.name()), node.number(1).unwrap_or(f64::NAN));
        match parameter_named(&name) {
            Some("k_0") => own.set("k_0", value),
            Some(term) if is_length(term) => own.set(term, value * node.unit().unwrap_or(length)),
            Some(term) => own.set(term, value * node.unit().map_or(angle, degrees)),
            None => own.set_unknown(&name, value),
        }
    }
}

/// The shift to WGS 84 that the text gives: in version 1 within the datum, and in version 2 around the system.
fn shift(root: &Node<'_>) -> Option<Helmert> {
    if let Some(node) = root.descendant(&["TOWGS84"]) {
        return Some(helmert(&Vec::from_iter((0..7).map_while(|index| node.number(index)))));
    }
    let node = root.descendant(&["ABRIDGEDTRANSFORMATION"])?;
    let target = root.descendant(&["TARGETCRS"])?.descendant(&["DATUM", "ENSEMBLE"])?;
    let method = plain(node.child(&["METHOD"])?.name());
    let sign = match () {
        _ if !plain(target.name()).contains("1984") => return None,
        _ if method.starts_with("coordinateframe") => -1.0,
        _ if method.starts_with("positionvector") || method.starts_with("geocentrictrans") => 1.0,
        _ => return None,
    };
    let all = Vec::from_iter(node.children(&["PARAMETER"]).map_while(|own| own.number(1)));
    let [x, y, z, about_x, about_y, about_z, factor] = helmert(&all);
    let scale = if all.len() == 7 { (factor - 1.0) * 1e6 } else { 0.0 };
    Some([x, y, z, sign * about_x, sign * about_y, sign * about_z, scale])
}
