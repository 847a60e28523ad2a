//! A mask at a coarser scale.

use crate::error::{Error, Result};
use crate::region::Quorum;
use crate::valued::{Bounds, Cube, ValueTree, Word};

/// # Shrinking
impl<const D: usize> ValueTree<bool, D> {
    /// Downsamples the mask: each block of `factor` pixels on a side becomes one pixel, which is `true` if the block
    /// has as many `true` pixels as `quorum` requires. The size of the result is rounded up.
    ///
    /// # Errors
    /// If `factor` is 0, or the result would exceed the tree's [node limit](Self::set_limits).
    pub fn shrink(&self, factor: u32, quorum: Quorum) -> Result<Self> {
        if factor == 0 {
            return Err(Error::argument("the factor is 0; give 1 or more"));
        }
        let size = self.size().map(|side| side.div_ceil(factor));
        let source = |own: Bounds<D>| own.scaled(factor, self.size());
        let small = Self::grow(
            size,
            self.limits,
            (),
            |_, _, _| (),
            |_, cube: Cube<D>, paint| {
                let own = cube.clipped(size);
                let even = [false, true].into_iter().find(|&color| !self.has(!color, source(own)));
                for pixel in own.pixels().take_while(|_| even.is_none() && cube.is_cell()) {
                    let block = source(Bounds::new(pixel, [1; D]));
                    paint.add(
                        quorum.is_met(self.area_in(block), block.area()),
                        1 << Word::bit(pixel),
                    );
                }
                even
            },
        )?;
        small
            .on(self.ground.scaled::<D>(factor.into()))
            .with_nodata_of(self, |gaps| gaps.shrink(factor, Quorum::All))
    }
}
