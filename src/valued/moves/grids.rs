//! Resampling a label map onto a coarser grid, or onto the grid of another tree.

use std::array::from_fn;

use smallvec::{SmallVec, smallvec};

use super::resample::Cover;
use crate::error::{Error, Result};
use crate::geometry::regrid::Regrid;
use crate::geometry::{Georeference, Ground};
use crate::valued::{Bounds, Cell, Cube, TOP, ValueTree, Word};

/// # Other grids
///
/// Each method returns a new tree, uses every core with the `threads` feature, and fails if the result would exceed
/// this tree's [node limit](Self::set_limits).
impl<T: Copy + Eq + Send + Sync, const D: usize> ValueTree<T, D> {
    /// Downsamples by majority: each block of `factor` pixels on a side becomes one pixel with the block's most common
    /// value.
    ///
    /// In a tie, the smallest value wins. The size of the result is rounded up, and a factor of 0 is an error.
    ///
    /// The values listed in `nodata` count only in a block that has no other value.
    ///
    /// ```
    /// # use quadmask::ValueTree;
    /// let row = ValueTree::from_slice([7], &[5, 9, 9, 0, 0, 4, 0])?;
    /// assert_eq!(row.shrink_labels(3, &[0])?, ValueTree::from_slice([3], &[9, 4, 0])?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "mode", alias = "majority", alias = "downsample")]
    pub fn shrink_labels(&self, factor: u32, nodata: &[T]) -> Result<Self>
    where
        T: Ord,
    {
        if factor == 0 {
            return Err(Error::argument("the factor is 0; give 1 or more"));
        }
        let size = self.size().map(|side| side.div_ceil(factor));
        let source = |own: Bounds<D>| own.scaled(factor, self.size());
        let son =
            |parts: &Cover<D>, _, cube: Cube<D>| self.cover(parts, source(cube.clipped(size)));
        let top = smallvec![(TOP, self.store.top())];
        let small = self.grow_shared((size, self.limits), top, son, |parts, cube, paint| {
            let even = self.value_of(parts, source(cube.clipped(size)));
            if even.is_none() && cube.is_cell() {
                for pixel in cube.clipped(size).pixels() {
                    let value =
                        self.commonest(parts, source(Bounds::new(pixel, [1; D])), nodata)?;
                    paint.add(value, 1 << Word::bit(pixel));
                }
            }
            even
        })?;
        Ok(small.on(self.ground.scaled::<D>(factor.into())))
    }

    /// The commonest value of a box that `parts` hold.
    fn commonest(&self, parts: &Cover<D>, bounds: Bounds<D>, nodata: &[T]) -> Option<T>
    where
        T: Ord,
    {
        // In ascending order.
        let mut areas = SmallVec::<[(T, u64); 16]>::new();
        let mut add = |value: T, area: u64| match areas.binary_search_by_key(&value, |own| own.0) {
            Ok(place) => areas[place].1 += area,
            Err(place) => areas.insert(place, (value, area)),
        };
        for &(place, cube) in parts {
            // Most boxes lie in one cell, which a plain descent finds sooner than a search does.
            let (place, cube) = self.store.smallest_around((place, cube), bounds);
            self.store.any_end_in((place, cube), bounds, &mut |place, _, common| {
                match self.store.cell_at(place) {
                    Cell::Even(value) => add(value, common.area()),
                    cell => cell.for_each_layer(Word::of_bounds(common), |value, word| {
                        add(value, word.count_ones().into())
                    }),
                }
                false
            });
        }
        // `max_by_key` returns the last of equal keys, so the reversal makes the smallest value win.
        areas
            .into_iter()
            .rev()
            .max_by_key(|&(value, area)| (!nodata.contains(&value), area))
            .map(|own| own.0)
    }

