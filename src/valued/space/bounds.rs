//! Boxes of whole pixels in any dimension.

use std::array::from_fn;
use std::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Rect;

/// A box of whole pixels, which may be empty.
///
/// ```
/// # use quadmask::valued::Bounds;
/// let bounds = Bounds::new([2, 1, 0], [4, 3, 2]);
/// assert_eq!((bounds.end(), bounds.area()), ([6, 4, 2], 24));
/// assert_eq!(bounds.to_string(), "4×3×2 at (2, 1, 0)");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds<const D: usize> {
    pub(in crate::valued) start: [u32; D],
    pub(in crate::valued) end: [u32; D],
}

impl<const D: usize> Bounds<D> {
    /// Creates the box of `size` whose first pixel is `start`. Its end is capped at `u32::MAX` on each axis.
    #[inline]
    pub fn new(start: [u32; D], size: [u32; D]) -> Self {
        Self { start, end: from_fn(|i| start[i].saturating_add(size[i])) }
    }

    /// The box's first pixel, which has the lowest coordinate on every axis.
    #[inline]
    pub fn start(self) -> [u32; D] {
        self.start
    }

    /// The exclusive end: on each axis, the coordinate after the box's last pixel.
    #[inline]
    pub fn end(self) -> [u32; D] {
        self.end
    }

    /// The number of pixels along each axis.
    #[inline]
    pub fn size(self) -> [u32; D] {
        from_fn(|i| self.end[i] - self.start[i])
    }

    /// The number of pixels in the box, saturating at `u64::MAX`.
    #[doc(alias = "volume")]
    #[inline]
    pub fn area(self) -> u64 {
        self.size().into_iter().fold(1, |area, side| area.saturating_mul(side.into()))
    }

    /// Whether a pixel is in this box.
    #[inline]
    pub fn contains(self, pixel: [u32; D]) -> bool {
        (0..D).all(|i| (self.start[i]..self.end[i]).contains(&pixel[i]))
    }

    /// The pixels in both boxes, or `None` if there are none.
    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        let start = from_fn(|i| self.start[i].max(other.start[i]));
        let end = from_fn(|i| self.end[i].min(other.end[i]));
        (0..D).all(|i| start[i] < end[i]).then_some(Self { start, end })
    }

    #[inline]
    pub(in crate::valued) fn hull(self, other: Self) -> Self {
        let start = from_fn(|i| self.start[i].min(other.start[i]));
        Self { start, end: from_fn(|i| self.end[i].max(other.end[i])) }
    }

    /// Whether all of another box is in this one.
    #[inline]
    pub(crate) fn covers(self, other: Self) -> bool {
        (0..D).fold(true, |all, i| {
            all & (self.start[i] <= other.start[i]) & (other.end[i] <= self.end[i])
        })
    }

    /// The pixels of an image of `size` from `start` up to `end`, if there are any.
    #[inline]
    pub(crate) fn clamped(start: [i64; D], end: [i64; D], size: [u32; D]) -> Option<Self> {
        let [start, end] =
            [start, end].map(|at| from_fn(|i| at[i].clamp(0, size[i].into()) as u32));
        (0..D).all(|i| start[i] < end[i]).then_some(Self { start, end })
    }

    /// This box translated by `by` and clipped to an image of `size`, or `None` if nothing is left.
    #[inline]
    pub(in crate::valued) fn moved(self, by: [i64; D], size: [u32; D]) -> Option<Self> {
        let [start, end] =
            [self.start, self.end].map(|at| from_fn(|i| by[i].saturating_add(at[i].into())));
        Self::clamped(start, end, size)
    }

    /// This box scaled up by `factor` and clipped to an image of `size`.
    #[inline]
    pub(in crate::valued) fn scaled(self, factor: u32, size: [u32; D]) -> Self {
        let [start, end] =
            [self.start, self.end].map(|at| from_fn(|i| at[i].saturating_mul(factor).min(size[i])));
        Self { start, end }
    }

    /// The number of pixels in one face across `axis`.
    #[inline]
    pub(in crate::valued) fn face(self, axis: usize) -> u64 {
        (0..D).filter(|&i| i != axis).map(|i| u64::from(self.end[i] - self.start[i])).product()
    }

    /// The stride of each axis in a slice that holds the box's pixels.
    pub(in crate::valued) fn strides(self) -> [usize; D] {
        from_fn(|axis| self.size()[..axis].iter().map(|&side| side as usize).product())
    }

    /// The pixels of a box that is not empty, with x varying fastest.
    #[inline]
    pub(crate) fn pixels(self) -> impl Iterator<Item = [u32; D]> {
        self.stepping_from(0)
    }

    /// The first pixel of each of its lines along x.
    #[inline]
    pub(crate) fn lines(self) -> impl Iterator<Item = [u32; D]> {
        self.stepping_from(1)
    }

    #[inline]
    fn stepping_from(self, first_axis: usize) -> impl Iterator<Item = [u32; D]> {
        std::iter::successors(Some(self.start), move |&(mut pixel)| {
            for axis in first_axis..D {
                pixel[axis] += 1;
                if pixel[axis] < self.end[axis] {
                    return Some(pixel);
                }
                pixel[axis] = self.start[axis];
            }
            None
        })
    }
}

impl From<Rect> for Bounds<2> {
    fn from(rect: Rect) -> Self {
        Self { start: [rect.x(), rect.y()], end: [rect.right(), rect.bottom()] }
    }
}

impl From<Bounds<2>> for Rect {
    fn from(bounds: Bounds<2>) -> Self {
        Self::new(bounds.start[0], bounds.start[1], bounds.size()[0], bounds.size()[1])
    }
}

impl<const D: usize> fmt::Display for Bounds<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} at ({})", joined(&self.size(), "×"), joined(&self.start, ", ")))
    }
}

pub(in crate::valued) fn joined(numbers: &[u32], separator: &str) -> String {
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(separator)
}

/// Checks that a tree of values can have this size.
pub(crate) fn check_size(size: &[u32]) -> Result<()> {
    let area = size.iter().fold(1_u64, |area, &side| area.saturating_mul(side.into()));
    if (1..=8).contains(&size.len())
        && (1..=1 << 62).contains(&area)
        && size.iter().all(|&side| side <= 1 << 31)
    {
        return Ok(());
    }
    let message = format!(
        "the image is {}; give 1 to 8 sides of 1 to 2147483648 pixels, and at most 2^62 in all",
        joined(size, "×")
    );
    Err(Error::new(ErrorKind::InvalidSize, message))
}

pub(crate) fn other_dimensions(found: usize, wanted: usize) -> Error {
    let message =
        format!("the values have {found} dimensions, not {wanted}; ask for a tree of {found}");
    Error::new(ErrorKind::SizeMismatch, message)
}
