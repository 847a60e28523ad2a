//! Flood fill, which spreads from cell to cell and so never looks far from its component.

use rustc_hash::FxHashMap;

use super::components::piece;
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Connectivity, Direction, Quadrant, Rect, morton};
use crate::tree::{Color, Quadtree, Twig};

/// # Flood fill
impl Quadtree {
    /// Gives `color` to the component that holds the pixel (`x`, `y`), in place.
    ///
    /// It is an [edit](#edits), whose cost follows that component's outline. It also fails if
    /// the pixel is outside the image.
    pub fn flood_fill(
        &mut self,
        x: u32,
        y: u32,
        color: Color,
        connectivity: Connectivity,
    ) -> Result<()> {
        let old = self.color_at(x, y).ok_or_else(|| self.outside(&format!("({x}, {y})")))?;
        if old == color {
            return Ok(());
        }
        let (reached, waiting) = Default::default();
        let mut flood = Flood { tree: self, color: old, connectivity, reached, waiting };
        flood.touch(Rect::new(x, y, 1, 1), !0);
        while let Some((block, word)) = flood.waiting.pop() {
            flood.spread(block, word);
        }
        let (mut shapes, image) = (Vec::from_iter(flood.reached), self.rect());
        shapes.sort_by_cached_key(|(block, _)| morton::interleave(block.x(), block.y()));
        self.fill_with(color, |draft, top| {
            draft.shapes(top, image, &mut shapes.into_iter().peekable())
        })
    }
}

struct Flood<'t> {
    tree: &'t Quadtree,
    color: Color,
    connectivity: Connectivity,
    /// The component's pixels in each cell. A larger leaf has all bits set.
    reached: FxHashMap<Block, u64>,
    /// Those that are still to spread.
    waiting: Vec<(Block, u64)>,
}

impl Flood<'_> {
    /// Touches all that lies beside these pixels of a cell, or beside a larger leaf.
    fn spread(&mut self, block: Block, word: u64) {
        let is_eight = self.connectivity == Connectivity::Eight;
        for (dx, dy) in Direction::ALL.map(Direction::offset) {
            // A line of pixels beyond a side, or one beyond a corner.
            let span = |start: u32, step: i32| match step {
                0 => Some((start, block.size())),
                1 => Some((start + block.size(), 1)),
                _ => Some((start.checked_sub(1)?, 1)),
            };
            let Some(((x, width), (y, height))) = span(block.x(), dx).zip(span(block.y(), dy))
            else {
                continue;
            };
            let mut beyond = if dx == 0 { word } else { cell::shifted_x(0, word, dx) };
            beyond = if dy == 0 { beyond } else { cell::shifted_y(0, beyond, dy) };
            if beyond != 0 && (is_eight || dx * dy == 0) {
                let along = if is_eight { piece::grown(beyond, self.connectivity) } else { beyond };
                self.touch(Rect::new(x, y, width, height), along);
            }
        }
    }

    /// Reaches the pixels of the color that are in `rect`, and in `word` within their cells.
    fn touch(&mut self, rect: Rect, word: u64) {
        if let Some(rect) = rect.intersection(self.tree.rect()) {
            self.touch_below(self.tree.top().0, self.tree.top().1, rect, word);
        }
    }

    fn touch_below(&mut self, twig: Twig, block: Block, rect: Rect, word: u64) {
        if twig == Twig::leaf(!self.color) {
            return;
        }
        if twig.is_gray() && block.level() > CELL_LEVEL {
            let sons = Quadrant::ALL.into_iter().zip(self.tree.cells.sons(twig));
            let sons = sons.map(|(quadrant, son)| (son, block.quarter(quadrant)));
            return sons
                .filter(|(_, son)| rect.meets(son.rect()))
                .for_each(|(twig, son)| self.touch_below(twig, son, rect, word));
        }
        let reached = self.reached.get(&block).copied().unwrap_or(0);
        let new = match block.level() {
            CELL_LEVEL => {
                let own =
                    self.tree.cells.word(twig) ^ if self.color == Color::White { !0 } else { 0 };
                let free = own & cell::clip(self.tree.rect(), block) & !reached;
                piece::flooded(free & word & cell::clip(rect, block), free, self.connectivity)
            }
            _ => !reached,
        };
        if new != 0 {
            self.reached.insert(block, reached | new);
            self.waiting.push((block, new));
        }
    }
}
