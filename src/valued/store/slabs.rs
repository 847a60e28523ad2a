//! Building a tree from pixels in row-major order, one slab at a time.
//!
//! A *slab* is a few rows of an image or a few slices of a volume: as many as the side of a block. Each
//! is cut into blocks by itself, so several can be cut at once.

use std::array::from_fn;

use super::Part;
use super::draft::Draft;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::tree::Pyramid;
use crate::valued::space::bounds::Bounds;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::Word;
use crate::valued::tree::ValueTree;

/// A slab has at least this many pixels, which is enough to be worth a thread.
const SLAB_PIXELS: u64 = 1 << 20;

/// The tree of the slabs so far.
pub(crate) struct Slabs<T, const D: usize> {
    draft: Draft<T, D>,
    pyramid: Pyramid<Part<T>, D>,
    level: u8,
    /// The number of slabs that were handed out, and of those that came back cut.
    started: u32,
    finished: u32,
}

/// Where one slab lies.
#[derive(Clone, Copy)]
pub(crate) struct Slab<const D: usize> {
    bounds: Bounds<D>,
    level: u8,
    size: [u32; D],
    limits: Limits,
}

/// A slab as its blocks, with x varying fastest.
pub(crate) struct Cut<T, const D: usize> {
    draft: Draft<T, D>,
    parts: Vec<Part<T>>,
}

impl<T: Copy + Eq, const D: usize> Slabs<T, D> {
    pub(crate) fn new(size: [u32; D], limits: Limits) -> Result<Self> {
        let draft = Draft::new(size, limits)?;
        let sheet = Bounds::new([0; D], size).face(D - 1);
        let level = (SLAB_PIXELS.div_ceil(sheet).next_power_of_two().ilog2() as u8)
            .clamp(Word::<D>::LEVEL, draft.top().level);
        Ok(Self {
            draft,
            pyramid: Pyramid::new(size, level, Part::Padding),
            level,
            started: 0,
            finished: 0,
        })
    }

    fn count(&self) -> u32 {
        self.draft.size()[D - 1].div_ceil(1 << self.level)
    }

    /// The next slab to fill and to cut, if there is one.
    pub(crate) fn next(&mut self) -> Option<Slab<D>> {
        let (size, level) = (self.draft.size(), self.level);
        let index = Some(self.started).filter(|&index| index < self.count())?;
        self.started += 1;
        let start: [u32; D] = from_fn(|i| if i + 1 < D { 0 } else { index << level });
        let sides =
            from_fn(|i| if i + 1 < D { size[i] } else { (size[i] - start[i]).min(1 << level) });
        Some(Slab { bounds: Bounds::new(start, sides), level, size, limits: self.draft.limits })
    }

    /// Adds a cut slab. The slabs must come back in order. `convert` must map distinct values to distinct results.
    pub(crate) fn push<S: Copy + Eq>(
        &mut self,
        cut: &Cut<S, D>,
        convert: impl FnMut(S) -> T,
    ) -> Result<()> {
        let sheet = self.draft.adopt(&cut.draft, &cut.parts, convert)?;
        self.finished += 1;
        self.pyramid.push(sheet, &mut |sons| self.draft.join(sons))
    }

    /// The tree, if every slab is in.
    pub(crate) fn finish(mut self) -> Result<ValueTree<T, D>> {
        if self.finished < self.count() {
            return Err(Error::truncated());
        }
        let top = self.pyramid.finish(&mut |sons| self.draft.join(sons))?;
        Ok(self.draft.finish(top))
    }
}

impl<const D: usize> Slab<D> {
    pub(crate) fn bounds(self) -> Bounds<D> {
        self.bounds
    }

    /// Cuts the slab into blocks. `pixels` has x varying fastest.
    pub(crate) fn cut<T: Copy + Eq>(self, pixels: &[T]) -> Result<Cut<T, D>> {
        let (mut draft, source) =
            (Draft::new(self.size, self.limits)?, Pixels::new(self.bounds, pixels));
        let blocks =
            Bounds::new([0; D], self.bounds.size().map(|side| side.div_ceil(1 << self.level)));
        let parts = blocks.pixels().map(|block| {
            let start = from_fn(|i| self.bounds.start()[i] + (block[i] << self.level));
            source.part(&mut draft, Cube { start, level: self.level })
        });
        Ok(Cut { parts: parts.collect::<Result<_>>()?, draft })
    }
}

/// The pixels of a box, with x varying fastest.
pub(in crate::valued) struct Pixels<'a, T, const D: usize> {
    values: &'a [T],
    start: [u32; D],
    strides: [usize; D],
}

impl<'a, T: Copy + Eq, const D: usize> Pixels<'a, T, D> {
    pub(in crate::valued) fn new(bounds: Bounds<D>, values: &'a [T]) -> Self {
        Self { values, start: bounds.start(), strides: bounds.strides() }
    }

    /// The values from a pixel on.
    #[inline]
    fn from(&self, pixel: [u32; D]) -> &'a [T] {
        &self.values[(0..D).map(|i| (pixel[i] - self.start[i]) as usize * self.strides[i]).sum()..]
    }

    /// The part for a block whose pixels in the image are all here.
    pub(in crate::valued) fn part(
        &self,
        draft: &mut Draft<T, D>,
        cube: Cube<D>,
    ) -> Result<Part<T>> {
        let bounds = cube.clipped(draft.size());
        let first = self.from(cube.start)[0];
        if cube.is_cell() {
            return draft.cut(&self.cell(bounds, first), Word::of_bounds(bounds));
        }
        // Short rows are not worth testing for one value, since building their cells finds that out as quickly.
        let width = bounds.size()[0] as usize;
        let is_even = |start| {
            self.from(start)[..width].iter().fold(true, |all, &value| all & (value == first))
        };
        if cube.level > Word::<D>::LEVEL + 1 && bounds.lines().all(is_even) {
            return Ok(Part::Leaf(first));
        }
        draft.split(cube, |draft, _, cube| self.part(draft, cube))
    }

    /// The pixels of a cell by their bits, with `spare` in the padding.
    #[inline]
    fn cell(&self, bounds: Bounds<D>, spare: T) -> [T; 64] {
        let (mut pixels, side) = ([spare; 64], Word::<D>::SIDE as usize);
        if bounds.size() != [side as u32; D] {
            let width = bounds.size()[0] as usize;
            bounds.lines().for_each(|start| {
                pixels[Word::bit(start)..][..width].copy_from_slice(&self.from(start)[..width])
            });
            return pixels;
        }
        // With every length known, each row is one move.
        let values = self.from(bounds.start());
        for bit in (0..Word::<D>::PIXELS).step_by(side) {
            let at: usize =
                (1..D).map(|i| Word::<D>::coordinate(bit, i) as usize * self.strides[i]).sum();
            pixels[bit..][..side].copy_from_slice(&values[at..][..side]);
        }
        pixels
    }
}
