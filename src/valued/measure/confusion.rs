//! How two label maps agree, value by value.

use std::cmp::Ordering;
use std::hash::Hash;

use crate::error::Result;
use crate::memory::{Totals, collected};
use crate::region::Overlap;
use crate::valued::tree::ValueTree;

/// # Scores
impl<T: Copy + Ord + Hash, const D: usize> ValueTree<T, D> {
    /// Computes the confusion matrix of two label maps: the number of pixels that have each pair of values.
    ///
    /// This takes one pass and builds no tree. A pixel is ignored if its value in either map is listed in `nodata`.
    ///
    /// ```
    /// # use quadmask::valued::ValueTree;
    /// let truth = ValueTree::from_slice([5], &[1, 1, 2, 2, 255])?;
    /// let guess = ValueTree::from_slice([5], &[1, 2, 2, 2, 2])?;
    /// let confusion = truth.confusion(&guess, &[255])?;
    /// assert!(confusion.iter().eq([(1, 1, 1), (1, 2, 1), (2, 2, 2)]));
    /// assert_eq!(confusion.accuracy(), Some(0.75));
    /// assert_eq!(confusion.values().last().unwrap().1.dice(), Some(0.8));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sizes or the [grids](Self::check_same_grid) differ.
    #[doc(alias = "confusion_matrix", alias = "crosstab")]
    pub fn confusion(&self, other: &Self, nodata: &[T]) -> Result<Confusion<T>> {
        self.check_same_grid(other)?;
        let mut areas = Totals::<(T, T), u64>::new();
        self.for_each_pair_in(other, |a, b, shape| {
            areas.update((a, b), |sum| *sum += shape.area(self.size()))
        });
        let known = areas
            .sorted()?
            .into_iter()
            .filter(|((a, b), _)| !nodata.contains(a) && !nodata.contains(b));
        Confusion::new(collected(known.map(|((a, b), area)| (a, b, area)))?, T::cmp)
    }
}

/// How many pixels have each pair of values in two label maps; from [`ValueTree::confusion`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Confusion<T> {
    pairs: Vec<(T, T, u64)>,
    values: Vec<(T, Overlap)>,
}

impl<T: Copy> Confusion<T> {
    /// Each pair must come once.
    pub(crate) fn new(
        mut pairs: Vec<(T, T, u64)>,
        order: impl Fn(&T, &T) -> Ordering,
    ) -> Result<Self> {
        pairs.sort_unstable_by(|a, b| order(&a.0, &b.0).then_with(|| order(&a.1, &b.1)));
        let shares = pairs.iter().flat_map(|&(a, b, area)| {
            let both = if order(&a, &b).is_eq() { area } else { 0 };
            [(a, Overlap { areas: [area, 0], both }), (b, Overlap { areas: [0, area], both: 0 })]
        });
        let mut values: Vec<(T, Overlap)> = collected(shares)?;
        values.sort_unstable_by(|a, b| order(&a.0, &b.0));
        values.dedup_by(|(value, share), (first, all)| {
            let is_same = order(value, first).is_eq();
            if is_same {
                *all = Overlap {
                    areas: [0, 1].map(|i| all.areas[i] + share.areas[i]),
                    both: all.both + share.both,
                };
            }
            is_same
        });
        Ok(Self { pairs, values })
    }

    /// Yields `(a, b, area)` in ascending order, where `area` pixels have the value `a` in the first map and `b` in the
    /// second. Pairs that no pixel has are left out.
    pub fn iter(&self) -> impl Iterator<Item = (T, T, u64)> + Clone + '_ {
        self.pairs.iter().copied()
    }

    /// Yields each value that either map has, in ascending order, with the overlap of that value's pixels in the two
    /// maps.
    pub fn values(&self) -> impl Iterator<Item = (T, Overlap)> + Clone + '_ {
        self.values.iter().copied()
    }

    /// The fraction of the pixels on which the maps agree, or `None` if all pixels are nodata.
    pub fn accuracy(&self) -> Option<f64> {
        let [same, all] = self
            .values()
            .fold([0, 0], |[same, all], (_, own)| [same + own.both, all + own.areas[0]]);
        (all > 0).then(|| same as f64 / all as f64)
    }

    /// The mean intersection over union (IoU) of all [`values`](Self::values), including any background, or `None` if
    /// all pixels are nodata.
    pub fn mean_iou(&self) -> Option<f64> {
        let sum: f64 = self.values().filter_map(|(_, own)| own.iou()).sum();
        (!self.values.is_empty()).then(|| sum / self.values.len() as f64)
    }
}
