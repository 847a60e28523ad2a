//! Gathers rows of bits into strips of 64, and cuts each strip into tiles.

use super::pyramid::Pyramid;
use super::tile::{TILE, draft_tile};
use crate::error::Result;
use crate::limits::{Limits, zeroed};
use crate::tree::{Part, Quadtree};

pub(super) struct Strip {
    pub(super) width: u32,
    pub(super) height: u32,
    /// The rows taken so far.
    pub(super) rows: u32,
    words: Vec<u64>,
    /// For each tile of the strip, the OR and the AND of its rows so far.
    any: Vec<u64>,
    all: Vec<u64>,
    pyramid: Pyramid,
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
            pyramid: Pyramid::new(width, height, limits),
        })
    }

    /// Words from one row to the next. It is odd, or a tile's rows would share a few cache sets.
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
                draft_tile(&mut self.pyramid.draft, &tile)?
            });
        }
        self.any.fill(0);
        self.all.fill(!0);
        self.pyramid.push(0, parts)
    }

    /// The tree, once every row is in.
    pub(super) fn finish(self) -> Result<Quadtree> {
        drop(self.words);
        self.pyramid.finish(self.width, self.height)
    }
}
