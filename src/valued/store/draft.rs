//! A new tree of values, built from the cells up. It is canonical and within its limit at every step.

use smallvec::SmallVec;

use super::cell::{Cell, MOST_LAYERS};
use super::{Part, Store, TOP};
use crate::error::{Error, Limit, Result};
use crate::limits::Limits;
use crate::memory::make_room;
use crate::sample::pack;
use crate::tree::too_many_nodes;
use crate::valued::space::bounds::check_size;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::{Word, bits};

pub(crate) struct Draft<T, const D: usize> {
    pub(in crate::valued) store: Store<T, D>,
    pub(in crate::valued) limits: Limits,
    /// The most that `gray_below_top` may be.
    most_gray: u64,
    /// The cell that is being painted.
    paint: Paint<T>,
}

/// The layers of a new cell, in any order. They must cover its pixels once, and may cover padding.
pub(crate) struct Paint<T>(Vec<(T, u64)>);

impl<T: Copy + Eq> Paint<T> {
    #[inline]
    pub(crate) fn add(&mut self, value: T, word: u64) {
        // With too many layers the cell is cut anew from its pixels, so values may then repeat.
        match self.0.iter_mut().take(MOST_LAYERS).find(|layer| layer.0 == value) {
            Some(layer) => layer.1 |= word,
            None => self.0.push((value, word)),
        }
    }

    /// Paints a whole cell, with one value in `word` and another in the rest.
    #[inline]
    pub(in crate::valued) fn divide(&mut self, word: u64, value: T, rest: T) {
        self.add(value, word);
        self.add(rest, !word);
    }
}

impl<T: Copy + Eq, const D: usize> Draft<T, D> {
    pub(crate) fn new(size: [u32; D], limits: Limits) -> Result<Self> {
        check_size(&size)?;
        Ok(Self::onto(Store::new(size), limits))
    }

    /// A draft that extends `store`, so that new parts may have existing parts as sons.
    pub(in crate::valued) fn onto(store: Store<T, D>, limits: Limits) -> Self {
        let most_gray = most_gray_nodes(D, limits) + store.spare_levels();
        Self { store, limits, most_gray, paint: Paint(Vec::new()) }
    }

    pub(crate) fn size(&self) -> [u32; D] {
        self.store.size
    }

    pub(crate) fn top(&self) -> Cube<D> {
        self.store.top()
    }

    #[inline]
    fn count(&mut self, gray_nodes: u64) -> Result<()> {
        self.store.gray_below_top += gray_nodes;
        if self.store.gray_below_top <= self.most_gray {
            Ok(())
        } else {
            check_nodes(self.store.gray_nodes(), D, self.limits)
        }
    }

    /// The father of `sons`, of which the first is never padding. Leaves that all have one value merge.
    #[inline]
    pub(crate) fn join(&mut self, sons: &[Part<T>]) -> Result<Part<T>> {
        if sons[0].value().is_some()
            && sons.iter().all(|&son| son == sons[0] || son == Part::Padding)
        {
            return Ok(sons[0]);
        }
        self.count(1)?;
        Ok(Part::Branch(append(&mut self.store.parts, sons)?))
    }

    /// The father of the parts that `son` makes. `son` is not called for padding.
    #[inline]
    pub(crate) fn split(
        &mut self,
        cube: Cube<D>,
        mut son: impl FnMut(&mut Self, usize, Cube<D>) -> Result<Part<T>>,
    ) -> Result<Part<T>> {
        let mut sons = SmallVec::<[Part<T>; 8]>::from_elem(Part::Padding, 1 << D);
        for (number, part) in sons.iter_mut().enumerate() {
            if cube.son(number).is_in(self.size()) {
                *part = son(self, number, cube.son(number))?;
            }
        }
        self.join(&sons)
    }

