//! Operations on a label map that treat every label at once.

// Methods appear in the docs in the order of their modules.
mod values;

mod dilation;
mod erosion;

mod distances;

/// The values of a label map that are not labels: the background, and optionally a value that stands for nodata.
///
/// Labels grow into the background, and pixels that are eroded or dropped become background. Nodata pixels never
/// change, so no label grows into them. A plain value converts to a `Background` with no nodata.
///
/// ```
/// use quadmask::{ValueTree, region::Brush, valued::Background};
///
/// let row = |values: [u8; 5]| ValueTree::from_slice([5], &values);
/// let labels = row([0, 0, 7, 255, 0])?;
/// assert_eq!(labels.dilate_labels(Brush::disk(1), 0)?, row([0, 7, 7, 255, 255])?);
/// assert_eq!(labels.dilate_labels(Brush::disk(1), Background::new(0).nodata(255))?, row([0, 7, 7, 255, 0])?);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Background<T> {
    pub(super) value: T,
    pub(super) nodata: Option<T>,
}

impl<T> Background<T> {
    /// A background with this value, for a map that has no nodata.
    pub fn new(value: T) -> Self {
        Self { value, nodata: None }
    }

    /// Sets the value that stands for nodata.
    #[must_use]
    pub fn nodata(self, value: T) -> Self {
        Self { nodata: Some(value), ..self }
    }
}

impl<T: Copy + Eq> Background<T> {
    #[inline]
    pub(super) fn is_label(self, value: T) -> bool {
        value != self.value && Some(value) != self.nodata
    }

    /// The value of a pixel after its label, if any, is removed.
    #[inline]
    pub(super) fn erased(self, value: T) -> T {
        if Some(value) == self.nodata { value } else { self.value }
    }

    /// Whether labels can grow into a pixel.
    #[inline]
    pub(super) fn is_free(self, value: T) -> bool {
        value == self.value && Some(value) != self.nodata
    }
}

impl<T> From<T> for Background<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}
