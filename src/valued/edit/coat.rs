//! A *coat* is the set of pixels that an edit writes, with their new values. There are two ways to apply one.
//!
//! A small edit changes the store in place. A larger edit builds new parts along its outline and reuses all the others,
//! so the old top is still valid if the edit fails.

use smallvec::{SmallVec, smallvec};

use crate::error::Result;
use crate::limits::Limits;
use crate::valued::store::draft::check_nodes;
use crate::valued::{Bounds, Cube, Draft, Part, Place, Store, TOP, Word};

pub(super) type Layers<T> = SmallVec<[(T, u64); 8]>;

/// What a coat does to a block.
pub(super) enum Cover<T> {
    Nothing,
    All(T),
    Some,
}

/// Some pixels and their new values, as seen from one block at the level of a cell or above.
pub(super) trait Coat<T, const D: usize>: Copy {
    /// This coat as seen from a son of the block.
    fn son(self, son: usize) -> Self;

    /// What the coat does to the pixels of `block`, whose current part is `old`.
    fn on(self, old: Part<T>, block: Bounds<D>) -> Cover<T>;

    /// The coat's layers in a cell that it meets.
    fn layers(self, cell: Bounds<D>) -> Layers<T>;
}

/// A box of one value.
#[derive(Clone, Copy)]
pub(super) struct Filled<T, const D: usize>(pub(super) Bounds<D>, pub(super) T);

impl<T: Copy + Eq, const D: usize> Coat<T, D> for Filled<T, D> {
    #[inline]
    fn son(self, _: usize) -> Self {
        self
    }

    #[inline]
    fn on(self, old: Part<T>, block: Bounds<D>) -> Cover<T> {
        match block.intersection(self.0).filter(|_| old != Part::Leaf(self.1)) {
            None => Cover::Nothing,
            Some(common) if common == block => Cover::All(self.1),
            Some(_) => Cover::Some,
        }
    }

    #[inline]
    fn layers(self, cell: Bounds<D>) -> Layers<T> {
        smallvec![(self.1, cell.intersection(self.0).map_or(0, Word::of_bounds))]
    }
}

/// A part of a tree of the same size, which has `None` where the pixels stay.
impl<T: Copy + Eq, const D: usize> Coat<T, D> for (&Store<Option<T>, D>, Place) {
    fn son(self, son: usize) -> Self {
        (self.0, self.0.son(self.1, son))
    }

    fn on(self, _: Part<T>, _: Bounds<D>) -> Cover<T> {
        self.0
            .part(self.1)
            .value()
            .map_or(Cover::Some, |own| own.map_or(Cover::Nothing, Cover::All))
    }

    fn layers(self, cell: Bounds<D>) -> Layers<T> {
        let mut layers = Layers::new();
        let add = |value: Option<T>, word| layers.extend(value.zip(Some(word)));
        self.0.cell_at(self.1).for_each_layer(Word::of_bounds(cell), add);
        layers
    }
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// Applies a small coat to the part at `place`.
    pub(super) fn coat_in_place(&mut self, place: Place, cube: Cube<D>, coat: impl Coat<T, D>) {
        let (size, block) = (self.size, cube.clipped(self.size));
        match coat.on(self.part(place), block) {
            Cover::Nothing => {}
            Cover::All(value) => self.cover(place, value),
            Cover::Some if cube.is_cell() => self.repaint(place, cube, &coat.layers(block)),
            Cover::Some => {
                let first = self.split(place, cube);
                for son in (0..1 << D).filter(|&son| cube.son(son).is_in(size)) {
                    self.coat_in_place(first + son as Place, cube.son(son), coat.son(son));
                }
                self.merge(place);
            }
        }
    }

    /// Applies a coat of any size to the image. If that fails or exceeds the limit, the pixels stay as they were.
    pub(super) fn coat_by_draft(&mut self, coat: impl Coat<T, D>, limits: Limits) -> Result<()> {
        let (top, cube, before) = (self.part(TOP), self.top(), self.gray_below_top);
        let mut draft = Draft::onto(std::mem::replace(self, Self::new(self.size)), Limits::none());
        let made = draft.coated(top, cube, coat);
        *self = draft.store;
        self.lose_track();
        let has_grown = self.gray_below_top > before;
        let fits = if has_grown { check_nodes(self.gray_nodes(), D, limits) } else { Ok(()) };
        made.and_then(|top| fits.map(|()| self.parts[TOP as usize] = top))
            .inspect_err(|_| self.gray_below_top = before)
    }

    /// Calls `visit` with the blocks at and below a part that a coat would change.
    pub(super) fn for_each_change(
        &self,
        place: Place,
        cube: Cube<D>,
        coat: impl Coat<T, D>,
        visit: &mut impl FnMut(Cube<D>),
    ) {
        let (old, block) = (self.part(place), cube.clipped(self.size));
        match (coat.on(old, block), old) {
            (Cover::Nothing, _) => {}
            (Cover::All(value), Part::Leaf(own)) => {
                if own != value {
                    visit(cube);
                }
            }
            _ if cube.is_cell() => {
                let differs =
                    |&(value, word): &(T, u64)| self.cell(old).value_of(word) != Some(value);
                if coat.layers(block).iter().any(differs) {
                    visit(cube);
                }
            }
            _ => {
                for son in (0..1 << D).filter(|&son| cube.son(son).is_in(self.size)) {
                    self.for_each_change(self.son(place, son), cube.son(son), coat.son(son), visit);
                }
            }
        }
    }
}

impl<T: Copy + Eq, const D: usize> Draft<T, D> {
    /// Builds the part that replaces `old` under a coat, and subtracts the replaced GRAY nodes from the count.
    fn coated(&mut self, old: Part<T>, cube: Cube<D>, coat: impl Coat<T, D>) -> Result<Part<T>> {
        let block = cube.clipped(self.size());
        match coat.on(old, block) {
            Cover::Nothing => Ok(old),
            Cover::All(value) => {
                self.store.gray_below_top -= self.store.gray_below(old);
                Ok(Part::Leaf(value))
            }
            Cover::Some if cube.is_cell() => {
                self.store.gray_below_top -= self.store.gray_below(old);
                let mut layers = coat.layers(block);
                let rest = layers.iter().fold(Word::<D>::ALL, |rest, (_, word)| rest & !word);
                self.store.cell(old).for_each_layer(rest, |value, word| layers.push((value, word)));
                self.cell(cube, |paint| {
                    layers.into_iter().for_each(|(value, word)| paint.add(value, word));
                    Ok(())
                })
            }
            Cover::Some => {
                let first = if let Part::Branch(first) = old { Some(first) } else { None };
                self.store.gray_below_top -= u64::from(first.is_some());
                self.split(cube, |draft, son, cube| {
                    let old = first.map_or(old, |first| draft.store.part(first + son as Place));
                    draft.coated(old, cube, coat.son(son))
                })
            }
        }
    }
}
