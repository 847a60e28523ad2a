//! A brush, measured on the pixels of one mask.

use std::array::from_fn;

use crate::error::Result;
use crate::region::Brush;
use crate::valued::ValueTree;

/// A brush, as it falls on the pixels of one image.
#[derive(Clone, Copy)]
pub(super) struct Ball<const D: usize> {
    /// The size of a pixel, and the square of the radius in the same unit.
    pub(super) steps: [f64; D],
    pub(super) squared: f64,
    pub(super) is_square: bool,
    /// How many pixels it reaches along each axis. That is never more than the image has.
    pub(super) reach: [u32; D],
}

impl<const D: usize> Ball<D> {
    pub(super) fn new(brush: Brush, mask: &ValueTree<bool, D>) -> Result<Self> {
        let (steps, squared) = brush.on(&mask.ground)?;
        let whole = Self { steps, squared, is_square: brush.is_square(), reach: mask.size() };
        Ok(Self { reach: from_fn(|axis| whole.reach_within(axis, whole.squared)), ..whole })
    }

    /// How many pixels a ball of a lesser squared radius reaches along an axis.
    pub(super) fn reach_within(&self, axis: usize, squared: f64) -> u32 {
        ((squared.max(0.0).sqrt() / self.steps[axis]) as u32).min(self.reach[axis])
    }
}
