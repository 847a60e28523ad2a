//! Builds the upper levels of a new tree, by merging rows of its lowest parts as they arrive.
//!
//! It holds one waiting *sheet* for each level: a row of parts in an image, and a plane in a volume.

use smallvec::SmallVec;

use crate::error::Result;

/// Makes the father of some brothers.
pub(crate) type Join<'a, P> = &'a mut dyn FnMut(&[P]) -> Result<P>;

pub(crate) struct Pyramid<P, const D: usize> {
    /// From the level of the first parts up to the root's.
    floors: Vec<Floor<P, D>>,
    /// What stands for a block outside the image.
    padding: P,
}

struct Floor<P, const D: usize> {
    /// The blocks along each axis of a sheet. Along the last there is one.
    blocks: [usize; D],
    /// A sheet that waits for the next one, with x varying fastest, or nothing.
    waiting: Vec<P>,
}

impl<P: Copy, const D: usize> Pyramid<P, D> {
    /// A pyramid over the blocks of `level` in an image of `size`.
    pub(crate) fn new(size: [u32; D], level: u8, padding: P) -> Self {
        let top =
            size.iter().map(|side| side.next_power_of_two().ilog2()).fold(level.into(), u32::max);
        let floor = |level: u32| {
            let blocks =
                |i: usize| if i + 1 < D { size[i].div_ceil(1 << level) as usize } else { 1 };
            Floor { blocks: std::array::from_fn(blocks), waiting: Vec::new() }
        };
        Self { floors: (level.into()..=top).map(floor).collect(), padding }
    }

    /// Adds the next sheet of first parts.
    pub(crate) fn push(&mut self, sheet: Vec<P>, join: Join<'_, P>) -> Result<()> {
        self.push_on(0, sheet, join)
    }

    fn push_on(&mut self, mut floor: usize, mut sheet: Vec<P>, join: Join<'_, P>) -> Result<()> {
        while !self.floors[floor].waiting.is_empty() {
            sheet = self.merge(floor, &sheet, join)?;
            floor += 1;
        }
        self.floors[floor].waiting = sheet;
        Ok(())
    }

    /// The fathers of the sheet that waits on `floor` and of `next`, which is empty if it is padding.
    fn merge(&mut self, floor: usize, next: &[P], join: Join<'_, P>) -> Result<Vec<P>> {
        let sheets = [&std::mem::take(&mut self.floors[floor].waiting), next];
        let (below, above) = (self.floors[floor].blocks, self.floors[floor + 1].blocks);
        let son = |father: usize, son: usize| {
            let (mut rest, mut index, mut stride) = (father, 0, 1);
            for axis in 0..D - 1 {
                let at = 2 * (rest % above[axis]) + (son >> axis & 1);
                index += Some(at).filter(|&at| at < below[axis])? * stride;
                (rest, stride) = (rest / above[axis], stride * below[axis]);
            }
            sheets[son >> (D - 1)].get(index).copied()
        };
        let sons = |father| {
            (0..1 << D).map(move |i| son(father, i)).map(|son| son.unwrap_or(self.padding))
        };
        (0..above.iter().product())
            .map(|father| join(&SmallVec::<[P; 8]>::from_iter(sons(father))))
            .collect()
    }

    /// The topmost part, once every sheet is in.
    pub(crate) fn finish(mut self, join: Join<'_, P>) -> Result<P> {
        let top = self.floors.len() - 1;
        for floor in 0..top {
            if !self.floors[floor].waiting.is_empty() {
                let sheet = self.merge(floor, &[], join)?;
                self.push_on(floor + 1, sheet, join)?;
            }
        }
        Ok(self.floors[top].waiting[0])
    }
}
