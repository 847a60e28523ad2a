//! Dilates one color of a mask by a small brush, a tile at a time.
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

/// A tile's block has at most `1 << CELL_BITS` cells, so that the few arrays in use stay in the cache.
const CELL_BITS: usize = 12;
/// The most cells in a tile with its margin.
const MOST_CELLS: u64 = 4 << CELL_BITS;
/// The greatest reach of a brush, in pixels. A disk takes more steps the larger it is, so beyond this a search is
/// faster.
const MOST_REACH: u32 = 64;

/// The layout of the tiles for one mask and one brush.
pub(super) struct Tiles<'a, const D: usize> {
    mask: &'a ValueTree<bool, D>,
    ball: Ball<D>,
    /// The color that grows.
    color: bool,
    /// Whether everything outside the image counts as having that color.
    is_outside_too: bool,
    /// The level of a tile's block.
    level: u8,
    /// Along each axis, the number of cells in the margin on one side.
    margin: [u32; D],
    /// Along each axis, the number of cells in a tile with both its margins.
    sides: [u32; D],
    /// Along each axis, how far apart neighboring cells are in [`Words`].
    strides: [usize; D],
}

/// A word for each cell of a tile, with a bit set for each pixel of the growing color. A spare layer of cells at each
/// end lets a step read past the tile with no test.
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
        // In many dimensions even one step has a large margin, but no other method is faster for it.
        let fits = cells.area() <= MOST_CELLS || ball.reach.iter().all(|&reach| reach <= 1);
        if !fits || ball.reach.iter().any(|&reach| reach > MOST_REACH) {
            return None;
        }
        let strides = cells.strides();
        Some(Self { mask, ball, color, is_outside_too, level, margin, sides, strides })
    }

    /// The dilated mask.
    pub(super) fn grown(&self, limits: Limits) -> Result<ValueTree<bool, D>> {
        let mut draft = Draft::new(self.mask.size(), limits)?;
        let top = self.part(&mut draft, self.mask.store.top())?;
        Ok(draft.finish(top))
    }

    /// Builds one block of the result. A tile is loaded only where the growing color may spread.
    fn part(&self, draft: &mut Draft<bool, D>, cube: Cube<D>) -> Result<Part<bool>> {
        let (own, size) = (cube.clipped(draft.size()), draft.size());
        let start = from_fn(|i| i64::from(own.start()[i]) - i64::from(self.ball.reach[i]));
        let end = from_fn(|i| i64::from(own.end()[i]) + i64::from(self.ball.reach[i]));
        // The pixels from which the brush can reach the block.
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

    /// The number of spare words at each end of [`Words`].
    fn spare(&self) -> usize {
        self.strides[D - 1]
    }

    /// The index in [`Words`] of the cell that holds `pixel`, for the tile around the block `tile`.
    #[inline]
    fn index(&self, tile: Cube<D>, pixel: [u32; D]) -> usize {
        let along = |i: usize| {
            (pixel[i] >> Word::<D>::LEVEL) + self.margin[i] - (tile.start[i] >> Word::<D>::LEVEL)
        };
        self.spare() + (0..D).map(|i| along(i) as usize * self.strides[i]).sum::<usize>()
    }

    /// Reads the tile around a block from the mask. Only the pixels in `near` are sure to be right.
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
                    words[self.index(tile, start)] = (word & inside) | (outside & !inside);
                }
            }
            // Go on to the next leaf or cell.
            false
        });
        words
    }

    /// The tile dilated by the whole brush.
    fn swept(&self, mut words: Words) -> Words {
        if self.ball.is_square {
            for axis in 0..D {
                for _ in 0..self.ball.reach[axis] {
                    words = self.stepped(&words, axis, &words);
                }
            }
            return words;
        }
        // `rows[n]` is the tile dilated by `n` pixels each way along axis 0, as by one row of the brush.
        let mut rows = vec![words];
        for last in 0..self.ball.reach[0] as usize {
            rows.push(self.stepped(&rows[last], 0, &rows[last]));
        }
        self.section(&rows, D - 1, self.ball.squared).into_owned()
    }

    /// The tile dilated by a section of the ball. The section spans the axes up to `axis`, and `squared` is the square
    /// of its radius.
    ///
    /// That section is a stack of smaller ones, which widen toward its middle. So the farthest is taken
    /// first, and each is spread by all the steps that follow it, as in Horner's rule.
    fn section<'w>(&self, rows: &'w [Words], axis: usize, squared: f64) -> Cow<'w, Words> {
        let reach = self.ball.reach_within(axis, squared);
        if axis == 0 {
            return Cow::Borrowed(&rows[reach as usize]);
        }
        // The smaller section that lies this many steps from the middle.
        let slice_at = |steps: u32| {
            let offset = f64::from(steps) * self.ball.steps[axis];
            self.section(rows, axis - 1, squared - offset.powi(2))
        };
        let mut words = slice_at(reach);
        for steps in (0..reach).rev() {
            words = Cow::Owned(self.stepped(&words, axis, &slice_at(steps)));
        }
        words
    }

    /// The union of `words`, the pixels one step from them either way along `axis`, and `more`.
    ///
    /// A step off one side of the tile wraps round to the other side. That is harmless, since the brush does not reach
    /// across the margin there.
    fn stepped(&self, words: &[u64], axis: usize, more: &[u64]) -> Words {
        let (spare, stride, bit_stride) =
            (self.spare(), self.strides[axis], Word::<D>::stride(axis));
        // A cell's first layer of pixels along the axis, all its layers but the last, and the shift from first to last.
        let first_layer = Word::<D>::below(axis, 1);
        let but_last_layer = Word::<D>::below(axis, Word::<D>::SIDE - 1);
        let across = bit_stride * (Word::<D>::SIDE - 1);
        // Zipped slices need no bounds checks, so the loop below has no branch and is vectorized.
        let [before, own, after] =
            [spare - stride, spare, spare + stride].map(|start| &words[start..]);
        let cells = before.iter().zip(own).zip(after).zip(&more[spare..more.len() - spare]);
        let mut out = Vec::with_capacity(words.len());
        out.resize(spare, 0);
        out.extend(cells.map(|(((before, own), after), more)| {
            let forward = (own & but_last_layer) << bit_stride;
            let backward = (own >> bit_stride) & but_last_layer;
            let from_before = (before >> across) & first_layer;
            let from_after = (after & first_layer) << across;
            own | forward | backward | from_before | from_after | more
        }));
        out.resize(words.len(), 0);
        out
    }

    /// Builds the block `cube` of the result from the words of the tile around the block `tile`.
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
