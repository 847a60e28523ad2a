//! The tables that need no labelling: contacts, zones and scores.
//!
//! Each tile gives its sums, and [`add`] adds them up and sorts them. A last call makes the table from what `add` gave for
//! the whole map.

use std::io::Cursor;

use super::{Message, decode, encode, recode};
use crate::dataset::pairs::{Pairs, Sums};
use crate::dataset::scores::{doubt_of_classes, overlap, table_of_overlap};
use crate::dataset::zones::{Features, Tally};
use crate::dataset::{Dataset, Scoring, Table};
use crate::error::Result;
use crate::geometry::Rect;
use crate::io::Options;
use crate::io::source::Source;
use crate::memory::{Totals, collected, push};
use crate::region::Overlap;
use crate::sample::SampleType;

/// Two codes of the whole maps. `None` is nodata.
type Key = [Option<u64>; 2];

/// An area in pixels and in another unit, for each key.
type Keyed = Vec<(Key, (u64, f64))>;

/// The keys under which the areas of an overlap are added up: of the first mask, of the second, and of both.
const OVERLAP: [Key; 3] = [[Some(1), Some(0)], [Some(0), Some(1)], [Some(1), Some(1)]];

/// The sums of several tiles together.
pub fn add(messages: &[&[u8]]) -> Result<Message> {
    let mut all = Totals::<Key, (u64, f64)>::new();
    for message in messages {
        for (key, (area, scaled)) in decode::<Keyed>(message)? {
            all.update(key, |sum| *sum = (sum.0 + area, sum.1 + scaled));
        }
    }
    encode(&all.sorted()?)
}

/// The contacts within a tile. With `across`, only the faces across that axis count, which is for a strip along a seam.
pub fn contacts_in(map: &Dataset, tile: &Dataset, across: Option<usize>) -> Result<Message> {
    let (map, tile) = (map.as_labels()?, tile.as_labels()?);
    keyed([&map; 2], [&tile; 2], tile.contact_sums(across)?.0)
}

/// The table of [`Dataset::contacts`].
pub fn contacts(map: &Dataset, sums: &[u8]) -> Result<Table> {
    let map = map.as_labels()?;
    map.table_of_contacts(&with_data(sums)?, map.contact_sums(None)?.1)
}

/// The areas of a tile's values within each value of a tile of zones. The zones come second in both pairs of arguments.
pub fn label_zones_in([map, zones]: [&Dataset; 2], tiles: [&Dataset; 2]) -> Result<Message> {
    let (own, within) = (tiles[0].as_labels()?, tiles[1].as_labels()?);
    let sums = within.sums_with(&own, own.ruler().as_ref())?;
    keyed([&zones.as_labels()?, &map.as_labels()?], [&within, &own], sums)
}

/// The table of [`Dataset::zones_of_labels`].
pub fn label_zones([map, zones]: [&Dataset; 2], sums: &[u8]) -> Result<Table> {
    let ((zones, notices), map, mut tally) =
        (map.paired(zones)?, map.as_labels()?, Tally::default());
    for own in decode::<Keyed>(sums)?.chunk_by(|a, b| a.0[0] == b.0[0]) {
        if let Some(zone) = own[0].0[0] {
            tally.add(zone, own.iter().map(|&([_, code], sums)| (code, sums)))?;
        }
    }
    let mut table = tally.table_of_labels(&map, &zones.as_labels()?, map.ruler().is_some())?;
    table.notices = notices;
    Ok(table)
}

/// The areas of the values of the tile at `corner`, within each feature of GeoJSON.
pub fn zones_in(
    map: &Dataset,
    tile: &Dataset,
    corner: [u32; 2],
    shapes: &[u8],
    options: &Options,
) -> Result<Message> {
    let (map, tile, mut all) = (map.as_labels()?, tile.as_labels()?, Keyed::new());
    read_features(&map, (&tile, corner), (shapes, options), &mut |zone, code, sums| {
        push(&mut all, ([Some(zone), in_map(code, &tile, &map)], sums))
    })?;
    encode(&all)
}

/// The table of [`Dataset::zones`].
pub fn zones(map: &Dataset, sums: &[u8], shapes: &[u8], options: &Options) -> Result<Table> {
    let (map, sums, mut tally) = (map.as_labels()?, decode::<Keyed>(sums)?, Tally::default());
    if sums.is_empty() {
        // The blank map gives the same empty table, and says whether the shapes miss it.
        return map.zones(Cursor::new(shapes), options);
    }
    // Only the properties and the notices are wanted, so one pixel is enough to fill.
    let pixel = map.crop(&[0, 0], &[1, 1])?;
    let features = read_features(&map, (&pixel, [0, 0]), (shapes, options), &mut |_, _, _| Ok(()))?;
    let mut rest = &sums[..];
    for zone in 0..features.properties.len() as u64 {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|(key, _)| key[0] == Some(zone)));
        tally.add(zone, own.iter().map(|&([_, code], sums)| (code, sums)))?;
    }
    tally.table_of_features(&map, Features { miss: None, ..features }, options)
}

