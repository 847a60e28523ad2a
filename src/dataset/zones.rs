//! Each value's area within each zone: a polygon of some GeoJSON, or a value of another label map.

use std::io::{Read, Seek};
use std::path::Path;

use super::pixels::{Code, Pixels, no_image};
use super::table::{Column, Table};
use super::{Dataset, Kind};
use crate::advice::ALL_TOUCHED;
use crate::error::{Error, Result};
use crate::io::source::Source;
use crate::io::{Notice, Options, is_raster};
use crate::memory::{collected, push};
use crate::sample::SampleType;
use crate::valued::ValueTree;

/// One value within one zone.
struct Row {
    zone: u64,
    code: u64,
    area: u64,
    ground: f64,
}

/// What one zone adds up to.
#[derive(Clone, Copy, Default)]
struct Sum {
    rows: u64,
    area: u64,
    nodata: u64,
}

/// The rows of all the zones so far, and the sum of each.
#[derive(Default)]
struct Tally {
    rows: Vec<Row>,
    zones: Vec<Sum>,
}

impl Tally {
    /// Adds a zone of `map` with its codes, each with its area in pixels and on the ground.
    fn add(
        &mut self,
        map: &Dataset,
        zone: u64,
        sums: impl Iterator<Item = (u64, (u64, f64))>,
    ) -> Result<()> {
        let mut sum = Sum::default();
        for (code, (area, ground)) in sums {
            if map.coding.has_data(code) {
                (sum.rows, sum.area) = (sum.rows + 1, sum.area + area);
                push(&mut self.rows, Row { zone, code, area, ground })?;
            } else {
                sum.nodata = area;
            }
        }
        push(&mut self.zones, sum)
    }

    /// The whole table, from the first columns of it and of its part.
    fn table(&self, map: &Dataset, [rows, zones]: [Table; 2], is_on_ground: bool) -> Result<Table> {
        let zones = zones
            .counts("values", self.zones.iter().map(|own| own.rows))?
            .counts("area", self.zones.iter().map(|own| own.area))?
            .counts("nodata_pixels", self.zones.iter().map(|own| own.nodata))?;
        let rows = rows
            .values("value", map.coding, self.rows.iter().map(|row| row.code))?
            .counts("area", self.rows.iter().map(|row| row.area))?;
        let ground = is_on_ground.then(|| collected(self.rows.iter().map(|row| row.ground)));
        Ok(map.with_areas(rows, ground.transpose()?)?.with_part("zones", zones))
    }
}

/// # Zones
///
/// Each call gives the columns `zone`, `value` and `area`, and that area in [units](Self::values). The
/// [part](Table::part) `zones` has a row for each `zone`, also for an empty one. Its `values` counts the zone's rows,
/// `area` its pixels with data, and `nodata_pixels` the others.
impl Dataset {
    /// Each value's area within each feature of GeoJSON that `shapes` reads. For text in memory, pass a
    /// [`Cursor`](std::io::Cursor). The cost of each zone follows its polygons, and not the image.
    ///
    /// Zones count from 0 and may overlap, and the part has the `properties` of each as JSON. A pixel counts if its center
    /// is inside, or with [`Options::all_touched`] if any of it is. Zones that have no pixel draw a notice.
    ///
    /// # Errors
    /// As for reading GeoJSON with [`Options::like`], or if this is a volume.
    pub fn zones(&self, mut shapes: impl Read + Seek, options: &Options) -> Result<Table> {
        self.zones_from(Source::Reader(&mut shapes), options)
    }

    /// Each value's area within each value of another label map, whose nodata is in no zone. With
    /// [categories](Self::categories), the part has each zone's `name`.
    ///
    /// # Errors
    /// If the [grids](Self::check_same_grid) differ.
    pub fn zones_of_labels(&self, zones: &Self) -> Result<Table> {
        let ((zones, notices), own) = (self.paired(zones)?, self.as_labels()?);
        let (zones, ruler, mut tally) = (zones.as_labels()?, own.ruler(), Tally::default());
        let mut sums = zones.sums_with(&own, ruler.as_ref())?;
        sums.retain(|&([zone, _], _)| zones.coding.has_data(zone));
        let by_zone = || sums.chunk_by(|a, b| a.0[0] == b.0[0]);
        let codes = || by_zone().map(|own| own[0].0[0]);
        for (zone, sums) in codes().zip(by_zone()) {
            tally.add(&own, zone, sums.iter().map(|&([_, code], sums)| (code, sums)))?;
        }
        let rows =
            Table::default().values("zone", zones.coding, tally.rows.iter().map(|row| row.zone))?;
        let part = Table::default().values("zone", zones.coding, codes())?;
        let part =
            zones.names_of(codes()).into_iter().fold(part, |part, names| part.with("name", names));
        let mut table = tally.table(&own, [rows, part], ruler.is_some())?;
        table.notices = notices;
        Ok(table)
    }

    /// The [`zones`](Self::zones) of a GeoJSON file, or [those](Self::zones_of_labels) of a label map that is read
    /// with `options`. It fails as those calls do, with an error that names the file.
    pub fn zones_in_file(&self, path: impl AsRef<Path>, options: &Options) -> Result<Table> {
        let path = path.as_ref();
        if !is_raster(path) {
            return self.zones_from(Source::Path(path), options);
        }
        let options = if self.pixels.axes() == 3 { &options.clone().volume() } else { options };
        let zones = Self::open(path, Kind::Labels, options)?;
        let mut table =
            self.zones_of_labels(&zones).map_err(|error| Error::in_file(error, path))?;
        table.notices.extend(zones.notices);
        Ok(table)
    }

    fn zones_from(&self, source: Source<'_>, options: &Options) -> Result<Table> {
        match &self.pixels {
            Pixels::Image(tree) => self.zones_of(tree, source, options),
            Pixels::WideImage(tree) => self.zones_of(tree, source, options),
            Pixels::Mask(_) => self.cast(SampleType::U8)?.zones_from(source, options),
            _ => Err(no_image()),
        }
    }

    fn zones_of<C: Code>(
        &self,
        tree: &ValueTree<C>,
        source: Source<'_>,
        options: &Options,
    ) -> Result<Table> {
        let (ruler, mut tally, mut properties) = (self.ruler(), Tally::default(), Vec::new());
        let (mut notices, miss) =
            tree.for_each_zone((source, options), ruler.as_ref(), &mut |text, sums| {
                tally.add(
                    self,
                    properties.len() as u64,
                    sums.into_iter().map(|(code, sums)| (code.wide(), sums)),
                )?;
                push(&mut properties, if text.is_empty() { "null".to_owned() } else { text })
            })?;
        let mut empty = (1..).zip(&tally.zones).filter(|(_, own)| own.area + own.nodata == 0);
        notices.extend(match (miss, empty.next()) {
            (Some(miss), _) => Some(Notice::new(miss.unspelled())),
            (None, first) => first.map(|(first, _)| {
                let which = format!("{} of the {} zones", 1 + empty.count(), properties.len());
                let first = format!("the first is feature {first}, counting from 1");
                Notice::new(match options.touches_all {
                    true => format!("{which} touch no pixel ({first})"),
                    false => format!("{which} hold no pixel's center ({first}); {ALL_TOUCHED} counts every pixel that a zone touches"),
                })
            }),
        });
        let rows = Table::default().counts("zone", tally.rows.iter().map(|row| row.zone))?;
        let part = Table::default()
            .counts("zone", 0..properties.len() as u64)?
            .with("properties", Column::Texts(properties));
        let mut table = tally.table(self, [rows, part], ruler.is_some())?;
        table.notices = notices;
        Ok(table)
    }
}
