//! A new tree of values, built from the leaves up and counted before its arena is allocated.
//!
//! A draft's dimension is a number and not a type, so that one reader serves every file.

use super::arena::{Arena, Entry, check_nodes};
use super::bounds::{Cube, check_size, depth_of};
use super::tree::ValueTree;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;

pub(crate) struct Draft<T> {
    pub(crate) size: Vec<u32>,
    pub(crate) root: Entry<T>,
    limits: Limits,
    /// Sets of brothers. One set may stand in many places.
    sons: Vec<Entry<T>>,
    gray_nodes: u64,
}

impl<T: Copy + Eq> Draft<T> {
    pub(crate) fn new(size: &[u32], limits: Limits) -> Result<Self> {
        check_size(size)?;
        Ok(Self {
            size: size.to_vec(),
            root: Entry::Padding,
            limits,
            sons: Vec::new(),
            gray_nodes: 0,
        })
    }

    pub(crate) fn depth(&self) -> u8 {
        depth_of(&self.size)
    }

    /// The father of `sons`, which is to stand in `copies` places. Like leaves merge.
    #[inline]
    pub(crate) fn join(&mut self, sons: &[Entry<T>], copies: u32) -> Result<Entry<T>> {
        if let Some(value) = Entry::merged(sons) {
            return Ok(Entry::Leaf(value));
        }
        self.gray_nodes += u64::from(copies);
        check_nodes(self.gray_nodes, self.size.len(), self.limits)?;
        let bytes = 2 * size_of_val(&*self.sons) as u64;
        self.sons.try_reserve(sons.len()).map_err(|_| Error::out_of_memory(bytes))?;
        self.sons.extend_from_slice(sons);
        Ok(Entry::Gray((self.sons.len() - sons.len()) as u32))
    }

    /// Whether any leaf has a value that passes `test`.
    pub(crate) fn has(&self, test: impl Fn(T) -> bool) -> bool {
        self.sons.iter().chain([&self.root]).filter_map(|entry| entry.value()).any(test)
    }

    /// The tree, with each value replaced by `map`, which must keep different values apart.
    pub(crate) fn finish<U: Copy + Eq, const D: usize>(
        &self,
        map: impl Fn(T) -> U,
    ) -> Result<ValueTree<U, D>> {
        let Ok(size) = self.size[..].try_into() else {
            let (found, wanted) = (self.size.len(), D);
            let message = format!(
                "the values have {found} dimensions, not {wanted}; ask for a tree of {found}"
            );
            return Err(Error::new(ErrorKind::SizeMismatch, message));
        };
        let mut arena = Arena::new(self.depth(), self.gray_nodes)?;
        self.lay(&mut arena, 0, Cube::around(size), self.root, &map);
        Ok(ValueTree::with_arena(arena, size, self.limits))
    }

    #[inline]
    fn lay<U: Copy + Eq, const D: usize>(
        &self,
        arena: &mut Arena<U, D>,
        place: u32,
        cube: Cube<D>,
        entry: Entry<T>,
        map: &impl Fn(T) -> U,
    ) {
        match entry {
            Entry::Padding => {}
            Entry::Leaf(value) => arena.entries[place as usize] = Entry::Leaf(map(value)),
            Entry::Gray(index) => self.lay_sons(arena, place, cube, index as usize, map),
        }
    }

    fn lay_sons<U: Copy + Eq, const D: usize>(
        &self,
        arena: &mut Arena<U, D>,
        place: u32,
        cube: Cube<D>,
        index: usize,
        map: &impl Fn(T) -> U,
    ) {
        let first = arena.attach(place, cube);
        for (son, &entry) in self.sons[index..][..1 << D].iter().enumerate() {
            self.lay(arena, first + son as u32, cube.son(son), entry, map);
        }
    }
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// A tree made from the top down. Each node has a state: `son` gives those of its sons, and
    /// `value` its value if it is known to have just one, as a pixel must.
    pub(crate) fn grow<S: Copy>(
        size: [u32; D],
        limits: Limits,
        root: S,
        son: impl Fn(S, usize) -> S,
        value: impl FnMut(S, Cube<D>) -> Option<T>,
    ) -> Result<Self> {
        Self::draft(size, limits, root, son, value)?.finish(|value| value)
    }

    pub(crate) fn to_draft(&self, limits: Limits) -> Result<Draft<T>> {
        let son = |entry, son| self.arena.son(entry, son);
        Self::draft(self.size(), limits, self.arena.entry(0), son, |entry, _| entry.value())
    }

    fn draft<S: Copy>(
        size: [u32; D],
        limits: Limits,
        root: S,
        son: impl Fn(S, usize) -> S,
        value: impl FnMut(S, Cube<D>) -> Option<T>,
    ) -> Result<Draft<T>> {
        let mut growth =
            Growth { draft: Draft::new(&size, limits)?, size, stack: Vec::new(), son, value };
        growth.draft.root = growth.entry(root, Cube::around(size))?;
        Ok(growth.draft)
    }
}

struct Growth<T, const D: usize, F, G> {
    draft: Draft<T>,
    size: [u32; D],
    stack: Vec<Entry<T>>,
    son: F,
    value: G,
}

impl<T: Copy + Eq, const D: usize, F, G> Growth<T, D, F, G> {
    fn entry<S: Copy>(&mut self, state: S, cube: Cube<D>) -> Result<Entry<T>>
    where
        F: Fn(S, usize) -> S,
        G: FnMut(S, Cube<D>) -> Option<T>,
    {
        if let Some(value) = (self.value)(state, cube) {
            return Ok(Entry::Leaf(value));
        }
        let first = self.stack.len();
        for son in 0..1 << D {
            let entry = match cube.son(son).within(self.size) {
                Some(_) => self.entry((self.son)(state, son), cube.son(son))?,
                None => Entry::Padding,
            };
            self.stack.push(entry);
        }
        let father = self.draft.join(&self.stack[first..], 1);
        self.stack.truncate(first);
        father
    }
}
