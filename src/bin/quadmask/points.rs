//! Points as they were typed, in the coordinates that the command was given.

use quadmask::geo::{Coordinates, Grid};

use crate::error::{Failure, Result};
use crate::reading::Global;

impl Global {
    /// The pixel that holds a point. One that is typed in pixels may be outside the image.
    pub fn pixel(&self, grid: &Grid, [x, y]: [f64; 2]) -> Result<[i64; 2]> {
        let is_inside = |meant| grid.pixel_at((x, y), meant).is_ok();
        match self.coordinates {
            None if x.fract() != 0.0 || y.fract() != 0.0 => Err(Failure::usage(format!(
                "({x}, {y}) is no pixel; give whole numbers, or --coordinates map, lonlat or pixels"
            ))),
            None if !is_inside(Coordinates::Pixels) && is_inside(Coordinates::Map) => Err(format!(
                "({x}, {y}) is outside the image as a pixel, but inside it on the map; give --coordinates map"
            )
            .into()),
            None | Some(Coordinates::Pixels) => Ok([x, y].map(|at| at.floor() as i64)),
            Some(coordinates) => {
                Ok(<[u32; 2]>::from(grid.pixel_at((x, y), coordinates)?).map(i64::from))
            }
        }
    }
}
