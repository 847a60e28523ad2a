//! Node ids, which stay valid after a handle is dropped or the tree is edited.

use std::num::NonZeroU32;
use std::sync::atomic::{self, AtomicU32};

use super::link::Place;
#[cfg(doc)]
use super::quadtree::Quadtree;

/// An identifier for a node that can be kept across edits. [`Quadtree::node`] looks the node up.
///
/// An id stays valid until a merge removes its node, even if the node is recolored or split. [`Quadtree::unlink`] makes
/// all ids invalid. A clone of a tree accepts the ids of the nodes that it was cloned with. The ids of nodes made after
/// the cloning are meaningful only in the copy that made them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId {
    pub(super) place: Place,
    pub(super) version: u32,
    pub(super) stamp: NonZeroU32,
}

impl NodeId {
    pub(crate) fn new(place: u32, version: u32, stamp: NonZeroU32) -> Self {
        Self { place: Place(place), version, stamp }
    }

    /// The place and its version, if this id is of the tree with `stamp`.
    pub(crate) fn parts(self, stamp: NonZeroU32) -> Option<(u32, u32)> {
        (self.stamp == stamp).then_some((self.place.0, self.version))
    }
}

/// A number that tells a new tree's ids from those of all others.
pub(crate) fn new_stamp() -> NonZeroU32 {
    static TREES: AtomicU32 = AtomicU32::new(1);
    NonZeroU32::new(TREES.fetch_add(1, atomic::Ordering::Relaxed)).unwrap_or(NonZeroU32::MAX)
}
