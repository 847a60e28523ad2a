//! A coordinate reference system, kept as the keys of OGC's GeoTIFF standard.

use std::collections::BTreeMap;
use std::fmt;

const MODEL: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CODE: u16 = 2048;
const PROJECTED_CODE: u16 = 3072;
const LINEAR_UNIT: u16 = 3076;
/// The keys that hold names, the most telling first.
const CITATIONS: [u16; 4] = [3073, 1026, 2049, 4097];

const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
const METER: u16 = 9001;
/// The code of whatever has none.
const USER_DEFINED: u16 = 32767;

/// The tags of the key directory, its doubles and its text.
pub(crate) const KEY_TAGS: [u16; 3] = [34735, 34736, 34737];

/// A coordinate reference system. It is carried from file to file, and nothing is reprojected.
///
/// Two are equal if they have one EPSG code, or else one definition under whatever names.
///
/// ```
/// let swiss = quadmask::geo::Crs::projected(2056);
/// assert_eq!((swiss.epsg(), swiss.to_string()), (Some(2056), "EPSG:2056".to_owned()));
/// ```
#[derive(Clone, Debug)]
pub struct Crs(BTreeMap<u16, Key>);

#[derive(Clone, Debug, PartialEq)]
enum Key {
    Shorts(Vec<u16>),
    /// As their bits.
    Doubles(Vec<u64>),
    Text(Vec<u8>),
}

/// The values of the three `KEY_TAGS`.
#[derive(Default)]
pub(crate) struct KeyTags {
    pub(crate) directory: Vec<u16>,
    pub(crate) doubles: Vec<u64>,
    pub(crate) text: Vec<u8>,
}

impl Crs {
    /// The projected system with this EPSG code, whose coordinates are lengths.
    pub fn projected(epsg: u16) -> Self {
        Self::of_shorts([(MODEL, PROJECTED), (PROJECTED_CODE, epsg)])
    }

    /// The system of longitudes and latitudes with this EPSG code. WGS 84 is 4326.
    pub fn geographic(epsg: u16) -> Self {
        Self::of_shorts([(MODEL, GEOGRAPHIC), (GEOGRAPHIC_CODE, epsg)])
    }

    /// Meters in a frame of the map's own, as a robot has.
    pub fn local_meters() -> Self {
        Self::of_shorts([(LINEAR_UNIT, METER)])
    }

    fn of_shorts<const N: usize>(keys: [(u16, u16); N]) -> Self {
        Self(keys.map(|(key, value)| (key, Key::Shorts(vec![value]))).into())
    }

    fn short(&self, key: u16) -> Option<u16> {
        if let Key::Shorts(values) = self.0.get(&key)? { values.first().copied() } else { None }
    }

    fn is_geographic(&self) -> bool {
        let is_implied =
            self.0.contains_key(&GEOGRAPHIC_CODE) && !self.0.contains_key(&PROJECTED_CODE);
        self.short(MODEL).map_or(is_implied, |model| model == GEOGRAPHIC)
    }

    /// Its EPSG code, if it has one.
    pub fn epsg(&self) -> Option<u16> {
        let key = if self.is_geographic() { GEOGRAPHIC_CODE } else { PROJECTED_CODE };
        self.short(key).filter(|code| (1..USER_DEFINED).contains(code))
    }

    /// The unit of its coordinates, such as `m`, or `None` unless they are known to be lengths.
    pub fn unit(&self) -> Option<&'static str> {
        match self.short(LINEAR_UNIT) {
            _ if self.is_geographic() => None,
            Some(METER) => Some("m"),
            Some(9002) => Some("ft"),
            Some(9003) => Some("US ft"),
            other => {
                (other.is_some() || self.short(MODEL) == Some(PROJECTED)).then_some("map units")
            }
        }
    }

    /// The system, if the keys have one, and whether coordinates are those of pixels' centers. It is
    /// `None` if they are damaged.
    pub(crate) fn from_tags(tags: &KeyTags) -> Option<(Option<Self>, bool)> {
        let Some((header, entries)) = tags.directory.as_chunks::<4>().0.split_first() else {
            return tags.directory.is_empty().then_some((None, false));
        };
        let (mut crs, mut total) = (Self(BTreeMap::new()), 0);
        for &[key, tag, count, at] in entries.get(..header[3].into())? {
            // All of it must fit 16-bit offsets when it is written again.
            total += usize::from(count) + 5;
            let span = Some(usize::from(at)..usize::from(at) + usize::from(count))
                .filter(|_| total < 1 << 15)?;
            let value = match KEY_TAGS.iter().position(|&known| known == tag) {
                None => Key::Shorts(vec![at]),
                Some(0) => Key::Shorts(tags.directory.get(span)?.to_vec()),
                Some(1) => Key::Doubles(tags.doubles.get(span)?.to_vec()),
                _ => {
                    Key::Text(tags.text.iter().skip(span.start).take(span.len()).copied().collect())
                }
            };
            crs.0.insert(key, value);
        }
        let is_point = crs.short(RASTER_TYPE) == Some(2);
        crs.0.retain(|&key, _| key != RASTER_TYPE && key != 0);
        Some(((!crs.0.is_empty()).then_some(crs), is_point))
    }

    /// Its keys, for coordinates that are those of pixels' corners.
    pub(crate) fn to_tags(&self) -> KeyTags {
        let mut keys = self.0.clone();
        keys.insert(RASTER_TYPE, Key::Shorts(vec![1]));
        let mut tags =
            KeyTags { directory: vec![1, 1, 0, keys.len() as u16], ..KeyTags::default() };
        tags.directory.resize(4 + 4 * keys.len(), 0);
        fn append<T: Copy>(tag: u16, all: &mut Vec<T>, values: &[T]) -> [u16; 3] {
            all.extend(values);
            [tag, values.len() as u16, (all.len() - values.len()) as u16]
        }
        for (i, (&key, value)) in keys.iter().enumerate() {
            let [tag, count, at] = match value {
                Key::Shorts(values) if values.len() == 1 => [0, 1, values[0]],
                Key::Shorts(values) => append(KEY_TAGS[0], &mut tags.directory, values),
                Key::Doubles(values) => append(KEY_TAGS[1], &mut tags.doubles, values),
                Key::Text(text) => append(KEY_TAGS[2], &mut tags.text, text),
            };
            tags.directory[4 + 4 * i..][..4].copy_from_slice(&[key, tag, count, at]);
        }
        tags
    }
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        let defines = |(key, _): &(&u16, &Key)| !CITATIONS.contains(key);
        self.epsg() == other.epsg()
            && (self.epsg().is_some()
                || self.0.iter().filter(defines).eq(other.0.iter().filter(defines)))
    }
}

impl Eq for Crs {}

/// Gives the EPSG code, or else the name.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.epsg(), CITATIONS.iter().find_map(|key| self.0.get(key))) {
            (Some(code), _) => write!(f, "EPSG:{code}"),
            (_, Some(Key::Text(text))) => {
                let name = String::from_utf8_lossy(text);
                write!(f, "{}", name.trim_end_matches('|').replace(char::is_control, " "))
            }
            _ if self.0.len() == 1 && self.unit().is_some() => f.write_str("a local frame"),
            _ => f.write_str("an unnamed system"),
        }
    }
}
