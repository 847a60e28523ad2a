//! Each value's area within each polygon of some GeoJSON.

use std::io::{Read, Seek};
use std::path::Path;

use super::Dataset;
use super::pixels::{Code, Pixels, no_image};
use super::table::{Column, Table};
use crate::error::Result;
use crate::io::Notice;
use crate::io::source::Source;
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

/// # Zones
impl Dataset {
    /// Each value's area within each feature of GeoJSON that `shapes` reads. For text in memory, pass a
    /// [`Cursor`](std::io::Cursor). A pixel counts if its center is inside, and zones may overlap. The cost of each
    /// follows its polygons, and not the image.
    ///
    /// The columns are `zone` (from 0), `value` and `area`, and on a map `ground_area` and `map_area`. The
    /// [part](Table::part) `zones` has a row for each feature, with its `properties` as JSON and its `nodata_pixels`.
    /// Shapes that all miss the image draw a notice.
    ///
    /// # Errors
    /// As for reading GeoJSON with [`Options::like`](crate::io::Options::like), or if this is a volume.
    pub fn zones(&self, mut shapes: impl Read + Seek) -> Result<Table> {
        self.zones_from(Source::Reader(&mut shapes))
    }

    /// The [`zones`](Self::zones) of a file. It fails as that call does, with an error that names the file.
    pub fn zones_in_file(&self, path: impl AsRef<Path>) -> Result<Table> {
        self.zones_from(Source::Path(path.as_ref()))
    }

    fn zones_from(&self, source: Source<'_>) -> Result<Table> {
        match &self.pixels {
            Pixels::Image(tree) => self.zones_of(tree, source),
            Pixels::WideImage(tree) => self.zones_of(tree, source),
            Pixels::Mask(_) => self.cast(SampleType::U8)?.zones_from(source),
            _ => Err(no_image()),
        }
    }

    fn zones_of<C: Code>(&self, tree: &ValueTree<C>, source: Source<'_>) -> Result<Table> {
        let (ruler, mut rows, mut properties, mut gaps) =
            (self.ruler(), Vec::new(), Vec::new(), Vec::new());
        let (mut notices, miss) =
            tree.for_each_zone(source, ruler.as_ref(), &mut |text, sums| {
                let (zone, mut nodata) = (properties.len() as u64, 0);
                for (code, (area, ground)) in sums {
                    if self.coding.has_data(code.wide()) {
                        push(&mut rows, Row { zone, code: code.wide(), area, ground })?;
                    } else {
                        nodata = area;
                    }
                }
                push(&mut properties, if text.is_empty() { "null".to_owned() } else { text })?;
                push(&mut gaps, nodata)
            })?;
        notices.extend(miss.map(|miss| Notice::new(miss.unspelled())));
        let zones = Table::default()
            .with("properties", Column::Texts(properties))
            .with("nodata_pixels", Column::Counts(gaps));
        let mut table = Table::default()
            .counts("zone", rows.iter().map(|row| row.zone))?
            .values("value", self.coding, rows.iter().map(|row| row.code))?
            .counts("area", rows.iter().map(|row| row.area))?
            .on_ground(ruler.map(|_| collected(rows.iter().map(|row| row.ground))).transpose()?)
            .scaled("map_area", self.map_pixel())?;
        table.notices = notices;
        Ok(table.with_part("zones", zones))
    }
}
