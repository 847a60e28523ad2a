//! Where the nodes of a tree of values are kept.
//!
//! As in the binary tree, a `slotmap` slot stands for a set of brothers, and a node's *place* is its
//! slot and its number among them. An array's length cannot be 2^D in Rust, so the brothers
//! themselves lie in a table beside the slots.

use super::bounds::Cube;
use crate::error::{Error, Limit, Result};
use crate::limits::Limits;
use crate::tree::{Slots, too_many_nodes};

/// What a node is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry<T> {
    /// Wholly outside the image.
    Padding,
    Leaf(T),
    /// With the place of its first son.
    Gray(u32),
}

impl<T: Copy + Eq> Entry<T> {
    #[inline]
    pub(crate) fn value(self) -> Option<T> {
        if let Self::Leaf(value) = self { Some(value) } else { None }
    }

    /// The value that these brothers merge into, if they do. The first is never padding.
    #[inline]
    pub(super) fn merged(sons: &[Self]) -> Option<T> {
        sons[0].value().filter(|_| sons.iter().all(|&son| son == sons[0] || son == Self::Padding))
    }
}

#[derive(Clone, Copy)]
struct Brothers<const D: usize> {
    father: u32,
    /// The point where their blocks meet. Its lowest set bit is their size.
    center: [u32; D],
}

#[derive(Clone)]
pub(super) struct Arena<T, const D: usize> {
    slots: Slots<Brothers<D>>,
    /// The root is at place 0, as the first of brothers that are never reached.
    root: Brothers<D>,
    pub(super) entries: Vec<Entry<T>>,
}

impl<T: Copy + Eq, const D: usize> Arena<T, D> {
    /// A lone node that is still to be set, with room for exactly `splits`.
    pub(super) fn new(depth: u8, splits: u64) -> Result<Self> {
        let root = Brothers { father: 0, center: [1 << depth; D] };
        let mut arena = Self { slots: Slots::new(splits)?, root, entries: Vec::new() };
        arena.reserve(splits)?;
        arena.entries.push(Entry::Padding);
        Ok(arena)
    }

    pub(super) fn reserve(&mut self, splits: u64) -> Result<()> {
        self.slots.reserve(splits)?;
        let needed = (self.gray_nodes() + splits + 1) << D;
        let more = (needed as usize).saturating_sub(self.entries.len());
        let room = match self.entries.is_empty() {
            true => self.entries.try_reserve_exact(if splits == 0 { 1 } else { more }),
            false => self.entries.try_reserve(more),
        };
        room.map_err(|_| Error::out_of_memory(needed * size_of::<Entry<T>>() as u64))
    }

    pub(super) fn gray_nodes(&self) -> u64 {
        self.slots.len() as u64
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.slots.heap_bytes() + self.entries.capacity() * size_of::<Entry<T>>()
    }

    pub(super) fn version(&self, place: u32) -> u32 {
        self.slots.version(place >> D)
    }

    pub(super) fn is_live(&self, place: u32, version: u32) -> bool {
        place == 0 || self.slots.is_live(place >> D, version)
    }

    #[inline]
    fn brothers(&self, place: u32) -> &Brothers<D> {
        self.slots.get(place >> D).unwrap_or(&self.root)
    }

    #[inline]
    pub(super) fn father(&self, place: u32) -> u32 {
        self.brothers(place).father
    }

    #[inline]
    pub(super) fn cube(&self, place: u32) -> Cube<D> {
        let center = self.brothers(place).center;
        let level = center[0].trailing_zeros() as u8;
        Cube { start: std::array::from_fn(|i| center[i] - ((!place >> i & 1) << level)), level }
    }

    #[inline]
    pub(super) fn entry(&self, place: u32) -> Entry<T> {
        self.entries[place as usize]
    }

    /// One son of a node. A leaf acts as brothers of its value.
    #[inline]
    pub(super) fn son(&self, entry: Entry<T>, son: usize) -> Entry<T> {
        if let Entry::Gray(first) = entry { self.entries[first as usize + son] } else { entry }
    }

    /// Gives the node at `place` sons that are still to be set, and returns the first one's place.
    #[inline]
    pub(super) fn attach(&mut self, place: u32, cube: Cube<D>) -> u32 {
        let center = cube.son((1 << D) - 1).start;
        let first = self.slots.insert(Brothers { father: place, center }) << D;
        self.entries.resize(self.slots.indexes() << D, Entry::Padding);
        self.entries[place as usize] = Entry::Gray(first);
        first
    }

    /// Makes the node at `place` a leaf, and frees everything below it.
    pub(super) fn make_leaf(&mut self, place: u32, value: T) {
        if let Entry::Gray(first) =
            std::mem::replace(&mut self.entries[place as usize], Entry::Leaf(value))
        {
            (first..first + (1 << D)).for_each(|son| self.make_leaf(son, value));
            self.slots.remove(first >> D);
        }
    }
}

/// Accepts a tree of so many dimensions that has at least this many GRAY nodes.
#[inline]
pub(super) fn check_nodes(gray_nodes: u64, dimensions: usize, limits: Limits) -> Result<()> {
    match gray_nodes.saturating_mul(1 << dimensions).saturating_add(1) {
        // The work on such a tree takes about four times the memory of that on a binary one.
        nodes if nodes > limits.get(Limit::Nodes) / 4 => Err(limits.exceeded(Limit::Nodes, None)),
        nodes if nodes > 1 << 30 => Err(too_many_nodes()),
        _ => Ok(()),
    }
}
