//! The table in which a dataset's measures and scores are returned.

use super::coding::Coding;
use super::lookup::check_element;
use crate::error::Result;
use crate::io::Notice;
use crate::memory::collected;
use crate::region::Outline;
use crate::sample::{Element, SampleType, Value};

/// The names of a pixel's coordinates, by axis.
pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// A table of named columns of equal length, such as the measures of a [`Dataset`](super::Dataset)'s components.
///
/// Each method that returns a table documents its columns. A column that cannot be computed, such as the ground area of
/// an image with no georeference, is left out. A table may have subtables, called its [parts](Self::part).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    columns: Vec<Named<Column>>,
    parts: Vec<Named<Table>>,
    pub(super) notices: Vec<Notice>,
}

type Named<T> = (&'static str, T);

/// One column of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Whole numbers, such as labels, coordinates and areas in pixels.
    Counts(Vec<u64>),
    /// Real-valued measures. NaN stands for an undefined measure.
    Reals(Vec<f64>),
    /// Values of pixels.
    Values(Samples),
    /// Text.
    Texts(Vec<String>),
    /// The polygons of each table row, in pixel coordinates.
    Polygons(Vec<Vec<Outline>>),
}

impl Table {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| match column {
            Column::Counts(items) => items.len(),
            Column::Reals(items) => items.len(),
            Column::Values(items) => items.len(),
            Column::Texts(items) => items.len(),
            Column::Polygons(items) => items.len(),
        })
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The column with this name, if there is one.
    pub fn get(&self, name: &str) -> Option<&Column> {
        self.columns().find(|&(own, _)| own == name).map(|(_, column)| column)
    }

    /// Each column with its name, in their order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&'static str, &Column)> + Clone {
        self.columns.iter().map(|(name, column)| (*name, column))
    }

    /// The subtable with this name, if there is one.
    pub fn part(&self, name: &str) -> Option<&Self> {
        self.parts.iter().find(|(own, _)| *own == name).map(|(_, part)| part)
    }

    /// Warnings that the table's numbers may not mean what was intended.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Splits the table into its columns and its subtables, each with its name.
    #[allow(clippy::type_complexity, reason = "an alias would hide the types from the docs")]
    pub fn into_parts(self) -> (Vec<(&'static str, Column)>, Vec<(&'static str, Self)>) {
        (self.columns, self.parts)
    }

    pub(super) fn with(mut self, name: &'static str, column: Column) -> Self {
        self.columns.push((name, column));
        self
    }

    /// Adds the columns of `other` that this table lacks, apart from the column `except`.
    pub(super) fn with_others(self, other: Self, except: &str) -> Self {
        other.columns.into_iter().fold(self, |table, (name, column)| {
            if name == except || table.get(name).is_some() {
                table
            } else {
                table.with(name, column)
            }
        })
    }

    pub(super) fn with_part(mut self, name: &'static str, part: Self) -> Self {
        self.parts.push((name, part));
        self
    }

    pub(super) fn counts(
        self,
        name: &'static str,
        items: impl IntoIterator<Item: Into<u64>>,
    ) -> Result<Self> {
        Ok(self.with(name, Column::Counts(collected(items.into_iter().map(Into::into))?)))
    }

    pub(super) fn reals(
        self,
        name: &'static str,
        items: impl IntoIterator<Item: Into<Option<f64>>>,
    ) -> Result<Self> {
        let items = items.into_iter().map(|item| item.into().unwrap_or(f64::NAN));
        Ok(self.with(name, Column::Reals(collected(items)?)))
    }

    pub(super) fn values(
        self,
        name: &'static str,
        coding: Coding,
        codes: impl IntoIterator<Item = u64>,
    ) -> Result<Self> {
        Ok(self.with(name, Column::Values(Samples::new(coding, collected(codes)?))))
    }

    /// Adds a column `name` that is `area` times `pixel`, the area of a pixel, if that is known.
    pub(super) fn scaled(self, name: &'static str, pixel: Option<f64>) -> Result<Self> {
        let (Some(pixel), Some(Column::Counts(areas))) = (pixel, self.get("area")) else {
            return Ok(self);
        };
        let scaled = collected(areas.iter().map(|&area| pixel * area as f64))?;
        Ok(self.with(name, Column::Reals(scaled)))
    }

    /// Adds the areas on the ground, if they are known.
    pub(super) fn on_ground(self, areas: Option<Vec<f64>>) -> Self {
        areas.into_iter().fold(self, |table, areas| table.with("ground_area", Column::Reals(areas)))
    }
}

/// A list of pixels' values, of one [type](SampleType).
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    coding: Coding,
    pub(super) codes: Vec<u64>,
}

impl Samples {
    pub(super) fn new(coding: Coding, codes: Vec<u64>) -> Self {
        Self { coding, codes }
    }

    /// The type of the values.
    pub fn sample_type(&self) -> SampleType {
        self.coding.sample
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.codes.len()
    }

    /// Whether the list is empty.
    pub fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// The value at `index`, or `None` if it is nodata or `index` is past the end.
    pub fn get(&self, index: usize) -> Option<Value> {
        self.coding.value(*self.codes.get(index)?)
    }

    /// The values as a vector of the Rust type that matches their [sample type](Self::sample_type). Nodata becomes the
    /// [value that stands for nodata](super::Dataset::nodata_value), and colors are `u32`.
    ///
    /// # Errors
    /// If `T` does not match the sample type, or the list does not fit in memory.
    pub fn to_vec<T: Element>(&self) -> Result<Vec<T>> {
        check_element::<T>(self.coding.sample)?;
        collected(self.codes.iter().map(|&code| T::of_bits(self.coding.sample.bits_of_code(code))))
    }
}
