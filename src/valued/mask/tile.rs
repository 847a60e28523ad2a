//! Growing a mask by a small brush, a tile at a time.
//!
//! A *tile* is a block of the image with a margin as wide as the brush reaches, held as a plain array of
//! its cells' words. One step along an axis is then a few shifts on each word, which the compiler
//! vectorizes, and any brush is a union of such steps.

use std::array::from_fn;
use std::borrow::Cow;

use crate::error::Result;
use crate::limits::Limits;
use crate::valued::brush::ball::Ball;
use crate::valued::store::TOP;
use crate::valued::{Bounds, Cube, Draft, Part, ValueTree, Word};

/// A tile's block has up to 2 to this power of cells, and with its margin four times as many. Then the
/// few arrays in use stay in the cache.
const CELL_BITS: usize = 12;
/// The steps of a disk grow with its radius, so beyond this a search is faster.
const MOST_REACH: u32 = 64;

pub(super) struct Tiles<'a, const D: usize> {
    mask: &'a ValueTree<bool, D>,
    ball: Ball<D>,
    /// The color that grows, and whether all that lies outside the image has it.
    color: bool,
    is_outside_too: bool,
    level: u8,
    /// The cells in the margin on each side, and in the whole tile.
    margin: [u32; D],
    sides: [u32; D],
    strides: [usize; D],
}

/// The pixels of a tile that have the color. A sheet of cells at each end lets a step read past the tile.
type Words = Vec<u64>;

impl<'a, const D: usize> Tiles<'a, D> {
    /// `None` if the brush is too large for tiles.
    pub(super) fn new(
        mask: &'a ValueTree<bool, D>,
        ball: Ball<D>,
        color: bool,
        is_outside_too: bool,
    ) -> Option<Self> {
        let level = mask.store.top().level.min(Word::<D>::LEVEL + (CELL_BITS / D) as u8);
        let margin = ball.reach.map(|reach| reach.div_ceil(Word::<D>::SIDE));
        let sides = from_fn(|i| {
            mask.size()[i]
                .min(1 << level)
                .div_ceil(Word::<D>::SIDE)
                .saturating_add(margin[i].saturating_mul(2))
        });
        let cells = Bounds::new([0; D], sides);
        // In many dimensions even one step has a large margin, and nothing is faster.
        let fits = cells.area() <= 4 << CELL_BITS || ball.reach.iter().all(|&reach| reach <= 1);
        (fits && ball.reach.iter().all(|&reach| reach <= MOST_REACH)).then(|| Self {
            mask,
            ball,
            color,
            is_outside_too,
            level,
            margin,
            sides,
            strides: cells.strides(),
        })
    }

    pub(super) fn grown(&self, limits: Limits) -> Result<ValueTree<bool, D>> {
        let mut draft = Draft::new(self.mask.size(), limits)?;
        let top = self.part(&mut draft, self.mask.store.top())?;
        Ok(draft.finish(top))
    }

    fn part(&self, draft: &mut Draft<bool, D>, cube: Cube<D>) -> Result<Part<bool>> {
        let (own, size) = (cube.clipped(draft.size()), draft.size());
        let start = from_fn(|i| i64::from(own.start()[i]) - i64::from(self.ball.reach[i]));
        let end = from_fn(|i| i64::from(own.end()[i]) + i64::from(self.ball.reach[i]));
        let near = Bounds::clamped(start, end, size).unwrap_or(own);
        let feels_outside =
            self.is_outside_too && (0..D).any(|i| start[i] < 0 || end[i] > size[i].into());
        if !self.mask.has(!self.color, own) {
            Ok(Part::Leaf(self.color))
        } else if !feels_outside && !self.mask.has(self.color, near) {
            Ok(Part::Leaf(!self.color))
        } else if cube.level > self.level {
            draft.split(cube, |draft, _, son| self.part(draft, son))
        } else {
            self.stored(draft, cube, cube, &self.swept(self.loaded(cube, near)))
        }
    }

    /// The words at each end that are in no cell of the tile.
    fn spare(&self) -> usize {
        self.strides[D - 1]
    }

    /// The place of the cell that holds a pixel, in the tile around `tile`.
    #[inline]
    fn index(&self, tile: Cube<D>, pixel: [u32; D]) -> usize {
        let along = |i: usize| {
            (pixel[i] >> Word::<D>::LEVEL) + self.margin[i] - (tile.start[i] >> Word::<D>::LEVEL)
        };
        self.spare() + (0..D).map(|i| along(i) as usize * self.strides[i]).sum::<usize>()
    }

