//! A tree's linked arena, which is built ("laid") from its cells when a node is first asked for.

use std::sync::atomic::{AtomicBool, Ordering, fence};
use std::sync::{Arc, OnceLock};

use crate::error::Result;

/// An arena that can be laid from `Cells`. Equal cells give equal places.
pub(crate) trait Lay<Cells>: Sized {
    fn lay(cells: &Cells) -> Result<Self>;

    /// Reshapes the arena to match other cells of the same image. Nodes that both have keep their places.
    fn follow(&mut self, cells: &Cells) -> Result<()>;
}

/// A clone accepts the ids of the nodes that it was cloned with, and an id is a place in an arena that may not be
/// laid yet. So a tree that is edited after it was cloned keeps a copy of its cells from before the edit. It lays
/// its arena from that copy, and then updates the arena to match the current cells.
#[derive(Clone)]
pub(crate) struct Links<Cells, Arena> {
    arena: OnceLock<Arena>,
    /// The clones that were made since the last edit.
    kin: Kin,
    /// The clones from before the last edit, and the cells that they were made with.
    origin: Option<(Kin, Arc<Cells>)>,
}

/// Shared by some clones, and set when one of them is linked.
#[derive(Clone, Default)]
struct Kin(Arc<AtomicBool>);

impl Kin {
    /// Whether another tree has given out ids, or may yet.
    #[inline]
    fn may_give_ids(&self) -> bool {
        // Every edit asks, so this avoids the atomic write of `Arc::get_mut`. The fence shows what a clone did before
        // it was dropped.
        let is_shared = Arc::strong_count(&self.0) > 1;
        fence(Ordering::Acquire);
        is_shared || self.0.load(Ordering::Relaxed)
    }
}

impl<Cells: Clone, Arena: Lay<Cells>> Links<Cells, Arena> {
    pub(crate) fn new() -> Self {
        Self { arena: OnceLock::new(), kin: Kin::default(), origin: None }
    }

    /// The arena, if it is laid.
    #[inline]
    pub(crate) fn get(&self) -> Option<&Arena> {
        self.arena.get()
    }

    pub(crate) fn get_mut(&mut self) -> Option<&mut Arena> {
        self.arena.get_mut()
    }

    /// The cells that are kept for the sake of clones.
    pub(crate) fn origin(&self) -> Option<&Cells> {
        self.origin.as_ref().map(|(_, cells)| &**cells)
    }

    /// The arena, which is laid now if it must be.
    #[inline]
    pub(crate) fn laid(&self, cells: &Cells) -> Result<&Arena> {
        self.get().map_or_else(|| self.lay(cells), Ok)
    }

    #[cold]
    fn lay(&self, cells: &Cells) -> Result<&Arena> {
        let mut arena = Arena::lay(self.origin().unwrap_or(cells))?;
        if let Some((kin, _)) = &self.origin {
            arena.follow(cells)?;
            kin.0.store(true, Ordering::Relaxed);
        }
        self.kin.0.store(true, Ordering::Relaxed);
        // Of threads that race here, all get the first one's arena.
        Ok(self.arena.get_or_init(|| arena))
    }

    /// Must be called before `cells` change. Returns the arena, if there is one, for the edit to update.
    #[inline]
    pub(crate) fn before_edit(&mut self, cells: &Cells) -> Result<Option<&mut Arena>> {
        if self.get().is_none() {
            self.origin.take_if(|(kin, _)| !kin.may_give_ids());
            match (self.kin.may_give_ids(), &self.origin) {
                (false, _) => {}
                (true, None) => {
                    self.origin = Some((std::mem::take(&mut self.kin), Arc::new(cells.clone())));
                }
                // Keeping the old cells for every generation of clones would cost more than laying the links now.
                (true, Some(_)) => drop(self.lay(cells)?),
            }
        }
        if self.get().is_some() {
            self.origin = None;
        }
        Ok(self.arena.get_mut())
    }
}
