//! A map in each octant's frame, divided into *tiles*. A tile is either a leaf of at least 64×64 pixels, or a mixed
//! block of 64×64 held as one word for each row. The words are made when a search first looks at the block.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::octant::Octant;
use crate::collision::{Content, Solids};
use crate::geometry::{Quadrant, cell};
use crate::tree::Color;

pub(super) const LEVEL: u8 = 6;
pub(super) const SIDE: i64 = 1 << LEVEL;

/// A bit for each BLACK pixel. Columns are in an octant's order, and rows in the image's.
type Rows = [u64; SIDE as usize];

/// An index into `Tiles::rows`. All WHITE leaves share index 0, and all BLACK leaves index 1.
type RowsIndex = u32;

#[derive(Clone, Copy)]
pub(super) struct Tile {
    rows: RowsIndex,
    level: u8,
}

impl Tile {
    #[inline]
    pub(super) fn color(self) -> Option<Color> {
        [Color::White, Color::Black].get(self.rows as usize).copied()
    }

    /// The first column or row after the tile, given one within it.
    #[inline]
    pub(super) fn end(self, within: i64) -> i64 {
        (within | ((1 << self.level) - 1)) + 1
    }
}

/// Identifies a block of 64×64 pixels together with the orientation of its rows.
type Key = u64;
const NO_KEY: Key = Key::MAX;

/// The tiles of one map that have been made so far.
pub(super) struct Tiles {
    rows: Vec<Rows>,
    made: FxHashMap<Key, RowsIndex>,
    /// A direct-mapped cache, which spares most descents of the tree. It is indexed by a block's position modulo 32 on
    /// each axis, and by the four orientations of rows.
    recent: Box<[(Key, Tile); 1 << 12]>,
}

impl Tiles {
    /// Roughly how many bytes the tiles take.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.rows) + self.made.capacity() * size_of::<(Key, RowsIndex)>()
    }
}

impl Default for Tiles {
    fn default() -> Self {
        Self {
            rows: vec![[0; _], [!0; _]],
            made: FxHashMap::default(),
            recent: Box::new([(NO_KEY, Tile { rows: 0, level: LEVEL }); _]),
        }
    }
}

/// The pixels of a map by an octant's columns and rows. Where that flips an axis, pixel `n` becomes `!n`, so
/// tiles stay aligned. Only pixels of the image may be asked for.
pub(super) struct View<'a> {
    chart: &'a dyn Chart,
    tiles: &'a mut Tiles,
    octant: Octant,
    /// All ones if rows are flipped.
    row_flip: i64,
    /// The first column and the first row beyond the image.
    pub(super) columns_end: i64,
    pub(super) rows_end: i64,
}

impl<'a> View<'a> {
    #[inline]
    pub(super) fn new(
        chart: &'a dyn Chart,
        size: [u32; 2],
        tiles: &'a mut Tiles,
        octant: Octant,
    ) -> Self {
        let [columns, rows] = octant.ordered(size.map(i64::from));
        let columns_end = if octant.flips_across { 0 } else { columns };
        let rows_end = if octant.flips_ahead { 0 } else { rows };
        Self {
            chart,
            tiles,
            octant,
            row_flip: -i64::from(octant.flips_ahead),
            columns_end,
            rows_end,
        }
    }

    #[inline]
    pub(super) fn tile(&mut self, column: i64, row: i64) -> Tile {
        let (across, ahead) = ((column >> LEVEL) as u64, ((row ^ self.row_flip) >> LEVEL) as u64);
        let is_swapped = u64::from(self.octant.is_swapped);
        // Flipped columns are negative, so the sign of `across` and `is_swapped` together give the orientation.
        let key = across << 32 | ahead << 1 | is_swapped;
        let slot = (across % 32) | (ahead % 32) << 5 | is_swapped << 10 | across >> 63 << 11;
        let (known, tile) = self.tiles.recent[slot as usize];
        if known == key {
            return tile;
        }
        let tile = self.look_up(column, row, key);
        self.tiles.recent[slot as usize] = (key, tile);
        tile
    }

    #[inline(never)]
    fn look_up(&mut self, column: i64, row: i64, key: Key) -> Tile {
        let pixel = self.octant.ordered([column, row].map(|at| at.max(!at) as u32));
        let Tiles { rows, made, .. } = &mut *self.tiles;
        if let Some((color, level)) = self.chart.leaf_at(pixel) {
            return Tile { rows: color as RowsIndex, level: level.max(LEVEL) };
        }
        let make = || {
            rows.push(self.chart.rows_at(pixel, self.octant));
            rows.len() as RowsIndex - 1
        };
        Tile { rows: *made.entry(key).or_insert_with(make), level: LEVEL }
    }

    /// A row of a tile. Column `n` is bit `n` modulo 64.
    #[inline]
    pub(super) fn word(&self, tile: Tile, row: i64) -> u64 {
        self.tiles.rows[tile.rows as usize][((row ^ self.row_flip) & (SIDE - 1)) as usize]
    }

