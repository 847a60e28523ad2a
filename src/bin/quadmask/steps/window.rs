//! A crop or a box that comes first, as a window on the file.

use quadmask::Rect;
use quadmask::geo::Coordinates;
use quadmask::io::Options;

use super::{Step, Steps};
use crate::reading::Global;

impl Steps {
    /// Turns a leading crop or box into a window in `options`, and returns those options and the remaining steps.
    pub fn window(&self, options: Options, global: &Global) -> Option<(Options, Self)> {
        let mut rest = self.clone();
        let options = match &mut rest.list.first_mut()?.1 {
            Step::Bounds(bounds) => {
                let options = options.bounds(*bounds, box_coordinates(global));
                rest.list.remove(0);
                options
            }
            Step::Crop(corner, size) => {
                let [x, y] = [0, 1].map(|i| corner[i].clamp(0, u32::MAX.into()));
                (corner[0], corner[1]) = (corner[0] - x, corner[1] - y);
                let [width, height] = [0, 1].map(|i| {
                    (corner[i].saturating_add(size[i].into())).clamp(0, size[i].into()) as u32
                });
                options.window(Rect::new(x as u32, y as u32, width, height))
            }
            _ => return None,
        };
        Some((options, rest))
    }

    /// Whether the first step is a crop that is larger than an image of this size.
    pub fn crops_beyond(&self, image: &[u32]) -> bool {
        matches!(self.list.first(), Some((_, Step::Crop(_, size))) if size[0] > image[0] || size[1] > image[1])
    }
}

pub(super) fn box_coordinates(global: &Global) -> Coordinates {
    global.coordinates.unwrap_or(Coordinates::Map)
}
