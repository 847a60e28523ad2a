//! Edits in place. Each splits along its outline on the way down and merges on the way up.

use super::arena::{Reshaping, check_gray_nodes};
use super::cells::Cells;
use super::stamp::{Drafted, Filled, Stamp};
use super::{Color, Draft, Part, Place, Quadtree, Twig};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect};
use crate::limits::Limits;

/// # Edits
///
/// An edit takes time in proportion to the length of the edited shape's outline and to the number of nodes that it
/// removes. The ids of all other nodes stay valid. An edit that fails changes nothing. An edit does not build the
/// tree's [links](Self::link), but updates them if they exist. When an edit splits a leaf,
/// [`NodeMap::inherited`](crate::NodeMap::inherited) finds that leaf's data for the new leaves.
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
        let (twig, bit) = (self.cells.twig_at(x, y), cell::of_pixel(x, y));
        let old = self.cells.word(twig);
        let new = if color == Color::Black { old | bit } else { old & !bit };
        if new == old {
            return Ok(());
        }
        // A cell that stays GRAY changes nothing above it.
        let stays_gray = twig.is_gray() && Twig::of_even(new).is_none();
        let fits =
            check_gray_nodes(self.cells.gray_nodes() + u64::from(CELL_LEVEL), Limits::none())
                .is_ok();
        if stays_gray && fits && self.links.before_edit(&self.cells)?.is_none() {
            self.changes.note(([x & !7, y & !7], CELL_LEVEL));
            self.cells.repainted(twig, new);
            return Ok(());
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
    /// If the rectangle lies wholly outside the image, or its outline needs more nodes than fit in memory or in one
    /// tree.
    pub fn fill_rect(&mut self, rect: Rect, color: Color) -> Result<()> {
        if rect.area() == 0 {
            return Ok(());
        }
        let rect = rect.intersection(self.rect()).ok_or_else(|| self.outside(&rect.to_string()))?;
        self.stamp(Filled(rect, color), Limits::none())
    }

    pub(crate) fn outside(&self, what: &str) -> Error {
        let (width, height) = (self.width(), self.height());
        let message = format!("{what} is outside the {width}×{height} image; x and y count from 0");
        Error::new(ErrorKind::OutOfBounds, message)
    }

    /// Draws the shape that `shape` drafts for the top's block, in one color.
    pub(crate) fn fill_with(
        &mut self,
        color: Color,
        shape: impl FnOnce(&mut Draft, Block) -> Result<Part>,
    ) -> Result<()> {
        let (mut draft, mut parts) = (Draft::for_shapes(self.limits()), [Part::WHITE; 2]);
        parts[color as usize] = shape(&mut draft, self.top().1)?;
        self.stamp(Drafted::new(&draft, parts[0], parts[1]), self.limits())
    }

    /// Builds the links if needed, makes an edit, and returns the splits and merges that the edit made in them.
    pub(crate) fn journaled(
        &mut self,
        edit: impl FnOnce(&mut Self) -> Result<()>,
    ) -> (Result<()>, Vec<Reshaping>) {
        if let Err(error) = self.link() {
            return (Err(error), Vec::new());
        }
        self.links.get_mut().into_iter().for_each(|arena| arena.journal = Some(Vec::new()));
        let result = edit(self);
        (result, self.links.get_mut().and_then(|arena| arena.journal.take()).unwrap_or_default())
    }

    /// Applies a stamp, which is how edits reshape the tree. Changes nothing if the result would exceed `limits` or
    /// not fit in memory.
    pub(crate) fn stamp(&mut self, stamp: impl Stamp, limits: Limits) -> Result<()> {
        /// So few nodes are not worth a pass to count them, if there is room to spare.
        const FEW: u64 = 1 << 16;
        let ((top, block), cells) = (self.top(), &mut self.cells);
        let (most, mut change) = (stamp.most_splits(block), Change::default());
        if most > FEW || check_gray_nodes(cells.gray_nodes() + most, limits).is_err() {
            cells.preview(top, block, stamp, &mut change);
            if change.added > change.removed {
                check_gray_nodes(
                    cells.without_spare(cells.gray_below_top() + change.added - change.removed),
                    limits,
                )?;
            }
        }
        let mut arena = self.links.before_edit(cells)?;
        let is_large = change.added > FEW;
        if is_large {
            cells.reserve(change.added)?;
            arena.iter_mut().try_for_each(|arena| arena.reserve(change.added))?;
        }
        if self.changes.is_kept() {
            cells.note_changes(top, block, stamp, &mut self.changes);
        }
        if !stamp.spares(top, block) {
            cells.top = cells.stamped(top, block, stamp);
            arena
                .into_iter()
                .for_each(|arena| arena.mirror(Place::ROOT, cells.root(), Some(stamp)));
        }
        if is_large {
            cells.trim();
        }
        Ok(())
    }
}

/// What a stamp would do to the number of GRAY nodes.
#[derive(Default)]
struct Change {
    added: u64,
    removed: u64,
}

impl Cells {
    /// The node that takes the place of `twig`, which the stamp does not spare.
    fn stamped(&mut self, twig: Twig, block: Block, stamp: impl Stamp) -> Twig {
        if block.level() == CELL_LEVEL {
            return self.repainted(twig, stamp.on_word(self.word(twig), block));
        }
        if let Some(color) = stamp.covers(block) {
            return self.covered(twig, block.level(), Twig::leaf(color));
        }
        let mut sons = self.sons(twig);
        for (son, quadrant) in sons.iter_mut().zip(Quadrant::ALL) {
            let (block, stamp) = (block.quarter(quadrant), stamp.son(quadrant));
            if !stamp.spares(*son, block) {
                *son = self.stamped(*son, block, stamp);
            }
        }
        self.with_sons(twig, sons)
    }

    /// Counts what `stamped` would do, and gives the color that the node would have.
    fn preview(
        &self,
        twig: Twig,
        block: Block,
        stamp: impl Stamp,
        change: &mut Change,
    ) -> Option<Color> {
        if stamp.spares(twig, block) {
            return twig.color();
        }
        if let Some(color) = twig.color() {
            let splits = stamp.splits(color, block);
            change.added += splits;
            return (splits == 0).then_some(!color);
        }
        if block.level() == CELL_LEVEL {
            let (old, new) = (self.word(twig), stamp.on_word(self.word(twig), block));
            change.added += u64::from(cell::gray_nodes(new));
            change.removed += u64::from(cell::gray_nodes(old));
            return Twig::of_even(new).and_then(Twig::color);
        }
        let sons = self.sons(twig);
        let colors = Quadrant::ALL
            .map(|q| self.preview(sons[q as usize], block.quarter(q), stamp.son(q), change));
        let merged = colors[0].filter(|_| colors == [colors[0]; 4]);
        change.removed += u64::from(merged.is_some());
        merged
    }
}
