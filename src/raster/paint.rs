//! Trees back to pixels: all at once, or a strip at a time.

use image::GrayImage;
use image::metadata::Orientation;

use super::memory::check_buffer;
use super::pack::set_run;
use super::tile::TILE;
use super::{RowBuilder, Threshold};
use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::{Limits, zeroed};
use crate::tree::{Color, Quadtree};

/// # To pixels
impl Quadtree {
    /// The image, with 0 for BLACK and 255 for WHITE.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(3, 1, |x, _| x == 1)?;
    /// assert_eq!(tree.to_gray_image()?.into_raw(), [255, 0, 255]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no memory for a byte per pixel.
    pub fn to_gray_image(&self) -> Result<GrayImage> {
        let mut pixels = zeroed(self.rect().area())?;
        self.copy_to_slice(&mut pixels, self.width() as usize, 0, u8::MAX)?;
        Ok(GrayImage::from_raw(self.width(), self.height(), pixels)
            .expect("one byte for each pixel"))
    }

    /// Writes `black` or `white` for each pixel into `values`, whose rows start `stride` items
    /// apart. What lies between the rows is left as it is.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let mut mask = [false; 3];
    /// Quadtree::from_fn(3, 1, |x, _| x == 1)?.copy_to_slice(&mut mask, 3, true, false)?;
    /// assert_eq!(mask, [false, true, false]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the stride is less than the width, or the slice ends before the last row does.
    pub fn copy_to_slice<T: Copy>(
        &self,
        values: &mut [T],
        stride: usize,
        black: T,
        white: T,
    ) -> Result<()> {
        check_buffer(self.width(), self.height(), self.width().into(), values.len(), stride)?;
        for leaf in self.leaves() {
            let (rect, value) =
                (leaf.rect(), if leaf.color() == Color::Black { black } else { white });
            for y in rect.y()..rect.bottom() {
                values[y as usize * stride + rect.x() as usize..][..rect.width() as usize]
                    .fill(value);
            }
        }
        Ok(())
    }

    /// Calls `visit` with each row of the image as turned by `orientation`, in the form that
    /// `RowBuilder::push_bits` takes.
    pub(crate) fn for_each_row(
        &self,
        orientation: Orientation,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut painter = RowPainter::new(self, orientation)?;
        (0..painter.turn.shown.height()).try_for_each(|_| {
            painter.advance(self);
            visit(painter.row())
        })
    }

    /// This image as it is meant to be shown. Turning the tree lets any decoder stream.
    pub(crate) fn oriented(self, orientation: Orientation, limits: Limits) -> Result<Self> {
        if orientation == Orientation::NoTransforms {
            return Ok(self);
        }
        let shown = Turn::new(orientation, self.rect()).shown;
        let mut builder =
            RowBuilder::with_limits(shown.width(), shown.height(), Threshold::default(), limits)?;
        self.for_each_row(orientation, |row| builder.push_bits(row))?;
        builder.finish()
    }
}

/// Paints a tree's rows from the top, a strip at a time.
pub(super) struct RowPainter {
    turn: Turn,
    strip: Vec<u8>,
    /// The rows given so far.
    rows: u32,
}

impl RowPainter {
    fn new(tree: &Quadtree, orientation: Orientation) -> Result<Self> {
        let turn = Turn::new(orientation, tree.rect());
        let rows = turn.shown.height().min(TILE as u32);
        let strip = zeroed(u64::from(turn.shown.width().div_ceil(8)) * u64::from(rows))?;
        Ok(Self { turn, strip, rows: 0 })
    }

    pub(super) fn upright(tree: &Quadtree) -> Result<Self> {
        Self::new(tree, Orientation::NoTransforms)
    }

    fn row_bytes(&self) -> usize {
        self.turn.shown.width().div_ceil(8) as usize
    }

    /// Moves on to the next row of the tree that this painter was made for.
    pub(super) fn advance(&mut self, tree: &Quadtree) {
        let (top, shown, row_bytes) = (self.rows, self.turn.shown, self.row_bytes());
        self.rows += 1;
        if !top.is_multiple_of(TILE as u32) {
            return;
        }
        let rows = (shown.height() - top).min(TILE as u32);
        let source = self.turn.to_stored(Rect::new(0, top, shown.width(), rows));
        self.strip.fill(0);
        for leaf in tree.leaves_in(source).filter(|leaf| leaf.color() == Color::Black) {
            let rect = self.turn.to_shown(leaf.rect().grown(0, source));
            for y in rect.y() - top..rect.bottom() - top {
                set_run(&mut self.strip[y as usize * row_bytes..], rect.x()..rect.right());
            }
        }
    }

    pub(super) fn row(&self) -> &[u8] {
        &self.strip[(self.rows as usize - 1) % TILE * self.row_bytes()..][..self.row_bytes()]
    }
}

/// An orientation as two steps from the stored image to the shown one: transpose, then mirror.
struct Turn {
    transpose: bool,
    mirror: [bool; 2],
    shown: Rect,
}

impl Turn {
    fn new(orientation: Orientation, stored: Rect) -> Self {
        let (transpose, mirror) = match orientation {
            Orientation::NoTransforms => (false, [false, false]),
            Orientation::FlipHorizontal => (false, [true, false]),
            Orientation::FlipVertical => (false, [false, true]),
            Orientation::Rotate180 => (false, [true, true]),
            Orientation::Rotate90FlipH => (true, [false, false]),
            Orientation::Rotate90 => (true, [true, false]),
            Orientation::Rotate270 => (true, [false, true]),
            Orientation::Rotate270FlipH => (true, [true, true]),
        };
        let turn = Self { transpose, mirror, shown: stored };
        Self { shown: turn.transposed(stored), ..turn }
    }

    fn to_shown(&self, rect: Rect) -> Rect {
        self.mirrored(self.transposed(rect))
    }

    fn to_stored(&self, rect: Rect) -> Rect {
        self.transposed(self.mirrored(rect))
    }

    fn transposed(&self, rect: Rect) -> Rect {
        if self.transpose {
            Rect::new(rect.y(), rect.x(), rect.height(), rect.width())
        } else {
            rect
        }
    }

    fn mirrored(&self, rect: Rect) -> Rect {
        let x = if self.mirror[0] { self.shown.width() - rect.right() } else { rect.x() };
        let y = if self.mirror[1] { self.shown.height() - rect.bottom() } else { rect.y() };
        Rect::new(x, y, rect.width(), rect.height())
    }
}
