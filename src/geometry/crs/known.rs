//! The EPSG codes of the systems that ESRI's text, which gives none, most often holds.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::wkt::Node;

struct Datum {
    name: &'static str,
    /// The code of its longitudes and latitudes.
    geographic: u16,
    /// The UTM zones that have codes, and what is added to a zone for its code in the north.
    zones: RangeInclusive<u16>,
    north: u16,
    south: Option<u16>,
}

const DATUMS: [Datum; 4] = [
    Datum { name: "wgs84", geographic: 4326, zones: 1..=60, north: 32600, south: Some(32700) },
    Datum { name: "nad83", geographic: 4269, zones: 1..=23, north: 26900, south: None },
    Datum { name: "nad27", geographic: 4267, zones: 1..=22, north: 26700, south: None },
    Datum { name: "etrs89", geographic: 4258, zones: 28..=37, north: 25800, south: None },
];

/// The code that the text gives a system, or else the one that its definition has. The system's
/// name is not trusted, since it outlives edits.
pub(super) fn code(system: &Node<'_>) -> Option<u16> {
    system.code().or_else(|| recognize(system))
}

/// The code of the longitudes and latitudes on a datum of this name.
pub(super) fn geographic_code(name: &str) -> Option<u16> {
    DATUMS.iter().find(|datum| datum.name == name).map(|datum| datum.geographic)
}

fn recognize(system: &Node<'_>) -> Option<u16> {
    let (name, unit) = (system.datum()?, system.unit()?);
    let datum = DATUMS.iter().find(|datum| datum.name == name)?;
    if system.meridian() != 0.0 || system.extension().is_some() {
        return None;
    }
    if system.is_geographic() {
        return ((unit.to_degrees() - 1.0).abs() < 1e-9).then_some(datum.geographic);
    }
    let set: BTreeMap<_, _> = system.parameters().filter(|&(_, value)| value != 0.0).collect();
    let get = |name: &str| set.get(name).copied().unwrap_or(0.0);
    match system.method().filter(|_| unit == 1.0)?.as_str() {
        "mercatorauxiliarysphere" | "popularvisualisationpseudomercator" => {
            (name == "wgs84" && set.is_empty()).then_some(3857)
        }
        "transversemercator" => {
            let is_utm = ["scalefactor", "falseeasting", "latitudeoforigin"].map(get)
                == [0.9996, 500_000.0, 0.0];
            let is_central = |&zone: &u16| f64::from(zone) * 6.0 - 183.0 == get("centralmeridian");
            let zone = datum.zones.clone().find(is_central).filter(|_| is_utm)?;
            match get("falsenorthing") {
                0.0 => Some(datum.north + zone),
                10_000_000.0 => Some(datum.south? + zone),
                _ => None,
            }
        }
        _ => None,
    }
}

/// The UTM systems above: the code of each, of its geographic system and of its projection.
pub(super) fn utm_systems() -> impl Iterator<Item = [u16; 3]> {
    DATUMS.into_iter().flat_map(|Datum { geographic, zones, north, south, .. }| {
        zones.flat_map(move |zone| {
            let south = south.map(|south| [south + zone, geographic, 16100 + zone]);
            south.into_iter().chain([[north + zone, geographic, 16000 + zone]])
        })
    })
}
