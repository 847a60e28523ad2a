//! Keeping, dropping, filling and merging whole components.

use std::cmp::Reverse;

use super::ValueComponent;
use super::labelling::Labelling;
use super::sizes::Least;
use crate::error::Result;
use crate::memory::{collected, zeroed};
use crate::region::largest;
use crate::valued::{Adjacency, Background, ValueTree};

/// Which components stay.
#[derive(Clone, Copy)]
pub(crate) enum Keep<'a> {
    AtLeast(Least<'a>),
    Largest(usize),
    OffBorder,
}

/// # Cleaning
///
/// These methods leave the components of the background unchanged, and give the background's value to the components
/// that they drop. Unless a method takes a [`Background`], the background is the type's default value: `false`, 0 or
/// `None`. [`sieve`](Self::sieve) is the exception: it has no background. Each method uses every core with the
/// `threads` feature, and fails if the result would exceed the tree's [node limit](Self::set_limits).
///
/// ```
/// # use quadmask::valued::{Adjacency, ValueTree};
/// let row = |values: [u8; 7]| ValueTree::from_slice([7], &values);
/// let labels = row([0, 4, 4, 4, 9, 0, 0])?;
/// assert_eq!(labels.keep_largest(1, Adjacency::Face)?, row([0, 4, 4, 4, 0, 0, 0])?);
/// assert_eq!(labels.sieve(2, Adjacency::Face, &[])?, row([4, 4, 4, 4, 4, 0, 0])?);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq + Sync, const D: usize> ValueTree<T, D> {
    /// Returns the image with only the components that `keep` accepts. `keep` is called once for each component that is
    /// not background, in the order of their labels.
    #[doc(alias = "filter", alias = "retain")]
    pub fn keep_components(
        &self,
        adjacency: impl Into<Adjacency>,
        mut keep: impl FnMut(&ValueComponent<T, D>) -> bool,
    ) -> Result<Self>
    where
        T: Default,
    {
        let components = self.try_components(adjacency.into())?;
        let value = |own: &ValueComponent<T, D>| {
            if own.value() == T::default() || keep(own) { own.value() } else { T::default() }
        };
        let values = collected(components.iter().map(value))?;
        Ok(components.painted(|label| values[label])?.like(self))
    }

    /// Returns the image without the components of fewer than `min_area` pixels.
    #[doc(alias = "dust", alias = "despeckle", alias = "remove_small_objects")]
    pub fn drop_small(&self, min_area: u64, adjacency: impl Into<Adjacency>) -> Result<Self>
    where
        T: Default,
    {
        self.kept(Keep::AtLeast(Least::Pixels(min_area)), adjacency.into(), T::default().into())
    }

    /// Returns the image with only the `count` largest components. In a tie, the components with the lower labels stay.
    pub fn keep_largest(&self, count: usize, adjacency: impl Into<Adjacency>) -> Result<Self>
    where
        T: Default,
    {
        self.kept(Keep::Largest(count), adjacency.into(), T::default().into())
    }

    /// Returns the image with only the `count` largest components of each value. In a tie, the components with the
    /// lower labels stay.
    pub fn keep_largest_each(
        &self,
        count: usize,
        adjacency: impl Into<Adjacency>,
        background: impl Into<Background<T>>,
    ) -> Result<Self>
    where
        T: Ord,
    {
        let labelling = Labelling::in_parallel(self, adjacency.into())?;
        let sizes = labelling.sizes()?;
        let mut order = collected(0..sizes.len())?;
        order.sort_unstable_by_key(|&label| (sizes[label].0, Reverse(sizes[label].1), label));
        let mut kept: Vec<bool> = zeroed(sizes.len() as u64)?;
        for own in order.chunk_by(|&a, &b| sizes[a].0 == sizes[b].0) {
            own.iter().take(count).for_each(|&label| kept[label] = true);
        }
        labelling.keeping(&sizes, kept, background.into())
    }

    /// Returns the image without the components that touch the image's border.
    pub fn clear_border(
        &self,
        adjacency: impl Into<Adjacency>,
        background: impl Into<Background<T>>,
    ) -> Result<Self> {
        self.kept(Keep::OffBorder, adjacency.into(), background.into())
    }

    pub(crate) fn kept(
        &self,
        keep: Keep<'_>,
        adjacency: Adjacency,
        background: Background<T>,
    ) -> Result<Self> {
        let labelling = Labelling::in_parallel(self, adjacency)?;
        let least = if let Keep::AtLeast(least) = keep { least } else { Least::Pixels(0) };
        let (sizes, least) = labelling.sizes_for(least)?;
        let areas =
            sizes.iter().map(|&(value, area)| if background.is_label(value) { area } else { 0 });
        let kept = match keep {
            Keep::AtLeast(_) => collected(areas.map(|area| area >= least))?,
            Keep::Largest(count) => largest(count, areas)?,
            Keep::OffBorder => collected(labelling.on_border()?.into_iter().map(|is_on| !is_on))?,
        };
        labelling.keeping(&sizes, kept, background)
    }

    /// Merges each component of fewer than `min_area` pixels into its largest neighbor, by the rule of GDAL's sieve
    /// filter, and returns the result.
    ///
    /// If the largest neighbor is also too small, the search moves on to that neighbor's largest neighbor, and so on. A
    /// component keeps its value if the search never reaches one that is large enough. Pixels with a value in `nodata`
    /// are unchanged, and never count as neighbors. Among neighbors of equal size the one with the lower label wins;
    /// GDAL may choose another.
    pub fn sieve(
        &self,
        min_area: u64,
        adjacency: impl Into<Adjacency>,
        nodata: &[T],
    ) -> Result<Self> {
        self.sieved(Least::Pixels(min_area), adjacency.into(), nodata)
    }

    pub(crate) fn sieved(
        &self,
        least: Least<'_>,
        adjacency: Adjacency,
        nodata: &[T],
    ) -> Result<Self> {
        let labelling = Labelling::in_parallel(self, adjacency)?;
        let (sizes, min_area) = labelling.sizes_for(least)?;
        let has_data = |label: usize| !nodata.contains(&sizes[label].0);
        let is_small =
            collected((0..sizes.len()).map(|label| sizes[label].1 < min_area && has_data(label)))?;
        let rank = |label: usize| has_data(label).then_some((sizes[label].1, Reverse(label)));
        let next = labelling.best_neighbors(|label| is_small[label], rank)?;
        let heirs = ends_of_chains(next);
        let value = |label: usize| {
            sizes[Some(heirs[label] as usize).filter(|&heir| !is_small[heir]).unwrap_or(label)].0
        };
        let values = collected((0..sizes.len()).map(value))?;
        Ok(labelling.painted(|label| values[label])?.like(self))
    }
}

impl<T: Copy + Eq, const D: usize> Labelling<'_, T, D> {
    /// The image with background in place of each label's component that is not `kept`.
    fn keeping(
        &self,
        sizes: &[(T, u64)],
        kept: Vec<bool>,
        background: Background<T>,
    ) -> Result<ValueTree<T, D>> {
        let value = |(&(value, _), is_kept)| if is_kept { value } else { background.erased(value) };
        let values = collected(sizes.iter().zip(kept).map(value))?;
        Ok(self.painted(|label| values[label])?.like(self.tree))
    }
}

/// Follows `next` from each index to the end of its chain. Since neighbors are strictly ordered, a chain ends at an
/// index that points to itself, or at one of two that point to each other.
pub(crate) fn ends_of_chains(mut next: Vec<u32>) -> Vec<u32> {
    let mut chain = Vec::new();
    for start in 0..next.len() {
        let mut end = start;
        while next[next[end] as usize] as usize != end {
            chain.push(end);
            end = next[end] as usize;
        }
        chain.drain(..).for_each(|number| next[number] = end as u32);
    }
    next
}
