//! Trees from values in memory, and back.

use super::space::bounds::{Bounds, check_size, joined};
use super::store::draft::Draft;
use super::store::slabs::{Pixels, Slabs};
use super::tree::ValueTree;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::memory::make_room;

/// # From and to pixels
///
/// Building fails if the size is invalid, or the tree passes the default limit on nodes.
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The image of `value`, which is asked once for each pixel, with x varying fastest.
    pub fn from_fn(size: [u32; D], mut value: impl FnMut([u32; D]) -> T) -> Result<Self> {
        let (mut slabs, mut pixels) = (Slabs::new(size, Limits::default())?, Vec::new());
        while let Some(slab) = slabs.next() {
            pixels.clear();
            make_room(&mut pixels, slab.bounds().area().try_into().unwrap_or(usize::MAX))?;
            pixels.extend(slab.bounds().pixels().map(&mut value));
            slabs.push(&slab.cut(&pixels)?, |value| value)?;
        }
        slabs.finish()
    }

    /// The image whose pixels are exactly `values`, with x varying fastest.
    ///
    /// ```
    /// # use quadmask::valued::ValueTree;
    /// let tree = ValueTree::from_slice([3, 2], &[7, 7, 1, 7, 7, 2])?;
    /// let mut values = [0; 6];
    /// tree.copy_to_slice(&mut values)?;
    /// assert_eq!((tree.leaves().count(), values), (3, [7, 7, 1, 7, 7, 2]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn from_slice(size: [u32; D], values: &[T]) -> Result<Self> {
        check_len(&size, values.len())?;
        let mut draft = Draft::new(size, Limits::default())?;
        let (pixels, top) = (Pixels::new(Bounds::new([0; D], size), values), draft.top());
        let top = pixels.part(&mut draft, top)?;
        Ok(draft.finish(top))
    }

    /// Writes every pixel into `values`, which must be exactly as many.
    pub fn copy_to_slice(&self, values: &mut [T]) -> Result<()> {
        self.copy_converted(values, |value| value)
    }

    /// The same with `convert` of each value.
    pub(crate) fn copy_converted<U: Copy>(
        &self,
        values: &mut [U],
        convert: impl Fn(T) -> U,
    ) -> Result<()> {
        check_len(&self.size(), values.len())?;
        let mut lines = values.chunks_mut(self.size()[0] as usize);
        self.for_each_line(|runs| {
            let (line, mut x) = (lines.next().unwrap_or_default(), 0);
            runs.iter().for_each(|&(value, end)| {
                line[std::mem::replace(&mut x, end as usize)..end as usize].fill(convert(value))
            });
            Ok(())
        })
    }
}

fn check_len(size: &[u32], len: usize) -> Result<()> {
    check_size(size)?;
    let needed: u64 = size.iter().map(|&side| u64::from(side)).product();
    if needed == len as u64 {
        return Ok(());
    }
    Err(Error::argument(format!(
        "the slice has {len} items; a {} image needs {needed}",
        joined(size, "×")
    )))
}
