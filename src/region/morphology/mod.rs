//! Growing and shrinking the region by a disk or a square.

mod dilation;

use self::dilation::Dilation;
use super::radius::Radius;
use crate::error::Result;
use crate::tree::{Quadtree, Runs};

/// The shape that [`dilate`](Quadtree::dilate) and its kin put around each pixel.
#[doc(alias = "kernel", alias = "structuring element")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Brush {
    radius: f64,
    is_square: bool,
}

impl Brush {
    /// The pixels with dx² + dy² ≤ `radius`². The radius need not be whole.
    pub fn disk(radius: impl Into<f64>) -> Self {
        Self { radius: radius.into(), is_square: false }
    }

    /// The pixels with dx and dy both within `radius`, so a side of 2 × `radius` + 1.
    pub fn square(radius: impl Into<f64>) -> Self {
        Self { radius: radius.into(), is_square: true }
    }
}

/// # Morphology
///
/// Each gives a new tree, exact to the pixel, at a cost that hardly grows with the radius. What
/// lies outside the image neither dilates nor erodes. All fail if the radius is negative or not a
/// number, or the result would pass the tree's [limit](Self::set_limits).
///
/// ```
/// use quadmask::{Quadtree, region::Brush};
///
/// let dot = Quadtree::from_fn(9, 9, |x, y| (x, y) == (4, 4))?;
/// assert_eq!(dot.dilate(Brush::disk(2))?.area(), 13);
/// assert_eq!(dot.dilate(Brush::square(2))?.erode(Brush::square(2))?, dot);
/// assert_eq!(dot.opening(Brush::disk(1))?.area(), 0);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// BLACK wherever the brush around a pixel meets BLACK.
    #[doc(alias = "inflate", alias = "buffer", alias = "grow")]
    pub fn dilate(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Grows::Black])
    }

    /// WHITE wherever the brush around a pixel meets WHITE.
    pub fn erode(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Grows::White])
    }

    /// Erodes and then dilates, which removes what is thinner than the brush.
    #[doc(alias = "open")]
    pub fn opening(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Grows::White, Grows::Black])
    }

    /// Dilates and then erodes, which fills the gaps that are thinner than the brush.
    #[doc(alias = "close")]
    pub fn closing(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Grows::Black, Grows::White])
    }

    fn grow(&self, brush: Brush, steps: &[Grows]) -> Result<Self> {
        let radius = Radius::new(brush.radius)?;
        let dilate = |runs: &Runs| Dilation::new(runs, radius, brush.is_square).run(self.limits());
        let runs = steps.iter().try_fold(Runs::of(self)?, |runs, step| match step {
            Grows::Black => dilate(&runs),
            Grows::White => dilate(&runs.complement()?)?.complement(),
        })?;
        runs.to_tree(self)
    }
}

enum Grows {
    Black,
    White,
}
