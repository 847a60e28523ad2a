//! Matching the objects of two label maps by their overlap.

use crate::error::{Error, Result};
use crate::memory::collected;
use crate::valued::Confusion;

/// The pairs of labels, one from each of two maps, that cover nearly the same pixels; from [`Confusion::matching`].
#[derive(Clone, Debug, PartialEq)]
pub struct Matching<T> {
    pairs: Vec<(T, T, f64)>,
    /// The number of labels in each map.
    labels: [usize; 2],
}

impl<T: Copy + Ord> Confusion<T> {
    /// Pairs each label of the first map with the label of the second whose intersection over union (IoU) with it is
    /// greater than `min_iou`.
    ///
    /// The value `background` is never matched. Since `min_iou` is at least 0.5, no label can have two matches.
    ///
    /// ```
    /// # use quadmask::ValueTree;
    /// let truth = ValueTree::from_slice([6], &[1, 1, 1, 0, 2, 2])?;
    /// let guess = ValueTree::from_slice([6], &[7, 7, 0, 0, 0, 0])?;
    /// let matching = truth.confusion(&guess, &[])?.matching(0, 0.5)?;
    /// assert!(matching.iter().eq([(1, 7, 2.0 / 3.0)]));
    /// assert_eq!((matching.unmatched(), matching.f1()), ([1, 0], Some(2.0 / 3.0)));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `min_iou` is not between 0.5 and 1.
    #[doc(alias = "instances", alias = "panoptic")]
    pub fn matching(&self, background: T, min_iou: f64) -> Result<Matching<T>> {
        if !(0.5..=1.0).contains(&min_iou) {
            return Err(Error::argument(format!(
                "the least IoU is {min_iou}; give 0.5 to 1, since below that a label could have two matches"
            )));
        }
        let labels = collected(self.values().filter(|&(value, _)| value != background))?;
        let area = |value: T, side: usize| {
            Some(labels[labels.binary_search_by_key(&value, |own| own.0).ok()?].1.areas()[side])
        };
        let scored = |(a, b, both): (T, T, u64)| {
            Some((a, b, both as f64 / (area(a, 0)? + area(b, 1)? - both) as f64))
        };
        let pairs = collected(self.iter().filter_map(scored).filter(|&(.., iou)| iou > min_iou))?;
        let count = |side: usize| labels.iter().filter(|(_, own)| own.areas()[side] > 0).count();
        Ok(Matching { pairs, labels: [0, 1].map(count) })
    }
}

impl<T: Copy> Matching<T> {
    /// Yields `(a, b, iou)` for each match, in ascending order of `a`. `a` is the label in the first map and `b` the
    /// label in the second.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (T, T, f64)> + Clone + '_ {
        self.pairs.iter().copied()
    }

    /// How many labels of each map have no match.
    pub fn unmatched(&self) -> [usize; 2] {
        self.labels.map(|count| count - self.pairs.len())
    }

    /// The F1 score, which is the fraction of the labels of both maps that have a match, or `None` if there are no
    /// labels.
    pub fn f1(&self) -> Option<f64> {
        self.for_each_label(self.pairs.len() as f64)
    }

    /// The panoptic quality, which is the [F1 score](Self::f1) times the mean IoU of the matches, or `None` if there
    /// are no labels.
    pub fn panoptic_quality(&self) -> Option<f64> {
        self.for_each_label(self.iter().fold(0.0, |sum, (.., iou)| sum + iou))
    }

    /// A sum over the matches, divided by the mean number of labels in a map.
    fn for_each_label(&self, sum: f64) -> Option<f64> {
        let all = self.labels[0] + self.labels[1];
        (all > 0).then(|| 2.0 * sum / all as f64)
    }
}
