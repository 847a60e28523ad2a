//! A brush, measured on the pixels of one image.

use std::array::from_fn;

use super::nearest::Metric;
use crate::error::Result;
use crate::region::Brush;
use crate::valued::ValueTree;

/// A brush, as it falls on the pixels of one image.
#[derive(Clone, Copy)]
pub(in crate::valued) struct Ball<const D: usize> {
    /// The size of a pixel, and the square of the radius in the same unit.
    pub(in crate::valued) steps: [f64; D],
    pub(in crate::valued) squared: f64,
    pub(in crate::valued) is_square: bool,
    /// How many pixels it reaches along each axis. That is never more than the image has.
    pub(in crate::valued) reach: [u32; D],
}

impl<const D: usize> Ball<D> {
    pub(in crate::valued) fn new<T: Copy + Eq>(
        brush: Brush,
        tree: &ValueTree<T, D>,
    ) -> Result<Self> {
        let (steps, squared) = brush.on(&tree.ground)?;
        let whole = Self { steps, squared, is_square: brush.is_square(), reach: tree.size() };
        Ok(Self { reach: from_fn(|axis| whole.reach_within(axis, whole.squared)), ..whole })
    }

    pub(in crate::valued) fn metric(&self) -> Metric {
        if self.is_square { Metric::LongestAxis } else { Metric::Straight }
    }

    /// How many pixels a ball of a lesser squared radius reaches along an axis.
    pub(in crate::valued) fn reach_within(&self, axis: usize, squared: f64) -> u32 {
        ((squared.max(0.0).sqrt() / self.steps[axis]) as u32).min(self.reach[axis])
    }
}
