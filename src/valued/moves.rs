//! Moving and scaling a tree of values.

use std::array::from_fn;

use super::bounds::Bounds;
use super::lines::{Lines, starts};
use super::tree::ValueTree;
use crate::error::{Error, Limit, Result};
use crate::limits::Limits;

/// # Moving and scaling
///
/// Each gives a new tree. All but `swap_axes` go through every line along x, so they are held to the
/// default limit on pixels as well as to this tree's [limit](Self::set_limits) on nodes.
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The pixels of `bounds` as an image of its size. It fails if any is outside this image.
    pub fn crop(&self, bounds: Bounds<D>) -> Result<Self> {
        if bounds.intersection(self.bounds()) != Some(bounds) {
            return Err(self.outside(&format!("some of {bounds}")));
        }
        let (start, end) = (bounds.start(), bounds.end());
        self.by_lines(
            bounds.size(),
            |pixel| from_fn(|i| pixel[i] + start[i]),
            |runs| {
                runs.iter_mut().for_each(|run| run.1 = run.1.clamp(start[0], end[0]) - start[0]);
                runs.retain(|run| run.1 > 0);
                runs.dedup_by_key(|run| run.1);
            },
        )
        .map(|tree| tree.on(self.ground.cropped(start[0].into(), start[1 % D].into())))
    }

    /// The image with one axis reversed.
    pub fn flip(&self, axis: usize) -> Result<Self> {
        let size = check_axis::<D>(axis).map(|()| self.size())?;
        self.by_lines(
            size,
            |pixel| from_fn(|i| if i == axis { size[i] - 1 - pixel[i] } else { pixel[i] }),
            |runs| {
                if axis == 0 {
                    let mut start = 0;
                    runs.iter_mut()
                        .for_each(|run| run.1 = size[0] - std::mem::replace(&mut start, run.1));
                    runs.reverse();
                }
            },
        )
        .map(|tree| tree.on(self.ground.turned(false, [axis == 0, axis == 1], self.plane())))
    }

    /// The image with two axes exchanged. A quarter turn is this and a flip.
    #[doc(alias = "transpose")]
    pub fn swap_axes(&self, a: usize, b: usize) -> Result<Self> {
        let mut size = check_axis::<D>(a.max(b)).map(|()| self.size())?;
        size.swap(a, b);
        let son = |entry, son: usize| {
            self.arena.son(entry, son ^ (((son >> a ^ son >> b) & 1) * (1 << a | 1 << b)))
        };
        Self::grow(size, self.limits, self.arena.entry(0), son, |entry, _| entry.value())
            .map(|tree| tree.on(self.ground.turned(a != b, [false; 2], self.plane())))
    }

    /// The image with each pixel as `factor` of them along every axis.
    pub fn enlarge(&self, factor: u32) -> Result<Self> {
        let size = self.size().map(|side| side.saturating_mul(factor));
        self.by_lines(
            size,
            |pixel| pixel.map(|at| at / factor),
            |runs| runs.iter_mut().for_each(|run| run.1 *= factor),
        )
        .map(|tree| tree.on(self.ground.scaled(1.0 / f64::from(factor))))
    }

    /// An image of `size` whose every line is the one at `source`, as `adjust` changes its runs.
    fn by_lines(
        &self,
        size: [u32; D],
        source: impl Fn([u32; D]) -> [u32; D],
        adjust: impl Fn(&mut Vec<(T, u32)>),
    ) -> Result<Self> {
        let (mut lines, mut runs) = (Lines::new(&size, self.limits)?, Vec::new());
        Limits::default().check(Limit::Pixels, Bounds::new([0; D], size).area())?;
        for start in starts(size) {
            self.read_line(source(start), &mut runs);
            adjust(&mut runs);
            runs.iter().for_each(|&(value, end)| lines.extend(value, end));
            lines.end_line()?;
        }
        lines.finish()?.finish(|value| value)
    }
}

fn check_axis<const D: usize>(axis: usize) -> Result<()> {
    if axis < D {
        Ok(())
    } else {
        Err(Error::argument(format!("there is no axis {axis}; give one below {D}")))
    }
}
