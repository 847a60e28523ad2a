//! The pixels that have no data, which a mask carries as a second mask.

use std::borrow::Cow;
use std::sync::Arc;

use crate::error::Result;
use crate::geometry::Ground;
use crate::limits::Limits;
use crate::valued::ValueTree;

/// # Nodata
impl<const D: usize> ValueTree<bool, D> {
    /// The mask of the pixels that have no data, or `None` if there are none. See
    /// [`Quadtree::nodata`](crate::Quadtree::nodata).
    ///
    /// [`overlap`](Self::overlap), [`iou`](Self::iou) and [`surface_distances`](Self::surface_distances) ignore these
    /// pixels. Set operations, morphology, cleaning, and moving and scaling carry the nodata over to their results.
    /// [`map`](Self::map), [`zip`](Self::zip) and [`mask`](Self::mask) do not.
    pub fn nodata(&self) -> Option<&Self> {
        self.nodata.as_deref()
    }

    /// Sets the mask of the pixels that have no data, or removes it with `None`.
    ///
    /// # Errors
    /// If `nodata` has a different size from this mask.
    pub fn set_nodata(&mut self, nodata: Option<Self>) -> Result<()> {
        nodata.iter().try_for_each(|nodata| self.check_same_size(nodata))?;
        self.nodata = nodata.and_then(Self::into_nodata);
        Ok(())
    }

    pub(crate) fn into_nodata(self) -> Option<Arc<Self>> {
        // The node limit applies to the region only. The nodata mask must not make an operation fail.
        let bare =
            Self { ground: Ground::default(), limits: Limits::default(), nodata: None, ..self };
        bare.has(true, bare.bounds()).then(|| Arc::new(bare))
    }

    /// The union of the nodata of the two masks.
    pub(super) fn nodata_with(&self, other: &Self) -> Result<Option<Arc<Self>>> {
        Ok(match (&self.nodata, &other.nodata) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => Some(Arc::new(a.union(b)?)),
            (a, b) => a.clone().or_else(|| b.clone()),
        })
    }

    /// Checks that two masks share a grid, and returns each with the nodata of both removed.
    pub(super) fn scored<'a>(&'a self, other: &'a Self) -> Result<[Cow<'a, Self>; 2]> {
        self.check_same_grid(other)?;
        Ok(match self.nodata_with(other)? {
            Some(nodata) => [self.difference(&nodata)?, other.difference(&nodata)?].map(Cow::Owned),
            None => [self, other].map(Cow::Borrowed),
        })
    }
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Takes over the limit, the grid and the nodata of a tree of the same size.
    pub(in crate::valued) fn like(self, source: &Self) -> Self {
        Self {
            limits: source.limits,
            ground: source.ground.clone(),
            nodata: source.nodata.clone(),
            ..self
        }
    }

    /// Takes the nodata of `source`, moved as its pixels were.
    pub(in crate::valued) fn with_nodata_of<const E: usize>(
        self,
        source: &ValueTree<T, E>,
        moved: impl FnOnce(&ValueTree<bool, E>) -> Result<ValueTree<bool, D>>,
    ) -> Result<Self> {
        let nodata = source.nodata.as_deref().map(moved).transpose()?;
        Ok(Self { nodata: nodata.and_then(ValueTree::into_nodata), ..self })
    }
}
