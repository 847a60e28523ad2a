//! The operations that move pixels, for every kind of tree.

use pyo3::prelude::*;
use quadmask::valued::{Bounds, ValueTree};
use quadmask::{Quadtree, Rect, Result};

use crate::words::axes;

/// Python names one by a dictionary with that key.
#[derive(Clone, Copy, FromPyObject)]
pub enum Move {
    Crop {
        #[pyo3(item)]
        crop: ([u32; 3], [u32; 3]),
    },
    Flip {
        #[pyo3(item)]
        flip: usize,
    },
    Rotate {
        #[pyo3(item)]
        rotate: i32,
    },
    Enlarge {
        #[pyo3(item)]
        enlarge: u32,
    },
}

impl Move {
    pub fn of_image(self, tree: &Quadtree) -> Result<Quadtree> {
        match self {
            Self::Crop { crop: ([x, y, _], [width, height, _]) } => {
                tree.crop(Rect::new(x, y, width, height))
            }
            Self::Flip { flip: 0 } => tree.flip_x(),
            Self::Flip { .. } => tree.flip_y(),
            Self::Rotate { rotate } => tree.rotate(rotate),
            Self::Enlarge { enlarge } => tree.enlarge(enlarge),
        }
    }

    pub fn of<T: Copy + Eq, const D: usize>(
        self,
        tree: &ValueTree<T, D>,
    ) -> Result<ValueTree<T, D>> {
        match self {
            Self::Crop { crop: (start, size) } => tree.crop(Bounds::new(axes(start), axes(size))),
            Self::Flip { flip } => tree.flip(flip),
            Self::Rotate { rotate } => tree.rotate(rotate),
            Self::Enlarge { enlarge } => tree.enlarge(enlarge),
        }
    }
}
