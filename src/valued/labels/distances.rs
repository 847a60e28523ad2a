//! The surface distances of every value of two label maps.

use std::borrow::Cow;
use std::hash::Hash;

use crate::error::Result;
use crate::memory::{collected, gathered};
use crate::threads;
use crate::valued::brush::rings::Rings;
use crate::valued::{Shape, SurfaceDistances, ValueTree};

/// # Surface distances of labels
impl<T: Copy + Ord + Hash + Send + Sync, const D: usize> ValueTree<T, D> {
    /// Measures the [surface distances](ValueTree::surface_distances) between two label maps, separately for each
    /// value.
    ///
    /// The result lists each value that either map has, in ascending order, with `None` if only one map has it. The
    /// time for each value depends on that value's size, and not on the size of the image.
    ///
    /// A pixel is ignored in both maps if its value in either map is listed in `nodata`.
    ///
    /// ```
    /// # use quadmask::ValueTree;
    /// let truth = ValueTree::from_slice([5], &[1, 0, 0, 0, 2])?;
    /// let all = truth.label_distances(&ValueTree::from_slice([5], &[0, 0, 0, 1, 0])?, &[])?;
    /// let greatest = all.iter().map(|(label, own)| (*label, own.as_ref().map(|own| own.hausdorff())));
    /// assert!(greatest.eq([(0, Some(1.0)), (1, Some(3.0)), (2, None)]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sizes or the [grids](Self::check_same_grid) differ, or the tree of a surface would exceed the node limit,
    /// as in [`surface_distances`](ValueTree::surface_distances).
    pub fn label_distances(
        &self,
        other: &Self,
        nodata: &[T],
    ) -> Result<Vec<(T, Option<SurfaceDistances>)>> {
        self.check_same_grid(other)?;
        let shapes = [self.scored_shapes(other, nodata)?, other.scored_shapes(self, nodata)?];
        let firsts =
            shapes.iter().flat_map(|all| all.chunk_by(|a, b| a.0 == b.0).map(|own| own[0].0));
        let mut values = collected(firsts)?;
        values.sort_unstable();
        values.dedup();
        let ground = self.ground.or(&other.ground);
        let rings = Rings::new(ground.sizes());
        let found = threads::map(&values, |&value| {
            let [a, b] = shapes.each_ref().map(|all| {
                let own = all[all.partition_point(|own| own.0 < value)..].iter();
                self.mask_of(own.take_while(|own| own.0 == value).map(|own| own.1))
            });
            Ok((value, ValueTree::distances_between([&a?, &b?], &ground, &rings)?))
        });
        found.into_iter().collect()
    }

    /// The shapes of the pixels at which both maps have data, by their values and then in Morton order.
    fn scored_shapes(&self, other: &Self, nodata: &[T]) -> Result<Vec<(T, Shape<D>)>> {
        let scored = match nodata {
            [] => Cow::Borrowed(self),
            _ => Cow::Owned(
                self.zip(other, |own, others| if nodata.contains(&others) { others } else { own })?,
            ),
        };
        let mut shapes = gathered(|add| scored.for_each_shape(|value, shape| add((value, shape))))?;
        shapes.retain(|(value, _)| !nodata.contains(value));
        // The sort is stable.
        shapes.sort_by_key(|&(value, _)| value);
        Ok(shapes)
    }
}
