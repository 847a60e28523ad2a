//! Obstacles grown by a clearance, which are computed only where a search looks.
//!
//! They lie on a *fine* map, which has three times the resolution of the original, *plain* map. A fine pixel is solid
//! if any of its points is too near to an obstacle. That narrows a passage by less than one plain pixel, and the center
//! of a plain pixel is still the center of a fine one.

use std::array::from_fn;
use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::tiles::{LEVEL as TILE_LEVEL, SIDE};
use crate::collision::{Content, Free, Solids};
use crate::error::Result;
use crate::geometry::cell;
use crate::geometry::spacing::SLACK;
use crate::limits::check_size;
use crate::region::Brush;
use crate::tree::Quadtree;
use crate::valued::{Bounds, Cube};

/// The number of fine pixels along the side of a plain one.
pub(super) const FINE: u32 = 3;

/// The greatest squared gap, in fine pixels, that is less than the clearance.
#[derive(Clone, Copy)]
pub(super) struct TooNear(u64);

impl TooNear {
    /// `None` for no clearance. It fails if the fine map of an image of `size` would be too large.
    pub(super) fn new(clearance: f64, size: [u32; 2]) -> Result<Option<Self>> {
        if clearance == 0.0 {
            return Ok(None);
        }
        check_size(size[0].saturating_mul(FINE), size[1].saturating_mul(FINE))?;
        let squared = (clearance * f64::from(FINE) * (1.0 - SLACK)).powi(2).ceil() - 1.0;
        Ok(Some(Self(squared as u64)))
    }

    /// Builds the whole fine map at once, which is quicker than building it tile by tile.
    pub(super) fn whole_map(self, tree: &Quadtree) -> Result<Quadtree> {
        let mut plain = tree.clone().with_limits(tree.limits().for_steps());
        plain.set_nodata(None)?;
        // The gap between two pixels equals the distance from the center of one to the nearest center in the 3×3 square
        // around the other.
        plain.enlarge(FINE)?.dilate(Brush::square(1))?.dilate(Brush::disk((self.0 as f64).sqrt()))
    }

    /// The greatest gap along x that is too near at a gap of `dy` along y, which must be too near itself.
    #[inline]
    fn across(self, dy: i64) -> i64 {
        ((self.0 - (dy * dy) as u64) as f64).sqrt() as i64
    }

    /// Whether some of the fine pixels of `fine` are too near to a solid box of the plain map.
    #[inline]
    fn meets(self, fine: Bounds<2>, solid: Bounds<2>) -> bool {
        self.holds(from_fn(|i| {
            gap([fine.start()[i], fine.end()[i]].map(i64::from), scaled(solid, i))
        }))
    }

    /// Whether all the fine pixels of `fine` are too near to a solid box of the plain map.
    #[inline]
    fn covers(self, fine: Bounds<2>, solid: Bounds<2>) -> bool {
        self.holds(from_fn(|i| {
            gap([fine.end()[i] - 1, fine.start()[i] + 1].map(i64::from), scaled(solid, i))
        }))
    }

    #[inline]
    fn holds(self, [dx, dy]: [i64; 2]) -> bool {
        (dx * dx) as u64 + (dy * dy) as u64 <= self.0
    }
}

/// Where a box of the plain map starts and ends along an axis of the fine one.
#[inline]
fn scaled(bounds: Bounds<2>, axis: usize) -> [i64; 2] {
    [bounds.start(), bounds.end()].map(|at| i64::from(FINE) * i64::from(at[axis]))
}

#[inline]
fn gap([start, end]: [i64; 2], other: [i64; 2]) -> i64 {
    (other[0] - end).max(start - other[1]).max(0)
}

/// The pixels of the plain map that a box of the fine one lies in.
pub(super) fn beneath(fine: Bounds<2>) -> Bounds<2> {
    let start = fine.start().map(|at| at / FINE);
    Bounds::new(start, from_fn(|i| fine.end()[i].div_ceil(FINE) - start[i]))
}

/// A bit for each solid pixel of a tile.
type Rows = [u64; SIDE as usize];
/// For a block that is a mixed tile or part of one, the tile's index in `Known::tiles`. `None` for a larger block.
type InTile = Option<u32>;

/// The parts of one fine map that have been computed so far.
#[derive(Default)]
pub(super) struct Known {
    /// The contents of tiles and larger blocks, by corner and level.
    blocks: FxHashMap<([u32; 2], u8), Content<InTile>>,
    tiles: Vec<Rows>,
}

/// The fine map of some solid pixels.
pub(super) struct Grown<'a, S> {
    solids: &'a S,
    size: [u32; 2],
    too_near: TooNear,
    known: &'a RefCell<Known>,
}

impl<'a, S: Solids<2>> Grown<'a, S> {
    /// `known` must be empty, or come from the same solids and the same clearance.
    pub(super) fn new(solids: &'a S, too_near: TooNear, known: &'a RefCell<Known>) -> Self {
        Self { solids, size: solids.size().map(|side| FINE * side), too_near, known }
    }

