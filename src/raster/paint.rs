//! Trees back to pixels: all at once, or a strip at a time.

use image::GrayImage;
use image::metadata::Orientation;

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
        for leaf in self.leaves().filter(|leaf| leaf.color() == Color::White) {
            let rect = leaf.rect();
            for y in rect.y()..rect.bottom() {
                let start = y as usize * self.width() as usize + rect.x() as usize;
                pixels[start..][..rect.width() as usize].fill(u8::MAX);
            }
        }
        Ok(GrayImage::from_raw(self.width(), self.height(), pixels)
            .expect("one byte for each pixel"))
    }

    /// Calls `visit` with each row of the image as turned by `orientation`, in the form that
    /// `RowBuilder::push_bits` takes.
    pub(crate) fn for_each_row(
        &self,
        orientation: Orientation,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let turn = Turn::new(orientation, self.rect());
        let (width, height) = (turn.shown.width(), turn.shown.height());
        let row_bytes = width.div_ceil(8) as usize;
        let mut strip: Vec<u8> = zeroed(row_bytes as u64 * u64::from(height.min(TILE as u32)))?;
        for top in (0..height).step_by(TILE) {
            let rows = (height - top).min(TILE as u32);
            let source = turn.to_stored(Rect::new(0, top, width, rows));
            strip.fill(0);
            for leaf in self.leaves_in(source).filter(|leaf| leaf.color() == Color::Black) {
                let rect = turn.to_shown(leaf.rect().grown(0, source));
                for y in rect.y() - top..rect.bottom() - top {
                    set_run(&mut strip[y as usize * row_bytes..], rect.x()..rect.right());
                }
            }
            strip.chunks(row_bytes).take(rows as usize).try_for_each(&mut visit)?;
        }
        Ok(())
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
