//! Cleaning and scoring on `Labels`. `Dataset` replaces these methods, so they are hidden from the docs.

use super::result::{Labels, Tree};
use crate::advice::{BAND, PAGE, STACK};
use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::legend::Legend;
use crate::memory::collected;
use crate::sample::Value;
use crate::valued::{Adjacency, Background, Confusion, Keep, Least};

/// The tree that an expression makes of an image or a volume.
macro_rules! of_either {
    ($tree:expr, |$name:ident| $result:expr) => {
        std::sync::Arc::new(match &*$tree {
            Tree::Image($name) => Tree::Image($result),
            Tree::Volume($name) => Tree::Volume($result),
        })
    };
}

/// # Cleaning and scoring
///
/// Each method calls the [`ValueTree`](crate::valued::ValueTree) method of the same name, and has the same errors.
/// Nodata pixels are neither changed nor scored. The background is the value 0, or black in a color image.
#[doc(hidden)]
impl Labels {
    /// Gives each component of fewer than `min_area` pixels the value of its largest neighbor, by [GDAL's
    /// rule](crate::valued::ValueTree::sieve). Prefer [`Dataset::sieve`](crate::Dataset::sieve).
    pub fn sieve(self, min_area: u64, adjacency: impl Into<Adjacency>) -> Result<Self> {
        let nodata = [self.legend.len()];
        Ok(Self {
            tree: of_either!(self.tree, |tree| tree.sieve(min_area, adjacency, &nodata)?),
            ..self
        })
    }

    /// Sets the components of fewer than `min_area` pixels to the background. Prefer
    /// [`Dataset::drop_small`](crate::Dataset::drop_small).
    pub fn drop_small(self, min_area: u64, adjacency: impl Into<Adjacency>) -> Result<Self> {
        self.kept(Keep::AtLeast(Least::Pixels(min_area)), adjacency.into())
    }

    /// Sets all but the `count` largest components to the background. Prefer
    /// [`Dataset::keep_largest`](crate::Dataset::keep_largest).
    pub fn keep_largest(self, count: usize, adjacency: impl Into<Adjacency>) -> Result<Self> {
        self.kept(Keep::Largest(count), adjacency.into())
    }

    fn kept(mut self, keep: Keep<'_>, adjacency: Adjacency) -> Result<Self> {
        let background = Background::new(self.number_of_zero()?).nodata(self.legend.len());
        Ok(Self {
            tree: of_either!(self.tree, |tree| tree.kept(keep, adjacency, background)?),
            ..self
        })
    }

    /// Returns the number of the value 0. If 0 is neither a value nor nodata, it is first inserted in the legend, and
    /// the greater values are renumbered.
    fn number_of_zero(&mut self) -> Result<u32> {
        let legend = &self.legend;
        let zero = if legend.sample.is_some() { Value::from(0) } else { [0; 3].into() };
        if legend.nodata.is_some_and(|nodata| nodata.order(&zero).is_eq()) {
            return Ok(legend.len());
        }
        let place = legend.values().take_while(|value| value.order(&zero).is_lt()).count();
        if !legend.has(zero) {
            let values =
                legend.values().take(place).chain([zero]).chain(legend.values().skip(place));
            self.legend =
                Legend::new(legend.sample, values, legend.nodata, legend.nodata.is_some());
            self.tree = of_either!(self.tree, |tree| tree
                .recolored(|number| number + u32::from(number >= place as u32))?);
        }
        Ok(place as u32)
    }

    /// Counts the pixels of each pair of values in two label maps, whose types may differ. Prefer
    /// [`Dataset::compare`](crate::Dataset::compare) with
    /// [`Scoring::keep_values`](crate::dataset::Scoring::keep_values).
    pub fn confusion(&self, other: &Self) -> Result<Confusion<Value>> {
        if self.legend.sample.is_some() != other.legend.sample.is_some() {
            return Err(Error::argument(format!(
                "one has colors and the other numbers; pick a channel with {BAND}, or convert one"
            )));
        }
        let numbers = match (&*self.tree, &*other.tree) {
            (Tree::Image(a), Tree::Image(b)) => a.confusion(b, &[])?,
            (Tree::Volume(a), Tree::Volume(b)) => a.confusion(b, &[])?,
            _ => {
                let message = format!(
                    "one is an image and the other a volume; read both with {STACK}, or both with {PAGE}"
                );
                return Err(Error::new(ErrorKind::SizeMismatch, message));
            }
        };
        let pairs = numbers.iter().filter_map(|(a, b, area)| {
            Some((self.value(a)?.plainest(), other.value(b)?.plainest(), area))
        });
        Confusion::new(collected(pairs)?, Value::order)
    }
}
