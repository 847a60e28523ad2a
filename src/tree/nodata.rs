//! The pixels that have no data, which a tree carries as a second tree.

use std::sync::Arc;

use super::Quadtree;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Ground;
use crate::limits::Limits;

/// # Nodata
///
/// A tree that was read from a file records its *nodata*: the pixels that the file marks as having no value. These
/// pixels start out WHITE, and operations treat them like any other pixels. Like the georeference, the nodata is
/// carried through cropping, rotation and scaling, and is ignored when trees are compared for equality.
/// [`shift`](Self::shift) leaves the nodata where it was. The result of a set operation has the nodata of both
/// operands. [`overlap`](Self::overlap) leaves nodata pixels out, and a TIFF or a saved tree stores them.
impl Quadtree {
    /// The nodata mask, which is BLACK where a pixel has no data, or `None` if every pixel has data.
    pub fn nodata(&self) -> Option<&Self> {
        self.nodata.as_deref()
    }

    /// Sets the nodata mask, which is BLACK where a pixel has no data. `None` removes the mask.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let mut lake = Quadtree::from_fn(8, 8, |x, _| x < 4)?;
    /// lake.set_nodata(Some(Quadtree::from_fn(8, 8, |x, _| x == 7)?))?;
    /// assert_eq!(lake.enlarge(2)?.nodata().map(Quadtree::area), Some(32));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the mask's size differs from this tree's.
    pub fn set_nodata(&mut self, nodata: Option<Self>) -> Result<()> {
        nodata.iter().try_for_each(|nodata| self.check_same_size(nodata))?;
        self.nodata = nodata.filter(|nodata| nodata.area() > 0).map(|mut nodata| {
            nodata.nodata = None;
            // The limit on nodes is the region's. Its nodata must not make an operation fail.
            nodata.set_limits(Limits::default());
            Arc::new(nodata.on(Ground::default()))
        });
        Ok(())
    }

    pub(crate) fn with_nodata(mut self, nodata: Option<Self>) -> Result<Self> {
        self.set_nodata(nodata).map(|()| self)
    }

    pub(crate) fn check_same_size(&self, other: &Self) -> Result<()> {
        if self.rect() == other.rect() {
            return Ok(());
        }
        let [a, b] = [self, other].map(|tree| format!("{}×{}", tree.width(), tree.height()));
        let message = format!("the images are {a} and {b}; a set operation needs two of one size");
        Err(Error::new(ErrorKind::SizeMismatch, message))
    }
}
