//! The distances between two surfaces, and the scores that are read from them.

use crate::geometry::Unit;
use crate::geometry::spacing::SLACK;

/// The distances from each of two surfaces to the other; from
/// [`ValueTree::surface_distances`](crate::ValueTree::surface_distances).
///
/// All scores except [`greater_percentile`](Self::greater_percentile) pool the distances of both directions.
#[derive(Clone, Debug, PartialEq)]
pub struct SurfaceDistances {
    /// The distances from the first surface and from the second. `pooled` has both in one list.
    directed: [Counts; 2],
    pooled: Counts,
    unit: Option<Unit>,
}

/// Each distance in ascending order, and how many pixels have it.
#[derive(Clone, Debug, PartialEq)]
struct Counts(Vec<(f64, u64)>);

impl Counts {
    fn of_squares<'a>(squares: impl IntoIterator<Item = &'a (f64, u64)>) -> Self {
        let mut counts =
            Vec::from_iter(squares.into_iter().map(|&(squared, count)| (squared.sqrt(), count)));
        counts.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let merged = counts.chunk_by(|a, b| a.0 == b.0);
        Self(merged.map(|same| (same[0].0, same.iter().map(|own| own.1).sum())).collect())
    }

    fn len(&self) -> u64 {
        self.0.iter().map(|&(_, count)| count).sum()
    }

    fn percentile(&self, percent: f64) -> f64 {
        let place = (percent / 100.0).clamp(0.0, 1.0) * (self.len() - 1) as f64;
        let at = |place: f64| {
            let mut ends = self.0.iter().scan(0, |end, &(distance, count)| {
                *end += count;
                Some((distance, *end))
            });
            ends.find(|&(_, end)| end > place as u64).map_or(f64::NAN, |(distance, _)| distance)
        };
        at(place.floor()) + (at(place.ceil()) - at(place.floor())) * place.fract()
    }
}

impl SurfaceDistances {
    /// Each list has squared distances in any order, with their counts.
    pub(super) fn of_squares(squares: [Vec<(f64, u64)>; 2], unit: Option<Unit>) -> Self {
        let pooled = Counts::of_squares(squares.iter().flatten());
        Self { directed: squares.each_ref().map(Counts::of_squares), pooled, unit }
    }

    /// The Hausdorff distance, which is the greatest of the distances.
    pub fn hausdorff(&self) -> f64 {
        self.percentile(100.0)
    }

    /// A percentile of the distances, interpolated linearly as NumPy does by default. `percent` is clamped to the range
    /// 0 to 100. At 95, this is MedPy's HD95.
    pub fn percentile(&self, percent: f64) -> f64 {
        self.pooled.percentile(percent)
    }

    /// Computes the [percentile](Self::percentile) for each direction separately, and returns the greater. At 95, this
    /// is MONAI's HD95.
    pub fn greater_percentile(&self, percent: f64) -> f64 {
        self.directed[0].percentile(percent).max(self.directed[1].percentile(percent))
    }

    /// The mean of the distances, which is the average symmetric surface distance.
    pub fn mean(&self) -> f64 {
        let sum: f64 = self.pooled.0.iter().map(|&(distance, count)| distance * count as f64).sum();
        sum / self.pooled.len() as f64
    }

    /// The surface Dice score: the fraction of the distances that are at most `tolerance`. The comparison allows a
    /// relative error of one billionth.
    #[doc(alias = "nsd")]
    pub fn surface_dice(&self, tolerance: f64) -> f64 {
        let near = self
            .pooled
            .0
            .iter()
            .take_while(|&&(distance, _)| distance <= tolerance * (1.0 + SLACK));
        near.map(|&(_, count)| count).sum::<u64>() as f64 / self.pooled.len() as f64
    }

    /// The unit of the distances, or `None` if the masks have no spacing or their spacing names no unit.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }
}
