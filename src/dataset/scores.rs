//! How well two datasets agree.

use super::Dataset;
use super::coding::Coding;
use super::masks::on_masks;
use super::pixels::{Pixels, no_labels, no_mask};
use super::table::{Column, Table};
use crate::advice::{BAND, KEEP_VALUES};
use crate::error::{Error, Result};
use crate::geometry::Spacing;
use crate::io::{Notice, Options};
use crate::memory::{Totals, collected};
use crate::region::Overlap;
use crate::sample::{SampleType, Value};
use crate::valued::{Confusion, SurfaceDistances};

/// What [`Dataset::compare`] scores. By default that is the overlap of two masks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scoring {
    has_distances: bool,
    keeps_values: bool,
    spacing: Option<Spacing>,
}

impl Scoring {
    /// The overlap of two masks, and nothing more.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also measures the [distances between the masks' surfaces](crate::ValueTree::surface_distances).
    #[must_use]
    pub fn distances(self) -> Self {
        Self { has_distances: true, ..self }
    }

    /// Scores each value of two label maps.
    #[must_use]
    pub fn keep_values(self) -> Self {
        Self { keeps_values: true, ..self }
    }

    /// Sets the size of both datasets' pixels, as [`Options::spacing`] does for a file. They must still lie in one place.
    #[must_use]
    pub fn spacing(self, spacing: Spacing) -> Self {
        Self { spacing: Some(spacing), ..self }
    }
}

/// # Scores
impl Dataset {
    /// Scores this dataset against another, as a table of one row. A pixel that is nodata in either counts in
    /// neither, and a score that is not defined is NaN.
    ///
    /// | With | The columns are |
    /// |---|---|
    /// | Nothing more | `area_a`, `area_b`, `intersection`, `union`, `iou` and `dice`. A label map counts as the mask of its nonzero pixels |
    /// | [`distances`](Scoring::distances) | Also `hausdorff`, `hausdorff_95` and `mean_surface_distance`. If they are not in pixels, `spacing_x`, `spacing_y`, `spacing_z` and `unit` follow, as far as those are known |
    /// | [`keep_values`](Scoring::keep_values) | `accuracy`, `mean_iou` and `nodata_pixels`. The [part](Table::part) `values` has each `value` with its `area_a`, `area_b`, `iou` and `dice`. The part `confusion` has the `area` of each pair of values `a` and `b` |
    ///
    /// # Errors
    /// If the [grids](Self::check_same_grid) differ, if only one has colors, or if both `distances` and `keep_values` are asked for.
    pub fn compare(&self, other: &Self, how: &Scoring) -> Result<Table> {
        // It is turned first, since a spacing that is given is along the axes of the first.
        let (mut a, mut b) =
            (self.clone(), Self { notices: Vec::new(), ..other.clone() }.turned_onto(self)?);
        if how.keeps_values {
            b = b.numbered_as(&mut a.categories().to_vec())?;
        }
        let turning = b.take_notices();
        if let Some(spacing) = &how.spacing {
            let options = Options::new().spacing(spacing.clone());
            for own in [&mut a, &mut b] {
                own.pixels.set_ground(options.respaced(own.ground(), own.pixels.axes())?)?;
            }
        }
        let (b, notices) = a.paired(&b)?;
        let mut table = match (how.keeps_values, how.has_distances) {
            (true, true) => {
                return Err(Error::argument(
                    "distances are between two masks; select a value of each",
                ));
            }
            (true, false) => of_values(&a.as_labels()?, &b.as_labels()?)?,
            (false, has_distances) => of_masks(&a, &b, has_distances)?,
        };
        table.notices.extend(turning.into_iter().chain(notices));
        Ok(table)
    }

    /// Whether its mask takes several classes for one region.
    fn has_classes(&self) -> Result<bool> {
        let zero = self.coding.sample.code(0.into());
        Ok(self.origin.doubts.had_classes
            || self.codes()?.into_iter().filter(|&code| Some(code) != zero).count() > 1)
    }
}

