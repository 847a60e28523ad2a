//! A dataset's pixels, read one at a time or all at once.

use super::Dataset;
use super::pixels::{Code, Pixels, no_mask, on_axes};
use super::table::{AXES, Samples, Table};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::with_room;
use crate::sample::{Element, SampleType, Value};
use crate::tree::Color;
use crate::valued::{ValueTree, Word, bits};

/// # Pixels
impl Dataset {
    /// The value of a pixel, or `None` for nodata. A mask returns 1 in its region and 0 elsewhere, even for a nodata
    /// pixel.
    ///
    /// # Errors
    /// If the pixel is outside the image.
    pub fn value_at(&self, pixel: &[u32]) -> Result<Option<Value>> {
        self.code_at(pixel).map(|code| self.coding.value(code))
    }

    fn code_at(&self, pixel: &[u32]) -> Result<u64> {
        let found = on_values!(&self.pixels, |tree| tree.value_at(on_axes(pixel)?).map(Code::wide);
            Pixels::Mask(tree) => {
                let [x, y] = on_axes(pixel)?;
                tree.color_at(x, y).map(|color| u64::from(color == Color::Black))
            }
        );
        found.ok_or_else(|| {
            let message = format!(
                "{pixel:?} is outside an image of the size {:?}; coordinates count from 0",
                self.size()
            );
            Error::new(ErrorKind::OutOfBounds, message)
        })
    }

    /// The values of many pixels. `pixels` is a flat list of their coordinates, such as `[x0, y0, x1, y1]`.
    ///
    /// # Errors
    /// If any pixel is outside the image.
    pub fn values_at(&self, pixels: &[u32]) -> Result<Samples> {
        let pixels = pixels.chunks(self.pixels.axes());
        let mut codes = with_room(pixels.len())?;
        for pixel in pixels {
            codes.push(self.code_at(pixel)?);
        }
        Ok(Samples::new(self.coding, codes))
    }

    /// The distinct values of the pixels, in ascending order.
    ///
    /// # Errors
    /// If the list does not fit in memory.
    pub fn distinct(&self) -> Result<Samples> {
        let labels = self.as_labels()?;
        Ok(Samples::new(labels.coding, labels.codes()?))
    }

    /// The coordinates of the pixels in a mask's region, as the columns `x`, `y` and for a volume `z`. Rows are in
    /// array order, with x varying fastest. The time taken depends on the region, not on the image's size.
    ///
    /// # Errors
    /// If this is a label map, or the table does not fit in memory.
    pub fn region_pixels(&self) -> Result<Table> {
        match &self.pixels {
            Pixels::Mask(tree) => region_pixels(&tree.to_values(true, false)?),
            Pixels::VolumeMask(tree) => region_pixels(tree),
            _ => Err(no_mask()),
        }
    }

    /// Copies every pixel into `values`, with x varying fastest. In a label map, nodata is written as the [value that
    /// stands for nodata](Self::nodata_value).
    ///
    /// # Errors
    /// If the slice does not have exactly one item for each pixel, or `T` is not the dataset's [sample
    /// type](Self::sample_type). For colors, `T` is `u32`.
    pub fn copy_to_slice<T: Element>(&self, values: &mut [T]) -> Result<()> {
        let sample = self.coding.sample;
        check_element::<T>(sample)?;
        if values.len() as u64 != self.pixel_count() {
            let (len, needed) = (values.len(), self.pixel_count());
            return Err(Error::argument(format!(
                "the slice has {len} items; this image needs {needed}"
            )));
        }
        let item = |code: u64| T::of_bits(sample.bits_of_code(code));
        on_values!(&self.pixels, |tree| tree.copy_converted(values, |code| item(code.wide()));
            Pixels::Mask(tree) => tree.copy_to_slice(values, tree.width() as usize, item(1), item(0)))
    }
}

/// Checks that `T` is the Rust type in which values of `sample` are returned.
pub(super) fn check_element<T: Element>(sample: SampleType) -> Result<()> {
    if T::TYPE == sample || (T::TYPE, sample) == (SampleType::U32, SampleType::Color) {
        return Ok(());
    }
    Err(Error::argument(format!(
        "the values are {sample}, and not {}; ask for that type, or cast them first",
        T::TYPE
    )))
}

fn region_pixels<const D: usize>(mask: &ValueTree<bool, D>) -> Result<Table> {
    let mut all: Vec<[u32; D]> = with_room(mask.area().try_into().unwrap_or(usize::MAX))?;
    mask.for_each_shape(|is_own, shape| match (is_own, shape.cube.is_cell()) {
        (false, _) => {}
        (true, false) => all.extend(shape.bounds(mask.size()).pixels()),
        (true, true) => all.extend(bits(shape.word).map(|bit| {
            std::array::from_fn(|i| shape.cube.start[i] + Word::<D>::coordinate(bit, i))
        })),
    });
    all.sort_unstable_by(|a, b| a.iter().rev().cmp(b.iter().rev()));
    (0..D).try_fold(Table::default(), |table, i| {
        table.counts(AXES[i], all.iter().map(|pixel| pixel[i]))
    })
}
