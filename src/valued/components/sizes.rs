//! The sizes of components, in pixels or on the ground.

use super::labelling::Labelling;
use crate::error::Result;
use crate::memory::zeroed;
use crate::valued::store::shape::Shape;

/// The size below which a component is small.
#[derive(Clone, Copy)]
pub(crate) enum Least<'a> {
    Pixels(u64),
    /// A size on an image whose pixels differ in size, and the function that measures a shape in the same unit.
    Measured(u64, &'a dyn Fn(Shape<2>) -> u64),
}

impl<T: Copy + Eq, const D: usize> Labelling<'_, T, D> {
    /// Returns the value and the size of each component, and the threshold `least` in the same unit. The sizes are
    /// meant only for comparison.
    pub(in crate::valued) fn sizes_for(&self, least: Least<'_>) -> Result<(Vec<(T, u64)>, u64)> {
        let mut sizes = self.sizes()?;
        match least {
            Least::Pixels(least) => Ok((sizes, least)),
            Least::Measured(least, measure) => {
                sizes.iter_mut().for_each(|(_, size)| *size = 0);
                self.for_each_piece(|label, _, shape| sizes[label].1 += measure(shape.in_plane()));
                Ok((sizes, least))
            }
        }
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
