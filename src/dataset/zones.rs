//! Each value's area within each zone: a polygon of some GeoJSON, or a value of another label map.

use std::io::{Read, Seek};
use std::path::Path;

use super::pixels::{Code, Pixels, no_image, no_labels};
use super::table::{Column, Table};
use super::{Dataset, Kind};
use crate::advice::ALL_TOUCHED;
use crate::error::{Error, Result};
use crate::geo::Grid;
use crate::geometry::Rect;
use crate::io::source::Source;
use crate::io::{Notice, Options, Sums, is_raster};
use crate::memory::{collected, push};

/// One value within one zone.
struct Row {
    zone: u64,
    code: u64,
    area: u64,
    ground: f64,
}

/// The totals of one zone.
#[derive(Clone, Copy, Default)]
struct Sum {
    zone: u64,
    rows: u64,
    area: u64,
    nodata: u64,
}

/// What reading the features of GeoJSON gives, besides their sums.
pub(super) struct Features {
    /// Each feature's properties, as JSON.
    pub(super) properties: Vec<String>,
    pub(super) notices: Vec<Notice>,
    /// The error for shapes that all miss the image.
    pub(super) miss: Option<Error>,
    pub(super) is_on_ground: bool,
}

/// The rows of all the zones so far, and the sum of each.
#[derive(Default)]
pub(super) struct Tally {
    rows: Vec<Row>,
    zones: Vec<Sum>,
}

impl Tally {
    /// Adds a zone with its codes, each with its area in pixels and on the ground. `None` is nodata.
    pub(super) fn add(
        &mut self,
        zone: u64,
        sums: impl Iterator<Item = (Option<u64>, (u64, f64))>,
    ) -> Result<()> {
        let mut sum = Sum { zone, ..Sum::default() };
        for (code, (area, ground)) in sums {
            if let Some(code) = code {
                (sum.rows, sum.area) = (sum.rows + 1, sum.area + area);
                push(&mut self.rows, Row { zone, code, area, ground })?;
            } else {
                sum.nodata = area;
            }
        }
        push(&mut self.zones, sum)
    }

    /// The table of `map` within the values of `zones`.
    pub(super) fn table_of_labels(
        &self,
        map: &Dataset,
        zones: &Dataset,
        is_on_ground: bool,
    ) -> Result<Table> {
        let codes = || self.zones.iter().map(|own| own.zone);
        let rows =
            Table::default().values("zone", zones.coding, self.rows.iter().map(|row| row.zone))?;
        let part = Table::default().values("zone", zones.coding, codes())?;
        let part =
            zones.names_of(codes()).into_iter().fold(part, |part, names| part.with("name", names));
        self.table(map, [rows, part], is_on_ground)
    }

    /// The table of `map` within features, all of which have been added.
    pub(super) fn table_of_features(
        &self,
        map: &Dataset,
        features: Features,
        options: &Options,
    ) -> Result<Table> {
        let Features { properties, mut notices, miss, is_on_ground } = features;
        let mut empty = (1..).zip(&self.zones).filter(|(_, own)| own.area + own.nodata == 0);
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
        let rows = Table::default().counts("zone", self.rows.iter().map(|row| row.zone))?;
        let part = Table::default()
            .counts("zone", 0..properties.len() as u64)?
            .with("properties", Column::Texts(properties));
        let mut table = self.table(map, [rows, part], is_on_ground)?;
        table.notices = notices;
        Ok(table)
    }

    /// Completes the table and its subtable `zones`, given the first columns of each.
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
/// These methods compute zonal statistics. Each returns a table with the columns `zone`, `value` and `area`, followed
/// by the area in the [other units](Self::values) that are known. The [subtable](Table::part) `zones` has a row for
/// each `zone`, even an empty one. There, `values` counts the zone's distinct values, `area` its pixels with data, and
/// `nodata_pixels` its other pixels.
impl Dataset {
    /// Measures each value's area within each feature of the GeoJSON in `shapes`. For text in memory, pass a
    /// [`Cursor`](std::io::Cursor). The time for each zone depends on its polygons, not on the image's size.
    ///
    /// Zones are numbered from 0 and may overlap. The subtable `zones` has the `properties` of each as JSON. A pixel is
    /// in a zone if its center is, or with [`Options::all_touched`] if any part of it is. The table has a notice if
    /// some zone has no pixel.
    ///
    /// # Errors
    /// As for reading GeoJSON with [`Options::like`], or if this is a volume.
    pub fn zones(&self, mut shapes: impl Read + Seek, options: &Options) -> Result<Table> {
        self.zones_from(Source::Reader(&mut shapes), options)
    }

    /// Measures each value's area within each zone, where a zone is a value of the label map `zones`. Nodata in `zones`
    /// belongs to no zone. If `zones` has [categories](Self::categories), the result's subtable `zones` has each zone's
    /// `name`.
    ///
    /// # Errors
    /// If the [grids](Self::check_same_grid) differ.
    pub fn zones_of_labels(&self, zones: &Self) -> Result<Table> {
        let ((zones, notices), own) = (self.paired(zones)?, self.as_labels()?);
        let (zones, ruler, mut tally) = (zones.as_labels()?, own.ruler(), Tally::default());
        let mut sums = zones.sums_with(&own, ruler.as_ref())?;
        sums.retain(|&([zone, _], _)| zones.coding.has_data(zone));
        for sums in sums.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let rows = sums.iter().map(|&([_, code], sums)| (own.coding.data(code), sums));
            tally.add(sums[0].0[0], rows)?;
        }
        let mut table = tally.table_of_labels(&own, &zones, ruler.is_some())?;
        table.notices = notices;
        Ok(table)
    }

    /// Measures each value's area within the zones in a file. GeoJSON is treated as in [`zones`](Self::zones). A raster
    /// is read with `options` and treated as in [`zones_of_labels`](Self::zones_of_labels). The errors are those of the
    /// two methods, and name the file.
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
        let (own, mut tally) = (self.as_labels()?, Tally::default());
        let features = own.sum_zones((source, options), None, &mut |zone, sums| {
            tally.add(zone, sums.into_iter().map(|(code, sums)| (own.coding.data(code), sums)))
        })?;
        tally.table_of_features(&own, features, options)
    }

    /// Calls `take` with the index and the sums of each feature. If this label map is a tile, `place` has the grid of
    /// the whole map and the tile's box on that grid.
    pub(super) fn sum_zones(
        &self,
        input: (Source<'_>, &Options),
        place: Option<(&Grid, Rect)>,
        take: &mut dyn FnMut(u64, Sums<u64>) -> Result<()>,
    ) -> Result<Features> {
        let (ruler, mut properties) = (self.ruler(), Vec::new());
        let (notices, miss) = on_labels!(&self.pixels, |_tree| {
            _tree.for_each_zone(input, place, ruler.as_ref(), &mut |text, sums| {
                let wide = sums.into_iter().map(|(code, sums)| (code.wide(), sums));
                take(properties.len() as u64, collected(wide)?)?;
                push(&mut properties, if text.is_empty() { "null".to_owned() } else { text })
            })?
        }, return Err(no_image()); _ => return Err(no_labels()));
        Ok(Features { properties, notices, miss, is_on_ground: ruler.is_some() })
    }
}
