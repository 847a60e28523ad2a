//! How much of the ellipsoid each pixel of a grid covers.

mod edges;
mod ellipsoid;
mod lattice;
mod weights;

pub(crate) use edges::Edges;
use ellipsoid::Ellipsoid;
use lattice::Lattice;
pub(crate) use weights::Weights;

use super::grid::Grid;
use super::project::Transform;
use crate::error::Result;
use crate::geometry::{Rect, Unit};
use crate::valued::Shape;

pub(crate) struct Ruler {
    size: [u32; 2],
    scale: Scale,
}

/// All areas are in square meters.
enum Scale {
    /// A local frame is taken to be flat, so each pixel has this area.
    Even(f64),
    /// A grid along the parallels and meridians.
    Rows(Rows),
    Lattice(Box<Lattice>),
}

impl Ruler {
    pub(crate) fn new(grid: &Grid) -> Result<Self> {
        let (size, ground) = (grid.size(), &grid.ground);
        if ground.crs().is_some_and(|crs| crs.is_local()) {
            let unit =
                ground.crs().and_then(|crs| crs.unit()?.parse().ok()).map_or(1.0, Unit::meters);
            let pixel = ground.get().map_or(1.0, |place| place.determinant().abs());
            return Ok(Self { size, scale: Scale::Even(pixel * unit * unit) });
        }
        let system = grid.system()?;
        let [major, minor] = system.axes();
        let earth = Ellipsoid { major, squared_eccentricity: 1.0 - (minor / major).powi(2) };
        let scale = match ground.get().map(|place| place.transform()) {
            Some([_, across, 0.0, top, 0.0, down]) if system.is_degrees() => {
                Scale::Rows(Rows::new(earth, [across, top, down], size[1]))
            }
            _ => Scale::Lattice(Box::new(Lattice::new(
                grid,
                earth,
                Transform::new(&system, &system.base())?,
                system.is_degrees(),
            ))),
        };
        Ok(Self { size, scale })
    }

    /// What measures pixels' edges, if the grid runs along the parallels and meridians.
    pub(crate) fn edges(self) -> Option<Edges> {
        if let Scale::Rows(rows) = self.scale { Some(Edges::new(rows)) } else { None }
    }

    #[inline]
    pub(crate) fn area(&self, shape: Shape<2>) -> f64 {
        match &self.scale {
            Scale::Even(pixel) => pixel * shape.area(self.size) as f64,
            Scale::Rows(rows) if shape.cube.is_cell() => (shape.cube.start[1]..)
                .zip(shape.word.to_le_bytes())
                .map(|(y, row)| f64::from(row.count_ones()) * rows.pixel(y))
                .sum(),
            Scale::Rows(rows) => rows.area(shape.bounds(self.size).into()),
            Scale::Lattice(lattice) => lattice.area(shape, self.size),
        }
    }
}

struct Rows {
    earth: Ellipsoid,
    /// In degrees: a pixel's width, the first latitude, and the step to the next row.
    degrees: [f64; 3],
    /// A pixel's area in each of the first rows.
    pixels: Vec<f64>,
}

impl Rows {
    fn new(earth: Ellipsoid, degrees: [f64; 3], height: u32) -> Self {
        const MOST_ROWS: u32 = 1 << 20;
        let rows = Self { earth, degrees, pixels: Vec::new() };
        Self { pixels: (0..height.min(MOST_ROWS)).map(|y| rows.pixel(y)).collect(), ..rows }
    }

    #[inline]
    fn pixel(&self, y: u32) -> f64 {
        self.pixels.get(y as usize).copied().unwrap_or_else(|| self.area(Rect::new(0, y, 1, 1)))
    }

    fn area(&self, rect: Rect) -> f64 {
        let [across, top, down] = self.degrees;
        // A few rows are looked up faster than their sines are found.
        let column = match self
            .pixels
            .get(rect.y() as usize..rect.bottom() as usize)
            .filter(|rows| rows.len() <= 64)
        {
            Some(rows) => rows.iter().sum(),
            None => {
                across.abs()
                    * self.earth.band([rect.y(), rect.bottom()].map(|y| top + down * f64::from(y)))
            }
        };
        column * f64::from(rect.width())
    }
}
