//! Area, centroid and bounding box, added up exactly from pieces.

use crate::geometry::{Block, Rect, cell};

/// For a row of 8 pixels: how many are set, and from bit 16 up, the sum of their x.
const ROW_SUMS: [u32; 256] = {
    let mut sums = [0; 256];
    let mut row: usize = 1;
    while row < 256 {
        sums[row] = sums[row & (row - 1)] + (1 | row.trailing_zeros() << 16);
        row += 1;
    }
    sums
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Moments {
    pub(super) area: u64,
    /// Twice the sums of the pixel centers' x and y, so that they are whole numbers.
    pub(super) sums: [u128; 2],
    pub(super) bounds: Rect,
}

impl Moments {
    /// The moments of the pixels in `piece`, which must not be empty, for the cell at `block`.
    #[inline]
    pub(super) fn of_cell(piece: u64, block: Block) -> Self {
        // Adding up the running total counts each row as many times as its y.
        let (mut total, mut by_row) = (0, 0);
        for row in piece.to_be_bytes() {
            by_row += total;
            total += ROW_SUMS[usize::from(row)];
        }
        let area = u64::from(total & 0xffff);
        let sum = |origin: u32, inside: u32| {
            u128::from(area * (2 * u64::from(origin) + 1) + 2 * u64::from(inside))
        };
        Self {
            area,
            sums: [sum(block.x(), total >> 16), sum(block.y(), by_row & 0xffff)],
            bounds: cell::bounds(piece, block),
        }
    }

    #[inline]
    pub(super) fn of_rect(rect: Rect) -> Self {
        let sum = |start: u32, end: u32| {
            u128::from(rect.area()) * u128::from(u64::from(start) + u64::from(end))
        };
        Self {
            area: rect.area(),
            sums: [sum(rect.x(), rect.right()), sum(rect.y(), rect.bottom())],
            bounds: rect,
        }
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        let sums = [self.sums[0] + other.sums[0], self.sums[1] + other.sums[1]];
        Self { area: self.area + other.area, sums, bounds: self.bounds.hull(other.bounds) }
    }

    pub(super) fn centroid(&self) -> (f64, f64) {
        self.sums.map(|sum| sum as f64 / (2.0 * self.area as f64)).into()
    }
}
