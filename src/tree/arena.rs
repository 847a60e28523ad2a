//! The linked nodes, down to single pixels: one 32-byte `slotmap` slot for every four brothers.

use std::num::NonZeroU32;

use super::{Color, Link, Place, Slots};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::geometry::{Block, Quadrant, Rect};
use crate::limits::Limits;

/// The most slots in one tree. It leaves the two top bits of a `Place` to the indexes.
const MAX_SLOTS: u64 = (1 << 28) - 1;

/// The four sons of one GRAY node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Brothers {
    pub(crate) father: Place,
    pub(crate) links: [Link; 4],
    /// The point where the four blocks meet. Its lowest set bit is their size.
    pub(super) center: [u32; 2],
}

impl Brothers {
    #[inline]
    pub(crate) fn level(&self) -> u8 {
        self.center[0].trailing_zeros() as u8
    }

    #[inline]
    pub(crate) fn block(&self, quadrant: Quadrant) -> Block {
        let ([x, y], level, west_north) = (self.center, self.level(), quadrant as u32 ^ 3);
        Block::at(x - ((west_north & 1) << level), y - ((west_north >> 1) << level), level)
    }
}

/// A step of an edit. `sons` is the place of the first of four leaves.
#[derive(Clone, Copy)]
pub(crate) enum Reshaping {
    Split { father: Place, sons: Place },
    Merge { father: Place, sons: Place },
}

#[derive(Clone)]
pub(crate) struct Arena {
    slots: Slots<Brothers>,
    /// The root, as the NW of four brothers whose other three stay WHITE and are never reached.
    root: Brothers,
    pub(crate) image: Rect,
    pub(super) stamp: NonZeroU32,
    /// The steps of the edit under way, if a caller has asked for them.
    pub(crate) journal: Option<Vec<Reshaping>>,
}

impl Arena {
    /// A lone root, with room for exactly `slots` splits. If it has no color, it is still to be split.
    pub(super) fn new(
        image: Rect,
        stamp: NonZeroU32,
        color: Option<Color>,
        slots: u64,
    ) -> Result<Self> {
        let links = [color.map_or(Link::WHITE, Link::leaf), Link::WHITE, Link::WHITE, Link::WHITE];
        let center = [Block::around_image(image.width(), image.height()).size(); 2];
        let root = Brothers { father: Place::ROOT, links, center };
        Ok(Self { slots: Slots::new(slots)?, root, image, stamp, journal: None })
    }

    /// The root's level.
    #[inline]
    pub(crate) fn depth(&self) -> u8 {
        self.root.level()
    }

    pub(super) fn reserve(&mut self, more: u64) -> Result<()> {
        self.slots.reserve(more)
    }

    /// The index that the next slot takes, in an arena that has never freed one.
    pub(super) fn next_slot(&self) -> u32 {
        self.slots.indexes() as u32
    }

    /// The length of a table with an entry for every `Place`.
    pub(crate) fn places(&self) -> usize {
        4 * self.slots.indexes()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.slots.heap_bytes()
    }

    #[inline]
    pub(super) fn version(&self, place: Place) -> u32 {
        self.slots.version(place.slot())
    }

    /// Whether `place` is in use, and has not been freed since it had `version`.
    #[inline]
    pub(super) fn is_live(&self, place: Place, version: u32) -> bool {
        place == Place::ROOT || self.slots.is_live(place.slot(), version)
    }

    /// The node at `place` and its brothers.
    #[inline]
    pub(crate) fn brothers(&self, place: Place) -> &Brothers {
        match self.slots.get(place.slot()) {
            Some(brothers) => brothers,
            None => self.of_root(),
        }
    }

    /// Cold, so that the choice above is a branch and loads need not wait for the version.
    #[cold]
    #[inline]
    fn of_root(&self) -> &Brothers {
        &self.root
    }

    #[inline]
    pub(crate) fn link(&self, place: Place) -> Link {
        self.brothers(place).links[place.quadrant() as usize]
    }

    /// The links of the four sons below `link`. A leaf acts as four leaves of its color.
    #[inline]
    pub(crate) fn sons(&self, link: Link) -> [Link; 4] {
        if link.is_gray() { self.brothers(Place(link.0)).links } else { [link; 4] }
    }

    #[inline]
    pub(super) fn block(&self, place: Place) -> Block {
        self.brothers(place).block(place.quadrant())
    }

    #[inline]
    pub(super) fn brothers_mut(&mut self, place: Place) -> &mut Brothers {
        self.slots.get_mut(place.slot()).unwrap_or(&mut self.root)
    }

    #[inline]
    fn set_link(&mut self, place: Place, link: Link) {
        self.brothers_mut(place).links[place.quadrant() as usize] = link;
    }

    /// Adds slots to an arena that has never freed one, so they take the next indexes in order.
    /// The caller links them.
    #[inline]
    pub(super) fn append(&mut self, slots: &[Brothers]) {
        self.slots.append(slots);
    }

    /// Returns the link of the node at `place`. If the node is a leaf, it is first split into four of its color.
    pub(super) fn gray_link(&mut self, place: Place, block: Block) -> Link {
        let link = self.link(place);
        if link.is_gray() {
            return link;
        }
        let link = self.attach(place, block, [link; 4]);
        self.record(Reshaping::Split { father: place, sons: Place(link.0) });
        link
    }

    #[inline]
    fn record(&mut self, step: Reshaping) {
        if let Some(journal) = &mut self.journal {
            journal.push(step);
        }
    }

    /// Gives a leaf four leaves as sons, and returns its new link.
    #[inline(always)]
    pub(super) fn attach(&mut self, father: Place, block: Block, links: [Link; 4]) -> Link {
        let center = block.quarter(Quadrant::SouthEast);
        let brothers = Brothers { father, links, center: [center.x(), center.y()] };
        let link = Link::to_slot(self.slots.insert(brothers));
        self.set_link(father, link);
        link
    }

    /// Makes the node at `place` a leaf, and frees everything below it.
    #[inline]
    pub(super) fn make_leaf(&mut self, place: Place, color: Color) {
        let link = self.link(place);
        if link.is_gray() {
            self.free(link);
        }
        self.set_link(place, Link::leaf(color));
    }

    fn free(&mut self, link: Link) {
        if let Some(brothers) = self.slots.remove(link.slot() as u32) {
            brothers
                .links
                .into_iter()
                .filter(|link| link.is_gray())
                .for_each(|link| self.free(link));
            self.record(Reshaping::Merge { father: brothers.father, sons: Place(link.0) });
        }
    }
}

/// Checks that a tree with this many GRAY nodes is within `limits`, and within what one tree can hold.
#[inline]
pub(crate) fn check_gray_nodes(gray_nodes: u64, limits: Limits) -> Result<()> {
    if gray_nodes.saturating_mul(4).saturating_add(1) > limits.get(Limit::Nodes) {
        return Err(limits.exceeded(Limit::Nodes, None));
    }
    check_slots(gray_nodes)
}

/// Checks that one tree can hold this many GRAY nodes.
#[inline]
pub(crate) fn check_slots(slots: u64) -> Result<()> {
    if slots <= MAX_SLOTS { Ok(()) } else { Err(too_many_nodes()) }
}

pub(crate) fn too_many_nodes() -> Error {
    Error::new(
        ErrorKind::OutOfMemory,
        "the tree would pass 2^30 nodes, the most that one can hold; align long edges to larger \
         powers of two, or split the image",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_is_half_a_cache_line() {
        assert_eq!(Slots::<Brothers>::SLOT_BYTES, 32);
    }
}
