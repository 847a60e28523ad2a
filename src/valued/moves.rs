//! Moving and scaling a tree of values.

use std::array::from_fn;

use smallvec::{SmallVec, smallvec};

use super::bounds::{Bounds, Cube};
use super::store::{Part, Place, TOP};
use super::tree::{Octree, ValueTree};
use super::word::Word;
use crate::error::{Error, Result};

/// # Moving and scaling
///
/// Each gives a new tree, and fails if that would pass this tree's [limit](Self::set_limits).
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The pixels of `bounds` as an image of its size. It fails if any is outside this image.
    pub fn crop(&self, bounds: Bounds<D>) -> Result<Self> {
        if bounds.intersection(self.bounds()) != Some(bounds) {
            return Err(self.outside(&format!("some of {bounds}")));
        }
        let start = bounds.start();
        let tree = self.resampled(bounds.size(), |pixel| from_fn(|i| pixel[i] + start[i]))?;
        Ok(tree.on(self.ground.cropped(start[0].into(), start[1 % D].into())))
    }

    /// The image with one axis reversed.
    pub fn flip(&self, axis: usize) -> Result<Self> {
        let size = check_axis::<D>(axis).map(|()| self.size())?;
        let source = |pixel: [u32; D]| {
            from_fn(|i| if i == axis { size[i] - 1 - pixel[i] } else { pixel[i] })
        };
        Ok(self.resampled(size, source)?.on(self.ground.turned(
            false,
            [axis == 0, axis == 1],
            self.plane(),
        )))
    }

    /// The image with two axes exchanged. A quarter turn is this and a flip.
    #[doc(alias = "transpose")]
    pub fn swap_axes(&self, a: usize, b: usize) -> Result<Self> {
        let mut size = check_axis::<D>(a.max(b)).map(|()| self.size())?;
        size.swap(a, b);
        let swapped = |son: usize| son ^ (((son >> a ^ son >> b) & 1) * (1 << a | 1 << b));
        let son = |&place: &Place, son, _| self.store.son(place, swapped(son));
        let tree = Self::grow(size, self.limits, TOP, son, |&place, _, paint| {
            let part = self.store.part(place);
            if part.value().is_none() {
                self.store.cell(part).for_each_layer(Word::<D>::ALL, |value, word| {
                    paint.add(value, Word::<D>::swapped(word, a, b))
                });
            }
            part.value()
        });
        Ok(tree?.on(self.ground.turned(a != b, [false; 2], self.plane())))
    }

    /// The image with each pixel as `factor` of them along every axis.
    pub fn enlarge(&self, factor: u32) -> Result<Self> {
        let size = self.size().map(|side| side.saturating_mul(factor));
        let tree = self.resampled(size, |pixel| pixel.map(|at| at / factor))?;
        Ok(tree.on(self.ground.scaled(1.0 / f64::from(factor))))
    }

    /// The image of `size` in which each pixel is the one here that `source` names. Each coordinate of
    /// that must rise or fall with at most one of its own, so that the corners of a box tell its source.
    fn resampled<const E: usize>(
        &self,
        size: [u32; E],
        source: impl Fn([u32; E]) -> [u32; D],
    ) -> Result<ValueTree<T, E>> {
        let source_of = |cube: Cube<E>| {
            let own = cube.clipped(size);
            let [first, last] = [own.start(), own.end().map(|end| end - 1)]
                .map(|pixel| Bounds::new(source(pixel), [1; D]));
            first.hull(last)
        };
        let son = |parts: &Cover<D>, _, cube| self.cover(parts, source_of(cube));
        ValueTree::grow(
            size,
            self.limits,
            smallvec![(TOP, self.store.top())],
            son,
            |parts, cube, paint| {
                let first = self.store.part(parts[0].0);
                if first.value().is_some()
                    && parts.iter().all(|&(place, _)| self.store.part(place) == first)
                {
                    return first.value();
                }
                if cube.is_cell() {
                    for pixel in cube.clipped(size).pixels() {
                        paint.add(self.value_in(parts, source(pixel)), 1 << Word::bit(pixel));
                    }
                }
                None
            },
        )
    }

    /// Of `parts` and their descendants, those that meet `bounds` and are leaves, cells, or branches no
    /// larger than it.
    fn cover(&self, parts: &[(Place, Cube<D>)], bounds: Bounds<D>) -> Cover<D> {
        let (mut waiting, mut found) = (Cover::from_slice(parts), Cover::new());
        let side = bounds.size().into_iter().fold(1, u32::max);
        while let Some((place, cube)) = waiting.pop() {
            match self.store.part(place) {
                Part::Padding => {}
                _ if cube.clipped(self.size()).intersection(bounds).is_none() => {}
                Part::Branch(first) if 1 << cube.level > side => {
                    waiting.extend((0..1 << D).map(|son| (first + son, cube.son(son as usize))));
                }
                _ => found.push((place, cube)),
            }
        }
        found
    }

    /// The value of a pixel that lies in one of `parts`.
    #[inline]
    fn value_in(&self, parts: &[(Place, Cube<D>)], pixel: [u32; D]) -> T {
        let &(place, cube) = parts.iter().find(|(_, cube)| cube.holds(pixel)).unwrap_or(&parts[0]);
        self.store
            .cell_at(self.store.end_below(place, cube.level, pixel))
            .value_at(Word::bit(pixel))
    }
}

/// The parts that together hold a box, each with its block.
type Cover<const D: usize> = SmallVec<[(Place, Cube<D>); 8]>;

impl<T: Copy + Eq> Octree<T> {
    /// The image where the coordinate on `axis` is `at`. The other two axes keep their order.
    ///
    /// # Errors
    /// If the axis is not 0, 1 or 2, or `at` is outside the volume.
    pub fn slice(&self, axis: usize, at: u32) -> Result<ValueTree<T>> {
        if self.size().get(axis).is_none_or(|&side| at >= side) {
            return Err(self.outside(&format!("{at} on axis {axis}")));
        }
        let [x, y] = [[1, 2], [0, 2], [0, 1]][axis];
        self.resampled([self.size()[x], self.size()[y]], |pixel| {
            let mut source = [at; 3];
            (source[x], source[y]) = pixel.into();
            source
        })
    }
}

fn check_axis<const D: usize>(axis: usize) -> Result<()> {
    if axis < D {
        Ok(())
    } else {
        Err(Error::argument(format!("there is no axis {axis}; give one below {D}")))
    }
}
