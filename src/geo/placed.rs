//! A tree's georeference and spacing, and its measures on the map.

use crate::geometry::{Georeference, Spacing};
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// # On the map
///
/// Equality and hashing look at the pixels alone. A set operation takes the georeference of the first
/// tree that has one, and leaves it to [`check_same_grid`](Self::check_same_grid) to compare them.
impl Quadtree {
    /// Where its pixels lie, if that is known.
    pub fn georeference(&self) -> Option<&Georeference> {
        self.ground.get()
    }

    /// Sets or removes the georeference.
    pub fn set_georeference(&mut self, georeference: Option<Georeference>) {
        self.ground.set(georeference);
    }

    /// Accepts another tree whose pixels lie where this one's do, to a hundredth of a pixel.
    ///
    /// # Errors
    /// If the sizes differ, or both have a transform or a CRS and those differ.
    pub fn check_same_grid(&self, other: &Self) -> crate::Result<()> {
        self.check_same_size(other)?;
        self.ground.check(&other.ground, &self.size())
    }

    /// The region's area on the map, or `None` unless its coordinates are
    /// [lengths](super::Crs::unit). Square degrees are no area.
    pub fn map_area(&self) -> Option<f64> {
        Some(self.georeference()?.pixel_area()? * self.area() as f64)
    }

    /// The region's perimeter on the map, or `None` unless its coordinates are lengths.
    pub fn map_perimeter(&self) -> Option<f64> {
        let place = self.georeference().filter(|place| place.pixel_area().is_some())?;
        let [across, down] = self.edges().map(|count| count as f64);
        place.length(&[(0.0, 0.0), (across, 0.0), (across, down)])
    }
}

/// # On the map
impl<T: Copy + Eq> ValueTree<T> {
    /// Where its pixels lie, if that is known.
    pub fn georeference(&self) -> Option<&Georeference> {
        self.ground.get()
    }

    /// Sets or removes the georeference.
    pub fn set_georeference(&mut self, georeference: Option<Georeference>) {
        self.ground.set(georeference);
    }
}

/// # Spacing
impl Quadtree {
    /// The size of a pixel: the one that it was given or read with, or else that of its georeference, if
    /// that is in lengths. What is made of this tree keeps it, adjusted for moves and scaling.
    pub fn spacing(&self) -> Option<Spacing> {
        self.ground.spacing()
    }

    /// Gives the pixels a size, or takes it away.
    ///
    /// # Errors
    /// If it does not have one size for each axis.
    pub fn set_spacing(&mut self, spacing: Option<Spacing>) -> crate::Result<()> {
        self.ground.set_spacing(spacing, 2)
    }
}

/// # Spacing
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The size of a pixel: the one that it was given or read with, or else that of its georeference, if
    /// that is in lengths. What is made of this tree keeps it, adjusted for moves and scaling.
    pub fn spacing(&self) -> Option<Spacing> {
        self.ground.spacing()
    }

    /// Gives the pixels a size, or takes it away.
    ///
    /// # Errors
    /// If it does not have one size for each axis.
    pub fn set_spacing(&mut self, spacing: Option<Spacing>) -> crate::Result<()> {
        self.ground.set_spacing(spacing, D)
    }
}