    /// Builds the part for `cube` from the top down. Each node has a state, and `son` derives a son's state from its
    /// father's. `look` returns a node's value if the node is known to be uniform. Otherwise it returns `None`, and if
    /// the node is a cell it must also paint the cell's pixels.
    pub(crate) fn grow<S>(
        &mut self,
        state: &S,
        cube: Cube<D>,
        son: &impl Fn(&S, usize, Cube<D>) -> S,
        look: &mut impl FnMut(&S, Cube<D>, &mut Paint<T>) -> Option<T>,
    ) -> Result<Part<T>> {
        self.split_or_paint(cube, |paint| look(state, cube, paint))?.map_or_else(
            || {
                self.split(cube, |draft, number, cube| {
                    draft.grow(&son(state, number, cube), cube, son, look)
                })
            },
            Ok,
        )
    }

    /// The leaf or the cell that `look` makes, or `None` if the node must be split.
    #[inline]
    fn split_or_paint(
        &mut self,
        cube: Cube<D>,
        look: impl FnOnce(&mut Paint<T>) -> Option<T>,
    ) -> Result<Option<Part<T>>> {
        self.paint.0.clear();
        match look(&mut self.paint) {
            Some(value) => Ok(Some(Part::Leaf(value))),
            None if cube.is_cell() => self.painted(cube).map(Some),
            None => Ok(None),
        }
    }

    /// The part for the cell at `cube`, with the layers that `paint` adds.
    #[inline]
    pub(crate) fn cell(
        &mut self,
        cube: Cube<D>,
        paint: impl FnOnce(&mut Paint<T>) -> Result<()>,
    ) -> Result<Part<T>> {
        self.paint.0.clear();
        paint(&mut self.paint)?;
        self.painted(cube)
    }

    fn painted(&mut self, cube: Cube<D>) -> Result<Part<T>> {
        let (inside, layers) = (Word::of_cube(cube, self.size()), &mut self.paint.0);
        if layers.len() > MOST_LAYERS {
            let mut pixels = [layers[0].0; 64];
            layers.iter().for_each(|&(value, word)| bits(word).for_each(|bit| pixels[bit] = value));
            return self.cut(&pixels, inside);
        }
        layers.retain_mut(|(_, word)| {
            *word &= inside;
            *word != 0
        });
        layers.sort_unstable_by_key(|&(_, word)| Word::<D>::RANKS[Word::<D>::first(word)]);
        self.keep_layers()
    }

    /// The part for a cell with these pixels, of which only those `inside` the image count.
    #[inline]
    pub(crate) fn cut(&mut self, pixels: &[T; 64], inside: u64) -> Result<Part<T>> {
        self.paint.0.clear();
        let mut rest = inside;
        while rest != 0 {
            if self.paint.0.len() == MOST_LAYERS && inside == Word::<D>::ALL {
                return self.keep(Cell::Plain(&pixels[..Word::<D>::PIXELS]));
            }
            let value = pixels[Word::<D>::first(rest)];
            let word = pack::word(pixels, |pixel| pixel == value) & rest;
            self.paint.0.push((value, word));
            // The first pixel is always removed, so that an inconsistent `Eq` cannot make this loop forever.
            rest &= !word & !(1 << Word::<D>::first(rest));
        }
        self.keep_layers()
    }

    #[inline]
    fn keep_layers(&mut self) -> Result<Part<T>> {
        let (layers, store) = (&self.paint.0, &mut self.store);
        if let [(value, _)] = layers[..] {
            return Ok(Part::Leaf(value));
        }
        let part = Part::Layers(
            index(store.words.len() + layers.len())? - layers.len() as u32,
            layers.len() as u8,
        );
        make_room(&mut store.values, layers.len())
            .and(make_room(&mut store.words, layers.len()))?;
        store.values.extend(layers.iter().map(|layer| layer.0));
        store.words.extend(layers.iter().map(|layer| layer.1));
        self.count(self.store.cell(part).gray_nodes::<D>().into()).map(|()| part)
    }

    /// The part for a cell of another store that covers the same pixels.
    fn keep(&mut self, cell: Cell<'_, T>) -> Result<Part<T>> {
        self.count(cell.gray_nodes::<D>().into())?;
        let store = &mut self.store;
        Ok(match cell {
            Cell::Even(value) => Part::Leaf(value),
            Cell::Layers(values, words) => {
                append(&mut store.values, values)?;
                Part::Layers(append(&mut store.words, words)?, words.len() as u8)
            }
            Cell::Plain(pixels) => {
                Part::Plain(append(&mut store.plain, pixels)? / pixels.len() as u32)
            }
        })
    }

