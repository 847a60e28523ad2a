//! Filling the holes of a mask or of each label.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::labelling::Labelling;
use super::sizes::Least;
use crate::error::Result;
use crate::memory::collected;
use crate::valued::{Adjacency, Background, ValueTree};

/// # Holes
impl<const D: usize> ValueTree<bool, D> {
    /// Returns the mask with each hole of fewer than `smaller_than` pixels filled. Pass `u64::MAX` to fill all holes.
    ///
    /// A hole is a connected component of `false`, under `adjacency`, that does not touch the image's border.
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
    /// If the result does not fit in memory.
    pub fn fill_holes(&self, smaller_than: u64, adjacency: impl Into<Adjacency>) -> Result<Self> {
        self.filled(Least::Pixels(smaller_than), adjacency.into(), false.into())
    }
}

/// # Holes of labels
impl<T: Copy + Eq + Sync, const D: usize> ValueTree<T, D> {
    /// Returns the image with each hole of fewer than `smaller_than` pixels filled with the label that surrounds it.
    /// Pass `u64::MAX` to fill all holes.
    ///
    /// A hole is a connected component of the background, under `adjacency`, that touches exactly one label and touches
    /// neither the image's border nor nodata.
    ///
    /// ```
    /// # use quadmask::valued::{Adjacency, ValueTree};
    /// let row = |values: [u8; 6]| ValueTree::from_slice([6], &values);
    /// let filled = row([4, 0, 4, 0, 9, 0])?.fill_label_holes(u64::MAX, Adjacency::Face, 0)?;
    /// assert_eq!(filled, row([4, 4, 4, 0, 9, 0])?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result does not fit in memory.
    pub fn fill_label_holes(
        &self,
        smaller_than: u64,
        adjacency: impl Into<Adjacency>,
        background: impl Into<Background<T>>,
    ) -> Result<Self> {
        self.filled(Least::Pixels(smaller_than), adjacency.into(), background.into())
    }

    pub(crate) fn filled(
        &self,
        least: Least<'_>,
        adjacency: Adjacency,
        background: Background<T>,
    ) -> Result<Self> {
        /// Stand-ins for a hole's neighbor: `NO_NEIGHBOR` until one is found, and `MIXED` once two values touch the
        /// hole.
        const NO_NEIGHBOR: u32 = u32::MAX;
        const MIXED: u32 = u32::MAX - 1;
        let labelling = Labelling::in_parallel(self, adjacency)?;
        let ((sizes, least), on_border) = (labelling.sizes_for(least)?, labelling.on_border()?);
        let is_hole = |own: usize| {
            sizes[own].0 == background.value && sizes[own].1 < least && !on_border[own]
        };
        let neighbors = collected((0..sizes.len()).map(|_| AtomicU32::new(NO_NEIGHBOR)))?;
        let meet = |own: u32, other: u32| {
            let update = |known: u32| match known {
                NO_NEIGHBOR => Some(other),
                MIXED => None,
                _ => (sizes[known as usize].0 != sizes[other as usize].0).then_some(MIXED),
            };
            if own != other && is_hole(own as usize) {
                // The update returns `Err` when there is nothing to change, which is not a failure.
                _ = neighbors[own as usize].fetch_update(Relaxed, Relaxed, update);
            }
        };
        let mut others =
            sizes.iter().map(|&(value, _)| value).filter(|&value| value != background.value);
        // In a mask, all holes touch the one other value.
        let only = others.next().filter(|&first| others.all(|value| value == first));
        if only.is_none() {
            let labels = &labelling.labels;
            labelling.pieces.for_each_touch(
                |piece| is_hole(labels[piece] as usize),
                |a, b| [(a, b), (b, a)].into_iter().for_each(|(a, b)| meet(labels[a], labels[b])),
            );
        }
        let value = |(own, neighbor): (usize, AtomicU32)| {
            let around =
                only.or(sizes.get(neighbor.into_inner() as usize).map(|&(value, _)| value));
            around
                .filter(|&value| is_hole(own) && background.is_label(value))
                .unwrap_or(sizes[own].0)
        };
        let values = collected(neighbors.into_iter().enumerate().map(value))?;
        Ok(labelling.painted(|label| values[label])?.like(self))
    }
}
