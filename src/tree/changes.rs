//! The blocks that edits have changed since a caller last asked.

use rustc_hash::FxHashSet;

use super::cells::Cells;
use super::stamp::Stamp;
use super::{Quadtree, Twig};
use crate::geometry::cell::CELL_LEVEL;
use crate::geometry::{Block, Quadrant, Rect};

/// The first pixel and the level of a block, in any dimension.
pub(crate) type Changed<const D: usize> = ([u32; D], u8);

/// The changed blocks. The set is `None` until the first `take`, so a tree that is never asked records nothing.
#[derive(Clone, Default)]
pub(crate) struct Changes<const D: usize>(Option<FxHashSet<Changed<D>>>);

impl<const D: usize> Changes<D> {
    #[inline]
    pub(crate) fn is_kept(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub(crate) fn note(&mut self, block: Changed<D>) {
        if let Some(blocks) = &mut self.0 {
            blocks.insert(block);
        }
    }

    /// Takes the changed blocks that lie inside no other, row by row. The first call returns the root, of level
    /// `depth`.
    pub(crate) fn take(&mut self, depth: u8) -> Vec<Changed<D>> {
        let Some(blocks) = self.0.replace(FxHashSet::default()) else {
            return vec![([0; D], depth)];
        };
        let highest = blocks.iter().map(|&(_, level)| level).max().unwrap_or(0);
        let is_outermost = |&(start, own): &Changed<D>| {
            let holding = |level: u8| (start.map(|at| at >> level << level), level);
            !(own + 1..=highest).any(|level| blocks.contains(&holding(level)))
        };
        let mut outermost = Vec::from_iter(blocks.iter().copied().filter(is_outermost));
        outermost.sort_unstable_by(|a, b| a.0.iter().rev().cmp(b.0.iter().rev()));
        outermost
    }
}

/// # What changed
impl Quadtree {
    /// Returns the blocks in which edits have changed a pixel since the last call, clipped to the image. The first
    /// call returns the whole image and starts the recording, so there is no cost until this method is used.
    ///
    /// The blocks do not overlap, and come row by row. Each is a cell of 8×8 pixels, or a larger block that was one
    /// leaf. Painting pixels in the color that they already have is not a change, but a change that a later edit
    /// undoes is still reported. A clone has its own copy of the record, and any other new tree starts without one.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree, Rect};
    /// let mut ground = Quadtree::from_fn(100, 100, |_, y| y >= 50)?;
    /// assert_eq!(ground.take_changes(), [ground.rect()]);
    ///
    /// ground.fill_rect(Rect::new(20, 0, 2, 52), Color::White)?;
    /// assert_eq!(ground.take_changes(), [Rect::new(16, 48, 8, 8)]);
    /// assert_eq!(ground.take_changes(), []);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "dirty", alias = "drain_dirty")]
    pub fn take_changes(&mut self) -> Vec<Rect> {
        let (image, depth) = (self.rect(), self.depth());
        let cut = |([x, y], level): Changed<2>| Block::at(x, y, level).rect().intersection(image);
        self.changes.take(depth).into_iter().filter_map(cut).collect()
    }
}

impl Cells {
    /// Notes the blocks at and below a node that a stamp is about to change.
    pub(super) fn note_changes(
        &self,
        twig: Twig,
        block: Block,
        stamp: impl Stamp,
        changes: &mut Changes<2>,
    ) {
        let own = ([block.x(), block.y()], block.level());
        if stamp.spares(twig, block) {
            return;
        }
        if block.level() == CELL_LEVEL {
            if stamp.on_word(self.word(twig), block) != self.word(twig) {
                changes.note(own);
            }
        } else if !twig.is_gray() && stamp.covers(block).is_some() {
            changes.note(own);
        } else {
            for (son, quadrant) in self.sons(twig).into_iter().zip(Quadrant::ALL) {
                self.note_changes(son, block.quarter(quadrant), stamp.son(quadrant), changes);
            }
        }
    }
}