    /// Copies a part of `source`, with everything below it, for the same block.
    pub(crate) fn copy(
        &mut self,
        source: &Store<T, D>,
        part: Part<T>,
        cube: Cube<D>,
    ) -> Result<Part<T>> {
        match part {
            Part::Branch(first) => self.split(cube, |draft, son, cube| {
                draft.copy(source, source.part(first + son as u32), cube)
            }),
            _ => self.keep(source.cell(part)),
        }
    }

    /// Appends everything that another draft of this image has built, and returns `parts` with their indexes in this
    /// draft. `convert` must map distinct values to distinct results.
    pub(crate) fn adopt<S: Copy + Eq>(
        &mut self,
        other: &Draft<S, D>,
        parts: &[Part<S>],
        mut convert: impl FnMut(S) -> T,
    ) -> Result<Vec<Part<T>>> {
        self.count(other.store.gray_below_top)?;
        let (own, other) = (&mut self.store, &other.store);
        let first_layer = append(&mut own.words, &other.words)?;
        let first_plain = (index(own.plain.len() + other.plain.len())? as usize
            - other.plain.len())
            / Word::<D>::PIXELS;
        for (own, other) in [(&mut own.values, &other.values), (&mut own.plain, &other.plain)] {
            make_room(own, other.len())?;
            own.extend(other.iter().copied().map(&mut convert));
        }
        let (first_place, made) =
            (own.parts.len() as u32 - (TOP + 1), &other.parts[TOP as usize + 1..]);
        let mut moved = |&part: &Part<S>| match part {
            Part::Padding => Part::Padding,
            Part::Leaf(value) => Part::Leaf(convert(value)),
            Part::Branch(first) => Part::Branch(first_place + first),
            Part::Layers(first, count) => Part::Layers(first_layer + first, count),
            Part::Plain(index) => Part::Plain(first_plain as u32 + index),
        };
        make_room(&mut own.parts, made.len())?;
        own.parts.extend(made.iter().map(&mut moved));
        Ok(parts.iter().map(moved).collect())
    }

    /// The store under `top`, with no spare room.
    pub(in crate::valued) fn into_store(self, top: Part<T>) -> Store<T, D> {
        let mut store = self.store;
        store.parts[TOP as usize] = top;
        store.parts.shrink_to_fit();
        store.values.shrink_to_fit();
        store.words.shrink_to_fit();
        store.plain.shrink_to_fit();
        store
    }
}

/// Adds `items` to a list, and gives the index of the first.
#[inline]
fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Result<u32> {
    let end = index(list.len() + items.len())?;
    make_room(list, items.len())?;
    list.extend_from_slice(items);
    Ok(end - items.len() as u32)
}

#[inline]
fn index(index: usize) -> Result<u32> {
    index.try_into().map_err(|_| too_many_nodes())
}

/// The most nodes that an arena can link.
const MOST_NODES: u64 = 1 << 30;

/// The most GRAY nodes that the limits allow. Each counts as 2^`dimensions` nodes, since sons in the padding take room
/// too.
#[inline]
pub(in crate::valued) fn most_gray_nodes(dimensions: usize, limits: Limits) -> u64 {
    limits.get(Limit::Nodes).min(MOST_NODES).saturating_sub(1) >> dimensions
}

/// Checks that this many GRAY nodes are within the limits, for a tree with this number of dimensions.
pub(in crate::valued) fn check_nodes(
    gray_nodes: u64,
    dimensions: usize,
    limits: Limits,
) -> Result<(), Error> {
    match gray_nodes <= most_gray_nodes(dimensions, limits) {
        true => Ok(()),
        false if limits.get(Limit::Nodes) <= MOST_NODES => Err(limits.exceeded(Limit::Nodes, None)),
        false => Err(too_many_nodes()),
    }
}
