//! Set operations on masks, and shrinking one.

use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

use crate::error::{Error, Result};
use crate::region::{Overlap, Quorum};
use crate::valued::store::TOP;
use crate::valued::{Bounds, Cube, ValueTree, Word};

/// # Sets
///
/// Each that takes another mask fails if the sizes or the [grids](Self::check_same_grid) differ. The
/// operators `&`, `|`, `^`, `-` and `!` on references panic instead.
impl<const D: usize> ValueTree<bool, D> {
    /// The pixels that are in either.
    pub fn union(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a | b)
    }

    /// The pixels that are in both.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a & b)
    }

    /// The pixels that are in this one and not in the other.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a & !b)
    }

    /// The pixels that are in just one.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a ^ b)
    }

    /// The pixels that are not in this one.
    pub fn complement(&self) -> Result<Self> {
        Ok(self.mask(|is_own| !is_own)?.like(self))
    }

    fn combined(&self, other: &Self, combine: impl Fn(bool, bool) -> bool) -> Result<Self> {
        self.check_same_grid(other)?;
        Ok(Self { nodata: self.nodata_with(other)?, ..self.zip(other, combine)? })
    }

    /// The number of pixels that are in both. It builds no tree, and nor do the two tests below.
    pub fn intersection_area(&self, other: &Self) -> Result<u64> {
        self.shared(other).map(Overlap::intersection)
    }

    /// Whether every pixel of this one is in the other.
    pub fn is_subset(&self, other: &Self) -> Result<bool> {
        self.shared(other).map(|shared| shared.both == shared.areas[0])
    }

    /// Whether no pixel is in both.
    pub fn is_disjoint(&self, other: &Self) -> Result<bool> {
        self.shared(other).map(|shared| shared.both == 0)
    }

    /// Counts what the two share, for IoU and Dice. A pixel that is [nodata](Self::nodata) in either
    /// counts in neither.
    pub fn overlap(&self, other: &Self) -> Result<Overlap> {
        self.scored(other).and_then(|[a, b]| a.shared(&b))
    }

    /// The intersection over the union of that [`overlap`](Self::overlap), or `None` if both are empty.
    pub fn iou(&self, other: &Self) -> Result<Option<f64>> {
        self.overlap(other).map(Overlap::iou)
    }

    fn shared(&self, other: &Self) -> Result<Overlap> {
        self.check_same_grid(other)?;
        let mut areas = [[0; 2]; 2];
        let mut count = |a: bool, b: bool, area| areas[usize::from(a)][usize::from(b)] += area;
        self.for_each_pair(other, ([TOP; 2], self.store.top()), &mut count);
        let [[_, only_other], [only_own, both]] = areas;
        Ok(Overlap { areas: [only_own + both, only_other + both], both })
    }

    /// The mask with each block of `factor` pixels on a side as one. The size is rounded up.
    ///
    /// # Errors
    /// If `factor` is 0.
    pub fn shrink(&self, factor: u32, quorum: Quorum) -> Result<Self> {
        if factor == 0 {
            return Err(Error::argument("the factor is 0; give 1 or more"));
        }
        let size = self.size().map(|side| side.div_ceil(factor));
        let source = |own: Bounds<D>| {
            let [start, end] =
                [own.start(), own.end()].map(|at| at.map(|at| i64::from(at) * i64::from(factor)));
            Bounds::clamped(start, end, self.size()).unwrap_or(own)
        };
        let small = Self::grow(
            size,
            self.limits,
            (),
            |_, _, _| (),
            |_, cube: Cube<D>, paint| {
                let own = cube.clipped(size);
                let even = [false, true].into_iter().find(|&color| !self.has(!color, source(own)));
                for pixel in own.pixels().take_while(|_| even.is_none() && cube.is_cell()) {
                    let block = source(Bounds::new(pixel, [1; D]));
                    paint.add(
                        quorum.is_met(self.area_in(block), block.area()),
                        1 << Word::bit(pixel),
                    );
                }
                even
            },
        )?;
        small
            .on(self.ground.scaled::<D>(factor.into()))
            .with_nodata_of(self, |gaps| gaps.shrink(factor, Quorum::All))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $checked:ident),*) => {$(
        impl<const D: usize> $trait for &ValueTree<bool, D> {
            type Output = ValueTree<bool, D>;

            fn $method(self, other: Self) -> Self::Output {
                self.$checked(other).unwrap_or_else(|error| panic!("{error}"))
            }
        }
    )*};
}

operators!(BitAnd bitand intersection, BitOr bitor union, BitXor bitxor symmetric_difference, Sub sub difference);

impl<const D: usize> Not for &ValueTree<bool, D> {
    type Output = ValueTree<bool, D>;

    fn not(self) -> Self::Output {
        self.complement().unwrap_or_else(|error| panic!("{error}"))
    }
}
