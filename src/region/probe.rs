//! Queries on the pixels in a box or a disk.

use super::radius::{Radius, check_center};
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect};
use crate::tree::{Quadtree, Twig};

/// # Boxes and disks
///
/// These methods build nothing, and visit only the nodes near the box or disk. Outside the image nothing is BLACK.
///
/// ```
/// # use quadmask::{Quadtree, Rect};
/// let wall = Quadtree::from_fn(20, 20, |x, _| x >= 15)?;
/// assert_eq!(wall.area_in(Rect::new(10, 0, 7, 2)), 4);
/// assert!(wall.is_clear(Rect::new(0, 0, 15, 99)));
/// assert!(wall.is_disk_clear((10, 10), 4)? && !wall.is_disk_clear((10, 10), 5)?);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// The number of BLACK pixels in `rect`.
    pub fn area_in(&self, rect: Rect) -> u64 {
        let (twig, block) = self.top();
        self.area_below(twig, block, rect, u64::MAX)
    }

    /// Whether no pixel of `rect` is BLACK. The search stops at the first BLACK pixel.
    pub fn is_clear(&self, rect: Rect) -> bool {
        let (twig, block) = self.top();
        self.area_below(twig, block, rect, 1) == 0
    }

    /// Counts a node's BLACK pixels within `rect`, and stops once the count reaches `enough`.
    #[inline]
    fn area_below(&self, twig: Twig, block: Block, rect: Rect, enough: u64) -> u64 {
        match rect.intersection(block.rect()).filter(|_| twig != Twig::WHITE) {
            None => 0,
            Some(common) if twig == Twig::BLACK => common.area(),
            Some(common) if block.level() == CELL_LEVEL => {
                (self.cells.word(twig) & cell::of_rect(common)).count_ones().into()
            }
            Some(common) => self.area_of_sons(twig, block, common, enough),
        }
    }

    fn area_of_sons(&self, twig: Twig, block: Block, rect: Rect, enough: u64) -> u64 {
        let mut area = 0;
        for (quadrant, son) in Quadrant::ALL.into_iter().zip(self.cells.sons(twig)) {
            if area < enough {
                area += self.area_below(son, block.quarter(quadrant), rect, enough);
            }
        }
        area
    }

    /// Whether none of the pixels that [`fill_disk`](Self::fill_disk) would fill is BLACK.
    ///
    /// Only pixel centers are tested, so this is not a collision test. To detect a collision, compare the
    /// [`clearance`](Self::clearance) with the radius, or call [`cast_disk`](Self::cast_disk).
    ///
    /// # Errors
    /// As for [`fill_disk`](Self::fill_disk).
    pub fn is_disk_clear(&self, center: (i64, i64), radius: impl Into<f64>) -> Result<bool> {
        check_center(center.into())?;
        let (radius, (mut twig, mut block)) = (Radius::new(radius.into())?, self.top());
        let inside = |at: i64, side: u32| at.clamp(0, i64::from(side) - 1) as u32;
        let moved =
            |by: i64| (inside(center.0 + by, self.width()), inside(center.1 + by, self.height()));
        let (first, nearest, last) = (moved(-radius.whole), moved(0), moved(radius.whole));
        // The search starts at the smallest block around the disk, and a plain descent leads there.
        let level = u32::BITS - (first.0 ^ last.0 | first.1 ^ last.1).leading_zeros();
        while twig.is_gray() && block.level() > CELL_LEVEL.max(level as u8) {
            let quadrant = Quadrant::of_pixel(first.0, first.1, block.level() - 1);
            (twig, block) = (self.cells.son(twig, quadrant), block.quarter(quadrant));
        }
        Ok(!Disk { tree: self, center, nearest, radius }.meets(twig, block))
    }
}

struct Disk<'t> {
    tree: &'t Quadtree,
    center: (i64, i64),
    /// The pixel of the image that is nearest to the center.
    nearest: (u32, u32),
    radius: Radius,
}

impl Disk<'_> {
    #[inline]
    fn holds(&self, x: u32, y: u32) -> bool {
        let squared = |at: u32, center: i64| u128::from(center.abs_diff(at.into())).pow(2);
        squared(x, self.center.0) + squared(y, self.center.1) <= self.radius.squared
    }

    /// Whether the disk contains a BLACK pixel of a node.
    fn meets(&self, twig: Twig, block: Block) -> bool {
        let within = |at: u32, start: u32| at.clamp(start, start + (block.size() - 1));
        let (x, y) = (within(self.nearest.0, block.x()), within(self.nearest.1, block.y()));
        if twig == Twig::WHITE || !self.holds(x, y) {
            return false;
        }
        if twig == Twig::BLACK {
            return true;
        }
        if block.level() == CELL_LEVEL {
            return self.meets_cell(self.tree.cells.word(twig), block);
        }
        // The nearest son goes first, since the search ends at any BLACK pixel.
        let first = Quadrant::of_pixel(x, y, block.level() - 1) as u32;
        let sons = self.tree.cells.sons(twig);
        (0..4).map(|i| Quadrant::from_bits(i ^ first)).any(|quadrant| {
            let son = sons[quadrant as usize];
            son != Twig::WHITE && self.meets(son, block.quarter(quadrant))
        })
    }

    #[inline]
    fn meets_cell(&self, word: u64, cell: Block) -> bool {
        // Near a boundary the first BLACK pixel usually decides the answer, with no square root.
        let first = word.trailing_zeros();
        self.holds(cell.x() + first % 8, cell.y() + first / 8)
            || (cell.y()..).zip(word.to_le_bytes()).filter(|&(_, row)| row != 0).any(|(y, row)| {
                let Some(half) = self.radius.half_width(self.center.1.abs_diff(y.into())) else {
                    return false;
                };
                let before = |x: i64| (1_u32 << (x - i64::from(cell.x())).clamp(0, 8)) - 1;
                u32::from(row) & before(self.center.0 + half + 1) & !before(self.center.0 - half)
                    != 0
            })
    }
}
