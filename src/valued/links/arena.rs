//! The linked nodes of a tree of values, down to single pixels.
//!
//! As in the binary tree, a `slotmap` slot stands for a set of brothers, and a node's *place* is its
//! slot and its number among them. An array's length cannot be 2^D in Rust, so the brothers
//! themselves lie in a table beside the slots.

use crate::error::{Error, Result};
use crate::tree::{Lay, Slots};
use crate::valued::space::bounds::Bounds;
use crate::valued::space::cube::Cube;
use crate::valued::store::Store;
use crate::valued::store::spot::ValueSpot;

/// What a node is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::valued) enum Entry<T> {
    /// Wholly outside the image.
    Padding,
    Leaf(T),
    /// A GRAY node, with the place of its first son.
    Gray(u32),
}

impl<T: Copy + Eq> Entry<T> {
    #[inline]
    pub(in crate::valued) fn value(self) -> Option<T> {
        if let Self::Leaf(value) = self { Some(value) } else { None }
    }
}

#[derive(Clone, Copy)]
struct Brothers<const D: usize> {
    father: u32,
    /// The point where their blocks meet. Its lowest set bit is their size.
    center: [u32; D],
}

#[derive(Clone)]
pub(in crate::valued) struct Arena<T, const D: usize> {
    slots: Slots<Brothers<D>>,
    /// The root is at place 0, as the first of brothers that are never reached.
    root: Brothers<D>,
    entries: Vec<Entry<T>>,
}

impl<T: Copy + Eq, const D: usize> Arena<T, D> {
    /// An arena with only a root, which is still to be set, and room for exactly `splits` GRAY nodes.
    fn new(depth: u8, splits: u64) -> Result<Self> {
        let root = Brothers { father: 0, center: [1 << depth; D] };
        let mut arena = Self { slots: Slots::new(splits)?, root, entries: Vec::new() };
        arena.reserve(splits)?;
        arena.entries.push(Entry::Padding);
        Ok(arena)
    }

    pub(in crate::valued) fn reserve(&mut self, splits: u64) -> Result<()> {
        self.slots.reserve(splits)?;
        let needed = (self.gray_nodes() + splits + 1) << D;
        let more = (needed as usize).saturating_sub(self.entries.len());
        let room = match self.entries.is_empty() {
            true => self.entries.try_reserve_exact(if splits == 0 { 1 } else { more }),
            false => self.entries.try_reserve(more),
        };
        room.map_err(|_| Error::out_of_memory(needed * size_of::<Entry<T>>() as u64))
    }

    fn gray_nodes(&self) -> u64 {
        self.slots.len() as u64
    }

    pub(in crate::valued) fn heap_bytes(&self) -> usize {
        self.slots.heap_bytes() + self.entries.capacity() * size_of::<Entry<T>>()
    }

    pub(in crate::valued) fn version(&self, place: u32) -> u32 {
        self.slots.version(place >> D)
    }

    pub(in crate::valued) fn is_live(&self, place: u32, version: u32) -> bool {
        place == 0 || self.slots.is_live(place >> D, version)
    }

    #[inline]
    fn brothers(&self, place: u32) -> &Brothers<D> {
        self.slots.get(place >> D).unwrap_or(&self.root)
    }

    #[inline]
    pub(in crate::valued) fn father(&self, place: u32) -> u32 {
        self.brothers(place).father
    }

    #[inline]
    pub(in crate::valued) fn cube(&self, place: u32) -> Cube<D> {
        let center = self.brothers(place).center;
        let level = center[0].trailing_zeros() as u8;
        Cube { start: std::array::from_fn(|i| center[i] - ((!place >> i & 1) << level)), level }
    }

    #[inline]
    pub(in crate::valued) fn entry(&self, place: u32) -> Entry<T> {
        self.entries[place as usize]
    }

    /// Updates the nodes at and below `place` to match those of `spot`. If `changed` is given, only the nodes that meet
    /// it can differ.
    pub(in crate::valued) fn mirror(
        &mut self,
        place: u32,
        spot: ValueSpot<'_, T, D>,
        changed: Option<Bounds<D>>,
    ) {
        if let Some(value) = spot.value() {
            return self.make_leaf(place, value);
        }
        let (first, changed) = match self.entry(place) {
            Entry::Gray(first) => (first, changed),
            _ => (self.attach(place, spot.cube), None),
        };
        for number in 0..1 << D {
            match spot.son(number) {
                None => self.entries[first as usize + number] = Entry::Padding,
                Some(son)
                    if changed
                        .is_some_and(|changed| changed.intersection(son.bounds()).is_none()) => {}
                Some(son) => self.mirror(first + number as u32, son, changed),
            }
        }
    }

    /// Gives the node at `place` sons that are still to be set, and returns the first one's place.
    #[inline]
    fn attach(&mut self, place: u32, cube: Cube<D>) -> u32 {
        let center = cube.son((1 << D) - 1).start;
        let first = self.slots.insert(Brothers { father: place, center }) << D;
        self.entries.resize(self.slots.indexes() << D, Entry::Padding);
        self.entries[place as usize] = Entry::Gray(first);
        first
    }

    /// Makes the node at `place` a leaf, and frees everything below it.
    fn make_leaf(&mut self, place: u32, value: T) {
        if let Entry::Gray(first) =
            std::mem::replace(&mut self.entries[place as usize], Entry::Leaf(value))
        {
            (first..first + (1 << D)).for_each(|son| self.make_leaf(son, value));
            self.slots.remove(first >> D);
        }
    }
}

impl<T: Copy + Eq, const D: usize> Lay<Store<T, D>> for Arena<T, D> {
    fn lay(store: &Store<T, D>) -> Result<Self> {
        let mut arena = Self::new(store.root().cube.level, store.gray_nodes())?;
        arena.mirror(0, store.root(), None);
        Ok(arena)
    }

    fn follow(&mut self, store: &Store<T, D>) -> Result<()> {
        self.reserve(store.gray_nodes()).map(|()| self.mirror(0, store.root(), None))
    }
}
