//! Growing and shrinking the region by a disk or a square.

mod budget;
mod dilation;
mod words;

use std::borrow::Cow;

use self::budget::Budget;
use self::dilation::Dilation;
use super::radius::Radius;
use crate::error::Result;
use crate::geometry::spacing::SLACK;
use crate::geometry::{Ground, Length, Spacing, Unit};
use crate::tree::{Color, Quadtree, Runs, check_gray_nodes};

/// The number of edges that a step may make before its nodes are checked against the limit. The result's nodes are
/// counted exactly at the end, so this saves counting twice for small results.
const FREE_EDGES: usize = 1 << 20;
/// The image between two steps is never a tree, and may be far larger than the result.
const FREE_EDGES_BETWEEN: usize = 1 << 24;

/// In a larger image a few straight edges can pass the limit, which runs find out much sooner.
const DEEPEST_FOR_WORDS: u8 = 20;

/// A structuring element: the shape that [`dilate`](Quadtree::dilate), erosion, opening and closing put around each
/// pixel.
///
/// An integer radius is exact. Any other radius has a relative tolerance of one billionth, so `0.15 / 0.05`, which is
/// slightly under 3 in floating point, reaches 3 pixels.
#[doc(alias = "kernel", alias = "structuring element")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Brush {
    radius: f64,
    is_square: bool,
    /// `None` for pixels.
    unit: Option<Unit>,
}

impl Brush {
    /// A disk of the pixels with dx² + dy² ≤ `radius`², or a ball in a volume. The radius need not be an integer.
    #[doc(alias = "ball")]
    pub fn disk(radius: impl Into<f64>) -> Self {
        Self { radius: radius.into(), is_square: false, unit: None }
    }

    /// A square of the pixels with dx and dy both within `radius`, or a cube in a volume. For an integer radius, its
    /// side is 2 × `radius` + 1.
    #[doc(alias = "cube")]
    pub fn square(radius: impl Into<f64>) -> Self {
        Self { radius: radius.into(), is_square: true, unit: None }
    }

    /// Returns this brush with its radius measured in `unit` instead of pixels. The radius is converted with the tree's
    /// [`spacing`](Quadtree::spacing), which may differ by axis. Using the brush on a tree with no spacing is an error.
    #[must_use]
    pub fn in_unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Returns this brush with another radius, given in pixels or in a unit.
    #[must_use]
    pub fn with_radius(self, radius: Length) -> Self {
        Self { radius: radius.amount, unit: radius.unit, ..self }
    }

    /// The notice to give if the radius is under one pixel at this spacing.
    pub(crate) fn doubt(self, spacing: Option<&Spacing>) -> Option<String> {
        let own = spacing.and_then(|spacing| Some((spacing, spacing.unit()?)));
        let (pixels, remedy) = match (self.unit, own) {
            (None, None) => (self.radius, String::new()),
            (None, Some((_, unit))) => {
                (self.radius, format!("; for a length, write {}{unit}", self.radius))
            }
            (Some(unit), own) => {
                let (spacing, own) = own?;
                let least = spacing.sizes().iter().copied().fold(f64::INFINITY, f64::min);
                (
                    self.radius * unit.meters() / (least * own.meters()),
                    format!("; a pixel is {spacing}"),
                )
            }
        };
        (pixels > 0.0 && pixels * (1.0 + SLACK) < 1.0)
            .then(|| format!("the radius is under one pixel, so it changes nothing{remedy}"))
    }

    /// How many pixels the brush reaches along each axis. With non-square pixels this may be one too many.
    #[cfg(feature = "tiles")]
    pub(crate) fn reach<const D: usize>(self, ground: &Ground) -> Result<[u32; D]> {
        let (steps, squared) = self.on::<D>(ground)?;
        Ok(steps.map(|step| (squared.sqrt() / step * (1.0 + SLACK)) as u32))
    }

    pub(crate) fn is_square(self) -> bool {
        self.is_square
    }

    /// The size of a pixel, and the greatest squared length of an offset within the radius. Both are in pixels, unless
    /// the pixels are non-square and the brush has a unit.
    pub(crate) fn on<const D: usize>(self, ground: &Ground) -> Result<([f64; D], f64)> {
        let (steps, radius) = self.in_pixels::<D>(ground)?;
        Ok((
            steps,
            if steps == [1.0; D] {
                radius.squared as f64
            } else {
                (self.radius * (1.0 + SLACK)).powi(2)
            },
        ))
    }

    /// The size of a pixel, as `on` returns it, and the radius in pixels along x.
    fn in_pixels<const D: usize>(self, ground: &Ground) -> Result<([f64; D], Radius)> {
        let steps = self.unit.map_or(Ok([1.0; D]), |unit| ground.steps(unit))?;
        let is_even = steps.iter().all(|step| (step / steps[0] - 1.0).abs() <= SLACK / 10.0);
        Ok((if is_even { [1.0; D] } else { steps }, Radius::new(self.radius / steps[0])?))
    }
}

impl Quadtree {
    /// Dilates each color in turn. Returns `None` if the brush has a unit and the pixels are non-square.
    pub(crate) fn grow_evenly(&self, brush: Brush, colors: &[Color]) -> Result<Option<Self>> {
        let (sizes, radius) = brush.in_pixels(&self.ground)?;
        (sizes == [1.0; 2]).then(|| self.grow_by(radius, brush.is_square, colors)).transpose()
    }

    fn grow_by(&self, radius: Radius, is_square: bool, steps: &[Color]) -> Result<Self> {
        let is_small = radius.whole <= words::REACH as i64 && self.depth() <= DEEPEST_FOR_WORDS;
        if is_small {
            return self.grow_words(radius, is_square, steps);
        }
        let mut runs = Runs::of(self)?;
        for (step, number) in steps.iter().zip(1..) {
            let free_edges = if number == steps.len() { FREE_EDGES } else { FREE_EDGES_BETWEEN };
            let dilate = |runs: &Runs| {
                let budget = Budget::new(self, free_edges);
                Dilation::new(runs, radius, is_square, budget).run()
            };
            runs = match step {
                Color::Black => dilate(&runs)?,
                Color::White => dilate(&runs.complement()?)?.complement()?,
            };
        }
        runs.to_tree(self)
    }

    fn grow_words(&self, radius: Radius, is_square: bool, steps: &[Color]) -> Result<Self> {
        let (mut tree, between) = (Cow::Borrowed(self), self.limits().for_steps());
        for (step, number) in steps.iter().zip(1..) {
            let limits = if number == steps.len() { self.limits() } else { between };
            tree = Cow::Owned(match step {
                Color::Black => words::dilated(&tree, radius, is_square, limits)?,
                Color::White => {
                    let white = words::dilated(
                        &tree.complement_within(between)?,
                        radius,
                        is_square,
                        between,
                    )?;
                    white.complement_within(limits)?
                }
            });
        }
        check_gray_nodes(tree.cells.gray_nodes(), self.limits()).map(|()| tree.into_owned())
    }
}
