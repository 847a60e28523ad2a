//! Horowitz and Pavlidis's split-and-merge, in the four steps of Samet's lecture notes.

use super::bounds::Cube;
use super::spot::Spot;
use super::tree::ValueTree;
use crate::error::Result;
use crate::region::Forest;

/// The level of the cells that the image is first cut into.
const FIRST_LEVEL: u8 = 4;
/// The steps in a unit of gray. Whole grays, and 8-bit and 16-bit lumas, are whole numbers of them.
const STEPS: f64 = 257.0 * 10_000.0;
/// Infinite grays count as this, so that the difference of two is a number.
const MOST_GRAY: f64 = f64::MAX / 2.0;

/// The grays of a block or a region, for a criterion of [`ValueTree::split_and_merge`].
///
/// No gray is rounded. Whole ones, and the lumas of 8-bit and 16-bit images, are summed exactly, and
/// others with the precision of an `f64`.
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
    /// In `STEPS`. A region that just meets a bound does so in whatever order it was joined.
    Exact { sum: i128, squares: i128 },
    /// `spread` is the sum of the squared distances from the mean.
    Real { mean: f64, spread: f64 },
}

impl Statistics {
    /// `None` for a gray that is not a number.
    fn of(gray: f64, area: u64) -> Option<Self> {
        let gray = Some(gray).filter(|gray| !gray.is_nan())?.clamp(-MOST_GRAY, MOST_GRAY);
        let steps = (gray * STEPS).round() as i64;
        let sum = i128::from(steps) * i128::from(area);
        let sums = match sum.checked_mul(steps.into()) {
            Some(squares) if steps as f64 / STEPS == gray => Sums::Exact { sum, squares },
            _ => Sums::Real { mean: gray, spread: 0.0 },
        };
        Some(Self { area, sums, range: [gray; 2] })
    }

    fn plus(self, other: Self) -> Self {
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

    /// The mean gray.
    pub fn mean(&self) -> f64 {
        match self.sums {
            Sums::Exact { sum, .. } => sum as f64 / self.area as f64 / STEPS,
            Sums::Real { mean, .. } => mean,
        }
    }

    /// The standard deviation of the whole population.
    pub fn deviation(&self) -> f64 {
        let area = self.area as f64;
        match self.sums {
            Sums::Exact { sum, squares } => {
                (spread_in_steps(sum, squares, self.area) / area).sqrt() / STEPS
            }
            // Vast grays overflow, but no deviation passes half their range.
            Sums::Real { spread, .. } => {
                (spread / area).sqrt().min((self.max() - self.min()) / 2.0)
            }
        }
    }

    /// The least gray.
    pub fn min(&self) -> f64 {
        self.range[0]
    }

    /// The greatest gray.
    pub fn max(&self) -> f64 {
        self.range[1]
    }
}

fn spread_in_steps(sum: i128, squares: i128, area: u64) -> f64 {
    // The square of the sum would overflow, so the mean is split into a whole part and a rest.
    let (whole, rest) = (sum / i128::from(area), sum % i128::from(area));
    ((squares - whole * (sum + rest)) as f64 - (rest * rest) as f64 / area as f64).max(0.0)
}

/// # Segmentation
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Cuts the image into regions that `is_even` accepts, and gives each pixel its region's number.
    ///
    /// It starts from cells 16 pixels on a side, merges brothers that are even together, splits the
    /// cells that are not, and then joins neighbors, those of the nearest means first. Every region
    /// is connected through faces, no two that touch could be joined, and the result depends only on
    /// the pixels. A leaf is never split, whatever the criterion says of it.
    ///
    /// Regions count from 1. Pixels whose `gray` is NaN are in none, and get 0.
    ///
    /// ```
    /// # use quadmask::valued::ValueTree;
    /// let image = ValueTree::from_fn([40, 30], |[x, y]| (x / 20 * 200 + (x + y) % 3) as u8)?;
    /// let regions = image.split_and_merge(f64::from, |grays| grays.deviation() <= 1.0)?;
    /// assert_eq!(regions, ValueTree::from_fn([40, 30], |[x, _]| 1 + x / 20)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result does not fit in memory.
    pub fn split_and_merge(
        &self,
        gray: impl Fn(T) -> f64,
        is_even: impl Fn(&Statistics) -> bool,
    ) -> Result<ValueTree<u32, D>> {
        let mut blocks = Vec::new();
        find_blocks(self.store.root(), &gray, &is_even, &mut blocks);
        let mut next = blocks.iter().zip(0..).peekable();
        let numbers = self.by_spots(|spot| {
            next.next_if(|(block, _)| block.0 == spot.cube).map(|(_, number)| number)
        })?;
        let mut pairs = Vec::new();
        numbers.store.for_each_contact(|pair, _| pairs.push(pair));
        let mut regions: Vec<Option<Statistics>> =
            blocks.into_iter().map(|(_, grays)| grays).collect();
        let mut forest = group(&mut regions, pairs, &is_even);

        let (mut labels, mut count) = (vec![0; regions.len()], 0);
        for block in (0..regions.len()).filter(|&block| regions[block].is_some()) {
            let first = forest.find(block);
            count += u32::from(first == block);
            labels[block] = if first == block { count } else { labels[first] };
        }
        numbers.recolored(|number| labels[number as usize])
    }
}

