//! Areas on the ellipsoid, and areas within a zone.

use std::collections::BTreeMap;
use std::ops::Range;

use super::ruler::Ruler;
use crate::error::Result;
use crate::memory::zeroed;
use crate::region;
use crate::tree::Quadtree;
use crate::valued::{self, Shape, TOP, ValueTree};

/// # Areas on the ground
impl Quadtree {
    /// The region's area on the ellipsoid, in square meters. It is exact on a grid in degrees, and within 0.1% on a
    /// projected grid. A local frame, such as a robot's, is treated as flat.
    ///
    /// ```
    /// # #[cfg(feature = "proj")] {
    /// use quadmask::geo::{Crs, Georeference};
    ///
    /// let mut earth = quadmask::Quadtree::from_fn(360, 180, |_, _| true)?;
    /// let place = Georeference::new([-180.0, 1.0, 0.0, 90.0, 0.0, -1.0])?;
    /// earth.set_georeference(Some(place.with_crs(Crs::geographic(4326))));
    /// assert_eq!((earth.ground_area()? / 1e6).round(), 510_065_622.0);
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the image has no coordinate reference system, or has one that this library does not know, or the `proj`
    /// feature is off.
    pub fn ground_area(&self) -> Result<f64> {
        let ruler = Ruler::new(&self.grid())?;
        Ok(self.to_values(1, 0)?.sums(&ruler, 1..2)?[0])
    }
}

/// # Areas on the ground and in zones
impl<T: Copy + Ord> ValueTree<T> {
    /// Each value's [area on the ellipsoid](Quadtree::ground_area), in square meters.
    ///
    /// # Errors
    /// As for [`Quadtree::ground_area`].
    pub fn ground_areas(&self) -> Result<BTreeMap<T, f64>> {
        let (ruler, mut all) = (Ruler::new(&self.grid())?, BTreeMap::new());
        self.for_each_shape(|value, shape| *all.entry(value).or_default() += ruler.area(shape));
        Ok(all)
    }

    /// Counts each value's pixels within the region of the mask `zone`. The time taken depends on the zone, not on the
    /// image's size.
    ///
    /// # Errors
    /// If the sizes or the grids differ.
    #[doc(alias = "zonal")]
    pub fn areas_in(&self, zone: &Quadtree) -> Result<BTreeMap<T, u64>> {
        let mut all = BTreeMap::new();
        self.shapes_in(zone, |value, shape| {
            *all.entry(value).or_default() += shape.area(self.size())
        })
        .map(|()| all)
    }

    pub(crate) fn shapes_in(
        &self,
        zone: &Quadtree,
        mut visit: impl FnMut(T, Shape<2>),
    ) -> Result<()> {
        let zone = zone.to_values(true, false)?;
        self.check_same_grid(&zone)
            .map(|()| self.for_each_shape_in(&zone, ([TOP; 2], self.store.top()), &mut visit))
    }
}

impl ValueTree<u32> {
    /// The area on the ground of each value in the range `numbers`.
    pub(crate) fn sums(&self, ruler: &Ruler, numbers: Range<usize>) -> Result<Vec<f64>> {
        let mut all: Vec<f64> = zeroed(numbers.len() as u64)?;
        self.for_each_shape(|number, shape| {
            if numbers.contains(&(number as usize)) {
                all[number as usize - numbers.start] += ruler.area(shape);
            }
        });
        Ok(all)
    }
}

impl region::Components {
    /// Each component's [area on the ellipsoid](Quadtree::ground_area) in square meters, indexed by its label.
    ///
    /// # Errors
    /// As for [`Quadtree::ground_area`].
    pub fn ground_areas(&self) -> Result<Vec<f64>> {
        let size = [self.image.width(), self.image.height()];
        self.areas_by(&Ruler::new(&super::Grid::new(size, self.ground.clone()))?)
    }

    pub(crate) fn areas_by(&self, ruler: &Ruler) -> Result<Vec<f64>> {
        let mut all: Vec<f64> = zeroed(self.len() as u64)?;
        self.for_each_piece(|label, block, word| {
            all[label] += ruler.area(Shape { cube: block.into(), word })
        });
        Ok(all)
    }
}

impl<T: Copy + Eq> valued::ValueComponents<'_, T> {
    /// Each component's [area on the ellipsoid](Quadtree::ground_area) in square meters, indexed by its label.
    ///
    /// # Errors
    /// As for [`Quadtree::ground_area`].
    pub fn ground_areas(&self) -> Result<Vec<f64>> {
        self.areas_by(&Ruler::new(&self.tree().grid())?)
    }
}

impl<T: Copy + Eq, const D: usize> valued::ValueComponents<'_, T, D> {
    /// Each component's area on the ground. Only a 2-D image has a ruler, so `D` is 2 in practice.
    pub(crate) fn areas_by(&self, ruler: &Ruler) -> Result<Vec<f64>> {
        let mut all: Vec<f64> = zeroed(self.len() as u64)?;
        self.for_each_piece(|label, shape| all[label] += ruler.area(shape.in_plane()));
        Ok(all)
    }
}
