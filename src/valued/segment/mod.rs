//! Horowitz and Pavlidis's split-and-merge, in the four steps of Samet's lecture notes.

pub(super) mod statistics;

use self::statistics::Statistics;
use super::space::cube::Cube;
use super::store::spot::ValueSpot;
use super::tree::ValueTree;
use crate::error::Result;
use crate::region::Forest;

/// The level of the blocks that the image is first cut into.
const FIRST_LEVEL: u8 = 4;

/// # Segmentation
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Segments the image by split-and-merge, and returns a label map in which each pixel has its region's number.
    ///
    /// `gray` converts a value to a gray level, and `is_even` decides from a region's [`Statistics`] whether the region
    /// is homogeneous.
    ///
    /// The method starts from blocks of 16 pixels on a side. It merges sibling blocks that are homogeneous together,
    /// splits the blocks that are not homogeneous, and then joins neighboring regions, starting with those whose means
    /// are closest. Every region is connected through faces, `is_even` rejects the union of any two regions that touch,
    /// and the result depends only on the pixels. A leaf is never split, even if `is_even` would reject it.
    ///
    /// Regions are numbered from 1. Pixels whose `gray` is NaN belong to no region, and get 0.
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

/// The first three steps. Lists the blocks at and below `node` in Morton order, and returns the statistics of `node`.
fn find_blocks<T: Copy + Eq, const D: usize>(
    node: ValueSpot<'_, T, D>,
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
    // Up to `FIRST_LEVEL`, the largest homogeneous block stays whole. Above it, only unsplit brothers merge.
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
    // A pair that was rejected need not be tested again until one of its regions has grown.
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
