//! Keeping, dropping, filling and merging whole components.

use std::cmp::Reverse;

use super::ValueComponent;
use super::labelling::Labelling;
use crate::error::Result;
use crate::memory::collected;
use crate::region::largest;
use crate::valued::space::adjacency::Adjacency;
use crate::valued::tree::ValueTree;

/// Which components stay.
#[derive(Clone, Copy)]
pub(crate) enum Keep {
    AtLeast(u64),
    Largest(usize),
}

/// # Cleaning
///
/// The *background* is the type's default value: `false`, 0 or `None`. Its components are left as they
/// are, and those that are dropped take its value. Each call uses every core with the `threads` feature,
/// and fails if the result would pass the tree's [limit](Self::set_limits).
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
    /// The image with only the components that `keep` accepts. It is asked once about each that is not
    /// background, in the order of their labels.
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

    /// The image without the components of fewer than `min_area` pixels.
    #[doc(alias = "dust", alias = "despeckle", alias = "remove_small_objects")]
    pub fn drop_small(&self, min_area: u64, adjacency: impl Into<Adjacency>) -> Result<Self>
    where
        T: Default,
    {
        self.kept(Keep::AtLeast(min_area), adjacency.into(), T::default(), None)
    }

    /// The image with only the `count` largest components. Of equal ones, those with the lower labels stay.
    pub fn keep_largest(&self, count: usize, adjacency: impl Into<Adjacency>) -> Result<Self>
    where
        T: Default,
    {
        self.kept(Keep::Largest(count), adjacency.into(), T::default(), None)
    }

    /// Pixels of `nodata` stay, and do not count as a component.
    pub(crate) fn kept(
        &self,
        keep: Keep,
        adjacency: Adjacency,
        background: T,
        nodata: Option<T>,
    ) -> Result<Self> {
        let labelling = Labelling::in_parallel(self, adjacency)?;
        let sizes = labelling.sizes()?;
        let is_fixed = |value: T| value == background || Some(value) == nodata;
        let areas = sizes.iter().map(|&(value, area)| if is_fixed(value) { 0 } else { area });
        let kept: Vec<bool> = match keep {
            Keep::AtLeast(least) => collected(areas.map(|area| area >= least))?,
            Keep::Largest(count) => largest(count, areas)?,
        };
        let value =
            |(&(value, _), is_kept)| if is_kept || is_fixed(value) { value } else { background };
        let values = collected(sizes.iter().zip(kept).map(value))?;
        Ok(labelling.painted(|label| values[label])?.like(self))
    }

    /// The image in which each component of fewer than `min_area` pixels has the value of its largest
    /// neighbor, by the rule of GDAL's sieve filter.
    ///
    /// If that neighbor is small too, its own largest one is asked, and so on. A component from which this
    /// reaches no large one stays. Pixels with a value in `nodata` stay, and are no one's neighbor. Of equal
    /// neighbors the one with the lower label wins, where GDAL may take another.
    pub fn sieve(
        &self,
        min_area: u64,
        adjacency: impl Into<Adjacency>,
        nodata: &[T],
    ) -> Result<Self> {
        let labelling = Labelling::in_parallel(self, adjacency.into())?;
        let sizes = labelling.sizes()?;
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

/// Where each number leads if `next` is followed for ever. With a strict order of neighbors, that is to a
/// number that leads to itself, or to one of two that lead to each other.
fn ends_of_chains(mut next: Vec<u32>) -> Vec<u32> {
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

/// # Holes
impl<const D: usize> ValueTree<bool, D> {
    /// The mask in which each hole is filled whose area is below `smaller_than` pixels. Larger holes stay,
    /// and `u64::MAX` fills all.
    ///
    /// A hole is a component of `false`, under `adjacency`, that does not touch the border.
    ///
    /// ```
    /// # use quadmask::valued::{Adjacency, Octree};
    /// let shell = Octree::from_fn([4; 3], |voxel| voxel.contains(&0) || voxel.contains(&3))?;
    /// assert_eq!(shell.fill_holes(8, Adjacency::Face)?.area(), 56);
    /// assert_eq!(shell.fill_holes(9, Adjacency::Face)?.area(), 64);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn fill_holes(&self, smaller_than: u64, adjacency: impl Into<Adjacency>) -> Result<Self> {
        let components = self.try_components(adjacency.into())?;
        let is_hole = |own: &ValueComponent<bool, D>| {
            let bounds = own.bounding_box();
            (0..D).all(|i| bounds.start()[i] > 0 && bounds.end()[i] < self.size()[i])
        };
        let values = collected(
            components.iter().map(|own| own.value() || own.area() < smaller_than && is_hole(own)),
        )?;
        Ok(components.painted(|label| values[label])?.like(self))
    }
}
