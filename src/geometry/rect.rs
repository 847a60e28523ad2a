//! Rectangles of whole pixels.

use std::fmt;

/// A rectangle of whole pixels, which may be empty.
///
/// ```
/// # use quadmask::Rect;
/// let rect = Rect::new(2, 1, 4, 3);
/// assert_eq!((rect.right(), rect.bottom(), rect.area()), (6, 4, 12));
/// assert!(rect.contains(5, 3) && !rect.contains(6, 3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rect {
    x: u32,
    y: u32,
    right: u32,
    bottom: u32,
}

impl Rect {
    /// The rectangle whose top-left pixel is (`x`, `y`). Its right and bottom are clamped to `u32::MAX`.
    #[inline]
    pub const fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { x, y, right: x.saturating_add(width), bottom: y.saturating_add(height) }
    }

    /// The first column.
    #[inline]
    pub const fn x(self) -> u32 {
        self.x
    }

    /// The first row.
    #[inline]
    pub const fn y(self) -> u32 {
        self.y
    }

    /// The column after the last.
    #[inline]
    pub const fn right(self) -> u32 {
        self.right
    }

    /// The row after the last.
    #[inline]
    pub const fn bottom(self) -> u32 {
        self.bottom
    }

    /// The number of columns.
    #[inline]
    pub const fn width(self) -> u32 {
        self.right - self.x
    }

    /// The number of rows.
    #[inline]
    pub const fn height(self) -> u32 {
        self.bottom - self.y
    }

    /// The number of pixels.
    #[inline]
    pub const fn area(self) -> u64 {
        self.width() as u64 * self.height() as u64
    }

    /// The rectangle's center. The center of pixel (0, 0) is (0.5, 0.5).
    pub fn center(self) -> (f64, f64) {
        let middle = |start: u32, length: u32| f64::from(start) + f64::from(length) / 2.0;
        (middle(self.x(), self.width()), middle(self.y(), self.height()))
    }

    /// Whether the pixel (`x`, `y`) is in this rectangle.
    #[inline]
    pub const fn contains(self, x: u32, y: u32) -> bool {
        self.x <= x && x < self.right && self.y <= y && y < self.bottom
    }

    /// The pixels in both rectangles, or `None` if there are none.
    ///
    /// ```
    /// # use quadmask::Rect;
    /// let common = Rect::new(0, 0, 4, 4).intersection(Rect::new(3, 2, 4, 4));
    /// assert_eq!(common, Some(Rect::new(3, 2, 1, 2)));
    /// ```
    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let (right, bottom) = (self.right.min(other.right), self.bottom.min(other.bottom));
        (x < right && y < bottom).then_some(Self { x, y, right, bottom })
    }

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        self.intersection(other).is_some()
    }

    #[inline]
    pub(crate) fn covers(self, other: Self) -> bool {
        self.hull(other) == self
    }

    /// The intersection with a rectangle of `size` at (`x`, `y`), whose coordinates may be negative.
    pub(crate) fn overlap(self, (x, y): (i64, i64), size: (u32, u32)) -> Option<Self> {
        let edge = |at: i64, beyond: u32| {
            at.saturating_add(beyond.into()).clamp(0, u32::MAX.into()) as u32
        };
        self.intersection(Self {
            x: edge(x, 0),
            y: edge(y, 0),
            right: edge(x, size.0),
            bottom: edge(y, size.1),
        })
    }

    /// This rectangle without its outermost pixels.
    pub(crate) fn interior(self) -> Self {
        Self::new(
            self.x + 1,
            self.y + 1,
            self.width().saturating_sub(2),
            self.height().saturating_sub(2),
        )
    }

    /// How many blocks up to level `top` are partly in this rectangle and partly out.
    pub(crate) fn blocks_cut(self, top: u8) -> u64 {
        let cut = |size: u32| {
            let met = |start: u32, end: u32| u64::from(end.div_ceil(size) - start / size);
            let covered =
                |start: u32, end: u32| u64::from((end / size).saturating_sub(start.div_ceil(size)));
            met(self.x, self.right) * met(self.y, self.bottom)
                - covered(self.x, self.right) * covered(self.y, self.bottom)
        };
        (1..=top).map(|level| cut(1 << level)).sum()
    }

    /// The smallest rectangle around both.
    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self {
            x: self.x.min(other.x),
            y: self.y.min(other.y),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// This rectangle with `margin` more pixels on every side, as far as they are in `bounds`.
    #[inline]
    pub(crate) fn grown(self, margin: u32, bounds: Self) -> Self {
        Self {
            x: self.x.saturating_sub(margin).max(bounds.x),
            y: self.y.saturating_sub(margin).max(bounds.y),
            right: self.right.saturating_add(margin).min(bounds.right),
            bottom: self.bottom.saturating_add(margin).min(bounds.bottom),
        }
    }
}

impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}×{} at ({}, {})", self.width(), self.height(), self.x, self.y))
    }
}
