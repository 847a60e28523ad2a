//! How well two datasets agree.

use std::sync::Arc;

use super::Dataset;
use super::masks::on_masks;
use super::pairs::Pairs;
use super::pixels::{Code, Pixels, no_labels, no_mask};
use super::scoring::Scoring;
use super::table::{Column, Table};
use crate::advice::KEEP_VALUES;
use crate::error::Result;
use crate::io::{Notice, Options};
use crate::region::Overlap;
use crate::sample::{SampleType, Values};
use crate::valued::ValueTree;

/// # Scores
impl Dataset {
    /// Scores this dataset (`a` in the columns) against `other` (`b`), and returns a table of one row. A pixel that is
    /// nodata in either dataset is ignored in both, and an undefined score is NaN.
    ///
    /// | Option in `how` | Columns |
    /// |---|---|
    /// | No option | `area_a`, `area_b`, `intersection`, `union`, `iou` and `dice`. A label map counts as the mask of its nonzero pixels |
    /// | [`distances`](Scoring::distances) | Also `hausdorff`, `hausdorff_95`, `hausdorff_95_max` and `mean_surface_distance`. If the distances are not in pixels, `spacing_x`, `spacing_y`, `spacing_z` and `unit` follow, where known |
    /// | A [`tolerance`](Scoring::tolerance) | Also `surface_dice`, and the spacing columns as for `distances` |
    /// | [`instances`](Scoring::instances) | Also `matched`, `unmatched_a`, `unmatched_b`, `f1` and `panoptic_quality`. The [subtable](Table::part) `matches` has `a`, `b` and `iou` |
    /// | [`keep_values`](Scoring::keep_values) | In place of the first row's columns, `accuracy`, `mean_iou` and `nodata_pixels`. The subtable `values` has each `value` with its `area_a`, `area_b`, `iou` and `dice`, and any distances. The subtable `confusion` has the `area` of each pair of values `a` and `b`, also in the [other units](Self::values) that are known |
    ///
    /// # Errors
    /// If the [grids](Self::check_same_grid) differ, if only one dataset has colors, or if the tolerance or the minimum
    /// IoU is not valid.
    pub fn compare(&self, other: &Self, how: &Scoring) -> Result<Table> {
        let ([a, b], notices) = self.to_score(other, how)?;
        let ground = a.ground().or(b.ground());
        let mut table = match (how.keeps_values, how.min_iou) {
            (false, None) => of_masks(&a, &b, how)?,
            (true, _) => Pairs::new(&a, &b)?.scores(how)?,
            (false, Some(min_iou)) => {
                let labels = |own: &Self| own.select(Values::from(self.background).inverted());
                Pairs::new(&a, &b)?
                    .with_instances(of_masks(&labels(&a)?, &labels(&b)?, how)?, min_iou)?
            }
        };
        if let Some(spacing) = ground.spacing().filter(|_| how.needs_distances()) {
            for (name, &size) in
                ["spacing_x", "spacing_y", "spacing_z"].into_iter().zip(spacing.sizes())
            {
                table = table.reals(name, [size])?;
            }
            let unit = spacing.unit().map(|unit| Column::Texts(vec![unit.to_string()]));
            table = unit.into_iter().fold(table, |table, unit| table.with("unit", unit));
        }
        table.notices.extend(notices);
        Ok(table)
    }

    /// Both datasets on one grid, with the spacing that `how` gives and their categories numbered alike.
    pub(super) fn to_score(&self, other: &Self, how: &Scoring) -> Result<([Self; 2], Vec<Notice>)> {
        // Reorient `other` first, since a given spacing is along the axes of `self`.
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
        Ok(([a, b], [turning, notices].concat()))
    }

