//! The steps that keep, drop, fill or merge whole components.

use super::Dataset;
use super::pixels::{Code, Pixels, no_labels};
use crate::error::Result;
use crate::geo::Weights;
use crate::geometry::{Area, Rect};
use crate::valued::{Adjacency, Keep, Least};

/// # Cleaning
///
/// Dropped pixels become [background](Self::background), and nodata is left unchanged. An area with a unit is converted
/// to pixels by the [spacing](Self::spacing). On a grid in degrees it is measured on the ground instead. The result has
/// a notice if areas on a projected map differ by over 5% from areas on the ground.
///
/// Each method fails if the result would exceed the [node limit](Self::set_limits), or if an area with a unit cannot be
/// converted to pixels.
impl Dataset {
    /// Returns a copy without the connected components that are smaller than `min_area`.
    pub fn drop_small(&self, min_area: Area, adjacency: Adjacency) -> Result<Self> {
        self.by_area(min_area, &|least| self.kept(Keep::AtLeast(least), adjacency))
    }

    /// Returns a copy with only the `count` largest connected components.
    pub fn keep_largest(&self, count: usize, adjacency: Adjacency) -> Result<Self> {
        self.kept(Keep::Largest(count), adjacency)
    }

    /// Returns a copy with only the `count` largest connected components of each value.
    pub fn keep_largest_each(&self, count: usize, adjacency: Adjacency) -> Result<Self> {
        let own = self.with_room_for_background()?;
        on_labels!(&own.pixels, |tree| Ok(own.derived(tree.keep_largest_each(count, adjacency, own.background_codes())?));
            _ => self.keep_largest(count, adjacency))
    }

    /// Returns a copy without the connected components that touch the image's border.
    pub fn clear_border(&self, adjacency: Adjacency) -> Result<Self> {
        self.kept(Keep::OffBorder, adjacency)
    }

    fn kept(&self, keep: Keep<'_>, adjacency: Adjacency) -> Result<Self> {
        let (own, in_image) = (self.with_room_for_background()?, adjacency.in_image());
        Ok(
            on_values!(&own.pixels, |tree| own.derived(tree.kept(keep, adjacency, own.background_codes())?);
                Pixels::Mask(tree) => own.derived(match keep {
                    Keep::AtLeast(Least::Pixels(least)) => tree.drop_small(least, in_image)?,
                    Keep::AtLeast(_) => tree.to_mask()?.kept(keep, adjacency, false.into())?.to_tree()?,
                    Keep::Largest(count) => tree.keep_largest(count, in_image)?,
                    Keep::OffBorder => tree.clear_border(in_image)?,
                })
            ),
        )
    }

    /// Returns a copy in which the holes smaller than `below` are filled. A hole is a connected component of the
    /// background that does not touch the image's border. In a label map, a hole is filled only if it touches [exactly
    /// one label](crate::ValueTree::fill_label_holes), and it takes that label.
    pub fn fill_holes(&self, below: Area, adjacency: Adjacency) -> Result<Self> {
        let mut own = self.with_room_for_background()?;
        own.notice(own.doubt_of_background());
        self.by_area(below, &|least| {
            Ok(on_values!(&own.pixels, |tree| own.derived(tree.filled(least, adjacency, own.background_codes())?);
                Pixels::Mask(tree) => own.derived(match least {
                    Least::Pixels(below) => tree.fill_holes(below, adjacency.in_image())?,
                    Least::Measured(..) => tree.to_mask()?.filled(least, adjacency, false.into())?.to_tree()?,
                })
            ))
        })
    }

    /// Returns a copy of a label map in which each connected component smaller than `min_area` takes the value of its
    /// largest neighbor, by [GDAL's rule](crate::ValueTree::sieve). Fails for a mask.
    pub fn sieve(&self, min_area: Area, adjacency: Adjacency) -> Result<Self> {
        let nodata = self.coding.nodata;
        self.by_area(min_area, &|least| {
            on_labels!(&self.pixels, |tree| Ok(self.derived(tree.sieved(least, adjacency, nodata.map(Code::of).as_slice())?));
                _ => Err(no_labels()))
        })
    }

    /// Converts `area` to a threshold for this dataset, and runs `step` with that threshold.
    fn by_area(&self, area: Area, step: &dyn Fn(Least<'_>) -> Result<Self>) -> Result<Self> {
        let mut result = match self.least(area, [0, 0], &self.size())? {
            (least, Some(weights)) => {
                step(Least::Measured(least, &|shape| weights.of_shape(shape)))
            }
            (least, None) => step(Least::Pixels(least)),
        }?;
        result.notice(area.in_square_meters().and_then(|_| self.doubt_of_scale("the area")));
        Ok(result)
    }

    /// Converts an area to a number of pixels. If pixels differ in size, returns a weight instead, together with the
    /// [`Weights`] of the box of `size` at `corner`.
    pub(super) fn least(
        &self,
        area: Area,
        corner: [u32; 2],
        size: &[u32],
    ) -> Result<(u64, Option<Weights>)> {
        let spacing = self.spacing();
        let on_ground = area.in_square_meters().filter(|_| spacing.is_none()).and_then(|wanted| {
            let window = Rect::new(corner[0], corner[1], size[0], size[1]);
            let weights = Weights::new(&self.georeference().and(self.grid().ok())?, window).ok()?;
            Some((weights.of_area(wanted), Some(weights)))
        });
        on_ground.map_or_else(|| Ok((area.in_pixels(spacing.as_ref())?, None)), Ok)
    }
}
