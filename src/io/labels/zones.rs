//! Each value's area on the ground, in a whole label map or in each polygon of a file.
//!
//! `Dataset` replaces the public items here, so they are hidden from the docs. It shares `for_each_zone` with them.

use std::hash::Hash;
use std::path::Path;

use super::result::Labels;
use crate::advice::PAGE;
use crate::error::{Error, Result};
use crate::geo::{Grid, Ruler};
use crate::geometry::Rect;
use crate::io::formats::metadata::Notice;
use crate::io::options::Options;
use crate::io::read::blaming;
use crate::io::source::Source;
use crate::memory::{Totals, collected, push};
use crate::sample::Value;
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// # Areas on the ground and in zones
#[doc(hidden)]
impl Labels {
    /// Returns the area on the ellipsoid of each [number](Self::value), in square meters, indexed by that number.
    /// Prefer the `ground_area` column of [`Dataset::values`](crate::Dataset::values).
    ///
    /// # Errors
    /// As for [`Quadtree::ground_area`](crate::Quadtree::ground_area), or if this is a volume.
    pub fn ground_areas(&self) -> Result<Vec<f64>> {
        self.map()?.sums(&Ruler::new(&self.map()?.grid())?, 0..self.legend.numbers() as usize)
    }

    /// Measures each value's area within each feature of a GeoJSON file. Prefer
    /// [`Dataset::zones_in_file`](crate::Dataset::zones_in_file).
    ///
    /// A pixel counts if its center is inside, and zones may overlap. The cost of a zone depends on its polygons, and
    /// not on the size of the image.
    ///
    /// # Errors
    /// As for reading GeoJSON with [`Options::like`](crate::io::Options::like), or if this is a volume.
    pub fn zones(&self, path: impl AsRef<Path>) -> Result<Zones> {
        let (image, mut all) = (self.map()?, Vec::new());
        let ruler = Ruler::new(&image.grid()).ok();
        let source = Source::Path(path.as_ref());
        let (notices, miss) = image.for_each_zone(
            (source, &Options::new()),
            None,
            ruler.as_ref(),
            &mut |properties, mut sums| {
                let nodata = sums.pop_if(|(number, _)| *number == self.legend.len());
                let own = |(number, (area, ground))| {
                    let ground_area = ruler.as_ref().map(|_| ground);
                    Some(ZoneValue { value: self.value(number)?, area, ground_area })
                };
                let values = collected(sums.into_iter().filter_map(own))?;
                push(
                    &mut all,
                    Zone { properties, values, nodata: nodata.map_or(0, |(_, (area, _))| area) },
                )
            },
        )?;
        miss.map_or(Ok(Zones { all, notices }), |miss| Err(miss.in_file(path.as_ref())))
    }

    pub(super) fn map(&self) -> Result<&ValueTree<u32>> {
        self.image()
            .ok_or_else(|| Error::argument(format!("a volume is no map; pick a slice with {PAGE}")))
    }
}

/// Each value of a zone in ascending order, with its area in pixels and on the ground.
pub(crate) type Sums<T> = Vec<(T, (u64, f64))>;

impl<T: Copy + Ord + Hash> ValueTree<T> {
    /// Calls `take` with the properties and the sums of each GeoJSON feature. Returns the notices and, if all the
    /// shapes miss the image, an error that the caller may raise.
    ///
    /// If this tree is a tile, `place` has the grid of the whole map and the tile's box. Shapes are filled on that grid, so
    /// rounding decides the same pixels as it does for one tree.
    #[cfg_attr(not(feature = "geojson"), allow(unused_variables))]
    pub(crate) fn for_each_zone(
        &self,
        (source, options): (Source<'_>, &Options),
        place: Option<(&Grid, Rect)>,
        ruler: Option<&Ruler>,
        take: &mut dyn FnMut(String, Sums<T>) -> Result<()>,
    ) -> Result<(Vec<Notice>, Option<Error>)> {
        let (own, window) = (self.grid(), place.map(|(_, window)| window));
        let grid = place.map_or(&own, |(grid, _)| grid);
        let blank = Quadtree::new(grid.size()[0], grid.size()[1])?.on(grid.ground.clone());
        let of_zone = |zone: Quadtree, properties: String| {
            let zone = match window {
                Some(_) if zone.area() == 0 => return take(properties, Vec::new()),
                Some(window) => zone.crop(window)?,
                None => zone,
            };
            let mut sums = Totals::new();
            self.shapes_in(&zone, |value, shape| {
                sums.update(value, |(area, ground): &mut (u64, f64)| {
                    *area += shape.area(self.size());
                    *ground += ruler.map_or(0.0, |ruler| ruler.area(shape));
                });
            })?;
            take(properties, sums.sorted()?)
        };
        blaming(source.path(), || {
            behind!("geojson", {
                let mut input = source.open(self.limits)?;
                let (metadata, miss) = crate::io::formats::geojson::read::zones(
                    &mut input,
                    (&blank, window),
                    (self.limits, options.touches_all),
                    of_zone,
                )?;
                (metadata.notices, miss)
            })
        })
    }
}

/// The result of [`Labels::zones`]. Prefer the table that [`Dataset::zones_in_file`](crate::Dataset::zones_in_file)
/// returns.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Zones {
    all: Vec<Zone>,
    notices: Vec<Notice>,
}

impl Zones {
    /// Returns one zone for each feature, in the file's order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Zone> + Clone {
        self.all.iter()
    }

    /// Returns the warnings that the GeoJSON file may not have been read as you meant.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}

/// One feature of [`Zones`], with the values found inside it.
#[derive(Clone, Debug)]
#[doc(hidden)]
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

    /// The values of the zone's pixels, in ascending order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = ZoneValue> + Clone + '_ {
        self.values.iter().copied()
    }

    /// The number of nodata pixels in the zone.
    pub fn nodata_pixels(&self) -> u64 {
        self.nodata
    }
}

/// How much of a [`Zone`] one value covers.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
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

    /// The number of the zone's pixels that have this value.
    pub fn area(&self) -> u64 {
        self.area
    }

    /// The value's area in the zone, in square meters on the ellipsoid, if the coordinate reference system is known.
    pub fn ground_area(&self) -> Option<f64> {
        self.ground_area
    }
}
