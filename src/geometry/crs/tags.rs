//! A system's keys as the three TIFF tags that store them.

use std::collections::BTreeMap;

use super::{Crs, FROM_TEXT, Key, VERTICAL_CODE};

const RASTER_TYPE: u16 = 1025;

/// The tags of the key directory, its doubles and its text.
pub(crate) const KEY_TAGS: [u16; 3] = [34735, 34736, 34737];

/// The values of the three `KEY_TAGS`.
#[derive(Default)]
pub(crate) struct KeyTags {
    pub(crate) directory: Vec<u16>,
    pub(crate) doubles: Vec<u64>,
    pub(crate) text: Vec<u8>,
}

impl Crs {
    /// The system, if the keys have one, and whether coordinates refer to pixels' centers. Returns `None` if the keys
    /// are damaged.
    pub(crate) fn from_tags(tags: &KeyTags) -> Option<(Option<Self>, bool)> {
        let Some((header, entries)) = tags.directory.as_chunks::<4>().0.split_first() else {
            return tags.directory.is_empty().then_some((None, false));
        };
        let (mut crs, mut total) = (Self::of_keys(BTreeMap::new()), 0);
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
            crs.keys.insert(key, value);
        }
        let is_point = crs.short(RASTER_TYPE) == Some(2);
        crs.keys.retain(|&key, _| key != RASTER_TYPE && key != FROM_TEXT);
        Some(((!crs.keys.is_empty()).then_some(crs), is_point))
    }

    /// Its keys, for coordinates that are those of pixels' corners.
    pub(crate) fn to_tags(&self) -> KeyTags {
        let mut keys = self.keys.clone();
        keys.remove(&FROM_TEXT);
        keys.insert(RASTER_TYPE, Key::Shorts(vec![1]));
        // GDAL reads a vertical system only from version 1.1 of the directory.
        let minor = u16::from(keys.contains_key(&VERTICAL_CODE));
        let mut tags =
            KeyTags { directory: vec![1, 1, minor, keys.len() as u16], ..KeyTags::default() };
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
