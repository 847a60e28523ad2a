//! Trees from pixels that are already in memory.

use image::{DynamicImage, GrayImage};

use super::scan::build;
use super::strip::Strip;
use crate::error::{Error, Result};
use crate::limits::{Limits, check_size};
use crate::sample::{Layout, Rule, Sample, Threshold, pack};
use crate::tree::Quadtree;

/// # From pixels
///
/// The pixels are already at hand, so no [`Limits`] apply. For an image too large to hold, see
/// [`RowBuilder`](crate::RowBuilder).
impl Quadtree {
    /// Builds a tree that is BLACK where `is_black(x, y)` is true. The function is called once for each pixel, row by
    /// row.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let disk = Quadtree::from_fn(100, 100, |x, y| {
    ///     x.abs_diff(50).pow(2) + y.abs_diff(50).pow(2) < 900
    /// })?;
    /// assert_eq!(disk.color_at(50, 50), Some(Color::Black));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a side is 0 or above 2³¹.
    pub fn from_fn(
        width: u32,
        height: u32,
        mut is_black: impl FnMut(u32, u32) -> bool,
    ) -> Result<Self> {
        let mut strip = Strip::new(width, height, Limits::none())?;
        for y in 0..height {
            strip.push(|words| {
                for (word, left) in words.iter_mut().zip((0..width).step_by(64)) {
                    let columns = left..width.min(left + 64);
                    *word = columns.fold(0, |word, x| word | u64::from(is_black(x, y)) << (x % 64));
                }
                Ok(())
            })?;
        }
        strip.finish()
    }

    /// Builds a tree that is BLACK where `is_black(value)` is true, from a slice of any type whose rows start `stride`
    /// items apart.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let labels: [u16; 4] = [700, 0, 3, 700];
    /// let tree = Quadtree::from_slice(2, 2, &labels, 2, |label| label == 700)?;
    /// assert_eq!(tree, Quadtree::from_slice(2, 2, &[true, false, false, true], 2, |on| on)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is invalid, the stride is less than the width, or the slice ends before the last
    /// row does.
    pub fn from_slice<T: Copy>(
        width: u32,
        height: u32,
        values: &[T],
        stride: usize,
        mut is_black: impl FnMut(T) -> bool,
    ) -> Result<Self> {
        check_buffer(width, height, width.into(), values.len(), stride)?;
        let mut strip = Strip::new(width, height, Limits::none())?;
        for row in values.chunks(stride).take(height as usize) {
            strip.push(|words| {
                pack::each(&row[..width as usize], &mut is_black, words);
                Ok(())
            })?;
        }
        strip.finish()
    }

    /// Builds a tree by thresholding 8-bit gray pixels whose rows start `stride` bytes apart.
    ///
    /// ```
    /// # use quadmask::{Quadtree, Threshold};
    /// let pixels = [0, 255, 99, 255, 0]; // The 99 is between the rows.
    /// let tree = Quadtree::from_buffer(2, 2, &pixels, 3, Threshold::default())?;
    /// assert_eq!(tree, Quadtree::from_fn(2, 2, |x, y| x == y)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is invalid, the stride is less than the width, the buffer ends before the last row does, or the
    /// default [`Threshold`] refuses the image because all its values are low.
    pub fn from_buffer(
        width: u32,
        height: u32,
        pixels: &[u8],
        stride: usize,
        threshold: Threshold,
    ) -> Result<Self> {
        let layout = Layout::with_channels(Sample::Unsigned(8), 1);
        Self::from_stored(pixels, width, height, stride, &layout, threshold)
    }

    /// Builds a tree by thresholding an 8-bit gray image.
    ///
    /// ```
    /// # use quadmask::{Quadtree, Threshold, image::{GrayImage, Luma}};
    /// let ramp = GrayImage::from_fn(256, 1, |x, _| Luma([x as u8]));
    /// let tree = Quadtree::from_gray_image(&ramp, Threshold::below(10))?;
    /// assert_eq!(tree, Quadtree::from_fn(256, 1, |x, _| x < 10)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the image is empty, or the default [`Threshold`] refuses it because all its values are low.
    pub fn from_gray_image(image: &GrayImage, threshold: Threshold) -> Result<Self> {
        Self::from_buffer(image.width(), image.height(), image, image.width() as usize, threshold)
    }

    /// Builds a tree by thresholding an image of any color type. Transparent pixels are composited over white.
    ///
    /// ```
    /// # use quadmask::{Quadtree, Threshold, image::DynamicImage};
    /// let clear = DynamicImage::new_rgba8(4, 4);
    /// assert_eq!(Quadtree::from_image(&clear, Threshold::default())?, Quadtree::new(4, 4)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the image is empty, or the default [`Threshold`] refuses it because all its values are low.
    pub fn from_image(image: &DynamicImage, threshold: Threshold) -> Result<Self> {
        let layout = Layout::of_color_type(image.color());
        let stride = layout.row_bytes(image.width()) as usize;
        Self::from_stored(
            image.as_bytes(),
            image.width(),
            image.height(),
            stride,
            &layout,
            threshold,
        )
    }

    fn from_stored(
        pixels: &[u8],
        width: u32,
        height: u32,
        stride: usize,
        layout: &Layout,
        threshold: Threshold,
    ) -> Result<Self> {
        check_buffer(width, height, layout.row_bytes(width), pixels.len(), stride)?;
        let selected = build(&Rule::Threshold(threshold).into(), Limits::none(), |sink| {
            sink.start(width, height, layout.clone())?;
            pixels.chunks(stride).take(height as usize).try_for_each(|row| sink.row(row))
        })?;
        Ok(selected.tree)
    }
}

/// Checks that a buffer of `len` items holds an image whose rows take `row_len` items each.
pub(super) fn check_buffer(
    width: u32,
    height: u32,
    row_len: u64,
    len: usize,
    stride: usize,
) -> Result<()> {
    check_size(width, height)?;
    if (stride as u64) < row_len {
        let message = format!("the stride is {stride}; it must be at least the width, {width}");
        return Err(Error::argument(message));
    }
    let needed = u128::from(height - 1) * stride as u128 + u128::from(row_len);
    if (len as u128) < needed {
        return Err(Error::argument(format!(
            "the buffer has {len} items; a {width}×{height} image with stride {stride} needs \
             {needed}"
        )));
    }
    Ok(())
}