    /// The content of a cell or of any larger block, found without descending from the root.
    pub(super) fn content(&self, cube: Cube<2>) -> Content<InTile> {
        let block = Cube::holding(cube.start, cube.level.max(TILE_LEVEL));
        let known = self.known.borrow().blocks.get(&(block.start, block.level)).copied();
        let content = known.unwrap_or_else(|| {
            let content = self.work_out(block);
            self.known.borrow_mut().blocks.insert((block.start, block.level), content);
            content
        });
        if let Content::Sons(Some(tile)) = content { self.in_tile(tile, cube) } else { content }
    }

    #[inline]
    fn in_tile(&self, tile: u32, cube: Cube<2>) -> Content<InTile> {
        if !cube.is_cell() {
            return Content::Sons(Some(tile));
        }
        let ([x, y], known) =
            (cube.start.map(|at| at as usize % SIDE as usize), self.known.borrow());
        let bytes = from_fn(|row| (known.tiles[tile as usize][y + row] >> x) as u8);
        Content::of_word(u64::from_le_bytes(bytes), cube, self.size)
    }

    fn work_out(&self, block: Cube<2>) -> Content<InTile> {
        let (own, too_near) = (block.clipped(self.size), self.too_near);
        let is_covered = || self.solids.any(|solid| too_near.covers(own, solid));
        if block.level > TILE_LEVEL {
            let is_on_solid =
                || !Free(self.solids).any(|free| free.intersection(beneath(own)).is_some());
            return match self.solids.any(|solid| too_near.meets(own, solid)) {
                false => Content::Empty,
                true if is_on_solid() || is_covered() => Content::Full,
                true => Content::Sons(None),
            };
        }
        // With a wide margin, a tile that one leaf covers may have countless others nearby.
        let rows = if too_near.across(0) > SIDE && is_covered() { [!0; _] } else { self.rows(own) };
        if rows == [0; _] || rows == [!0; _] {
            return if rows[0] == 0 { Content::Empty } else { Content::Full };
        }
        let tiles = &mut self.known.borrow_mut().tiles;
        tiles.push(rows);
        Content::Sons(Some(tiles.len() as u32 - 1))
    }

    /// Computes a tile's rows, by painting the margin around each solid leaf nearby and each solid run of a cell
    /// nearby.
    fn rows(&self, tile: Bounds<2>) -> Rows {
        let (mut rows, too_near) = ([0; SIDE as usize], self.too_near);
        let ([left, top], reach) = (tile.start().map(i64::from), too_near.across(0));
        let mut paint = |solid: Bounds<2>| {
            let ([west, east], down) = (scaled(solid, 0), scaled(solid, 1));
            let before = |x: i64| !u64::MAX.unbounded_shl((x - left).clamp(0, SIDE) as u32);
            for y in (down[0] - 1 - reach).max(top)..(down[1] + 1 + reach).min(top + SIDE) {
                let across = too_near.across(gap([y, y + 1], down));
                rows[(y - top) as usize] |= before(east + 1 + across) & !before(west - 1 - across);
            }
        };
        let is_near = |solid| too_near.meets(tile, solid);
        self.solids.for_each_part(
            (self.solids.at_top(), self.solids.top()),
            &is_near,
            &mut |cube, word| {
                let Some(mut word) = word else { return paint(cube.clipped(self.solids.size())) };
                // Each run is painted as one rectangle with the rows below it that contain the same run.
                while word != 0 {
                    let first = word.trailing_zeros();
                    let width = (word >> first).trailing_ones().min(8 - first % 8);
                    let (mut run, mut height) = (((1 << width) - 1) << first, 0);
                    while run != 0 && word & run == run {
                        (word, run, height) = (word ^ run, run << 8, height + 1);
                    }
                    paint(Bounds::new(
                        [cube.start[0] + first % 8, cube.start[1] + first / 8],
                        [width, height],
                    ));
                }
            },
        );
        rows
    }
}

impl<S: Solids<2>> Solids<2> for Grown<'_, S> {
    type Node = InTile;

    #[inline]
    fn size(&self) -> [u32; 2] {
        self.size
    }

    fn at_top(&self) -> Content<InTile> {
        self.content(self.top())
    }

    #[inline]
    fn at_son(&self, father: InTile, _: usize, cube: Cube<2>) -> Content<InTile> {
        father.map_or_else(|| self.content(cube), |tile| self.in_tile(tile, cube))
    }

    fn is_solid(&self, pixel: [u32; 2]) -> bool {
        match self.content(Cube::holding(pixel, Cube::<2>::CELL_LEVEL)) {
            Content::Pixels(word) => word & cell::of_pixel(pixel[0], pixel[1]) != 0,
            even => even == Content::Full,
        }
    }
}
