//! The sizes of components, in pixels or on the ground.

use super::labelling::Labelling;
use crate::error::Result;
use crate::memory::{collected, zeroed};
use crate::valued::store::shape::Shape;

/// The size below which a component is small.
#[derive(Clone, Copy)]
pub(crate) enum Least<'a> {
    Pixels(u64),
    /// An area on an image whose pixels differ in size, and what measures some of them.
    Measured(f64, &'a dyn Fn(Shape<2>) -> f64),
}

impl<T: Copy + Eq, const D: usize> Labelling<'_, T, D> {
    /// The value and the size of each component, and the size of `least`. Sizes can only be compared.
    pub(in crate::valued) fn sizes_for(&self, least: Least<'_>) -> Result<(Vec<(T, u64)>, u64)> {
        let (sizes, (least, measure)) = match least {
            Least::Pixels(least) => return Ok((self.sizes()?, least)),
            Least::Measured(least, measure) => (self.sizes()?, (least, measure)),
        };
        let mut areas: Vec<f64> = zeroed(self.count as u64)?;
        self.pieces.each(|piece, _, shape| {
            areas[self.labels[piece] as usize] += measure(shape.in_plane())
        });
        // The bits of floats that are not negative sort as they do.
        let measured =
            sizes.into_iter().zip(areas).map(|((value, _), area)| (value, area.to_bits()));
        Ok((collected(measured)?, least.to_bits()))
    }

    /// Whether each component touches the image's border.
    pub(in crate::valued) fn on_border(&self) -> Result<Vec<bool>> {
        let mut all: Vec<bool> = zeroed(self.count as u64)?;
        self.pieces.each(|piece, _, shape| {
            all[self.labels[piece] as usize] |= shape.is_on_border(self.tree.size())
        });
        Ok(all)
    }
}
