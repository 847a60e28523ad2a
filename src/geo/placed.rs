//! A tree's georeference and spacing, and its measures on the map.

use crate::geometry::{Georeference, Spacing};
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// # On the map
///
/// Equality and hashing ignore the georeference. A set operation takes the georeference of the first operand that has
/// one, and does not compare the operands' georeferences. Call [`check_same_grid`](Self::check_same_grid) to compare
/// them.
impl Quadtree {
    /// The georeference, which places the image on a map, or `None` if there is none.
    pub fn georeference(&self) -> Option<&Georeference> {
        self.ground.get()
    }

    /// Sets or removes the georeference.
    pub fn set_georeference(&mut self, georeference: Option<Georeference>) {
        self.ground.set(georeference);
    }

    /// Checks that the pixels of `other` lie at the same positions as this tree's, to within a hundredth of a pixel.
    ///
    /// # Errors
    /// If the sizes differ, or both trees have a transform or a coordinate reference system and those differ.
    pub fn check_same_grid(&self, other: &Self) -> crate::Result<()> {
        self.check_same_size(other)?;
        self.ground.check(&other.ground, &self.size())
    }

    /// The region's area in square map units, or `None` unless the map's coordinates are [lengths](super::Crs::unit). A
    /// map in degrees gives `None`.
    pub fn map_area(&self) -> Option<f64> {
        Some(self.georeference()?.pixel_area()? * self.area() as f64)
    }

    /// The region's perimeter in map units, or `None` unless the map's coordinates are lengths.
    pub fn map_perimeter(&self) -> Option<f64> {
        let place = self.georeference().filter(|place| place.pixel_area().is_some())?;
        let [across, down] = self.edges().map(|count| count as f64);
        place.length(&[(0.0, 0.0), (across, 0.0), (across, down)])
    }
}

/// # On the map
impl<T: Copy + Eq> ValueTree<T> {
    /// The georeference, which places the image on a map, or `None` if there is none.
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
    /// The size of a pixel, as set or as read from a file. If there is no such size, it comes from the georeference,
    /// provided that the map's coordinates are lengths such as meters. Trees derived from this one keep the spacing,
    /// adjusted for moves and scaling.
    pub fn spacing(&self) -> Option<Spacing> {
        self.ground.spacing()
    }

    /// Sets the size of a pixel, or removes it with `None`.
    ///
    /// # Errors
    /// If the spacing does not have one size for each axis.
    pub fn set_spacing(&mut self, spacing: Option<Spacing>) -> crate::Result<()> {
        self.ground.set_spacing(spacing, 2)
    }
}

/// # Spacing
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The size of a pixel, as set or as read from a file. If there is no such size, it comes from the georeference,
    /// provided that the map's coordinates are lengths such as meters. Trees derived from this one keep the spacing,
    /// adjusted for moves and scaling.
    pub fn spacing(&self) -> Option<Spacing> {
        self.ground.spacing()
    }

    /// Sets the size of a pixel, or removes it with `None`.
    ///
    /// # Errors
    /// If the spacing does not have one size for each axis.
    pub fn set_spacing(&mut self, spacing: Option<Spacing>) -> crate::Result<()> {
        self.ground.set_spacing(spacing, D)
    }
}
