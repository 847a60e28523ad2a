//! The steps that move a dataset's pixels.

use super::Dataset;
use super::pixels::{Code, Pixels, no_labels, no_mask, no_z, on_axes, unlike};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::forms::matching_axes;
use crate::io::Notice;
use crate::region::Quorum;
use crate::valued::Bounds;

/// # Moving and scaling
///
/// The georeference and the spacing are adjusted to match the moved pixels. Each method fails if the result would
/// exceed the [node limit](Self::set_limits).
impl Dataset {
    /// Returns the pixels of the box of `size` at `corner`. Given only x and y, a volume keeps all its slices. For a
    /// mask, the box may reach outside the image, and those pixels are not in the region.
    ///
    /// # Errors
    /// If the box reaches outside a label map.
    pub fn crop(&self, corner: &[i64], size: &[u32]) -> Result<Self> {
        let (corner, size) =
            (padded(corner, &[0; 3][..self.pixels.axes()]), padded(size, &self.size()));
        let inside = || {
            let all: Option<Vec<u32>> = corner.iter().map(|&at| at.try_into().ok()).collect();
            all.ok_or_else(|| {
                Error::new(
                    ErrorKind::OutOfBounds,
                    "values cannot be cropped beyond the image; give x and y from 0",
                )
            })
        };
        Ok(
            on_labels!(&self.pixels, |tree| self.derived(tree.crop(Bounds::new(on_axes(&inside()?)?, on_axes(&size)?))?);
                Pixels::Mask(tree) => self.derived(tree.crop_at(on_axes(&corner)?.into(), on_axes(&size)?.into())?),
                Pixels::VolumeMask(tree) => self.derived(tree.crop_at(on_axes(&corner)?, on_axes(&size)?)?),
            ),
        )
    }

    /// Returns an image of `size` that takes every `steps`-th pixel along each axis from `start`, like a strided slice
    /// of an array. A negative step goes backward. Each pixel's center keeps its position on the map.
    ///
    /// # Errors
    /// If a step is 0, or a pixel is outside the image.
    pub fn subsample(&self, start: &[u32], steps: &[i64], size: &[u32]) -> Result<Self> {
        let sides = self.size();
        let span = |axis: usize| {
            let (first, step) =
                (i64::from(*start.get(axis)?), *steps.get(axis).filter(|&&step| step != 0)?);
            let last =
                step.checked_mul(size.get(axis)?.checked_sub(1)?.into())?.checked_add(first)?;
            let (low, high) = (first.min(last), first.max(last));
            (low >= 0 && high < sides[axis].into()).then_some((low, (high - low + 1) as u32))
        };
        let spans: Option<(Vec<i64>, Vec<u32>)> =
            (0..sides.len().max(steps.len())).map(|axis| span(axis.min(sides.len() - 1))).collect();
        let (corner, reach) = spans.ok_or_else(|| {
            let message = format!("{size:?} pixels from {start:?} by {steps:?} are not all in an image of the size {sides:?}; give fewer, and no step of 0");
            Error::new(ErrorKind::OutOfBounds, message)
        })?;
        if steps.iter().all(|step| step.abs() == 1) {
            let mut backward = (0..steps.len()).filter(|&axis| steps[axis] < 0);
            return backward.try_fold(self.crop(&corner, &reach)?, |part, axis| part.flip(axis));
        }
        Ok(
            on_values!(&self.pixels, |tree| self.derived(tree.stepped(on_axes(start)?, on_axes(steps)?, on_axes(size)?)?);
                Pixels::Mask(_) => {
                    // Only the box is converted, so the time taken depends on the box.
                    let start = Vec::from_iter(start.iter().zip(&corner).map(|(&at, &low)| at - low as u32));
                    let part = self.crop(&corner, &reach)?.quadtree()?.to_mask()?;
                    self.derived(part.stepped(on_axes(&start)?, on_axes(steps)?, on_axes(size)?)?.to_tree()?)
                }
            ),
        )
    }

    /// Returns the 2-D slice of a volume in which the coordinate on `axis` equals `at`.
    ///
    /// # Errors
    /// If this is an image, or `at` is outside the volume.
    pub fn slice(&self, axis: usize, at: u32) -> Result<Self> {
        match &self.pixels {
            Pixels::VolumeMask(tree) => Ok(self.derived(tree.slice(axis, at)?.to_tree()?)),
            Pixels::Volume(tree) => Ok(self.derived(tree.slice(axis, at)?)),
            Pixels::WideVolume(tree) => Ok(self.derived(tree.slice(axis, at)?)),
            _ => Err(no_z()),
        }
    }

    /// Returns a copy with one axis reversed: 0 for x, 1 for y or 2 for z.
    pub fn flip(&self, axis: usize) -> Result<Self> {
        if axis == 2 && self.pixels.axes() == 2 {
            return Err(no_z());
        }
        Ok(on_values!(&self.pixels, |tree| self.derived(tree.flip(axis)?);
            Pixels::Mask(tree) => self.derived(match axis {
                0 => tree.flip_x()?,
                1 => tree.flip_y()?,
                _ => return Err(no_z()),
            })
        ))
    }

    /// Returns a copy rotated by `quarter_turns` times 90°, clockwise on screen. A volume rotates about the z axis.
    pub fn rotate(&self, quarter_turns: i32) -> Result<Self> {
        Ok(on_any!(&self.pixels, |tree| self.derived(tree.rotate(quarter_turns)?)))
    }

