//! The morphology of a `Quadtree`, which picks between the kernels of `region` and `valued`.

use crate::error::Result;
use crate::region::Brush;
use crate::tree::{Color, Quadtree};

/// # Morphology
///
/// Each of these methods returns a new tree that is exact to the pixel, at a cost that hardly grows with the radius.
/// The [`Brush`] is the structuring element. Pixels outside the image neither dilate nor erode the region.
///
/// Each method fails if the radius is negative or NaN, or if the result would exceed the tree's
/// [limit on nodes](Self::set_limits). An opening or a closing also fails if the intermediate image would both
/// exceed that limit and take over 64 MB in run-length form.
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
    /// Grows the region: a pixel becomes BLACK if the brush, centered on it, covers any BLACK pixel.
    #[doc(alias = "inflate", alias = "buffer", alias = "grow")]
    pub fn dilate(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Color::Black])
    }

    /// Shrinks the region: a pixel becomes WHITE if the brush, centered on it, covers any WHITE pixel.
    pub fn erode(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Color::White])
    }

    /// Erodes and then dilates, which removes the parts of the region that are thinner than the brush.
    #[doc(alias = "open")]
    pub fn opening(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Color::White, Color::Black])
    }

    /// Dilates and then erodes, which fills the gaps that are thinner than the brush.
    #[doc(alias = "close")]
    pub fn closing(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Color::Black, Color::White])
    }

    /// Grows each color in turn.
    fn grow(&self, brush: Brush, colors: &[Color]) -> Result<Self> {
        if let Some(grown) = self.grow_evenly(brush, colors)? {
            return Ok(grown);
        }
        // Only `ValueTree` implements brushes for non-square pixels.
        let (mut mask, between) = (self.to_mask()?, self.limits().for_steps());
        for &color in colors {
            mask = mask.grown(brush, color == Color::Black, between)?;
        }
        mask.set_limits(self.limits());
        mask.to_tree()
    }
}
