//! Growing and thinning a mask by a ball or a cube.

use std::array::from_fn;

use super::tile::Tiles;
use crate::error::Result;
use crate::limits::Limits;
use crate::region::Brush;
use crate::valued::brush::ball::Ball;
use crate::valued::brush::nearest::{NearestSearch, Target};
use crate::valued::store::{Place, TOP};
use crate::valued::{Part, ValueTree};

/// # Morphology
///
/// Each method returns a new mask, exact to the pixel. The *brush* is the structuring element: in a volume,
/// [`Brush::disk`] is a ball and [`Brush::square`] a cube. Pixels outside the image neither dilate nor erode the
/// region. Each method fails if the radius is negative or NaN, or the result would exceed the tree's [node
/// limit](Self::set_limits).
impl<const D: usize> ValueTree<bool, D> {
    /// Grows the region: a pixel becomes `true` if the brush centered on it covers any `true` pixel.
    pub fn dilate(&self, brush: Brush) -> Result<Self> {
        self.grown(brush, true, self.limits)
    }

    /// Shrinks the region: a pixel becomes `false` if the brush centered on it covers any `false` pixel.
    pub fn erode(&self, brush: Brush) -> Result<Self> {
        self.grown(brush, false, self.limits)
    }

    /// Erodes and then dilates, which removes the parts of the region that are thinner than the brush.
    #[doc(alias = "open")]
    pub fn opening(&self, brush: Brush) -> Result<Self> {
        self.grown(brush, false, self.limits.for_steps())?.grown(brush, true, self.limits)
    }

    /// Dilates and then erodes, which fills the gaps that are thinner than the brush.
    #[doc(alias = "close")]
    pub fn closing(&self, brush: Brush) -> Result<Self> {
        self.grown(brush, true, self.limits.for_steps())?.grown(brush, false, self.limits)
    }

    /// The mask once `color` has grown by the brush.
    pub(crate) fn grown(&self, brush: Brush, color: bool, limits: Limits) -> Result<Self> {
        let ball = Ball::new(brush, self)?;
        let grown = match Tiles::new(self, ball, color, false) {
            Some(tiles) => tiles.grown(limits),
            None if ball.is_square => self.grown_by_shifts(ball.reach, color, limits),
            None => self.grown_by_search(ball, color, limits),
        };
        Ok(Self { limits, ..grown?.like(self) })
    }

    /// Dilating by a cube is dilating by a line along each axis in turn. Each pair of shifts doubles the line's length.
    fn grown_by_shifts(&self, reach: [u32; D], color: bool, limits: Limits) -> Result<Self> {
        let (size, between) = (self.size(), limits.for_steps());
        let mut grown = self.window(([0; D], size), between, false, |own| own == color)?;
        for (axis, reach) in reach.into_iter().enumerate() {
            let mut done = 0;
            while done < reach {
                // A longer shift would skip pixels where the border has cut the line short.
                let step = (done + 1).min(reach - done);
                let shifted = |by: i64| grown.shift(from_fn(|i| if i == axis { by } else { 0 }));
                grown = grown.union(&shifted(step.into())?)?.union(&shifted(-i64::from(step))?)?;
                done += step;
            }
        }
        grown.window(([0; D], size), limits, false, |is_grown| is_grown == color)
    }

    /// Each pixel near the result's surface searches for a pixel of `color` within the radius.
    fn grown_by_search(&self, ball: Ball<D>, color: bool, limits: Limits) -> Result<Self> {
        let (search, too_far) =
            (NearestSearch::new(self, Some(!color), ball), ball.squared.next_up());
        let state = |place: Place, targets: &[Target<D>], cube| match self.store.part(place) {
            Part::Leaf(own) if own == color => (place, (Vec::new(), 0.0)),
            _ => (place, search.narrowed(targets, cube, too_far)),
        };
        let top = state(TOP, &search.top(), self.store.top());
        let son = |(place, (targets, _)): &(Place, (Vec<_>, f64)), son, cube| {
            state(self.store.son(*place, son), targets, cube)
        };
        Self::grow(self.size(), limits, top, son, |(place, (targets, sure)), cube, paint| {
            if *sure < too_far || targets.is_empty() {
                return Some(color == (*sure < too_far));
            }
            if cube.is_cell() {
                let mut word = self.word_of(color, *place);
                let asking = (cube, self.inside(cube) & !word);
                search.distances(targets, asking, [ball.squared, too_far], |bit, own| {
                    word |= u64::from(own < too_far) << bit
                });
                paint.divide(word, color, !color);
            }
            None
        })
    }
}
