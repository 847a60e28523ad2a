//! Where nodes are kept: one 32-byte `slotmap` slot for every four brothers.
//!
//! Beside the slots, each GRAY cell has its pixels as one word, so that whole-image passes need not
//! descend into it. Edits keep the two in step.

use super::{Color, Link, Place, Slots};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant};
use crate::limits::Limits;

/// The most slots in one tree. It leaves the two top bits of a `Place` to the indexes.
pub(super) const MAX_SLOTS: u64 = (1 << 28) - 1;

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

    /// The number of BLACK leaves among the four.
    #[inline]
    pub(crate) fn black_count(&self) -> u64 {
        self.links.iter().map(|&link| u64::from(link == Link::BLACK)).sum()
    }
}

/// Running totals over the BLACK leaves.
#[derive(Clone, Copy, Default)]
pub(crate) struct BlackTotals {
    pub(crate) leaves: u64,
    pub(crate) area: u64,
}

impl BlackTotals {
    /// Counts `leaves` more leaves of one level, or fewer if it is negative.
    #[inline]
    pub(super) fn add(&mut self, leaves: i64, level: u8) {
        self.leaves = self.leaves.wrapping_add_signed(leaves);
        self.area = self.area.wrapping_add_signed(leaves << (2 * level));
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
    /// The word of each GRAY cell, under the index of its sons' slot.
    pub(super) words: Vec<u64>,
    /// The word of an image that is smaller than a cell.
    small_word: u64,
    pub(crate) black: BlackTotals,
    /// The steps of the edit under way, if something must follow them.
    pub(crate) journal: Option<Vec<Reshaping>>,
}

impl Arena {
    /// A single leaf, with room for exactly `slots` splits.
    pub(super) fn new(depth: u8, color: Color, slots: u64) -> Result<Self> {
        check_slots(slots)?;
        let links = [Link::leaf(color), Link::WHITE, Link::WHITE, Link::WHITE];
        let root = Brothers { father: Place::ROOT, links, center: [1 << depth; 2] };
        let mut arena = Self {
            slots: Slots::new(slots)?,
            root,
            words: Vec::new(),
            small_word: 0,
            black: BlackTotals::default(),
            journal: None,
        };
        arena.black.add(color as i64, depth);
        Ok(arena)
    }

    pub(super) fn reserve(&mut self, more: u64) -> Result<()> {
        check_slots(more.saturating_add(self.len() as u64))?;
        self.slots.reserve(more)
    }

    /// The number of slots in use, which is the number of GRAY nodes.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    /// The length of a table with an entry for every `Place`.
    pub(crate) fn places(&self) -> usize {
        4 * self.slots.indexes()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.slots.heap_bytes() + self.words.capacity() * size_of::<u64>()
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
            None => self.root(),
        }
    }

