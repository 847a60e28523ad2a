//! The areas of a dataset's pixels: in map units, on the ground, and in the unit of the spacing.

use super::Dataset;
use super::table::Table;
use crate::error::Result;
use crate::geo::Ruler;
use crate::io::Notice;
use crate::valued::{Cube, Shape, Word};

impl Dataset {
    /// The ruler for areas on the ground, if the map's coordinate reference system is known.
    pub(super) fn ruler(&self) -> Option<Ruler> {
        self.georeference().and_then(|_| Ruler::new(&self.grid().ok()?).ok())
    }

    /// A pixel's area on the map, if its coordinates are lengths.
    pub(super) fn map_pixel(&self) -> Option<f64> {
        self.georeference()?.pixel_area()
    }

    /// Adds `ground_area`, `map_area` and `scaled_area` to a table that has `area`, as far as they are known.
    pub(super) fn with_areas(&self, table: Table, ground: Option<Vec<f64>>) -> Result<Table> {
        let table = table.on_ground(ground).scaled("map_area", self.map_pixel())?;
        table.scaled("scaled_area", self.own_spacing().map(|own| own.pixel_area()))
    }

    /// A notice that `what` was measured in map units, if map areas are over 5% off the areas on the ground.
    pub(super) fn doubt_of_scale(&self, what: &str) -> Option<Notice> {
        const TOLERANCE: f64 = 0.05;
        let spacing = self.spacing().filter(|_| self.own_spacing().is_none())?;
        let (ruler, [width, height]) = (self.ruler()?, self.grid().ok()?.size());
        let on_map = spacing.pixel_area() * spacing.unit()?.meters().powi(2);
        // The corners, the middles of the sides and the center hold the extremes of the usual projections.
        let spread = |side: u32| [0, side / 2, side - 1];
        let pixels = spread(width).into_iter().flat_map(|x| spread(height).map(|y| [x, y]));
        let shape = |pixel| Shape {
            cube: Cube::holding(pixel, Word::<2>::LEVEL),
            word: 1 << Word::bit(pixel),
        };
        let ratios =
            pixels.map(|pixel| ruler.area(shape(pixel)) / on_map).filter(|&ratio| ratio > 0.0);
        let worst = ratios.max_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()))?;
        ((worst - 1.0).abs() > TOLERANCE).then(|| {
            Notice::new(format!(
                "{what} was measured on the map, where a pixel's area on the ground comes to {:.0}% of its map area in places; for sizes on the ground, warp to an equal-area system or to degrees",
                100.0 * worst
            ))
        })
    }
}
