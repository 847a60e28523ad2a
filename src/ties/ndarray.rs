//! Conversions to and from the arrays of `ndarray`. Their axes are in the reverse of our order: (z, y, x).

use ndarray::{Array, Array2, ArrayView, ArrayView2, Dim, Dimension};

use crate::error::{Error, Limit, Result};
use crate::limits::Limits;
use crate::memory::zeroed;
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// Converts a length to `u32`. It saturates, so a length that is too large still fails the size check.
fn side(len: usize) -> u32 {
    len.try_into().unwrap_or(u32::MAX)
}

/// # With `ndarray`
///
/// ```
/// use ndarray::{array, s};
/// use quadmask::Quadtree;
///
/// let scores = array![[0.9, 0.1, 0.8], [0.2, 0.3, 0.7]];
/// let mask = Quadtree::from_ndarray(scores.slice(s![.., ..;-2]), |&score| score > 0.5)?;
/// assert_eq!(mask.to_ndarray()?, array![[true, true], [true, false]]);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// Builds a mask from an array view of shape (height, width), with any strides. A pixel is BLACK where
    /// `is_black` returns true.
    ///
    /// # Errors
    /// As for [`from_fn`](Self::from_fn).
    pub fn from_ndarray<T>(
        array: ArrayView2<'_, T>,
        mut is_black: impl FnMut(&T) -> bool,
    ) -> Result<Self> {
        Self::from_fn(side(array.ncols()), side(array.nrows()), |x, y| {
            is_black(&array[[y as usize, x as usize]])
        })
    }

    /// The mask as an array of shape (height, width) that is true at BLACK pixels.
    ///
    /// # Errors
    /// If the array does not fit in memory.
    pub fn to_ndarray(&self) -> Result<Array2<bool>> {
        let (width, mut top) = (self.width() as usize, 0);
        let mut pixels: Vec<bool> = zeroed(self.rect().area())?;
        self.scan(self.rect(), false, &mut |bottom, edges| {
            let rows =
                std::mem::replace(&mut top, bottom as usize) * width..bottom as usize * width;
            for row in pixels[rows].chunks_mut(width) {
                edges.chunks(2).for_each(|run| row[run[0] as usize..run[1] as usize].fill(true));
            }
            Ok(())
        })?;
        Ok(Array2::from_shape_vec((self.height() as usize, width), pixels)
            .expect("the sizes agree"))
    }
}

/// # With `ndarray`
///
/// ```
/// use quadmask::valued::Octree;
///
/// let scan = ndarray::Array3::from_shape_fn((2, 3, 4), |(z, y, x)| z + y * x);
/// let tree = Octree::from_ndarray(scan.t())?;
/// assert_eq!((tree.size(), tree.value_at([1, 2, 3])), ([2, 3, 4], Some(7)));
/// assert_eq!(tree.to_ndarray()?, scan.t());
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueTree<T, D>
where
    Dim<[usize; D]>: Dimension,
{
    /// Builds a tree from an array view of shape (height, width) or (depth, height, width), with any strides.
    ///
    /// # Errors
    /// As for [`from_fn`](Self::from_fn).
    pub fn from_ndarray(array: ArrayView<'_, T, Dim<[usize; D]>>) -> Result<Self> {
        let size = std::array::from_fn(|axis| side(array.shape()[D - 1 - axis]));
        if let Some(values) = array.as_slice() {
            return Self::from_slice(size, values);
        }
        let mut values = array.iter();
        Self::from_fn(size, |_| *values.next().expect("the sizes agree"))
    }

    /// The values as an array of shape (height, width) or (depth, height, width).
    ///
    /// # Errors
    /// If the array does not fit in memory, or exceeds the default [limit on pixels](Limits::max_pixels).
    pub fn to_ndarray(&self) -> Result<Array<T, Dim<[usize; D]>>> {
        let (len, mut values) = (self.bounds().area(), Vec::new());
        Limits::default().check(Limit::Pixels, len)?;
        let room = values.try_reserve_exact(len.try_into().unwrap_or(usize::MAX));
        room.map_err(|_| Error::out_of_memory(len.saturating_mul(size_of::<T>() as u64)))?;
        self.for_each_line(|runs| {
            let start = values.len();
            runs.iter().for_each(|&(value, end)| values.resize(start + end as usize, value));
            Ok(())
        })?;
        let mut shape = Dim::<[usize; D]>::zeros(D);
        self.size()
            .into_iter()
            .rev()
            .enumerate()
            .for_each(|(axis, side)| shape[axis] = side as usize);
        Ok(Array::from_shape_vec(shape, values).expect("the sizes agree"))
    }
}