    /// Returns the mask of the pixels in which two datasets have different values. A pixel that is nodata in either
    /// dataset is nodata in the mask. If a [category name](Self::categories) has different values in the two datasets,
    /// those values count as equal.
    ///
    /// # Errors
    /// If the [grids](Self::check_same_grid) differ.
    pub fn differs(&self, other: &Self) -> Result<Self> {
        let (other, notices) = self.paired(other)?;
        let (a, mut b) =
            (self.as_labels()?, other.as_labels()?.numbered_as(&mut self.categories().to_vec())?);
        let is_other = |own: u64, others: u64| match (a.coding, b.coding) {
            (a, b) if !a.has_data(own) || !b.has_data(others) => false,
            (a, b) if a.sample == b.sample => own != others,
            (a, b) => {
                a.sample.value(own).as_number().order(&b.sample.value(others).as_number()).is_ne()
            }
        };
        let mut mask = self.derived(on_labels!(&a.pixels, |tree| zipped(tree, &b.pixels, &is_other)?; _ => return Err(no_labels())));
        let gaps = match (a.nodata()?, b.nodata()?) {
            (Some(own), Some(others)) => Some(own.union(&others)?),
            (own, others) => own.or(others),
        };
        mask.pixels.set_gaps(gaps.map(|own| own.pixels))?;
        mask.notice(notices.into_iter().chain(b.take_notices()));
        Ok(Self { origin: Arc::default(), ..mask })
    }

    /// Whether treating this dataset as a mask merges several classes into one region.
    fn has_classes(&self) -> Result<bool> {
        Ok(self.origin.doubts.had_classes || self.nonzero_codes()?.len() > 1)
    }

    pub(super) fn nonzero_codes(&self) -> Result<Vec<u64>> {
        let (zero, mut codes) = (self.coding.sample.code(0.into()), self.codes()?);
        codes.retain(|&code| Some(code) != zero);
        Ok(codes)
    }
}

/// The overlap of the nonzero pixels of two datasets, and the two masks of nonzero pixels.
pub(super) fn overlap(first: &Dataset, second: &Dataset) -> Result<(Overlap, [Dataset; 2])> {
    let (a, b) = (first.cast(SampleType::Bool)?, second.cast(SampleType::Bool)?);
    Ok((on_masks!(a, b, |a, b| a.overlap(b)?), [a, b]))
}

pub(super) fn table_of_overlap(overlap: Overlap) -> Result<Table> {
    let table = areas(Table::default(), [overlap])?
        .counts("intersection", [overlap.intersection()])?
        .counts("union", [overlap.union()])?;
    ratios(table, [overlap])
}

/// The notice for two label maps of several classes that were scored as masks.
pub(super) fn doubt_of_classes() -> Notice {
    Notice::new(format!(
        "both have several values besides 0, and those were scored as one region; {KEEP_VALUES} scores each value"
    ))
}

fn of_masks(first: &Dataset, second: &Dataset, how: &Scoring) -> Result<Table> {
    let (overlap, [a, b]) = overlap(first, second)?;
    let mut table = table_of_overlap(overlap)?;

    let disagrees = || overlap.union() - overlap.intersection() > a.pixel_count() / 2;
    let [own, others] = [&a, &b].map(|mask| mask.origin.doubts);
    let doubt = own.against(others, "the first mask's region", disagrees);
    table
        .notices
        .extend(doubt.or_else(|| others.against(own, "the second mask's region", disagrees)));
    if first.has_classes()? && second.has_classes()? {
        table.notices.push(doubt_of_classes());
    }
    if !how.needs_distances() {
        return Ok(table);
    }

    let found = on_masks!(a, b, |a, b| a.surface_distances(b)?);
    how.with_distances(table, &[found], &a.ground().or(b.ground()))
}

pub(super) fn areas(table: Table, all: impl IntoIterator<Item = Overlap> + Clone) -> Result<Table> {
    let area = |side: usize| all.clone().into_iter().map(move |own| own.areas()[side]);
    table.counts("area_a", area(0))?.counts("area_b", area(1))
}

pub(super) fn ratios(
    table: Table,
    all: impl IntoIterator<Item = Overlap> + Clone,
) -> Result<Table> {
    table
        .reals("iou", all.clone().into_iter().map(Overlap::iou))?
        .reals("dice", all.into_iter().map(Overlap::dice))
}

/// The mask of a test on the codes of two label maps.
fn zipped<C: Code, const D: usize>(
    tree: &ValueTree<C, D>,
    other: &Pixels,
    test: &dyn Fn(u64, u64) -> bool,
) -> Result<Pixels> {
    Pixels::of_bools(match other.get::<u32, D>() {
        Ok(other) => tree.zip(other, |a, b| test(a.wide(), b.wide()))?,
        Err(_) => tree.zip(other.get::<u64, D>()?, |a, b| test(a.wide(), b))?,
    })
}
