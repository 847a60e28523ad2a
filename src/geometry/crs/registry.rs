//! What the codes of the EPSG dataset stand for, and those of ESRI's world maps.
//!
//! `assets/registry.py` writes the two tables. Their lines are sorted by code, and have these columns:
//!
//! | Table | After the code |
//! |---|---|
//! | `systems.tsv` | The datum's code, or 0 if it has none. The terms of a PROJ string. A compound system has no datum, and its two codes as `28992+5709` |
//! | `datums.tsv` | The semi-major axis, the inverse flattening and the prime meridian. Its names. Its [shifts](Shift), which need no grid |

use std::sync::LazyLock;

use super::wkt::letters;

type Table = LazyLock<Vec<&'static str>>;

static SYSTEMS: Table = LazyLock::new(|| include_str!("systems.tsv").lines().skip(1).collect());
static DATUMS: Table = LazyLock::new(|| include_str!("datums.tsv").lines().skip(1).collect());

fn columns<const N: usize>(line: &'static str) -> [&'static str; N] {
    let mut all = line.split('\t');
    std::array::from_fn(|_| all.next().unwrap_or_default())
}

fn find(table: &Table, code: u32) -> Option<&'static str> {
    let code_of = |line: &&'static str| columns::<1>(line)[0].parse().unwrap_or(0);
    table.binary_search_by_key(&code, code_of).ok().map(|place| table[place])
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(' ').filter_map(|word| word.parse().ok()).collect()
}

/// The datum and the terms of a geographic or a projected system.
pub(super) fn system(code: u32) -> Option<(Option<Record>, &'static str)> {
    let [_, datum, terms] = columns(find(&SYSTEMS, code)?);
    Some((Record::of_code(datum.parse().ok()?), terms))
}

/// The codes of the horizontal and the vertical part of a compound system.
pub(super) fn compound(code: u16) -> Option<[u16; 2]> {
    let [_, _, parts] = columns(find(&SYSTEMS, code.into())?);
    let (flat, up) = parts.split_once('+')?;
    Some([flat.parse().ok()?, up.parse().ok()?])
}

/// A datum's line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Record(&'static str);

impl Record {
    pub(super) fn of_code(code: u16) -> Option<Self> {
        find(&DATUMS, code.into()).map(Self)
    }

    /// The datums that have this name, in any tool's spelling.
    pub(super) fn named(name: &str) -> impl Iterator<Item = Self> {
        DATUMS.iter().copied().map(Self).filter(move |own| own.is_named(name))
    }

    pub(super) fn is_named(self, name: &str) -> bool {
        columns::<3>(self.0)[2].split('|').any(|own| letters(own).eq(letters(name)))
    }

    pub(super) fn code(self) -> u16 {
        columns::<1>(self.0)[0].parse().unwrap_or(0)
    }

    /// EPSG's own name.
    pub(super) fn name(self) -> &'static str {
        columns::<3>(self.0)[2].split('|').next().unwrap_or_default()
    }

    /// The semi-major axis, the inverse flattening, and the prime meridian in degrees.
    pub(super) fn shape(self) -> [f64; 3] {
        numbers(columns::<2>(self.0)[1]).try_into().unwrap_or_default()
    }

    /// The datum's shifts to WGS 84, in the order in which PROJ prefers them.
    pub(super) fn shifts(self) -> Vec<Shift> {
        let shift = |text| {
            let all = numbers(text);
            let (&[accuracy, west, south, east, north], rest) = all.split_first_chunk()?;
            Some(Shift { accuracy, area: [west, south, east, north], helmert: helmert(rest) })
        };
        columns::<4>(self.0)[3].split('|').filter_map(shift).collect()
    }
}

/// Three translations in meters, three rotations in seconds of arc and a scale in millionths, as in PROJ's `towgs84`.
pub(crate) type Helmert = [f64; 7];

/// The numbers that are left out are 0.
pub(super) fn helmert(numbers: &[f64]) -> Helmert {
    std::array::from_fn(|i| numbers.get(i).copied().unwrap_or(0.0))
}

/// One transformation from a datum to WGS 84.
#[derive(Clone, Copy)]
pub(crate) struct Shift {
    /// In meters, or 999 if that is not known.
    pub(crate) accuracy: f64,
    /// The area of use, as west, south, east and north. It may cross the antimeridian.
    pub(crate) area: [f64; 4],
    pub(crate) helmert: Helmert,
}