fn of_masks(first: &Dataset, second: &Dataset, has_distances: bool) -> Result<Table> {
    let (a, b) = (first.cast(SampleType::Bool)?, second.cast(SampleType::Bool)?);
    let overlap = on_masks!(a, b, |a, b| a.overlap(b)?);
    let table = areas(Table::default(), [overlap])?
        .counts("intersection", [overlap.intersection()])?
        .counts("union", [overlap.union()])?;
    let mut table = ratios(table, [overlap])?;

    let disagrees = || overlap.union() - overlap.intersection() > a.pixel_count() / 2;
    let [own, others] = [&a, &b].map(|mask| mask.origin.doubts);
    let doubt = own.against(others, "the first mask's region", disagrees);
    table
        .notices
        .extend(doubt.or_else(|| others.against(own, "the second mask's region", disagrees)));
    if first.has_classes()? && second.has_classes()? {
        table.notices.push(Notice::new(format!(
            "both have several values besides 0, and those were scored as one region; {KEEP_VALUES} scores each value"
        )));
    }
    if !has_distances {
        return Ok(table);
    }

    let found = on_masks!(a, b, |a, b| a.surface_distances(b)?);
    table = table
        .reals("hausdorff", [found.as_ref().map(SurfaceDistances::hausdorff)])?
        .reals("hausdorff_95", [found.as_ref().map(|all| all.percentile(95.0))])?
        .reals("mean_surface_distance", [found.as_ref().map(SurfaceDistances::mean)])?;
    let Some(spacing) = a.ground().or(b.ground()).spacing() else { return Ok(table) };
    for (name, &size) in ["spacing_x", "spacing_y", "spacing_z"].into_iter().zip(spacing.sizes()) {
        table = table.reals(name, [size])?;
    }
    Ok(spacing
        .unit()
        .into_iter()
        .fold(table, |table, unit| table.with("unit", Column::Texts(vec![unit.to_string()]))))
}

fn of_values(a: &Dataset, b: &Dataset) -> Result<Table> {
    let types = [a.coding.sample, b.coding.sample];
    if (types[0] == SampleType::Color) != (types[1] == SampleType::Color) {
        return Err(Error::argument(format!(
            "one has colors and the other numbers; pick a channel with {BAND}, or convert one"
        )));
    }
    a.ground().check_with_spacing(b.ground(), &a.size())?;
    let mut sums = Totals::<(u64, u64), u64>::new();
    let mut add = |a, b, area| sums.update((a, b), |sum| *sum += area);
    on_labels!(&a.pixels, |tree| b.pixels.for_each_pair_with(tree, &mut add)?; _ => return Err(no_labels()));
    let mut pairs = sums.sorted()?;
    pairs.retain(|&((own, others), _)| a.coding.has_data(own) && b.coding.has_data(others));

    // Values are matched as they print, so the 0.1 of a 32-bit float is the 0.1 of a 64-bit one.
    let valued = pairs
        .iter()
        .map(|&((own, others), area)| (types[0].value(own), types[1].value(others), area));
    let confusion = Confusion::new(collected(valued)?, Value::order)?;
    let holds_all = |own: &SampleType| confusion.values().all(|(value, _)| own.holds(value));
    let sample =
        types.into_iter().chain(SampleType::NUMBERS).find(holds_all).unwrap_or(SampleType::F64);
    let codes = confusion.values().map(|(value, _)| sample.code(value).unwrap_or(0));
    let overlaps = confusion.values().map(|(_, overlap)| overlap);
    let values = Table::default().values("value", Coding::plain(sample), codes)?;
    let values = ratios(areas(values, overlaps.clone())?, overlaps)?;

    let scored: u64 = pairs.iter().map(|&(_, area)| area).sum();
    let pairs = Table::default()
        .values("a", a.coding, pairs.iter().map(|&((own, _), _)| own))?
        .values("b", b.coding, pairs.iter().map(|&((_, others), _)| others))?
        .counts("area", pairs.iter().map(|&(_, area)| area))?;
    Ok(Table::default()
        .reals("accuracy", [confusion.accuracy()])?
        .reals("mean_iou", [confusion.mean_iou()])?
        .counts("nodata_pixels", [a.pixel_count() - scored])?
        .with_part("values", values)
        .with_part("confusion", pairs))
}

fn areas(table: Table, all: impl IntoIterator<Item = Overlap> + Clone) -> Result<Table> {
    let area = |side: usize| all.clone().into_iter().map(move |own| own.areas()[side]);
    table.counts("area_a", area(0))?.counts("area_b", area(1))
}

fn ratios(table: Table, all: impl IntoIterator<Item = Overlap> + Clone) -> Result<Table> {
    table
        .reals("iou", all.clone().into_iter().map(Overlap::iou))?
        .reals("dice", all.into_iter().map(Overlap::dice))
}
