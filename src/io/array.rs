//! Pixels in memory, sent row by row as a decoder would send a file's.

use std::fmt;

use super::formats::decoder::Decoded;
use crate::error::{Error, Result};
use crate::memory::zeroed;
use crate::sample::{Alpha, Element, Layout, Model, RowSink, Sample, SampleType};
use crate::valued::check_size;

/// A borrowed image or volume, for [`Dataset::from_array`](crate::Dataset::from_array), which reads the slice in place.
///
/// Sizes and strides list the x axis first. NaN is nodata, unless [`Options::nodata`](super::Options::nodata) names
/// another value.
///
/// ```
/// use quadmask::dataset::{Array, Dataset, Kind};
/// use quadmask::io::Options;
///
/// let values: [u16; 6] = [1, 2, 3, 4, 5, 6];
/// let upside_down = Array::with_strides(&values, &[3, 2], &[1, -3])?;
/// let labels = Dataset::from_array(&upside_down, Kind::Labels, &Options::new())?;
/// assert_eq!(labels.value_at(&[0, 0])?, Some(4.into()));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct Array<'a> {
    bytes: &'a [u8],
    sample: SampleType,
    /// The length of each axis, and the bytes from one of its pixels to the next.
    axes: Vec<(u32, isize)>,
}

/// The byte for NaN in a row that `judge` has reduced for a mask. Zero becomes 0, and any other number 1.
const JUDGED_NAN: u8 = 2;

impl<'a> Array<'a> {
    /// Creates a contiguous array over all of `values`, with x varying fastest.
    ///
    /// # Errors
    /// If `size` is not two or three valid side lengths, or their product is not the slice's length.
    pub fn new<T: Element>(values: &'a [T], size: &[u32]) -> Result<Self> {
        let area = |sides: &[u32]| {
            sides.iter().fold(1, |all: isize, &side| all.saturating_mul(side as isize))
        };
        let strides = Vec::from_iter((0..size.len()).map(|axis| area(&size[..axis])));
        if values.len() as isize > area(size) {
            let (len, needed) = (values.len(), area(size));
            return Err(Error::argument(format!(
                "the slice has {len} items; the size {size:?} needs {needed}"
            )));
        }
        Self::with_strides(values, size, &strides)
    }

    /// Creates an array whose pixels lie `strides` items apart along each axis. A stride may be 0 or negative. The
    /// slice must start at the pixel with the lowest address.
    ///
    /// # Errors
    /// If `size` is not two or three valid side lengths, `strides` has a different length, or the slice is too short.
    pub fn with_strides<T: Element>(
        values: &'a [T],
        size: &[u32],
        strides: &[isize],
    ) -> Result<Self> {
        let in_bytes = strides.iter().map(|stride| stride.saturating_mul(size_of::<T>() as isize));
        Self::of_bytes(bytemuck::cast_slice(values), T::TYPE, size, &Vec::from_iter(in_bytes))
    }

    /// Creates an array whose element type is known only at run time. The values are in native byte order and need no
    /// alignment, and the strides count bytes.
    ///
    /// # Errors
    /// As for [`with_strides`](Self::with_strides), or if the type is [`SampleType::Color`].
    pub fn of_bytes(
        bytes: &'a [u8],
        sample: SampleType,
        size: &[u32],
        strides: &[isize],
    ) -> Result<Self> {
        if !(2..=3).contains(&size.len())
            || strides.len() != size.len()
            || sample == SampleType::Color
        {
            return Err(Error::argument(
                "an array holds numbers, on two or three axes; give a side and a stride for each",
            ));
        }
        check_size(size)?;
        let axes = Vec::from_iter(size.iter().copied().zip(strides.iter().copied()));
        let reach =
            |&(side, stride): &(u32, isize)| u128::from(side - 1) * stride.unsigned_abs() as u128;
        let needed = axes.iter().map(reach).sum::<u128>() + sample.bytes() as u128;
        if needed > bytes.len() as u128 {
            let len = bytes.len();
            return Err(Error::argument(format!(
                "the slice has {len} bytes; the size {size:?} needs {needed} with those strides"
            )));
        }
        Ok(Self { bytes, sample, axes })
    }

    pub(super) fn is_volume(&self) -> bool {
        self.axes.len() == 3
    }

