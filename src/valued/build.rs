//! Building trees from values in memory, and copying the values back out.

use super::space::bounds::{Bounds, check_size, joined};
use super::store::draft::Draft;
use super::store::slabs::{Pixels, Slabs};
use super::tree::ValueTree;
use super::{Cube, Paint, Part, Word};
use crate::error::{Error, Result};
use crate::geometry::Rect;
use crate::limits::Limits;
use crate::memory::make_room;
use crate::tree::{Color, Quadtree};

/// # From and to pixels
///
/// Building fails if the size is invalid, or if the tree would exceed the default node limit.
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Builds a tree by calling `value` once for each pixel, with x varying fastest.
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

    /// Builds a tree from the top down by calling `rule` on blocks. The cost is proportional to the number of calls.
    ///
    /// `rule` receives the part of a block that is in the image. It returns the value of all those pixels, or `None` to
    /// have the block split. If all sons of a node get the same value, they merge into one leaf.
    ///
    /// ```
    /// # use quadmask::{ValueTree, valued::Bounds};
    /// // A mesh of 2⁶⁰ pixels that is fine only around one of them. Each leaf's value is its width.
    /// let rule = |block: Bounds<2>| (!block.contains([5, 5]) || block.area() == 1).then(|| block.size()[0]);
    /// let mesh = ValueTree::from_blocks([1 << 30; 2], rule)?;
    /// assert_eq!((mesh.leaf_count(), mesh.value_at([9, 9])), (88, Some(8)));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is invalid, the tree would exceed the default node limit, or `rule` returns `None` for a block of
    /// one pixel.
    pub fn from_blocks(
        size: [u32; D],
        mut rule: impl FnMut(Bounds<D>) -> Option<T>,
    ) -> Result<Self> {
        let mut draft = Draft::new(size, Limits::default())?;
        let top = draft.top();
        let top = draft.ruled(top, &mut rule)?;
        Ok(draft.finish(top))
    }

    /// Builds a tree from a slice that has exactly one value for each pixel, with x varying fastest.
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

    /// Writes every pixel into `values`, with x varying fastest. Fails unless the slice has exactly one item for each
    /// pixel.
    pub fn copy_to_slice(&self, values: &mut [T]) -> Result<()> {
        self.copy_converted(values, |value| value)
    }

    /// Like `copy_to_slice`, but passes each value through `convert`.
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

/// # From blocks
impl Quadtree {
    /// Builds a tree from the top down by calling `rule` on blocks. The cost is proportional to the number of calls.
    ///
    /// `rule` receives the part of a block that is in the image. It returns the color of all those pixels, or `None` to
    /// have the block split.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let half = Quadtree::from_blocks(1 << 30, 1 << 30, |block| match block.x() {
    ///     0 => (block.width() <= 1 << 29).then_some(Color::Black),
    ///     _ => Some(Color::White),
    /// })?;
    /// assert_eq!(half.area(), 1 << 59);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is invalid, the tree would exceed the default node limit, or `rule` returns `None` for a block of
    /// one pixel.
    pub fn from_blocks(
        width: u32,
        height: u32,
        mut rule: impl FnMut(Rect) -> Option<Color>,
    ) -> Result<Self> {
        ValueTree::from_blocks([width, height], |bounds| rule(bounds.into()))?
            .select(|color| color == Color::Black)
    }
}

impl<T: Copy + Eq, const D: usize> Draft<T, D> {
    /// Builds the part for `cube` by the rule of `from_blocks`.
    fn ruled(
        &mut self,
        cube: Cube<D>,
        rule: &mut impl FnMut(Bounds<D>) -> Option<T>,
    ) -> Result<Part<T>> {
        let size = self.size();
        if cube.is_cell() {
            return self.cell(cube, |paint| paint_ruled(paint, cube, size, rule));
        }
        match rule(cube.clipped(size)) {
            Some(value) => Ok(Part::Leaf(value)),
            None => self.split(cube, |draft, _, son| draft.ruled(son, rule)),
        }
    }
}

/// Paints a cell, or a block within a cell, by the rule of `from_blocks`.
fn paint_ruled<T: Copy + Eq, const D: usize>(
    paint: &mut Paint<T>,
    cube: Cube<D>,
    size: [u32; D],
    rule: &mut impl FnMut(Bounds<D>) -> Option<T>,
) -> Result<()> {
    match rule(cube.clipped(size)) {
        Some(value) => paint.add(value, Word::of_cube(cube, size)),
        None if cube.level == 0 => {
            return Err(Error::argument(format!(
                "the rule gives no value for the pixel ({}); give one for every block of one pixel",
                joined(&cube.start, ", ")
            )));
        }
        None => {
            for son in (0..1 << D).map(|son| cube.son(son)).filter(|son| son.is_in(size)) {
                paint_ruled(paint, son, size, rule)?;
            }
        }
    }
    Ok(())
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
