//! The steps of an in-place edit. Each step puts the entries that it replaces on a free list, and reuses free entries.
//!
//! None of them can fail, so they are only for edits that are small.

use smallvec::SmallVec;

use super::cell::MOST_LAYERS;
use super::{Part, Place, Store};
use crate::error::Result;
use crate::memory::make_room;
use crate::tree::too_many_nodes;
use crate::valued::space::cube::Cube;
use crate::valued::space::word::{Word, bits};

/// The entries of a store's lists that edits have freed.
#[derive(Clone, Default)]
pub(super) struct Free {
    /// The first place of each set of brothers.
    brothers: Vec<Place>,
    /// For each number of layers, the first index of each free run of that many layers.
    layers: Vec<Vec<u32>>,
    plain: Vec<u32>,
    /// Whether an edit made through a `Draft` has left replaced entries that are on no free list.
    is_partial: bool,
}

type Layers<T> = SmallVec<[(T, u64); MOST_LAYERS + 1]>;

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// Notes that an edit has replaced entries and put them on no free list.
    pub(in crate::valued) fn lose_track(&mut self) {
        self.free.is_partial = true;
    }

    /// Whether at least half of its entries are known to be in use.
    pub(in crate::valued) fn is_mostly_used(&self) -> bool {
        let Free { brothers, layers, plain, is_partial } = &self.free;
        let layers: usize =
            layers.iter().enumerate().map(|(count, firsts)| count * firsts.len()).sum();
        let spare = (brothers.len() << D) + layers + plain.len() * Word::<D>::PIXELS;
        !is_partial && 2 * spare <= self.parts.len() + self.words.len() + self.plain.len()
    }

    /// Grows the long lists ahead of a small edit, since memory may run out when one of those doubles.
    #[inline]
    pub(in crate::valued) fn make_room_for_edit(&mut self) -> Result<()> {
        #[inline]
        fn grow<T>(list: &mut Vec<T>) -> Result<()> {
            /// A small edit adds fewer entries than this.
            const ROOM: usize = 1 << 16;
            match list.len() {
                ..ROOM => Ok(()),
                len if len > u32::MAX as usize - ROOM => Err(too_many_nodes()),
                _ => make_room(list, ROOM),
            }
        }
        grow(&mut self.parts)?;
        grow(&mut self.values)?;
        grow(&mut self.words)?;
        grow(&mut self.plain)
    }

    /// The place of the first son of a node above the cells. A leaf is first split into leaves of its value.
    #[inline]
    pub(in crate::valued) fn split(&mut self, place: Place, cube: Cube<D>) -> Place {
        let leaf = match self.part(place) {
            Part::Branch(first) => return first,
            leaf => leaf,
        };
        let first = self.free.brothers.pop().unwrap_or_else(|| {
            self.parts.resize(self.parts.len() + (1 << D), Part::Padding);
            (self.parts.len() - (1 << D)) as Place
        });
        for (son, part) in self.parts[first as usize..][..1 << D].iter_mut().enumerate() {
            *part = if cube.son(son).is_in(self.size) { leaf } else { Part::Padding };
        }
        self.parts[place as usize] = Part::Branch(first);
        self.gray_below_top += 1;
        first
    }

    /// Makes a leaf of a node whose sons are leaves of one value.
    #[inline]
    pub(in crate::valued) fn merge(&mut self, place: Place) {
        let Part::Branch(first) = self.part(place) else { return };
        let (sons, leaf) = (&self.parts[first as usize..][..1 << D], self.part(first));
        if leaf.value().is_some() && sons.iter().all(|&son| son == leaf || son == Part::Padding) {
            self.parts[place as usize] = leaf;
            self.free.brothers.push(first);
            self.gray_below_top -= 1;
        }
    }

    /// Puts a leaf in place of a node and all below it.
    pub(in crate::valued) fn cover(&mut self, place: Place, value: T) {
        match std::mem::replace(&mut self.parts[place as usize], Part::Leaf(value)) {
            Part::Padding | Part::Leaf(_) => {}
            Part::Branch(first) => {
                (first..first + (1 << D)).for_each(|son| self.cover(son, value));
                self.free.brothers.push(first);
                self.gray_below_top -= 1;
            }
            cell => {
                self.gray_below_top -= self.gray_below(cell);
                self.free_cell(cell);
            }
        }
    }

    /// Lays some layers over the cell at `place`. They must not overlap, nor have padding.
    #[inline]
    pub(in crate::valued) fn repaint(&mut self, place: Place, cube: Cube<D>, top: &[(T, u64)]) {
        let old = self.part(place);
        if let [(value, word)] = *top
            && word.is_power_of_two()
        {
            self.count_for_pixel(old, cube, value, word);
            self.parts[place as usize] = self.repainted(old, cube, top);
        } else {
            self.gray_below_top -= self.gray_below(old);
            self.parts[place as usize] = self.repainted(old, cube, top);
            self.gray_below_top += self.gray_below(self.part(place));
        }
    }

    /// Counts the GRAY nodes that a new value for one pixel creates and removes. Only the blocks that hold the pixel
    /// can change.
    #[inline]
    fn count_for_pixel(&mut self, cell: Part<T>, cube: Cube<D>, value: T, word: u64) {
        let (cell, bit, mut change) = (self.cell(cell), word.trailing_zeros() as usize, 0);
        let pixel = std::array::from_fn(|i| cube.start[i] + Word::<D>::coordinate(bit, i));
        for level in 1..=Word::<D>::LEVEL {
            let others = Word::of_cube(Cube::holding(pixel, level), self.size) & !word;
            if others != 0 {
                let Some(around) = cell.value_of(others) else { break };
                change += i64::from(around != value) - i64::from(around != cell.value_at(bit));
            }
        }
        self.gray_below_top = self.gray_below_top.wrapping_add_signed(change);
    }

    /// The part that replaces the cell `old`, in the canonical form for its pixels.
    #[inline]
    fn repainted(&mut self, old: Part<T>, cube: Cube<D>, top: &[(T, u64)]) -> Part<T> {
        let (inside, mut layers) = (Word::of_cube(cube, self.size), Layers::new());
        if let Part::Plain(index) = old {
            let pixels = &mut self.plain[index as usize * Word::<D>::PIXELS..][..Word::<D>::PIXELS];
            paint(pixels, top);
            for (bit, &value) in pixels.iter().enumerate() {
                add(&mut layers, value, 1 << bit);
                if layers.len() > MOST_LAYERS {
                    return old;
                }
            }
        } else {
            let rest = top.iter().fold(inside, |rest, (_, word)| rest & !word);
            self.cell(old).for_each_layer(rest, |value, word| layers.push((value, word)));
            top.iter().for_each(|&(value, word)| add(&mut layers, value, word));
        }
        let new = match (old, layers.len()) {
            (_, 1) => Part::Leaf(layers[0].0),
            (_, count) if count > MOST_LAYERS && inside == Word::<D>::ALL => {
                self.new_plain(&layers)
            }
            (Part::Layers(first, count), len) if len == usize::from(count) => {
                return self.write_layers(first, &mut layers);
            }
            (_, count) => {
                let first = self.room_for_layers(count, layers[0].0);
                self.write_layers(first, &mut layers)
            }
        };
        self.free_cell(old);
        new
    }

    #[inline]
    fn write_layers(&mut self, first: u32, layers: &mut [(T, u64)]) -> Part<T> {
        layers.sort_unstable_by_key(|&(_, word)| Word::<D>::RANKS[Word::<D>::first(word)]);
        for (index, &(value, word)) in (first as usize..).zip(&*layers) {
            (self.values[index], self.words[index]) = (value, word);
        }
        Part::Layers(first, layers.len() as u8)
    }

    fn room_for_layers(&mut self, count: usize, filler: T) -> u32 {
        self.free.layers.get_mut(count).and_then(Vec::pop).unwrap_or_else(|| {
            let first = self.words.len();
            self.values.resize(first + count, filler);
            self.words.resize(first + count, 0);
            first as u32
        })
    }

    fn new_plain(&mut self, layers: &[(T, u64)]) -> Part<T> {
        let index = self.free.plain.pop().unwrap_or_else(|| {
            self.plain.resize(self.plain.len() + Word::<D>::PIXELS, layers[0].0);
            (self.plain.len() / Word::<D>::PIXELS - 1) as u32
        });
        paint(&mut self.plain[index as usize * Word::<D>::PIXELS..], layers);
        Part::Plain(index)
    }

    fn free_cell(&mut self, cell: Part<T>) {
        match cell {
            Part::Layers(first, count) => {
                let lists = &mut self.free.layers;
                lists.resize_with(lists.len().max(usize::from(count) + 1), Vec::new);
                lists[usize::from(count)].push(first);
            }
            Part::Plain(index) => self.free.plain.push(index),
            _ => {}
        }
    }
}

#[inline]
fn add<T: Eq>(layers: &mut Layers<T>, value: T, word: u64) {
    match layers.iter_mut().find(|layer| layer.0 == value) {
        Some(layer) => layer.1 |= word,
        None => layers.push((value, word)),
    }
}

#[inline]
fn paint<T: Copy>(pixels: &mut [T], layers: &[(T, u64)]) {
    layers.iter().for_each(|&(value, word)| bits(word).for_each(|bit| pixels[bit] = value));
}
