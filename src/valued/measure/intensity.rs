//! Statistics of an intensity image for each value of a label map.

use std::hash::Hash;

use crate::error::{Error, Result};
use crate::memory::{Totals, zeroed};
use crate::valued::tree::ValueTree;

/// Statistics of an intensity image over the pixels of one value; from [`ValueTree::intensities`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intensity {
    count: u64,
    sum: f64,
    min: f64,
    max: f64,
}

/// The statistics of an empty set of pixels.
impl Default for Intensity {
    fn default() -> Self {
        Self { count: 0, sum: 0.0, min: f64::NAN, max: f64::NAN }
    }
}

impl Intensity {
    /// The mean intensity, or NaN if all the intensities are NaN.
    pub fn mean(&self) -> f64 {
        self.sum / self.count as f64
    }

    /// The minimum intensity, or NaN if all the intensities are NaN.
    pub fn min(&self) -> f64 {
        self.min
    }

    /// The maximum intensity, or NaN if all the intensities are NaN.
    pub fn max(&self) -> f64 {
        self.max
    }

    pub(crate) fn add(&mut self, other: Self) {
        (self.count, self.sum) = (self.count + other.count, self.sum + other.sum);
        (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
    }
}

/// # Intensities
impl<T: Copy + Ord + Hash, const D: usize> ValueTree<T, D> {
    /// Computes the mean, minimum and maximum of an intensity image over the pixels of each value, in ascending order
    /// of the values.
    ///
    /// `image` yields one number for each pixel, with x varying fastest, and is read one line at a time. NaN is
    /// ignored.
    ///
    /// ```
    /// # use quadmask::ValueTree;
    /// let cells = ValueTree::from_slice([4], &[1, 1, 2, 1])?;
    /// let (cell, glow) = cells.intensities([10_u8, 20, 99, 60])?[0];
    /// assert_eq!((cell, glow.mean(), glow.max()), (1, 30.0, 60.0));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `image` has more or fewer numbers than there are pixels.
    pub fn intensities(
        &self,
        image: impl IntoIterator<Item: Into<f64>>,
    ) -> Result<Vec<(T, Intensity)>> {
        let (mut image, mut totals) = (image.into_iter(), Totals::new());
        let misfit = |how: &str| {
            Error::argument(format!(
                "the image has too {how} numbers; give {}",
                self.bounds().area()
            ))
        };
        let mut line: Vec<f64> = zeroed(self.size()[0].into())?;
        for start in self.bounds().lines() {
            for number in &mut line {
                *number = image.next().ok_or_else(|| misfit("few"))?.into();
            }
            self.add_intensities(start, &line, &mut totals);
        }
        image.next().map_or_else(|| totals.sorted(), |_| Err(misfit("many")))
    }

    /// Adds the numbers of the whole line that starts at a pixel.
    pub(crate) fn add_intensities(
        &self,
        start: [u32; D],
        line: &[f64],
        totals: &mut Totals<T, Intensity>,
    ) {
        let mut x = 0;
        for (value, end) in self.runs_of_line(start) {
            let run = &line[std::mem::replace(&mut x, end as usize)..end as usize];
            let mut own = Intensity::default();
            for &number in run.iter().filter(|number| !number.is_nan()) {
                own.add(Intensity { count: 1, sum: number, min: number, max: number });
            }
            totals.update(value, |all| all.add(own));
        }
    }
}