    /// Resamples this tree onto the grid of `like`, by nearest neighbor.
    ///
    /// Each new pixel takes the value of this tree at the pixel's center, or `outside` if the center is outside this
    /// image. A center on the edge between two pixels takes the pixel with the higher index, as in GDAL. Longitudes
    /// wrap around the Earth.
    ///
    /// Both trees must have a georeference in the same coordinate reference system, or both an affine transform, or
    /// both only a spacing. Trees that have only spacings are aligned at their first corner.
    ///
    /// ```
    /// # use quadmask::{ValueTree, geo::Georeference};
    /// let (mut coarse, mut fine) = (ValueTree::from_slice([2, 1], &[1, 2])?, ValueTree::new([5, 1], 0)?);
    /// coarse.set_georeference(Some(Georeference::new([0.0, 20.0, 0.0, 0.0, 0.0, -20.0])?));
    /// fine.set_georeference(Some(Georeference::new([0.0, 10.0, 0.0, 0.0, 0.0, -10.0])?));
    /// assert_eq!(coarse.resample(&fine, 9)?, ValueTree::from_slice([5, 1], &[1, 1, 2, 2, 9])?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "warp", alias = "reproject_match")]
    pub fn resample<U: Copy + Eq>(&self, like: &ValueTree<U, D>, outside: T) -> Result<Self> {
        self.onto(like.size(), &like.ground, outside)
    }

    pub(crate) fn onto(&self, size: [u32; D], ground: &Ground, outside: T) -> Result<Self> {
        let regrid = Regrid::<D>::new(ground, &self.ground, self.size()[0])?;
        // The box that a block's pixels come from, and whether all of that box is in this image. The block's corners
        // are enough to find it.
        let source_of = |cube: Cube<D>| {
            let (own, mut start, mut end) = (cube.clipped(size), [i64::MAX; D], [i64::MIN; D]);
            let first_turns = regrid.under(own.start()).1;
            for corner in 0..1 << D {
                let (at, turns) = regrid.under(from_fn(|i| {
                    if corner >> i & 1 == 0 { own.start()[i] } else { own.end()[i] - 1 }
                }));
                (start, end) = (
                    from_fn(|i| start[i].min(at[i])),
                    from_fn(|i| end[i].max(at[i].saturating_add(1))),
                );
                // A block that crosses the longitude at which the map wraps around may read any column.
                if turns != first_turns {
                    (start[0], end[0]) = (i64::MIN, i64::MAX);
                }
            }
            let is_inside = (0..D).all(|i| start[i] >= 0 && end[i] <= self.size()[i].into());
            Bounds::clamped(start, end, self.size()).map(|source| (source, is_inside))
        };
        let son = |(parts, _): &(Cover<D>, _), _, cube| {
            let source = source_of(cube);
            (source.map(|(source, _)| self.cover(parts, source)).unwrap_or_default(), source)
        };
        let top = son(&(smallvec![(TOP, self.store.top())], None), 0, Cube::around(size));
        let tree =
            self.grow_shared((size, self.limits), top, son, |(parts, source), cube, paint| {
                let Some((source, is_inside)) = *source else { return Some(outside) };
                let even =
                    self.value_of(parts, source).filter(|&value| is_inside || value == outside);
                if even.is_none() && cube.is_cell() {
                    for pixel in cube.clipped(size).pixels() {
                        let at =
                            regrid.under(pixel).0.map(|at| u32::try_from(at).unwrap_or(u32::MAX));
                        let value =
                            if source.contains(at) { self.value_in(parts, at) } else { outside };
                        paint.add(value, 1 << Word::bit(pixel));
                    }
                }
                even
            })?;
        // A grid with no coordinate reference system is assumed to use this tree's.
        let place = ground.get().cloned().map(|own| match own.crs() {
            Some(_) => own,
            None => self.ground.crs().cloned().into_iter().fold(own, Georeference::with_crs),
        });
        let tree = tree.on(Ground::new(place, ground.own_spacing().cloned()));
        tree.with_nodata_of(self, |gaps| {
            gaps.converted(|own| own)?.on(self.ground.clone()).onto(size, ground, false)
        })
    }
}
