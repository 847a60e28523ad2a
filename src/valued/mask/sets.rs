//! Set operations on masks.

use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

use crate::error::Result;
use crate::memory::or_panic;
use crate::region::Overlap;
use crate::valued::{Shape, ValueTree};

/// # Sets
///
/// Each method that takes another mask fails if the sizes or the [grids](Self::check_same_grid) differ. The operators
/// `&`, `|`, `^`, `-` and `!` work on references to masks, and panic instead of returning an error.
impl<const D: usize> ValueTree<bool, D> {
    /// The mask of the pixels that are in either mask.
    pub fn union(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a | b)
    }

    /// The mask of the pixels that are in both masks.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a & b)
    }

    /// The mask of the pixels that are in this mask and not in `other`.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a & !b)
    }

    /// The mask of the pixels that are in exactly one of the two masks.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self> {
        self.combined(other, |a, b| a ^ b)
    }

    /// The mask of the pixels that are not in this mask.
    pub fn complement(&self) -> Result<Self> {
        Ok(self.mask(|is_own| !is_own)?.like(self))
    }

    fn combined(&self, other: &Self, combine: impl Fn(bool, bool) -> bool) -> Result<Self> {
        self.check_same_grid(other)?;
        Ok(Self { nodata: self.nodata_with(other)?, ..self.zip(other, combine)? })
    }

    /// Counts the pixels that are in both masks, without building a tree.
    pub fn intersection_area(&self, other: &Self) -> Result<u64> {
        self.shared(other).map(Overlap::intersection)
    }

    /// Whether every pixel of this mask is also in `other`. The test builds no tree.
    pub fn is_subset(&self, other: &Self) -> Result<bool> {
        self.shared(other).map(|shared| shared.both == shared.areas[0])
    }

    /// Whether no pixel is in both masks. The test builds no tree.
    pub fn is_disjoint(&self, other: &Self) -> Result<bool> {
        self.shared(other).map(|shared| shared.both == 0)
    }

    /// Counts the pixels of each mask and of their intersection, for the IoU and Dice scores. A pixel that is
    /// [nodata](Self::nodata) in either mask is ignored in both.
    pub fn overlap(&self, other: &Self) -> Result<Overlap> {
        self.scored(other).and_then(|[a, b]| a.shared(&b))
    }

    /// The intersection over union (IoU) of two masks, or `None` if both are empty. Nodata is ignored, as in
    /// [`overlap`](Self::overlap).
    pub fn iou(&self, other: &Self) -> Result<Option<f64>> {
        self.overlap(other).map(Overlap::iou)
    }

    fn shared(&self, other: &Self) -> Result<Overlap> {
        self.check_same_grid(other)?;
        let mut areas = [[0; 2]; 2];
        let count = |a: bool, b: bool, shape: Shape<D>| {
            areas[usize::from(a)][usize::from(b)] += shape.area(self.size())
        };
        self.for_each_pair_in(other, count);
        let [[_, only_other], [only_own, both]] = areas;
        Ok(Overlap { areas: [only_own + both, only_other + both], both })
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $checked:ident),*) => {$(
        impl<const D: usize> $trait for &ValueTree<bool, D> {
            type Output = ValueTree<bool, D>;

            fn $method(self, other: Self) -> Self::Output {
                or_panic(self.$checked(other))
            }
        }
    )*};
}

operators!(BitAnd bitand intersection, BitOr bitor union, BitXor bitxor symmetric_difference, Sub sub difference);

impl<const D: usize> Not for &ValueTree<bool, D> {
    type Output = ValueTree<bool, D>;

    fn not(self) -> Self::Output {
        or_panic(self.complement())
    }
}