    /// Sends the rows to `sink`. With `judges`, each value wider than a byte is sent as one byte that says whether it
    /// is zero, since masks are made far faster from bytes.
    pub(super) fn scan(
        &self,
        judges: bool,
        sink: &mut dyn RowSink,
        report: &dyn Fn(u32, u32) -> Result<()>,
    ) -> Result<Decoded> {
        let (item, mut axes) = (self.sample.bytes(), self.axes.clone());
        // An array in Fortran order is read in memory order, and its tree is transposed afterward.
        let is_packed = |&(side, stride): &(u32, isize)| side > 1 && stride == item as isize;
        let is_reversed =
            axes[0].0 > 1 && !is_packed(&axes[0]) && axes.last().is_some_and(is_packed);
        if is_reversed {
            axes.reverse();
        }
        let [(width, step), (height, down)] = [axes[0], axes[1]];
        let (depth, deeper) = axes.get(2).copied().unwrap_or((1, 0));
        let judges = judges && item > 1;
        let layout = Layout { depth: self.is_volume().then_some(depth), ..self.layout(judges) };
        sink.start(width, height, layout)?;

        let first: isize =
            axes.iter().map(|&(side, stride)| -stride.min(0) * (side - 1) as isize).sum();
        let (mut gathered, mut judged) =
            (zeroed(u64::from(width) * item as u64)?, zeroed(width.into())?);
        let rows = (0..depth as isize)
            .flat_map(|z| (0..height as isize).map(move |y| first + z * deeper + y * down));
        for (done, start) in (1_u64..).zip(rows) {
            let mut row = &self.bytes[start as usize..];
            if step != item as isize {
                self.gather(start, step, &mut gathered);
                row = &gathered;
            }
            if judges {
                self.judge(row, &mut judged);
                row = &judged;
            }
            sink.row(row)?;
            report(done as u32, height.saturating_mul(depth))?;
        }
        Ok(match is_reversed && !self.is_volume() {
            true => Decoded::by_columns(1),
            false => Decoded { is_reversed, ..Decoded::upright(1) },
        })
    }

    pub(crate) fn size(&self) -> Vec<u32> {
        self.axes.iter().map(|&(side, _)| side).collect()
    }

    fn layout(&self, is_judged: bool) -> Layout {
        let own = self.sample.sample().at_least(8);
        let (sample, nan) = if is_judged {
            (Sample::Unsigned(8), JUDGED_NAN.into())
        } else {
            (own, f64::NAN.into())
        };
        Layout {
            big_endian: cfg!(target_endian = "big"),
            nodata: matches!(own, Sample::Float(_)).then_some(nan),
            ..Layout::new(sample, Model::Labels, Alpha::None)
        }
    }

    /// Copies the pixels of a row side by side.
    fn gather(&self, start: isize, step: isize, row: &mut [u8]) {
        // With the length known, each pixel is one move.
        fn of<const N: usize>(bytes: &[u8], start: isize, step: isize, row: &mut [u8]) {
            for (x, pixel) in row.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                pixel.copy_from_slice(&bytes[(start + x as isize * step) as usize..][..N]);
            }
        }
        let of_size = [of::<1>, of::<2>, of::<4>, of::<8>][self.sample.bytes().ilog2() as usize];
        of_size(self.bytes, start, step, row);
    }

    fn judge(&self, row: &[u8], judged: &mut [u8]) {
        fn each<const N: usize>(row: &[u8], judged: &mut [u8], judge: impl Fn([u8; N]) -> u8) {
            judged
                .iter_mut()
                .zip(row.as_chunks().0)
                .for_each(|(byte, &pixel)| *byte = judge(pixel));
        }
        let of_float = |real: f64| if real.is_nan() { JUDGED_NAN } else { u8::from(real != 0.0) };
        match (self.sample, self.sample.bytes()) {
            (SampleType::F32, _) => {
                each(row, judged, |own| of_float(f32::from_ne_bytes(own).into()))
            }
            (SampleType::F64, _) => each(row, judged, |own| of_float(f64::from_ne_bytes(own))),
            (_, 2) => each(row, judged, |own| u8::from(u16::from_ne_bytes(own) != 0)),
            (_, 4) => each(row, judged, |own| u8::from(u32::from_ne_bytes(own) != 0)),
            _ => each(row, judged, |own| u8::from(u64::from_ne_bytes(own) != 0)),
        }
    }
}

impl fmt::Debug for Array<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Array")
            .field("sample", &self.sample)
            .field("axes", &self.axes)
            .finish_non_exhaustive()
    }
}
