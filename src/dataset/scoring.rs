//! The options of a comparison, and the columns of distances that they ask for.

use super::table::Table;
use crate::advice::SPACING;
use crate::error::{Error, Result};
use crate::geometry::{Ground, Length, Spacing};
use crate::valued::SurfaceDistances;

/// Options that choose the scores of [`Dataset::compare`](super::Dataset::compare). The default is the overlap of two
/// masks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scoring {
    has_distances: bool,
    tolerance: Option<Length>,
    pub(super) keeps_values: bool,
    pub(super) min_iou: Option<f64>,
    pub(super) spacing: Option<Spacing>,
}

impl Scoring {
    /// Options that score only the overlap of two masks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also measures the [distances between the surfaces](crate::ValueTree::surface_distances).
    #[must_use]
    pub fn distances(self) -> Self {
        Self { has_distances: true, ..self }
    }

    /// Also measures the [surface Dice](SurfaceDistances::surface_dice): the fraction of the surface distances that are
    /// within `tolerance`. A tolerance with no unit is in the same unit as the distances.
    #[must_use]
    pub fn tolerance(self, tolerance: Length) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Scores each value of two label maps separately.
    #[must_use]
    pub fn keep_values(self) -> Self {
        Self { keeps_values: true, ..self }
    }

    /// Also [matches the labels](crate::valued::Confusion::matching) of two label maps as instances. Two labels match
    /// if their IoU is over `min_iou`, which must be 0.5 or more. The first map's
    /// [background](super::Dataset::background) value is used for both maps.
    #[must_use]
    pub fn instances(self, min_iou: f64) -> Self {
        Self { min_iou: Some(min_iou), ..self }
    }

    /// Sets the size of both datasets' pixels, as [`Options::spacing`](crate::io::Options::spacing) does for a file.
    /// The datasets must still lie on the same grid.
    #[must_use]
    pub fn spacing(self, spacing: Spacing) -> Self {
        Self { spacing: Some(spacing), ..self }
    }

    pub(super) fn needs_distances(&self) -> bool {
        self.has_distances || self.tolerance.is_some()
    }

    /// Adds the requested columns, with a row for each item of `all`. The distances are in the unit of `ground`'s
    /// spacing.
    pub(super) fn with_distances(
        &self,
        mut table: Table,
        all: &[Option<SurfaceDistances>],
        ground: &Ground,
    ) -> Result<Table> {
        let column = |score: &dyn Fn(&SurfaceDistances) -> f64| {
            Vec::from_iter(all.iter().map(|own| own.as_ref().map(score)))
        };
        if self.has_distances {
            table = table
                .reals("hausdorff", column(&SurfaceDistances::hausdorff))?
                .reals("hausdorff_95", column(&|own| own.percentile(95.0)))?
                .reals("mean_surface_distance", column(&SurfaceDistances::mean))?
                .reals("hausdorff_95_max", column(&|own| own.greater_percentile(95.0)))?;
        }
        let Some(Length { amount, unit }) = self.tolerance else { return Ok(table) };
        let tolerance = match (unit, ground.spacing().and_then(|own| own.unit())) {
            _ if amount.is_nan() || amount < 0.0 => {
                Err(format!("the tolerance is {amount}; give 0 or more"))
            }
            (None, _) => Ok(amount),
            (Some(given), Some(own)) => Ok(amount * given.meters() / own.meters()),
            (Some(given), None) => Err(format!(
                "the tolerance is in {given}, and the pixels' unit is not known; give it with {SPACING}, or give a bare number"
            )),
        };
        let tolerance = tolerance.map_err(Error::argument)?;
        table.reals("surface_dice", column(&|own| own.surface_dice(tolerance)))
    }
}
