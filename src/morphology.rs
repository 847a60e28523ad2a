//! The morphology of a `Quadtree`, which picks between the kernels of `region` and `valued`.

use crate::error::Result;
use crate::region::Brush;
use crate::tree::{Color, Quadtree};

/// # Morphology
///
/// Each gives a new tree, exact to the pixel, at a cost that hardly grows with the radius. What
/// lies outside the image neither dilates nor erodes. All fail if the radius is negative or not a
/// number, or the result would pass the tree's [limit](Self::set_limits). An opening or a closing
/// also fails if the image between its two steps would pass the limit and take over 64 MB as runs.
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
        self.grow(brush, &[Color::Black])
    }

    /// WHITE wherever the brush around a pixel meets WHITE.
    pub fn erode(&self, brush: Brush) -> Result<Self> {
        self.grow(brush, &[Color::White])
    }

    /// Erodes and then dilates, which removes what is thinner than the brush.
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
        // Only a tree of values has brushes for oblong pixels.
        let (mut mask, between) = (self.to_mask()?, self.limits().for_steps());
        for &color in colors {
            mask = mask.grown(brush, color == Color::Black, between)?;
        }
        mask.set_limits(self.limits());
        mask.to_tree()
    }
}
