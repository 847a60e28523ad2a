//! The set operations of masks.

use std::sync::Arc;

use super::Dataset;
use super::pixels::{Pixels, no_mask};
use crate::error::Result;

/// An expression on the trees of two masks that are on one grid.
macro_rules! on_masks {
    ($a:expr, $b:expr, |$first:ident, $second:ident| $result:expr) => {
        match (&$a.pixels, &$b.pixels) {
            (Pixels::Mask($first), Pixels::Mask($second)) => $result,
            (Pixels::VolumeMask($first), Pixels::VolumeMask($second)) => $result,
            _ => return Err(no_mask()),
        }
    };
}
pub(super) use on_masks;

macro_rules! set_operations {
    ($($name:ident $summary:literal)*) => {$(
        #[doc = $summary]
        pub fn $name(&self, other: &Self) -> Result<Self> {
            let (turned, notices) = self.paired(other)?;
            let mut result = on_masks!(self, turned, |a, b| self.derived(a.$name(b)?));
            result.notice(other.notices.iter().cloned().chain(notices));
            // The result no longer describes the region of one file.
            Ok(Self { origin: Arc::default(), ..result })
        }
    )*};
}

/// # Masks
///
/// These methods have the same results and errors as the [`Quadtree`](crate::Quadtree) methods of the same names. They
/// also fail for a label map, or if the [grids](Self::check_same_grid) of the two masks differ.
impl Dataset {
    set_operations! {
        union "The pixels that are in either mask."
        intersection "The pixels that are in both masks."
        difference "The pixels that are in this mask and not in the other."
        symmetric_difference "The pixels that are in just one of the two masks."
    }

    /// The pixels that are not in this mask.
    pub fn complement(&self) -> Result<Self> {
        let result = on_masks!(self, self, |tree, _same| self.derived(tree.complement()?));
        Ok(Self { origin: Arc::default(), ..result })
    }

    /// Whether every pixel of this mask is in the other.
    pub fn is_subset(&self, other: &Self) -> Result<bool> {
        let (other, _) = self.paired(other)?;
        on_masks!(self, other, |a, b| a.is_subset(b))
    }
}
