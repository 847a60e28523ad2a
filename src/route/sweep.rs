//! Finds how far a cone can advance before it meets an obstacle or a corner.
//!
//! Floats only choose which pixels to look at, with a margin. Their effect on the cone is decided in integers.

use std::ops::Range;

use super::cone::Cone;
use super::octant::Seen;
use super::tiles::{SIDE, Tile, View};
use crate::tree::Color;

/// A margin in pixels, which exceeds any rounding error on the largest map.
const MARGIN: f64 = 1e-4;

/// A cone with the position of its root, and with its edges as slopes.
#[derive(Clone, Copy)]
pub(super) struct Sweep {
    origin: Seen,
    slopes: [f64; 2],
}

/// Rows in which a cone meets nothing but one straight wall on its right.
pub(super) struct Stretch {
    /// The line at which the rows end.
    pub(super) end: i64,
    /// The wall's column. The wall may be the image's border.
    pub(super) wall: i64,
}

impl Sweep {
    #[inline]
    pub(super) fn new(origin: Seen, cone: Cone) -> Self {
        Self { origin, slopes: cone.slopes() }
    }

    /// Whether the cone's left edge runs along the side of a column, and so passes through corners.
    #[inline]
    pub(super) fn is_on_grid(self) -> bool {
        self.slopes[0] == 0.0 && self.origin.across % 2 == 0
    }

    /// The column in which an edge (0 is left, 1 is right) meets a line, after a shift right by `nudge` pixels.
    #[inline]
    fn column_of(self, edge: usize, line: i64, nudge: f64) -> i64 {
        let (column, ahead) = (self.origin.pixel().0, (2 * line - self.origin.ahead) as f64);
        let across = (self.origin.across & 1) as f64 + self.slopes[edge] * ahead;
        column + (across / 2.0 + nudge) as i64
    }

    /// The columns that the cone may touch between two lines.
    #[inline]
    pub(super) fn columns(self, from: i64, to: i64) -> Range<i64> {
        self.column_of(0, from, -MARGIN)..self.column_of(1, to, MARGIN) + 1
    }

    /// A row before which the cone does not touch a column.
    #[inline]
    fn first_row_at(self, column: i64) -> i64 {
        let across = (2 * column - self.origin.across) as f64 - 4.0 * MARGIN;
        // The cast saturates, and so may the sum.
        ((across / self.slopes[1] / 2.0) as i64).saturating_add(self.origin.pixel().1)
    }

    /// The stretch that starts at a line. There the cone lies in one run of WHITE, from the column `first`.
    #[inline]
    pub(super) fn stretch(self, view: &mut View<'_>, first: i64, line: i64) -> Stretch {
        let reach = self.columns(line, line + 1).end.min(view.columns_end);
        let mut end = view.tile(first, line).end(line).min(view.rows_end);
        let mut wall = view.find(Color::Black, line, first..reach);
        if wall < reach {
            end = view.end_of_color(wall, line..end);
        } else {
            wall = view.columns_end;
        }
        if self.is_on_grid() {
            end = view.end_of_color(first - 1, line..end);
        }
        let (mut column, mut row) = (first, line + 1);
        while column < wall && row < end {
            let tile = view.tile(column, row);
            end = end.min(tile.end(row));
            end = match tile.color() {
                Some(Color::White) => end,
                Some(Color::Black) => row,
                None => {
                    self.first_black_row(view, tile, column..wall.min(tile.end(column)), row..end)
                }
            };
            column = tile.end(column);
            row = row.max(self.first_row_at(column));
        }
        Stretch { end, wall }
    }

    /// The first of a tile's `rows` in which the cone may touch BLACK within `columns`, or `rows.end` if there is none.
    #[inline]
    fn first_black_row(
        self,
        view: &View<'_>,
        tile: Tile,
        columns: Range<i64>,
        rows: Range<i64>,
    ) -> i64 {
        let base = columns.start & !(SIDE - 1);
        let bits = |touched: Range<i64>| {
            let below = |column: i64| {
                !(!0_u64).unbounded_shl((column.clamp(columns.start, columns.end) - base) as u32)
            };
            below(touched.end) & !below(touched.start)
        };
        // The cone's bounding box over all the rows rules out most of them cheaply.
        let any = bits(self.columns(rows.start, rows.end));
        let meets = |&row: &i64| {
            let word = view.word(tile, row) & any;
            word != 0 && word & bits(self.columns(row, row + 1)) != 0
        };
        rows.clone().find(meets).unwrap_or(rows.end)
    }
}