/// The first three steps. Lists the blocks at and below `node` in Morton order, and gives its grays.
fn find_blocks<T: Copy + Eq, const D: usize>(
    node: Spot<'_, T, D>,
    gray: &impl Fn(T) -> f64,
    is_even: &impl Fn(&Statistics) -> bool,
    blocks: &mut Vec<(Cube<D>, Option<Statistics>)>,
) -> Option<Statistics> {
    let first = blocks.len();
    let is_gray = node.value().is_none();
    let sons = is_gray
        .then(|| node.sons())
        .into_iter()
        .flatten()
        .map(|son| find_blocks(son, gray, is_even, blocks));
    let all = sons.reduce(|a, b| Some(a?.plus(b?)));
    let grays = all.unwrap_or_else(|| Statistics::of(gray(node.value()?), node.bounds().area()));
    // Within a first cell the largest even block stays whole. Above, only whole brothers merge.
    let may_merge =
        || node.cube.level <= FIRST_LEVEL || blocks.len() - first == node.sons().count();
    if !is_gray || (may_merge() && grays.as_ref().is_some_and(is_even)) {
        blocks.truncate(first);
        blocks.push((node.cube, grays));
    }
    grays
}

/// The fourth step. Goes over the pairs of touching regions until none can be joined.
fn group(
    regions: &mut [Option<Statistics>],
    mut pairs: Vec<[u32; 2]>,
    is_even: &impl Fn(&Statistics) -> bool,
) -> Forest {
    let mut forest = Forest::with_len(regions.len());
    // A pair that was refused need not be asked again until one of its regions has grown.
    let (mut grown_in, mut round) = (vec![0_u32; regions.len()], 0);
    loop {
        let gap = |&[a, b]: &[u32; 2]| {
            let is_new = grown_in[a as usize].max(grown_in[b as usize]) == round;
            let (a_grays, b_grays) =
                (regions[a as usize].filter(|_| is_new)?, regions[b as usize]?);
            Some(((a_grays.mean() - b_grays.mean()).abs().to_bits(), a, b))
        };
        let mut asked: Vec<(u64, u32, u32)> = pairs.iter().filter_map(gap).collect();
        if asked.is_empty() {
            return forest;
        }
        asked.sort_unstable();
        round += 1;
        for (_, a, b) in asked {
            let (a, b) = (forest.find(a as usize), forest.find(b as usize));
            let both = regions[a].zip(regions[b]).filter(|_| a != b).map(|(a, b)| a.plus(b));
            if both.as_ref().is_some_and(is_even) {
                forest.join(a, b);
                (regions[a.min(b)], grown_in[a.min(b)]) = (both, round);
            }
        }
        for pair in &mut pairs {
            let [a, b] = pair.map(|region| forest.find(region as usize) as u32);
            *pair = [a.min(b), a.max(b)];
        }
        pairs.retain(|[a, b]| a != b);
        pairs.sort_unstable();
        pairs.dedup();
    }
}