/// Calls `take` with a feature's index, a code and the code's areas, for each code that the tile has in each feature.
fn read_features(
    map: &Dataset,
    (tile, [x, y]): (&Dataset, [u32; 2]),
    (shapes, options): (&[u8], &Options),
    take: &mut dyn FnMut(u64, u64, (u64, f64)) -> Result<()>,
) -> Result<Features> {
    let (grid, [width, height]) = (map.grid()?, tile.grid()?.size());
    let place = Some((&grid, Rect::new(x, y, width, height)));
    tile.sum_zones((Source::Reader(&mut Cursor::new(shapes)), options), place, &mut |zone, sums| {
        sums.into_iter().try_for_each(|(code, sums)| take(zone, code, sums))
    })
}

/// The overlap of two tiles, or their confusion if `how` keeps the values.
pub fn scores_in(maps: [&Dataset; 2], tiles: [&Dataset; 2], how: &Scoring) -> Result<Message> {
    let ([a, b], _) = tiles[0].to_score(tiles[1], how)?;
    if how.keeps_values {
        let (whole, own) = (pairs_of_maps(maps, how)?.maps, Pairs::new(&a, &b)?);
        return keyed(whole.each_ref(), own.maps.each_ref(), own.sums);
    }
    let Overlap { areas: [own, others], both } = overlap(&a, &b)?.0;
    let mut all =
        Keyed::from_iter(OVERLAP.into_iter().zip([own, others, both].map(|area| (area, 0.0))));
    // Two values of each map are enough to show that it has several. Their keys have `None` on the other side.
    for (side, tile) in [a, b].iter().enumerate() {
        for code in tile.nonzero_codes()?.into_iter().take(2) {
            let mut key = [None; 2];
            key[side] = in_map(code, tile, maps[side]);
            all.push((key, (0, 0.0)));
        }
    }
    encode(&all)
}

/// The table of [`Dataset::compare`], with no distances.
pub fn scores(maps: [&Dataset; 2], sums: &[u8], how: &Scoring) -> Result<Table> {
    let mut table = if how.keeps_values {
        pairs_of_maps(maps, how)?.with_sums(with_data(sums)?)?.scores(how)?
    } else {
        let sums: Keyed = decode(sums)?;
        let [own, others, both] =
            OVERLAP.map(|key| sums.iter().find(|own| own.0 == key).map_or(0, |own| own.1.0));
        let mut table = table_of_overlap(Overlap { areas: [own, others], both })?;
        let has_classes =
            |side: usize| sums.iter().filter(|(key, _)| key[1 - side].is_none()).count() > 1;
        table.notices.extend((has_classes(0) && has_classes(1)).then(doubt_of_classes));
        table
    };
    table.notices.extend(maps[0].to_score(maps[1], how)?.1);
    Ok(table)
}

/// The two blank maps as they are scored.
fn pairs_of_maps(maps: [&Dataset; 2], how: &Scoring) -> Result<Pairs> {
    let ([a, b], _) = maps[0].to_score(maps[1], how)?;
    // Matching categories by name may give the second any number that either has, or one beyond those.
    let numbers = a.categories().iter().chain(b.categories()).map(|&(value, _)| value);
    let widen = |own: SampleType, value| {
        if own.holds(value) { own } else { own.with(SampleType::of_value(value)) }
    };
    let b = b.as_labels()?;
    Pairs::new(&a, &b.cast(numbers.fold(b.coding.sample, widen))?)
}

/// The map's code for one of a tile's, or `None` for nodata.
fn in_map(code: u64, tile: &Dataset, map: &Dataset) -> Option<u64> {
    tile.coding.data(code).map(|code| recode(code, tile.coding.sample, map.coding.sample))
}

/// The message for the sums of two tiles.
fn keyed(maps: [&Dataset; 2], tiles: [&Dataset; 2], sums: Sums) -> Result<Message> {
    let key = |codes: [u64; 2]| [0, 1].map(|side| in_map(codes[side], tiles[side], maps[side]));
    let all: Keyed = collected(sums.into_iter().map(|(codes, sums)| (key(codes), sums)))?;
    encode(&all)
}

/// The sums of a message in which neither code is nodata.
fn with_data(message: &[u8]) -> Result<Sums> {
    let all = decode::<Keyed>(message)?.into_iter();
    collected(all.filter_map(|([a, b], sums)| Some(([a?, b?], sums))))
}