    /// The tile around a block. Only the pixels of `near` matter.
    fn loaded(&self, tile: Cube<D>, near: Bounds<D>) -> Words {
        let outside = if self.is_outside_too { Word::<D>::ALL } else { 0 };
        let mut words = vec![outside; (self.sides[D - 1] as usize + 2) * self.spare()];
        self.mask.store.any_end_in((TOP, self.mask.store.top()), near, &mut |place, _, common| {
            let word = self.mask.word_of(self.color, place);
            if word != outside {
                let first = common.start().map(|at| at >> Word::<D>::LEVEL);
                let cells = Bounds::new(
                    first,
                    from_fn(|i| common.end()[i].div_ceil(Word::<D>::SIDE) - first[i]),
                );
                for start in cells.pixels().map(|cell| cell.map(|at| at << Word::<D>::LEVEL)) {
                    let inside = self.mask.inside(Cube { start, level: Word::<D>::LEVEL });
                    words[self.index(tile, start)] = word & inside | outside & !inside;
                }
            }
            false
        });
        words
    }

    /// The tile once the whole brush is put around each pixel.
    fn swept(&self, words: Words) -> Words {
        if self.ball.is_square {
            let steps = (0..D).flat_map(|axis| (0..self.ball.reach[axis]).map(move |_| axis));
            return steps.fold(words, |words, axis| self.stepped(&words, axis, &words));
        }
        // By half width, the tile under one row of the brush.
        let mut rows = vec![words];
        for last in 0..self.ball.reach[0] as usize {
            rows.push(self.stepped(&rows[last], 0, &rows[last]));
        }
        self.section(&rows, D - 1, self.ball.squared).into_owned()
    }

    /// The tile under a section of the ball along the axes up to `axis`, whose squared radius is given.
    ///
    /// That section is a stack of smaller ones, which widen toward its middle. So the farthest is taken
    /// first, and each is spread by all the steps that follow it, as in Horner's rule.
    fn section<'w>(&self, rows: &'w [Words], axis: usize, squared: f64) -> Cow<'w, Words> {
        let reach = self.ball.reach_within(axis, squared);
        if axis == 0 {
            return Cow::Borrowed(&rows[reach as usize]);
        }
        let at = |steps: u32| {
            self.section(
                rows,
                axis - 1,
                squared - (f64::from(steps) * self.ball.steps[axis]).powi(2),
            )
        };
        (0..reach)
            .rev()
            .fold(at(reach), |words, steps| Cow::Owned(self.stepped(&words, axis, &at(steps))))
    }

    /// The pixels of `words`, those a step from them along `axis`, and those of `more`.
    ///
    /// A step off one side of the tile comes in at the other. It cannot cross the margin there.
    fn stepped(&self, words: &[u64], axis: usize, more: &[u64]) -> Words {
        let (spare, stride, bit_stride) =
            (self.spare(), self.strides[axis], Word::<D>::stride(axis));
        let (first_face, inner) =
            (Word::<D>::below(axis, 1), Word::<D>::below(axis, Word::<D>::SIDE - 1));
        let across = bit_stride * (Word::<D>::SIDE - 1);
        let [before, own, after] =
            [spare - stride, spare, spare + stride].map(|start| &words[start..]);
        let cells = before.iter().zip(own).zip(after).zip(&more[spare..more.len() - spare]);
        let mut out = Vec::with_capacity(words.len());
        out.resize(spare, 0);
        out.extend(cells.map(|(((before, own), after), more)| {
            let within = own | (own & inner) << bit_stride | own >> bit_stride & inner;
            within | before >> across & first_face | (after & first_face) << across | more
        }));
        out.resize(words.len(), 0);
        out
    }

    /// The part for a block of the tile.
    fn stored(
        &self,
        draft: &mut Draft<bool, D>,
        tile: Cube<D>,
        cube: Cube<D>,
        words: &[u64],
    ) -> Result<Part<bool>> {
        if !cube.is_cell() {
            return draft.split(cube, |draft, _, son| self.stored(draft, tile, son, words));
        }
        match words[self.index(tile, cube.start)] {
            0 => Ok(Part::Leaf(!self.color)),
            word if word == Word::<D>::ALL => Ok(Part::Leaf(self.color)),
            word => draft.cell(cube, |paint| {
                paint.divide(word, self.color, !self.color);
                Ok(())
            }),
        }
    }
}
