//! The forms in which polygons may be given.

use std::vec;

use super::Outline;

/// A polygon: any collection of rings, or an [`Outline`].
//
// An owned `Outline` cannot be `IntoIterator`: `outlines[0].into_iter()` would then move it.
pub trait Polygon {
    /// The type of the polygon's rings.
    type Ring;

    /// Returns the polygon's outer ring and its holes.
    fn into_rings(self) -> impl Iterator<Item = Self::Ring>;
}

impl<P: IntoIterator> Polygon for P {
    type Ring = P::Item;

    fn into_rings(self) -> impl Iterator<Item = P::Item> {
        self.into_iter()
    }
}

impl Polygon for Outline {
    type Ring = vec::IntoIter<(u32, u32)>;

    fn into_rings(self) -> impl Iterator<Item = Self::Ring> {
        self.rings.into_iter().map(|ring| ring.vertices.into_iter())
    }
}
