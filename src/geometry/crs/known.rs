//! The EPSG codes of the systems that are most common in ESRI's well-known text, which has no codes.

use std::ops::RangeInclusive;

use super::definition::Definition;

struct Datum {
    /// The code of its longitudes and latitudes.
    geographic: u16,
    /// The UTM zones that have codes, and what is added to a zone for its code in the north.
    zones: RangeInclusive<u16>,
    north: u16,
    south: Option<u16>,
}

const DATUMS: [Datum; 4] = [
    Datum { geographic: 4326, zones: 1..=60, north: 32600, south: Some(32700) },
    Datum { geographic: 4269, zones: 1..=23, north: 26900, south: None },
    Datum { geographic: 4267, zones: 1..=22, north: 26700, south: None },
    Datum { geographic: 4258, zones: 28..=37, north: 25800, south: None },
];

/// The code of a definition that is one of these UTM systems, Web Mercator, or a classic geographic system. A system's
/// name is not trusted, since it often stays the same when the parameters are edited.
pub(super) fn code(definition: &Definition) -> Option<u16> {
    // EPSG numbers the classic geographic systems 2000 below their datums.
    let base = definition.datum.code().filter(|code| (6001..7000).contains(code))? - 2000;
    let zone = ((definition.get("lon_0") + 183.0) / 6.0) as u16;
    let zones = utm_systems().filter(|own| own[1] == base && own[2] % 100 == zone);
    let is_it =
        |code: &u16| Definition::of_code((*code).into()).is_some_and(|own| own.is(definition));
    [base, 3857].into_iter().chain(zones.map(|own| own[0])).find(is_it)
}

/// The UTM systems above: the code of each, of its geographic system and of its projection.
pub(super) fn utm_systems() -> impl Iterator<Item = [u16; 3]> {
    DATUMS.into_iter().flat_map(|Datum { geographic, zones, north, south }| {
        zones.flat_map(move |zone| {
            let south = south.map(|south| [south + zone, geographic, 16100 + zone]);
            south.into_iter().chain([[north + zone, geographic, 16000 + zone]])
        })
    })
}
