//! Points as they were typed, in the coordinates that the command was given.

use quadmask::Quadtree;
use quadmask::geo::Coordinates;

use crate::error::{Result, Usage};
use crate::reading::Global;

impl Global {
    /// The pixel that holds a point. One that is typed in pixels may be outside the image.
    pub fn pixel(&self, tree: &Quadtree, [x, y]: [f64; 2]) -> Result<[i64; 2]> {
        match self.coordinates {
            None if x.fract() != 0.0 || y.fract() != 0.0 => Err(Usage(format!(
                "({x}, {y}) is no pixel; give whole numbers, or --coordinates map or lonlat"
            ))
            .into()),
            None | Some(Coordinates::Pixels) => Ok([x, y].map(|at| at.floor() as i64)),
            Some(coordinates) => {
                Ok(<[u32; 2]>::from(tree.grid().pixel_at((x, y), coordinates)?).map(i64::from))
            }
        }
    }

    /// The same for the two ends of a path.
    pub fn ends(&self, tree: &Quadtree, [x0, y0, x1, y1]: [f64; 4]) -> Result<[i64; 4]> {
        let ([x0, y0], [x1, y1]) = (self.pixel(tree, [x0, y0])?, self.pixel(tree, [x1, y1])?);
        Ok([x0, y0, x1, y1])
    }
}
