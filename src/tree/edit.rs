//! Edits in place. Each splits along its outline on the way down and merges on the way up.

use super::arena::MAX_SLOTS;
use super::{Color, Link, Place, Quadtree};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect};

/// # Edits
///
/// An edit costs time in proportion to its outline and to the nodes that it removes. The ids of
/// all other nodes stay valid. An edit that fails changes nothing.
impl Quadtree {
    /// Sets one pixel.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let mut tree = Quadtree::new(8, 8)?;
    /// tree.set_pixel(3, 5, Color::Black)?;
    /// assert_eq!(tree.color_at(3, 5), Some(Color::Black));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pixel is outside the image.
    pub fn set_pixel(&mut self, x: u32, y: u32, color: Color) -> Result<()> {
        if !self.rect().contains(x, y) {
            return Err(self.outside(&format!("({x}, {y})")));
        }
        self.fill_rect(Rect::new(x, y, 1, 1), color)
    }

    /// Fills the part of `block` that is in the image.
    ///
    /// ```
    /// # use quadmask::{Block, Color, Quadtree};
    /// let mut tree = Quadtree::new(1 << 31, 1 << 31)?;
    /// tree.fill_block(Block::new(0, 0, 30)?, Color::Black)?;
    /// assert_eq!(tree.counts().nodes(), 5);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`fill_rect`](Self::fill_rect).
    pub fn fill_block(&mut self, block: Block, color: Color) -> Result<()> {
        self.fill_rect(block.rect(), color)
    }

    /// Fills the part of `rect` that is in the image. An empty rectangle changes nothing.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree, Rect};
    /// let mut tree = Quadtree::new(10, 10)?;
    /// tree.fill_rect(Rect::new(7, 0, 100, 2), Color::Black)?;
    /// assert_eq!(tree, Quadtree::from_fn(10, 10, |x, y| x >= 7 && y < 2)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the rectangle lies wholly outside the image, or its outline takes more nodes than fit.
    pub fn fill_rect(&mut self, rect: Rect, color: Color) -> Result<()> {
        if rect.area() == 0 {
            return Ok(());
        }
        let rect = rect.intersection(self.rect()).ok_or_else(|| self.outside(&rect.to_string()))?;
        let root = self.root().block();
        // A short outline splits fewer than 2^16 nodes, and is not worth a pass to count them.
        let is_short = rect.width().max(rect.height()) <= 1 << 12;
        if !is_short || self.arena.len() as u64 > MAX_SLOTS - (1 << 16) {
            self.arena.reserve(self.splits(self.root().link, root, rect, color))?;
        }
        self.paint(Place::ROOT, root, rect, color);
        Ok(())
    }

    pub(crate) fn outside(&self, what: &str) -> Error {
        let (width, height) = (self.width(), self.height());
        let message = format!("{what} is outside the {width}×{height} image; x and y count from 0");
        Error::new(ErrorKind::OutOfBounds, message)
    }

    /// Fills the part of `rect` in the node at `place`, whose block meets it.
    fn paint(&mut self, place: Place, block: Block, rect: Rect, color: Color) {
        if self.arena.link(place) == Link::leaf(color) {
            return;
        }
        if block.level() <= CELL_LEVEL {
            let (old, inside) = (self.arena.cell(place, block), cell::clip(rect, block));
            let new = if color == Color::Black { old | inside } else { old & !inside };
            return self.arena.set_cell(place, block, new);
        }
        if rect.covers(block.rect()) {
            return self.arena.make_leaf(place, color);
        }
        let link = self.arena.gray_link(place, block);
        for quadrant in Quadrant::ALL {
            let son = block.quarter(quadrant);
            if rect.meets(son.rect()) {
                self.paint(link.son(quadrant), son, rect, color);
            }
        }
        self.arena.merge(place);
    }

    /// How many nodes `paint` would split.
    fn splits(&self, link: Link, block: Block, rect: Rect, color: Color) -> u64 {
        let Some(rect) = rect.intersection(block.rect()) else { return 0 };
        if link == Link::leaf(color) || rect == block.rect() {
            return 0;
        }
        if !link.is_gray() {
            return rect.blocks_cut(block.level());
        }
        let sons = Quadrant::ALL.into_iter().zip(self.arena.sons(link));
        sons.map(|(quadrant, son)| self.splits(son, block.quarter(quadrant), rect, color)).sum()
    }
}
