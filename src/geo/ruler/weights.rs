//! Areas on the ground as whole numbers, for comparing the sizes of components.
//!
//! A sum of floats depends on its order, so either of two equal components might seem the larger. Integers give the
//! same sum however an image is cut into leaves or tiles.

use super::ellipsoid::Ellipsoid;
use super::{Ruler, Scale};
use crate::error::Result;
use crate::geo::Grid;
use crate::geometry::Rect;
use crate::memory::collected;
use crate::valued::Shape;

/// The weight of a whole map stays below this, so no sum overflows.
const HEAVIEST: f64 = (1_u64 << 62) as f64;

/// Measures the shapes of one window of a map. The *weight* of a shape is its area in a unit that suits the whole map.
pub(crate) struct Weights {
    /// The window's own ruler.
    ruler: Ruler,
    /// The unit, in square meters.
    unit: f64,
    /// This is set for a grid along the parallels and meridians.
    column: Option<Column>,
}

/// One column of the map's pixels. Rows count from the window's top.
struct Column {
    earth: Ellipsoid,
    /// In degrees: a pixel's width, the map's first latitude, and the step to the next row.
    degrees: [f64; 3],
    /// The map's row at the window's top.
    top: u32,
    unit: f64,
    /// What [`above`](Self::above) gives for the first rows.
    known: Vec<u64>,
}

impl Weights {
    pub(crate) fn new(map: &Grid, window: Rect) -> Result<Self> {
        let ground = map.ground.cropped([window.x(), window.y()].map(i64::from));
        let ruler = Ruler::new(&Grid::new([window.width(), window.height()], ground))?;
        let (Some(place), Scale::Rows(_) | Scale::Lattice(_)) = (map.ground.get(), &ruler.scale)
        else {
            let unit = if let Scale::Even(pixel) = ruler.scale { pixel } else { 1.0 };
            return Ok(Self { ruler, unit, column: None });
        };
        // No square degree is twice as large as one on a sphere of the major axis.
        let square_degree = 2.0 * map.system()?.axes()[0].to_radians().powi(2);
        let pixels: f64 = map.size().into_iter().map(f64::from).product();
        let unit = pixels * place.determinant().abs() * square_degree / HEAVIEST;
        let Scale::Rows(rows) = &ruler.scale else { return Ok(Self { ruler, unit, column: None }) };
        let [_, across, _, top, _, down] = place.transform();
        let degrees = [across, top, down];
        let column =
            Column { earth: rows.earth, degrees, top: window.y(), unit, known: Vec::new() };
        let known = collected((0..=rows.pixels.len() as u32).map(|y| column.above(y)))?;
        Ok(Self { ruler, unit, column: Some(Column { known, ..column }) })
    }

    /// The least weight that makes up an area in square meters.
    pub(crate) fn of_area(&self, square_meters: f64) -> u64 {
        (square_meters / self.unit).ceil() as u64
    }

    #[inline]
    pub(crate) fn of_shape(&self, shape: Shape<2>) -> u64 {
        match &self.column {
            None => (self.ruler.area(shape) / self.unit).round() as u64,
            Some(column) if shape.cube.is_cell() => (shape.cube.start[1]..)
                .zip(shape.word.to_le_bytes())
                .filter(|&(_, row)| row != 0)
                .map(|(y, row)| u64::from(row.count_ones()) * column.between(y, y + 1))
                .sum(),
            Some(column) => {
                let rect = Rect::from(shape.bounds(self.ruler.size));
                u64::from(rect.width()) * column.between(rect.y(), rect.bottom())
            }
        }
    }
}

impl Column {
    /// The weight from the map's top down to a row.
    #[inline]
    fn above(&self, y: u32) -> u64 {
        self.known.get(y as usize).copied().unwrap_or_else(|| {
            let [across, first, down] = self.degrees;
            let band = self.earth.band([first, first + down * f64::from(self.top + y)]);
            (across.abs() * band / self.unit) as u64
        })
    }

    #[inline]
    fn between(&self, top: u32, bottom: u32) -> u64 {
        self.above(bottom).saturating_sub(self.above(top))
    }
}
