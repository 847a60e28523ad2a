//! The steps that keep, drop, fill or merge whole components.

use super::Dataset;
use super::pixels::{Code, Pixels, no_labels, no_mask};
use crate::error::Result;
use crate::geometry::Area;
use crate::valued::{Adjacency, Keep};

/// # Cleaning
///
/// The background is the value 0, and nodata stays as it is. Each step fails if the result would pass the
/// [limit](Self::set_limits), or if an area has a unit that [cannot be converted](Area::in_pixels).
impl Dataset {
    /// The dataset with background in place of each component that is smaller than `min_area`.
    pub fn drop_small(&self, min_area: Area, adjacency: Adjacency) -> Result<Self> {
        self.kept(Keep::AtLeast(self.in_pixels(min_area)?), adjacency)
    }

    /// The dataset with background in place of all but the `count` largest components.
    pub fn keep_largest(&self, count: usize, adjacency: Adjacency) -> Result<Self> {
        self.kept(Keep::Largest(count), adjacency)
    }

    fn kept(&self, keep: Keep, adjacency: Adjacency) -> Result<Self> {
        let mut own = self.clone();
        let (zero, nodata) = (own.code_to_write(Some(0.into()))?, own.coding.nodata);
        Ok(
            on_values!(&own.pixels, |tree| own.derived(tree.kept(keep, adjacency, Code::of(zero), nodata.map(Code::of))?);
                Pixels::Mask(tree) => own.derived(match keep {
                    Keep::AtLeast(least) => tree.drop_small(least, adjacency.in_image())?,
                    Keep::Largest(count) => tree.keep_largest(count, adjacency.in_image())?,
                })
            ),
        )
    }

    /// A mask with each hole filled that is smaller than `below`. A hole is a component of the background that does
    /// not touch the border.
    pub fn fill_holes(&self, below: Area, adjacency: Adjacency) -> Result<Self> {
        let below = self.in_pixels(below)?;
        match &self.pixels {
            Pixels::Mask(tree) => Ok(self.derived(tree.fill_holes(below, adjacency.in_image())?)),
            Pixels::VolumeMask(tree) => Ok(self.derived(tree.fill_holes(below, adjacency)?)),
            _ => Err(no_mask()),
        }
    }

    /// A label map in which each component that is smaller than `min_area` has the value of its largest neighbor, by
    /// [GDAL's rule](crate::ValueTree::sieve).
    pub fn sieve(&self, min_area: Area, adjacency: Adjacency) -> Result<Self> {
        let (least, nodata) = (self.in_pixels(min_area)?, self.coding.nodata);
        on_labels!(&self.pixels, |tree| Ok(self.derived(tree.sieve(least, adjacency, nodata.map(Code::of).as_slice())?));
            _ => Err(no_labels()))
    }

    fn in_pixels(&self, area: Area) -> Result<u64> {
        area.in_pixels(self.spacing().as_ref())
    }
}