    /// Reverses or exchanges the axes of a scan, such as a NIfTI volume, so that it lies on the grid of `other`, as
    /// when one scan is stored as RAS and the other as LPS. The result then has a notice. The dataset is returned
    /// unchanged if the grids already match, or if no reorientation would make them match.
    ///
    /// Scoring, set operations and [`fill_mask`](Self::fill_mask) reorient their second dataset in this way.
    pub fn turned_onto(self, other: &Self) -> Result<Self> {
        let affine =
            |own: &Self| own.ground().own_spacing()?.affine().filter(|_| own.pixels.axes() == 3);
        let found = affine(&self).zip(affine(other)).and_then(|(a, b)| matching_axes(&a, &b));
        let Some((axes, flips)) = found.filter(|&found| found != ([0, 1, 2], [false; 3])) else {
            return Ok(self);
        };
        let size = axes.map(|axis| self.size()[axis]);
        let ground = self.ground().turned(axes, flips, size);
        if other.size() != size || other.ground().check(&ground, &size).is_err() {
            return Ok(self);
        }
        // `order` has the original axis that is now at each position.
        let (mut turned, mut order) = (self, [0, 1, 2]);
        for (axis, wanted) in axes.into_iter().enumerate() {
            if let Some(place) = (axis + 1..3).find(|&place| order[place] == wanted) {
                turned = on_values!(&turned.pixels, |tree| turned.derived(tree.swap_axes(axis, place)?);
                    Pixels::Mask(_) => return Err(no_z()));
                order.swap(axis, place);
            }
        }
        turned = (0..3).filter(|&axis| flips[axis]).try_fold(turned, |own, axis| own.flip(axis))?;
        turned.notice([Notice::new(
            "the scans lie on one grid with their axes reversed or exchanged, so the second was turned onto the first",
        )]);
        Ok(turned)
    }

    /// Returns a copy with each pixel repeated `factor` times along every axis.
    pub fn enlarge(&self, factor: u32) -> Result<Self> {
        Ok(on_any!(&self.pixels, |tree| self.derived(tree.enlarge(factor)?)))
    }

    /// Returns a copy in which each block of `factor` pixels on a side becomes one pixel. In a mask, that pixel is in
    /// the region if the block meets `quorum`. In a label map, it takes the block's [most common
    /// value](crate::ValueTree::shrink_labels), and `quorum` is ignored.
    pub fn shrink(&self, factor: u32, quorum: Quorum) -> Result<Self> {
        let nodata = self.coding.nodata;
        Ok(
            on_labels!(&self.pixels, |tree| self.derived(tree.shrink_labels(factor, nodata.map(Code::of).as_slice())?);
                Pixels::Mask(tree) => self.derived(tree.shrink(factor, quorum)?),
                Pixels::VolumeMask(tree) => self.derived(tree.shrink(factor, quorum)?),
            ),
        )
    }

    /// Returns this dataset resampled onto the grid of `like`. Each new pixel takes the value [under its
    /// center](crate::ValueTree::resample), or is nodata if that center is outside this dataset. The result has a
    /// notice if all its pixels are nodata.
    ///
    /// # Errors
    /// If the grids cannot be related. The two datasets must both have a georeference in the same coordinate reference
    /// system, or both an affine transform, or both only a spacing, or else have the same size.
    pub fn resample(&self, like: &Self) -> Result<Self> {
        if self.pixels.axes() != like.pixels.axes() {
            return Err(unlike());
        }
        let (size, ground) = (like.size(), like.ground());
        if self.size() == size && self.ground().check_with_spacing(ground, &size).is_ok() {
            let mut same = self.clone();
            return same.pixels.set_ground(ground.or(self.ground())).map(|()| same);
        }
        let mut own = self.as_labels()?;
        let outside = own.code_to_write(None)?;
        let mut moved = on_labels!(&own.pixels, |tree| own.derived(tree.onto(on_axes(&size)?, ground, Code::of(outside))?);
            _ => return Err(no_labels()));
        if moved.codes()?.is_empty() {
            moved.notice([Notice::new(
                "no pixel of the new grid has data; check that the two overlap",
            )]);
        }
        if self.coding.nodata.is_none() && !moved.has_gaps() {
            moved.coding.nodata = None;
        } else if !self.pixels.is_mask() {
            return Ok(moved);
        }
        moved.cast(self.coding.sample)
    }

    /// Returns a mask with its region translated within the same grid. Given only x and y, a volume does not move along
    /// z. Fails for a label map.
    pub fn shift(&self, by: &[i64]) -> Result<Self> {
        match &self.pixels {
            Pixels::Mask(tree) => {
                on_axes(by).and_then(|[dx, dy]| Ok(self.derived(tree.shift(dx, dy)?)))
            }
            Pixels::VolumeMask(tree) => {
                Ok(self.derived(tree.shift(on_axes(&padded(by, &[0; 3]))?)?))
            }
            _ => Err(no_mask()),
        }
    }
}

/// The numbers, with the z of `usual` if they are only x and y.
fn padded<T: Copy>(numbers: &[T], usual: &[T]) -> Vec<T> {
    numbers.iter().chain(usual.get(2).filter(|_| numbers.len() == 2)).copied().collect()
}
