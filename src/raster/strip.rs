//! Gathers rows of bits into strips of 64, and cuts each strip into tiles.

use super::tile::{TILE, TILE_LEVEL, draft_tile};
use crate::error::Result;
use crate::limits::Limits;
use crate::memory::zeroed;
use crate::tree::{Draft, Part, Pyramid, Quadtree};

pub(super) struct Strip {
    pub(super) width: u32,
    pub(super) height: u32,
    /// The rows taken so far.
    pub(super) rows: u32,
    words: Vec<u64>,
    /// For each tile of the strip, the OR and the AND of its rows so far.
    any: Vec<u64>,
    all: Vec<u64>,
    draft: Draft,
    pyramid: Pyramid<Part, 2>,
}

impl Strip {
    pub(super) fn new(width: u32, height: u32, limits: Limits) -> Result<Self> {
        limits.check_image(width, height)?;
        let tiles = u64::from(width.div_ceil(TILE as u32));
        let words = zeroed((tiles | 1) * u64::from(height.min(TILE as u32)))?;
        let (any, mut all) = (zeroed(tiles)?, zeroed(tiles)?);
        all.fill(!0);
        Ok(Self {
            width,
            height,
            rows: 0,
            words,
            any,
            all,
            draft: Draft::unshared(limits, [0; 2]),
            pyramid: Pyramid::new([width, height], TILE_LEVEL, Part::WHITE),
        })
    }

    /// The number of words from one row to the next. It is odd, since otherwise a tile's rows would share a few cache
    /// sets.
    fn stride(&self) -> usize {
        self.any.len() | 1
    }

    /// Takes the next row, which `fill` writes in the form that `pack` describes.
    #[inline]
    pub(super) fn push(&mut self, fill: impl FnOnce(&mut [u64]) -> Result<()>) -> Result<()> {
        let (y, tiles) = (self.rows as usize % TILE, self.any.len());
        let start = y * self.stride();
        let row = &mut self.words[start..][..tiles];
        fill(row)?;
        row[tiles - 1] &= u64::MAX >> (tiles * TILE - self.width as usize);
        for ((word, any), all) in row.iter().zip(&mut self.any).zip(&mut self.all) {
            *any |= word;
            *all &= word;
        }
        self.rows += 1;
        if y + 1 == TILE || self.rows == self.height {
            self.cut(y + 1)?;
        }
        Ok(())
    }

    /// Turns the strip's first `rows` rows into tiles. Uniform tiles are not looked at again.
    fn cut(&mut self, rows: usize) -> Result<()> {
        let (stride, mut tile) = (self.stride(), [0; TILE]);
        let mut parts = Vec::with_capacity(self.any.len());
        for x in 0..self.any.len() {
            parts.push(if self.any[x] == 0 {
                Part::WHITE
            } else if self.all[x] == !0 && rows == TILE {
                Part::BLACK
            } else {
                for (word, row) in tile.iter_mut().zip(self.words.chunks_exact(stride)).take(rows) {
                    *word = row[x];
                }
                draft_tile(&mut self.draft, &tile)?
            });
        }
        self.any.fill(0);
        self.all.fill(!0);
        self.pyramid.push(parts, &mut |sons| self.draft.join(std::array::from_fn(|q| sons[q])))
    }

    /// The tree, once every row is in.
    pub(super) fn finish(mut self) -> Result<Quadtree> {
        drop(self.words);
        let mut top =
            self.pyramid.finish(&mut |sons| self.draft.join(std::array::from_fn(|q| sons[q])))?;
        // An image smaller than a tile is the tile's NW son, or a NW son of that.
        for level in (Draft::top(self.width, self.height).level() + 1..=TILE_LEVEL).rev() {
            top = self.draft.first_son(top, level);
        }
        self.draft.finish(self.width, self.height, top)
    }
}
