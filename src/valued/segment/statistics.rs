//! The statistics of a region's gray levels, for split-and-merge.

/// The fixed-point steps in one unit of gray. Integer grays, and 8-bit and 16-bit lumas, are whole numbers of steps.
const STEPS: f64 = 257.0 * 10_000.0;
/// Infinite grays are clamped to this, so that the difference of two grays is never NaN.
const MOST_GRAY: f64 = f64::MAX / 2.0;

/// Statistics of the gray levels of a block or a region, which the homogeneity test of
/// [`ValueTree::split_and_merge`](crate::valued::ValueTree::split_and_merge) receives.
///
/// No gray level is rounded. Integer levels, and the lumas of 8-bit and 16-bit images, are summed exactly. Other levels
/// are summed with the precision of an `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    area: u64,
    sums: Sums,
    range: [f64; 2],
}

/// No field is ever NaN.
impl Eq for Statistics {}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Sums {
    /// Sums in `STEPS`. They are exact, so the order in which a region was joined cannot affect a test at its
    /// threshold.
    Exact { sum: i128, squares: i128 },
    /// `spread` is the sum of the squared distances from the mean.
    Real { mean: f64, spread: f64 },
}

impl Statistics {
    /// `None` for a gray that is not a number.
    pub(in crate::valued) fn of(gray: f64, area: u64) -> Option<Self> {
        let gray = Some(gray).filter(|gray| !gray.is_nan())?.clamp(-MOST_GRAY, MOST_GRAY);
        let steps = (gray * STEPS).round() as i64;
        let sum = i128::from(steps) * i128::from(area);
        let sums = match sum.checked_mul(steps.into()) {
            Some(squares) if steps as f64 / STEPS == gray => Sums::Exact { sum, squares },
            _ => Sums::Real { mean: gray, spread: 0.0 },
        };
        Some(Self { area, sums, range: [gray; 2] })
    }

    pub(in crate::valued) fn plus(self, other: Self) -> Self {
        let area = self.area + other.area;
        let sums = if let Sums::Exact { sum, squares } = self.sums
            && let Sums::Exact { sum: other_sum, squares: other_squares } = other.sums
            && let Some(squares) = squares.checked_add(other_squares)
        {
            Sums::Exact { sum: sum + other_sum, squares }
        } else {
            // Chan, Golub and LeVeque's update, which loses nothing to a large mean.
            let (gap, share) = (other.mean() - self.mean(), other.area as f64 / area as f64);
            let between = gap * gap * share * self.area as f64;
            Sums::Real {
                mean: self.mean() + gap * share,
                spread: self.spread() + other.spread() + between,
            }
        };
        Self { area, sums, range: [self.min().min(other.min()), self.max().max(other.max())] }
    }

    /// The sum of the squared distances from the mean.
    fn spread(&self) -> f64 {
        match self.sums {
            Sums::Exact { sum, squares } => {
                spread_in_steps(sum, squares, self.area) / STEPS / STEPS
            }
            Sums::Real { spread, .. } => spread,
        }
    }

    /// The number of pixels.
    pub fn area(&self) -> u64 {
        self.area
    }

    /// The mean gray level.
    pub fn mean(&self) -> f64 {
        match self.sums {
            Sums::Exact { sum, .. } => sum as f64 / self.area as f64 / STEPS,
            Sums::Real { mean, .. } => mean,
        }
    }

    /// The population standard deviation of the gray levels.
    pub fn deviation(&self) -> f64 {
        let area = self.area as f64;
        match self.sums {
            Sums::Exact { sum, squares } => {
                (spread_in_steps(sum, squares, self.area) / area).sqrt() / STEPS
            }
            // Huge grays overflow `spread`, but a deviation is never more than half the range.
            Sums::Real { spread, .. } => {
                (spread / area).sqrt().min((self.max() - self.min()) / 2.0)
            }
        }
    }

    /// The minimum gray level.
    pub fn min(&self) -> f64 {
        self.range[0]
    }

    /// The maximum gray level.
    pub fn max(&self) -> f64 {
        self.range[1]
    }
}

fn spread_in_steps(sum: i128, squares: i128, area: u64) -> f64 {
    // The square of the sum would overflow, so the mean is split into a whole part and a rest.
    let (whole, rest) = (sum / i128::from(area), sum % i128::from(area));
    ((squares - whole * (sum + rest)) as f64 - (rest * rest) as f64 / area as f64).max(0.0)
}
