//! Each value's area on the ground, in all of a label map or in each polygon of a file.

use std::path::Path;

use super::result::Labels;
use crate::error::{Error, Result};
use crate::geo::Ruler;
use crate::io::formats::metadata::Notice;
use crate::sample::Value;
use crate::valued::ValueTree;

/// # Areas on the ground and in zones
impl Labels {
    /// The area on the ellipsoid of each [number](Self::value), in square meters, indexed by that number.
    ///
    /// # Errors
    /// As for [`Quadtree::ground_area`](crate::Quadtree::ground_area), or if this is a volume.
    pub fn ground_areas(&self) -> Result<Vec<f64>> {
        self.map()?.sums(&Ruler::new(&self.map()?.grid())?, 0..self.legend.numbers() as usize)
    }

    /// Each value's area within each feature of a GeoJSON file. A pixel counts if its center is inside, and
    /// zones may overlap. The cost of each follows its polygons, and not the image.
    ///
    /// # Errors
    /// As for reading GeoJSON with [`Options::like`](crate::io::Options::like), or if this is a volume.
    #[cfg_attr(not(feature = "geojson"), allow(unused_variables))]
    pub fn zones(&self, path: impl AsRef<Path>) -> Result<Zones> {
        let (image, path) = (self.map()?, path.as_ref());
        behind!("geojson", self.zones_of(image, path).map_err(|error| error.in_file(path))?)
    }

    #[cfg(feature = "geojson")]
    fn zones_of(&self, image: &ValueTree<u32>, path: &Path) -> Result<Zones> {
        use crate::io::{formats::geojson, source::Source};
        let (ruler, mut all) = (Ruler::new(&image.grid()).ok(), Vec::new());
        let blank =
            crate::Quadtree::new(image.size()[0], image.size()[1])?.on(image.ground.clone());
        let metadata = geojson::read::zones(
            &mut Source::Path(path).open(image.limits)?,
            &blank,
            image.limits,
            |mask, properties| {
                let mut sums = std::collections::BTreeMap::<u32, (u64, f64)>::new();
                image.shapes_in(&mask, |number, shape| {
                    let sum = sums.entry(number).or_default();
                    *sum = (
                        sum.0 + shape.area(image.size()),
                        sum.1 + ruler.as_ref().map_or(0.0, |ruler| ruler.area(shape)),
                    );
                })?;
                let nodata = sums.remove(&self.legend.len()).map_or(0, |sum| sum.0);
                let own = |(number, (area, ground))| {
                    let ground_area = ruler.as_ref().map(|_| ground);
                    Some(ZoneValue { value: self.value(number)?, area, ground_area })
                };
                all.push(Zone {
                    properties,
                    values: sums.into_iter().filter_map(own).collect(),
                    nodata,
                });
                Ok(())
            },
        )?;
        Ok(Zones { all, notices: metadata.notices })
    }

    pub(super) fn map(&self) -> Result<&ValueTree<u32>> {
        self.image().ok_or_else(|| Error::argument("a volume is no map; pick a slice with --page"))
    }
}

/// The values in each feature of a file; from [`Labels::zones`].
#[derive(Clone, Debug)]
pub struct Zones {
    all: Vec<Zone>,
    notices: Vec<Notice>,
}

impl Zones {
    /// One for each feature, in the file's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Zone> + Clone {
        self.all.iter()
    }

    /// What may be wrong with how the file was read.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}

/// One of the [`Zones`].
#[derive(Clone, Debug)]
pub struct Zone {
    properties: String,
    values: Vec<ZoneValue>,
    nodata: u64,
}

impl Zone {
    /// The feature's properties, as JSON.
    pub fn properties(&self) -> &str {
        if self.properties.is_empty() { "null" } else { &self.properties }
    }

    /// The values that its pixels have, in ascending order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = ZoneValue> + Clone + '_ {
        self.values.iter().copied()
    }

    /// The number of its pixels that have no data.
    pub fn nodata_pixels(&self) -> u64 {
        self.nodata
    }
}

/// How much of a [`Zone`] one value covers.
#[derive(Clone, Copy, Debug)]
pub struct ZoneValue {
    value: Value,
    area: u64,
    ground_area: Option<f64>,
}

impl ZoneValue {
    /// The value as the file stores it.
    pub fn value(&self) -> Value {
        self.value
    }

    /// The number of the zone's pixels that have it.
    pub fn area(&self) -> u64 {
        self.area
    }

    /// Their area on the ellipsoid in square meters, if the map's system is known.
    pub fn ground_area(&self) -> Option<f64> {
        self.ground_area
    }
}
