//! Trees back to pixels: all at once, or a row at a time.

use image::GrayImage;

use super::memory::check_buffer;
use crate::error::Result;
use crate::geometry::Rect;
use crate::memory::zeroed;
use crate::sample::pack::paint;
use crate::tree::Quadtree;

/// # To pixels
impl Quadtree {
    /// Returns the pixels as an 8-bit gray image, with 0 for BLACK and 255 for WHITE.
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
        let mut top = 0;
        self.scan(self.rect(), false, &mut |bottom, edges| {
            for y in std::mem::replace(&mut top, bottom)..bottom {
                let row = &mut values[y as usize * stride..][..self.width() as usize];
                row.fill(white);
                edges
                    .as_chunks()
                    .0
                    .iter()
                    .for_each(|&[left, right]| row[left as usize..right as usize].fill(black));
            }
            Ok(())
        })
    }

    /// Calls `visit` with each row, or each column, in the form that `RowBuilder::push_bits` takes.
    pub(crate) fn for_each_line(
        &self,
        by_columns: bool,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let lines =
            if by_columns { Rect::new(0, 0, self.height(), self.width()) } else { self.rect() };
        let (mut bits, mut top) = (zeroed(lines.width().div_ceil(8).into())?, 0);
        self.scan(lines, by_columns, &mut |bottom, edges| {
            paint(edges, &mut bits);
            (std::mem::replace(&mut top, bottom)..bottom).try_for_each(|_| visit(&bits))
        })
    }
}
