//! From a tree to its runs, by halving whole rows of nodes.

use super::{Runs, toggle};
use crate::error::Result;
use crate::geometry::Rect;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::tree::{Quadtree, Twig};

impl Runs {
    /// The runs of `tree`.
    pub(crate) fn of(tree: &Quadtree) -> Result<Self> {
        Self::of_window(tree, tree.rect(), false)
    }

    /// The runs of `tree` with x and y exchanged.
    pub(crate) fn of_transposed(tree: &Quadtree) -> Result<Self> {
        Self::of_window(tree, Rect::new(0, 0, tree.height(), tree.width()), true)
    }

    /// An image of `size` in which the top left of `tree` is at (`x`, `y`). Only the part of the
    /// tree that falls in it is visited.
    pub(crate) fn of_placed(tree: &Quadtree, x: i64, y: i64, size: (u32, u32)) -> Result<Self> {
        let target = (x.saturating_neg(), y.saturating_neg());
        match tree.rect().overlap(target, size) {
            Some(window) => Self::of_window(tree, window, false)?.placed(x, y, size),
            None => Ok(Self::new(size.0, size.1)),
        }
    }

    /// The runs of `tree` within `window`. Runs outside the window may be missing.
    fn of_window(tree: &Quadtree, window: Rect, is_transposed: bool) -> Result<Self> {
        let mut runs = Self::new(window.right(), window.bottom());
        tree.scan(window, is_transposed, &mut |bottom, edges| runs.push(bottom, edges))?;
        Ok(runs)
    }
}

impl Quadtree {
    /// Calls `visit(bottom, edges)` for each stretch of equal rows of `window`, from the top.
    pub(crate) fn scan(
        &self,
        window: Rect,
        is_transposed: bool,
        visit: &mut dyn FnMut(u32, &[u32]) -> Result<()>,
    ) -> Result<()> {
        let (twig, block) = self.top();
        let items = Vec::from_iter((twig != Twig::WHITE).then_some(Item {
            start: 0,
            end: block.size(),
            twig,
        }));
        let mut scan = Scan {
            tree: self,
            window,
            is_transposed,
            items,
            words: Vec::new(),
            row: Vec::new(),
            visit,
        };
        scan.rows(0, block.level(), 0)
    }
}

/// A GRAY node, or BLACK nodes side by side.
#[derive(Clone, Copy)]
struct Item {
    start: u32,
    end: u32,
    twig: Twig,
}

struct Scan<'a> {
    tree: &'a Quadtree,
    window: Rect,
    is_transposed: bool,
    /// For each level from the root down, the nodes across the present rows that are not WHITE.
    items: Vec<Item>,
    words: Vec<u64>,
    row: Vec<u32>,
    visit: &'a mut dyn FnMut(u32, &[u32]) -> Result<()>,
}

impl Scan<'_> {
    /// Gives the 2^`level` rows from `y`, whose nodes are `items[first..]`.
    fn rows(&mut self, y: u32, level: u8, first: usize) -> Result<()> {
        let end = self.items.len();
        if !self.items[first..].iter().any(|item| item.twig.is_gray()) {
            self.row.clear();
            self.row.extend(self.items[first..].iter().flat_map(|item| [item.start, item.end]));
            return (self.visit)((y + (1 << level)).min(self.window.bottom()), &self.row);
        }
        if level == CELL_LEVEL {
            return self.cell_rows(y, first);
        }
        let half = 1 << (level - 1);
        for (south, top) in [y, y + half].into_iter().enumerate() {
            if top >= self.window.bottom() || top + half <= self.window.y() {
                continue;
            }
            let [west, east] =
                if self.is_transposed { [south, south + 2] } else { [2 * south, 2 * south + 1] };
            for i in first..end {
                let item = self.items[i];
                if item.twig.is_gray() {
                    let (sons, middle) = (self.tree.cells.sons(item.twig), item.start + half);
                    self.add(end, Item { end: middle, twig: sons[west], ..item });
                    self.add(end, Item { start: middle, twig: sons[east], ..item });
                } else {
                    self.add(end, item);
                }
            }
            self.rows(top, level - 1, end)?;
            self.items.truncate(end);
        }
        Ok(())
    }

    /// Appends to the row of nodes that starts at `first`.
    #[inline]
    fn add(&mut self, first: usize, item: Item) {
        if (item.twig == Twig::WHITE)
            | (item.end <= self.window.x())
            | (item.start >= self.window.right())
        {
            return;
        }
        match self.items[first..].last_mut() {
            Some(last) if (last.twig == item.twig) & (last.end == item.start) => {
                last.end = item.end
            }
            _ => self.items.push(item),
        }
    }

    fn cell_rows(&mut self, top: u32, first: usize) -> Result<()> {
        let (items, cells) = (&self.items[first..], &self.tree.cells);
        let turned = |word| if self.is_transposed { cell::transposed(word) } else { word };
        self.words.clear();
        self.words.extend(items.iter().map(|item| turned(cells.word(item.twig))));
        for y in top.max(self.window.y())..(top + 8).min(self.window.bottom()) {
            self.row.clear();
            for (item, word) in items.iter().zip(&self.words) {
                let pixels = u32::from((word >> (8 * (y % 8))) as u8);
                if pixels & 1 == 1 {
                    toggle(&mut self.row, item.start);
                }
                let mut changes = (pixels ^ pixels << 1) & 0xfe;
                while changes != 0 {
                    self.row.push(item.start + changes.trailing_zeros());
                    changes &= changes - 1;
                }
                if pixels >= 0x80 {
                    self.row.push(item.end);
                }
            }
            (self.visit)(y + 1, &self.row)?;
        }
        Ok(())
    }
}
