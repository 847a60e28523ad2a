//! Flood fill, which spreads from cell to cell and so never looks far from its component.

use rustc_hash::FxHashMap;

use super::components::piece;
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Connectivity, Direction, Quadrant, Rect, morton};
use crate::tree::{Color, Quadtree, Twig};

/// # Flood fill
impl Quadtree {
    /// Gives `color` to the connected component that contains the pixel (`x`, `y`), in place.
    ///
    /// This is an [edit](#edits), whose cost depends on that component's outline. Besides the errors of any edit, it
    /// fails if the pixel is outside the image.
    pub fn flood_fill(
        &mut self,
        x: u32,
        y: u32,
        color: Color,
        connectivity: Connectivity,
    ) -> Result<()> {
        if self.color_at(x, y) == Some(color) {
            return Ok(());
        }
        let (shapes, image) =
            (self.flood(x, y, connectivity, u64::MAX)?.unwrap_or_default(), self.rect());
        self.fill_with(color, |draft, top| {
            draft.shapes(top, image, &mut shapes.into_iter().peekable())
        })
    }

    /// The connected component of either color that contains the pixel (`x`, `y`), or `None` if it has over `max_area`
    /// pixels. The component is returned as the BLACK pixels of a mask of this image's size. The search stops at
    /// `max_area`, so it quickly tells a small loose piece from a large mass.
    ///
    /// ```
    /// # use quadmask::{Color, Connectivity::Four, Quadtree};
    /// let mut ground = Quadtree::from_fn(100, 100, |x, y| y >= 50 || (x, y / 5) == (9, 0))?;
    /// assert_eq!(ground.component_at(9, 60, Four, 100)?, None);
    ///
    /// let piece = ground.component_at(9, 0, Four, 100)?.expect("it is small");
    /// ground.fill_tree(&piece, (0, 0), Color::White)?;
    /// assert_eq!((piece.area(), ground.area()), (5, 5000));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pixel is outside the image, or the mask would exceed this tree's [node limit](Self::set_limits).
    pub fn component_at(
        &self,
        x: u32,
        y: u32,
        connectivity: Connectivity,
        max_area: u64,
    ) -> Result<Option<Self>> {
        let Some(shapes) = self.flood(x, y, connectivity, max_area)? else { return Ok(None) };
        let shapes = &mut shapes.into_iter().peekable();
        let mask =
            self.derive(self.size().into(), |draft, top| draft.shapes(top, self.rect(), shapes))?;
        mask.with_nodata(None).map(Some)
    }

    /// The blocks and words of a pixel's component in Morton order, unless it has over `max_area` pixels.
    fn flood(
        &self,
        x: u32,
        y: u32,
        connectivity: Connectivity,
        max_area: u64,
    ) -> Result<Option<Vec<(Block, u64)>>> {
        let color = self.color_at(x, y).ok_or_else(|| self.outside(&format!("({x}, {y})")))?;
        let (reached, waiting) = Default::default();
        let mut flood = Flood { tree: self, color, connectivity, reached, waiting, area: 0 };
        flood.touch(Rect::new(x, y, 1, 1), !0);
        while let Some((block, word)) = flood.waiting.pop() {
            if flood.area > max_area {
                return Ok(None);
            }
            flood.spread(block, word);
        }
        let mut shapes = Vec::from_iter(flood.reached);
        shapes.sort_by_cached_key(|(block, _)| morton::interleave(block.x(), block.y()));
        Ok(Some(shapes))
    }
}

struct Flood<'t> {
    tree: &'t Quadtree,
    color: Color,
    connectivity: Connectivity,
    /// The component's pixels in each cell. A larger leaf has all bits set.
    reached: FxHashMap<Block, u64>,
    /// The reached pixels whose neighbors have not been visited yet.
    waiting: Vec<(Block, u64)>,
    /// The number of pixels that are reached.
    area: u64,
}

impl Flood<'_> {
    /// Visits the neighbors of these pixels of a cell, or of a larger leaf.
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

    /// Marks as reached the pixels of the component's color that are in `rect`, and in `word` within their cells.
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
            self.area += match block.level() {
                CELL_LEVEL => new.count_ones().into(),
                _ => block.rect().grown(0, self.tree.rect()).area(),
            };
            self.reached.insert(block, reached | new);
            self.waiting.push((block, new));
        }
    }
}
