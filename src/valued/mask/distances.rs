//! How far the surfaces of two masks are from each other.

use rustc_hash::FxHashMap;

use super::SurfaceDistances;
use super::tile::Tiles;
use crate::error::Result;
use crate::geometry::Ground;
use crate::region::Brush;
use crate::threads;
use crate::tree::Quadtree;
use crate::valued::brush::ball::Ball;
use crate::valued::brush::nearest::{Metric, NearestSearch, Target};
use crate::valued::brush::rings::Rings;
use crate::valued::store::{Place, TOP};
use crate::valued::{Cube, Part, ValueTree};

/// # Surface distances
impl<const D: usize> ValueTree<bool, D> {
    /// Measures the distance from each surface pixel of either mask to the nearest surface pixel of the other. Returns
    /// `None` if either mask is empty. It uses every core with the `threads` feature.
    ///
    /// A *surface* pixel is a `true` pixel that shares a face with a `false` pixel or with the image's border.
    /// Distances are measured between pixel centers, using the [`spacing`](Self::spacing) of whichever mask has one, or
    /// in pixels if neither does. The [nodata](Self::nodata) of both masks is first removed from both regions. These
    /// are MedPy's definitions.
    ///
    /// ```
    /// # use quadmask::{geo::Spacing, valued::Octree};
    /// let mut truth = Octree::from_fn([9; 3], |[x, y, z]| (x, y, z) == (4, 4, 4))?;
    /// truth.set_spacing(Some(Spacing::new([1.0, 1.0, 2.5])?))?;
    /// let distances = truth.surface_distances(&truth.shift([0, 0, 2])?)?.unwrap();
    /// assert_eq!((distances.hausdorff(), distances.mean()), (5.0, 5.0));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sizes or the [grids](Self::check_same_grid) differ, or the tree of a surface would exceed both this
    /// tree's [node limit](Self::set_limits) and the default limit.
    #[doc(alias = "hausdorff", alias = "hd95", alias = "assd")]
    pub fn surface_distances(&self, other: &Self) -> Result<Option<SurfaceDistances>> {
        let masks = self.scored(other)?;
        let ground = self.ground.or(&other.ground);
        Self::distances_between([&masks[0], &masks[1]], &ground, &Rings::new(ground.sizes()))
    }

    /// Like `surface_distances`, for masks that have no nodata. `rings` must be made for the pixel size of `ground`.
    pub(in crate::valued) fn distances_between(
        masks: [&Self; 2],
        ground: &Ground,
        rings: &Rings<D>,
    ) -> Result<Option<SurfaceDistances>> {
        if masks.iter().any(|mask| mask.is_clear(mask.bounds())) {
            return Ok(None);
        }
        let steps = ground.sizes();
        let surfaces: Vec<Self> =
            threads::map(&masks, |mask| mask.surface()).into_iter().collect::<Result<_>>()?;
        let settled = threads::map(&[0, 1], |&i| rings.settle(&surfaces[i], &surfaces[1 - i]));
        let (rests, near): (Vec<_>, Vec<_>) = settled.into_iter().collect::<Result<_>>()?;
        let passes = [0, 1].map(|i| Pass {
            from: &rests[i],
            to: NearestSearch {
                tree: &surfaces[1 - i],
                skipped: Some(false),
                steps,
                metric: Metric::Straight,
            },
        });
        let mut counts = [near[0].clone(), near[1].clone()];
        let shares =
            (0..2).flat_map(|i| passes[i].shares().into_iter().map(move |share| (i, share)));
        for (i, far) in
            threads::map(&Vec::from_iter(shares), |(i, share)| (*i, passes[*i].counts(share)))
        {
            counts[i]
                .extend(far.into_iter().map(|(squared, count)| (f64::from_bits(squared), count)));
        }
        Ok(Some(SurfaceDistances::of_squares(counts, ground.spacing().and_then(|own| own.unit()))))
    }

    fn surface(&self) -> Result<Self> {
        let tiles = Tiles::new(self, Ball::new(Brush::disk(1), self)?, false, true);
        let inner = tiles.expect("one step always fits").grown(self.limits.for_steps())?;
        inner.zip(self, |is_inner, is_own| is_own & !is_inner)
    }
}

/// # Surface distances
impl Quadtree {
    /// Measures the distances between the outlines of two masks, such as the Hausdorff distance. Returns `None` if
    /// either mask is empty. [`ValueTree::surface_distances`] gives the definitions.
    ///
    /// # Errors
    /// If the sizes or the grids differ, or the tree of an outline would exceed both this tree's node limit and the
    /// default limit.
    #[doc(alias = "hausdorff", alias = "hd95", alias = "assd")]
    pub fn surface_distances(&self, other: &Self) -> Result<Option<SurfaceDistances>> {
        self.to_mask()?.surface_distances(&other.to_mask()?)
    }
}

/// The search in one direction, from the pixels of one surface to the other surface.
struct Pass<'a, const D: usize> {
    from: &'a ValueTree<bool, D>,
    to: NearestSearch<'a, bool, D>,
}

/// A part of the first surface, and the targets of its block or its father's.
type Asking<'t, const D: usize> = (Place, Cube<D>, &'t [Target<D>]);
/// An `Asking` that owns its targets, so that a thread can take it.
type Share<const D: usize> = (Place, Cube<D>, Vec<Target<D>>);

impl<const D: usize> Pass<'_, D> {
    /// Up to 256 shares leave no thread idle for long.
    fn shares(&self) -> Vec<Share<D>> {
        let (top, mut shares) = (self.from.store.top(), Vec::new());
        let level = top.level.saturating_sub(8 / D as u8);
        let mut keep =
            |(place, cube, targets): Asking<'_, D>| shares.push((place, cube, targets.to_vec()));
        self.descend((TOP, top, &self.to.top()), level, &mut keep);
        shares
    }

    /// How many pixels of a share have each squared distance. The keys are the bits of the `f64`.
    fn counts(&self, (place, cube, targets): &Share<D>) -> FxHashMap<u64, u64> {
        let mut counts = FxHashMap::default();
        self.descend((*place, *cube, targets), 0, &mut |(place, cell, targets)| {
            let asking = (cell, self.from.word_of(true, place) & self.from.inside(cell));
            self.to.distances(targets, asking, [0.0, f64::INFINITY], |_, squared| {
                *counts.entry(squared.to_bits()).or_default() += 1;
            });
        });
        counts
    }

    /// Calls `visit` with each block of `level`, or each cell, that has pixels.
    fn descend(
        &self,
        (place, cube, targets): Asking<'_, D>,
        level: u8,
        visit: &mut impl FnMut(Asking<'_, D>),
    ) {
        if self.from.store.part(place) == Part::Leaf(false) || !cube.is_in(self.from.size()) {
            return;
        }
        if cube.is_cell() || cube.level <= level {
            return visit((place, cube, targets));
        }
        let (targets, _) = self.to.narrowed(targets, cube, f64::INFINITY);
        (0..1 << D).for_each(|son| {
            self.descend((self.from.store.son(place, son), cube.son(son), &targets), level, visit)
        });
    }
}