    /// Returns a function that yields one row on each call, from the row `first` on. Each word holds at least `count`
    /// pixels, with `column` in bit 0. `count` must be at most 64.
    #[inline]
    pub(super) fn rows_from(&mut self, column: i64, count: i64, first: i64) -> impl FnMut() -> u64 {
        let (mut row, mut tiles) =
            (first, [self.tile(column, first), self.tile(column + count - 1, first)]);
        move || {
            if row % SIDE == 0 {
                tiles = [self.tile(column, row), self.tile(column + count - 1, row)];
            }
            let [own, next] = tiles.map(|tile| u128::from(self.word(tile, row)));
            row += 1;
            ((own | next << SIDE) >> (column & (SIDE - 1))) as u64
        }
    }

    #[inline]
    fn is_black(&mut self, column: i64, row: i64) -> bool {
        let tile = self.tile(column, row);
        self.word(tile, row).rotate_right(column as u32) & 1 == 1
    }

    /// The first of `columns` that has `color` in a row, or `columns.end` if none has.
    #[inline]
    pub(super) fn find(&mut self, color: Color, row: i64, columns: Range<i64>) -> i64 {
        // XOR with `others` sets the bits of the wanted color.
        let (mut column, others) = (columns.start, if color == Color::White { !0 } else { 0 });
        while column < columns.end {
            let tile = self.tile(column, row);
            let found = (self.word(tile, row) ^ others) >> (column & (SIDE - 1));
            if found != 0 {
                return columns.end.min(column + i64::from(found.trailing_zeros()));
            }
            column = tile.end(column);
        }
        columns.end
    }

    /// The first of `rows` in which a column's color changes. If there is none, the end of `rows` or of the first tile,
    /// whichever comes first.
    #[inline]
    pub(super) fn end_of_color(&mut self, column: i64, rows: Range<i64>) -> i64 {
        let tile = self.tile(column, rows.start);
        let (end, bit) = (rows.end.min(tile.end(rows.start)), 1_u64.rotate_left(column as u32));
        let differs = |&row: &i64| (self.word(tile, row) ^ self.word(tile, rows.start)) & bit != 0;
        if tile.color().is_some() {
            end
        } else {
            (rows.start + 1..end).find(differs).unwrap_or(end)
        }
    }

    /// The quadrant around a corner that is BLACK, if just one is. Only there can a path turn.
    #[inline]
    pub(super) fn lone_black(&mut self, column: i64, line: i64) -> Option<Quadrant> {
        let black = if column % SIDE != 0 && line % SIDE != 0 {
            let tile = self.tile(column, line);
            let pair = |row| self.word(tile, row).rotate_right((column - 1) as u32) as u32 & 3;
            pair(line - 1) | pair(line) << 2
        } else {
            let bit = |q: i64| u32::from(self.is_black(column - 1 + q % 2, line - 1 + q / 2)) << q;
            (0..4).map(bit).sum()
        };
        black.is_power_of_two().then(|| Quadrant::from_bits(black.trailing_zeros()))
    }
}

/// A map from which tiles can be made. Its solid pixels count as BLACK.
pub(super) trait Chart {
    fn extent(&self) -> [u32; 2];

    /// If the tile that holds a pixel lies in a block of one color, that block's color and level.
    fn leaf_at(&self, pixel: [u32; 2]) -> Option<(Color, u8)>;

    /// The rows of the tile that holds a pixel.
    fn rows_at(&self, pixel: [u32; 2], octant: Octant) -> Rows;
}

impl<S: Solids<2>> Chart for S {
    fn extent(&self) -> [u32; 2] {
        self.size()
    }

    fn leaf_at(&self, pixel: [u32; 2]) -> Option<(Color, u8)> {
        match self.block_at(pixel, LEVEL) {
            (Content::Empty, cube) => Some((Color::White, cube.level)),
            (Content::Full, cube) => Some((Color::Black, cube.level)),
            _ => None,
        }
    }

    fn rows_at(&self, pixel: [u32; 2], octant: Octant) -> Rows {
        let mut bytes = [[0; 8]; SIDE as usize];
        self.for_each_part(self.block_at(pixel, LEVEL), &|_| true, &mut |cube, word| {
            let [column, row] = octant.ordered(cube.start.map(|at| at as usize % SIDE as usize));
            let rows = &mut bytes[row..][..1 << cube.level];
            let Some(word) = word else {
                return rows
                    .iter_mut()
                    .for_each(|row| row[column / 8..][..1 << (cube.level - 3)].fill(!0));
            };
            let word = if octant.is_swapped { cell::transposed(word) } else { word };
            rows.iter_mut()
                .zip(word.to_le_bytes())
                .for_each(|(row, pixels)| row[column / 8] = pixels);
        });
        bytes
            .map(u64::from_le_bytes)
            .map(|row| if octant.flips_across { row.reverse_bits() } else { row })
    }
}
