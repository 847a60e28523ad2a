//! The part of a file that is wanted.

use crate::error::{Error, ErrorKind, Result};
use crate::geo::{Coordinates, Grid};
use crate::geometry::Rect;
use crate::tree::Quadtree;
use crate::valued::{Bounds, ValueTree};

#[derive(Clone, Copy)]
pub(super) enum Window {
    Pixels(Rect),
    Bounds([f64; 4], Coordinates),
}

impl Window {
    /// The window in pixels, clipped to the image.
    pub(super) fn on(self, grid: &Grid) -> Result<Rect> {
        let [width, height] = grid.size();
        match self {
            Self::Bounds(bounds, coordinates) => grid.rect_of(bounds, coordinates),
            Self::Pixels(rect) => rect.intersection(Rect::new(0, 0, width, height)).ok_or_else(|| {
                let message = format!("the window {rect} is outside the {width}×{height} image; x and y count from 0");
                Error::new(ErrorKind::OutOfBounds, message)
            }),
        }
    }

    /// The window of a mask that was read whole.
    pub(super) fn of_mask(self, tree: &Quadtree) -> Result<Quadtree> {
        tree.crop(self.on(&tree.grid())?)
    }

    /// Crops a tree of values that was read whole to the window, along its first two axes.
    pub(super) fn of_values<T: Copy + Eq, const D: usize>(
        self,
        tree: &ValueTree<T, D>,
    ) -> Result<ValueTree<T, D>> {
        let (mut start, mut size) = ([0; D], tree.size());
        let rect =
            self.on(&Grid::new([size[0], size.get(1).copied().unwrap_or(1)], tree.ground.clone()))?;
        for (axis, own) in
            [(rect.x(), rect.width()), (rect.y(), rect.height())].into_iter().enumerate().take(D)
        {
            (start[axis], size[axis]) = own;
        }
        tree.crop(Bounds::new(start, size))
    }
}
