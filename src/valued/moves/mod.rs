//! Moving and scaling a tree of values.

mod forecast;
mod grids;
mod resample;

use std::array::from_fn;

use super::space::bounds::Bounds;
use super::space::word::Word;
use super::store::{Place, TOP};
use super::tree::{Octree, ValueTree};
use crate::error::{Error, Result};

/// # Moving and scaling
///
/// Each method returns a new tree, and fails if the result would exceed this tree's [node limit](Self::set_limits).
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Returns the pixels of `bounds` as a new image. Fails if the box is empty or reaches outside this image.
    pub fn crop(&self, bounds: Bounds<D>) -> Result<Self> {
        if bounds.intersection(self.bounds()) != Some(bounds) {
            return Err(self.outside(&format!("some of {bounds}")));
        }
        // No pixel is outside the image, so the fill value is never used and can be anything.
        let any = self.store.cell_at(self.store.place_of([0; D])).value_at(0);
        self.cropped(bounds.start().map(i64::from), bounds.size(), any)
    }

    /// Crops to a box that may reach outside the image. Pixels outside the image get `T::default()`.
    pub fn crop_at(&self, corner: [i64; D], size: [u32; D]) -> Result<Self>
    where
        T: Default,
    {
        self.cropped(corner, size, T::default())
    }

    /// Returns the image translated by `by` pixels, on the same grid. Pixels that enter from outside get
    /// `T::default()`.
    #[doc(alias = "translate")]
    pub fn shift(&self, by: [i64; D]) -> Result<Self>
    where
        T: Default,
    {
        Ok(self.crop_at(by.map(i64::saturating_neg), self.size())?.on(self.ground.clone()))
    }

    fn cropped(&self, corner: [i64; D], size: [u32; D], outside: T) -> Result<Self> {
        let tree = self.window((corner, size), self.limits, outside, |value| value)?;
        tree.on(self.ground.cropped(corner)).with_nodata_of(self, |gaps| gaps.crop_at(corner, size))
    }

    /// Returns an image of `size` that samples this one from `start` on, every `steps` pixels. All samples must be in
    /// the image.
    pub(crate) fn stepped(&self, start: [u32; D], steps: [i64; D], size: [u32; D]) -> Result<Self> {
        let source = |pixel: [u32; D]| {
            from_fn(|i| (i64::from(start[i]) + i64::from(pixel[i]) * steps[i]) as u32)
        };
        // Each new pixel is centered on the one that it comes from.
        let corner: [f64; D] = from_fn(|i| f64::from(start[i]) + (1.0 - steps[i] as f64) / 2.0);
        let ground = self.ground.regridded(&corner, &from_fn::<_, D, _>(|i| (i, steps[i] as f64)));
        self.resampled(size, source)?
            .on(ground)
            .with_nodata_of(self, |gaps| gaps.stepped(start, steps, size))
    }

    /// Returns the image with one axis reversed. Axis 0 (x) exchanges left and right, and axis 1 (y) top and bottom.
    pub fn flip(&self, axis: usize) -> Result<Self> {
        let size = check_axis::<D>(axis).map(|()| self.size())?;
        let source = |pixel: [u32; D]| {
            from_fn(|i| if i == axis { size[i] - 1 - pixel[i] } else { pixel[i] })
        };
        let ground = self.ground.turned(from_fn(|i| i), from_fn(|i| i == axis), size);
        self.resampled(size, source)?.on(ground).with_nodata_of(self, |gaps| gaps.flip(axis))
    }

    /// Exchanges left and right. Prefer [`flip(0)`](Self::flip), which does the same.
    #[doc(hidden)]
    pub fn flip_x(&self) -> Result<Self> {
        self.flip(0)
    }

    /// Exchanges top and bottom. Prefer [`flip(1)`](Self::flip), which does the same.
    #[doc(hidden)]
    pub fn flip_y(&self) -> Result<Self> {
        self.flip(1)
    }

    /// Returns the image rotated by `quarter_turns` times 90°, clockwise on screen. A volume rotates about the z axis.
    pub fn rotate(&self, quarter_turns: i32) -> Result<Self> {
        match quarter_turns.rem_euclid(4) {
            0 => self.crop(self.bounds()),
            1 => self.swap_axes(0, 1)?.flip_x(),
            2 => self.flip_x()?.flip_y(),
            _ => self.swap_axes(0, 1)?.flip_y(),
        }
    }

    /// Returns the image with the axes `a` and `b` exchanged.
    #[doc(alias = "transpose")]
    pub fn swap_axes(&self, a: usize, b: usize) -> Result<Self> {
        let mut size = check_axis::<D>(a.max(b)).map(|()| self.size())?;
        size.swap(a, b);
        let swapped = |son: usize| son ^ (((son >> a ^ son >> b) & 1) * (1 << a | 1 << b));
        let son = |&place: &Place, son, _| self.store.son(place, swapped(son));
        let tree = Self::grow(size, self.limits, TOP, son, |&place, _, paint| {
            let part = self.store.part(place);
            if part.value().is_none() {
                self.store.cell(part).for_each_layer(Word::<D>::ALL, |value, word| {
                    paint.add(value, Word::<D>::swapped(word, a, b))
                });
            }
            part.value()
        });
        let mut axes = from_fn(|i| i);
        axes.swap(a, b);
        tree?
            .on(self.ground.turned(axes, [false; D], size))
            .with_nodata_of(self, |gaps| gaps.swap_axes(a, b))
    }

    /// Returns the image scaled up, so that each pixel becomes a block of `factor` pixels on a side.
    pub fn enlarge(&self, factor: u32) -> Result<Self> {
        let size = self.size().map(|side| side.saturating_mul(factor));
        self.check_enlarged(factor, size)?;
        let tree = self.resampled(size, |pixel| pixel.map(|at| at / factor))?;
        tree.on(self.ground.scaled::<D>(1.0 / f64::from(factor)))
            .with_nodata_of(self, |gaps| gaps.enlarge(factor))
    }
}

impl<T: Copy + Eq> Octree<T> {
    /// Returns the 2-D slice of the volume in which the coordinate on `axis` is `at`. The other two axes keep their
    /// order.
    ///
    /// # Errors
    /// If the axis is not 0, 1 or 2, or `at` is outside the volume.
    pub fn slice(&self, axis: usize, at: u32) -> Result<ValueTree<T>> {
        check_axis::<3>(axis).map_err(|_| self.outside(&format!("{at} on axis {axis}")))?;
        if at >= self.size()[axis] {
            return Err(self.outside(&format!("{} = {at}", ["x", "y", "z"][axis])));
        }
        let [x, y] = [[1, 2], [0, 2], [0, 1]][axis];
        let image = self.resampled([self.size()[x], self.size()[y]], |pixel| {
            let mut source = [at; 3];
            (source[x], source[y]) = pixel.into();
            source
        })?;
        let origin: [f64; 3] = from_fn(|i| if i == axis { at.into() } else { 0.0 });
        image
            .on(self.ground.regridded(&origin, &[(x, 1.0), (y, 1.0)]))
            .with_nodata_of(self, |gaps| gaps.slice(axis, at))
    }
}

fn check_axis<const D: usize>(axis: usize) -> Result<()> {
    if axis < D {
        Ok(())
    } else {
        Err(Error::argument(format!("there is no axis {axis}; give one below {D}")))
    }
}