    /// Cold, so that the choice above is a branch and loads need not wait for the version.
    #[cold]
    #[inline]
    fn root(&self) -> &Brothers {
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

    /// The pixels of the cell below `link`.
    #[inline]
    pub(crate) fn word(&self, link: Link) -> u64 {
        let word = self.words.get(link.slot()).copied().unwrap_or(self.small_word);
        std::hint::select_unpredictable(link.is_gray(), word, u64::from(link.0).wrapping_neg())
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
    /// The caller links and counts them.
    #[inline]
    pub(super) fn append(&mut self, slots: &[Brothers]) {
        self.slots.append(slots);
    }

    /// The link of the node at `place`, after a leaf there is split into four of its color.
    pub(super) fn gray_link(&mut self, place: Place, block: Block) -> Link {
        let link = self.link(place);
        if link.is_gray() {
            return link;
        }
        self.black.add(-i64::from(link == Link::BLACK), block.level());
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

    /// Gives a leaf that is not counted as BLACK four leaves as sons, and returns its new link.
    #[inline(always)]
    pub(super) fn attach(&mut self, father: Place, block: Block, links: [Link; 4]) -> Link {
        let center = block.quarter(Quadrant::SouthEast);
        let brothers = Brothers { father, links, center: [center.x(), center.y()] };
        self.black.add(brothers.black_count() as i64, block.level() - 1);
        let link = Link(self.slots.insert(brothers) << 2);
        self.set_link(father, link);
        link
    }

    /// Makes the node at `place` a leaf, and frees everything below it.
    pub(super) fn make_leaf(&mut self, place: Place, color: Color) {
        let level = self.brothers(place).level();
        self.free(self.link(place), level);
        self.black.add(color as i64, level);
        self.set_link(place, Link::leaf(color));
    }

    /// The pixels of the cell at `place`, or of a root that is smaller.
    pub(super) fn cell(&self, place: Place, block: Block) -> u64 {
        if block.level() < CELL_LEVEL { self.small_word } else { self.word(self.link(place)) }
    }

    /// Sets what `cell` gives. Only the nodes whose pixels change are touched.
    pub(super) fn set_cell(&mut self, place: Place, block: Block, word: u64) {
        self.repaint(place, block, self.cell(place, block) ^ word, word);
        let link = self.link(place);
        if block.level() < CELL_LEVEL {
            self.small_word = word;
        } else if link.is_gray() {
            if link.slot() >= self.words.capacity() {
                self.words.reserve_exact(link.slot() + link.slot() / 4 + 1 - self.words.len());
            }
            self.words.resize(self.words.len().max(link.slot() + 1), 0);
            self.words[link.slot()] = word;
        }
    }

    fn repaint(&mut self, place: Place, block: Block, changed: u64, word: u64) {
        let own = cell::of_block(block);
        if changed & own == 0 {
            return;
        }
        if word & own == 0 || word & own == own {
            return self
                .make_leaf(place, if word & own == 0 { Color::White } else { Color::Black });
        }
        let link = self.gray_link(place, block);
        for quadrant in Quadrant::ALL {
            self.repaint(link.son(quadrant), block.quarter(quadrant), changed, word);
        }
    }

    /// Makes a GRAY node a leaf if its sons are four like leaves.
    pub(super) fn merge(&mut self, place: Place) {
        let sons = self.sons(self.link(place));
        if let Some(color) = sons[0].color().filter(|_| sons == [sons[0]; 4]) {
            self.make_leaf(place, color);
        }
    }

    /// Exchanges the colors of the whole square, which is a cell or larger.
    pub(super) fn invert(&mut self) {
        let inverted = |link: Link| Link(link.0 ^ u32::from(!link.is_gray()));
        self.slots.values_mut().for_each(|brothers| brothers.links = brothers.links.map(inverted));
        self.root.links[0] = inverted(self.root.links[0]);
        self.words.iter_mut().for_each(|word| *word = !*word);
        self.black.leaves = 3 * self.len() as u64 + 1 - self.black.leaves;
        self.black.area = (1 << (2 * self.root.level())) - self.black.area;
    }

    fn free(&mut self, link: Link, level: u8) {
        self.black.add(-i64::from(link == Link::BLACK), level);
        if link.is_gray()
            && let Some(brothers) = self.slots.remove(link.slot() as u32)
        {
            brothers.links.into_iter().for_each(|link| self.free(link, level - 1));
            self.record(Reshaping::Merge { father: brothers.father, sons: Place(link.0) });
        }
    }
}

/// Accepts a tree that has at least this many GRAY nodes.
#[inline]
pub(crate) fn check_gray_nodes(gray_nodes: u64, limits: Limits) -> Result<()> {
    if gray_nodes.saturating_mul(4).saturating_add(1) > limits.get(Limit::Nodes) {
        return Err(limits.exceeded(Limit::Nodes, None));
    }
    check_slots(gray_nodes)
}

/// Accepts a number of GRAY nodes that one tree can hold.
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
