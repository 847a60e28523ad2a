//! Edits. Each drafts the parts along its outline anew, and keeps all the others.

use smallvec::{SmallVec, smallvec};

use super::space::bounds::{Bounds, joined};
use super::space::cube::Cube;
use super::space::word::Word;
use super::store::draft::{Draft, check_nodes};
use super::store::spot::Spot;
use super::store::{Part, Place, Store, TOP};
use super::tree::ValueTree;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;

/// # Edits
///
/// An edit costs time in proportion to its outline and to the nodes that it removes. The ids of
/// all other nodes stay valid. An edit that fails changes nothing.
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Sets one pixel.
    ///
    /// # Errors
    /// If the pixel is outside the image, or the tree would pass its [limit](Self::set_limits).
    pub fn set_pixel(&mut self, pixel: [u32; D], value: T) -> Result<()> {
        if !self.bounds().contains(pixel) {
            return Err(self.outside(&format!("({})", joined(&pixel, ", "))));
        }
        self.fill(Bounds::new(pixel, [1; D]), value)
    }

    /// Fills the part of `bounds` that is in the image. An empty box changes nothing.
    ///
    /// # Errors
    /// If the box lies wholly outside the image, or the nodes that it splits would pass the tree's
    /// [limit](Self::set_limits).
    pub fn fill(&mut self, bounds: Bounds<D>, value: T) -> Result<()> {
        if bounds.area() == 0 {
            return Ok(());
        }
        let bounds =
            bounds.intersection(self.bounds()).ok_or_else(|| self.outside(&bounds.to_string()))?;
        let splits = self.splits(self.store.root(), bounds, value);
        if splits > 0 {
            check_nodes(self.store.gray_nodes().saturating_add(splits), D, self.limits)?;
        }
        let mut arena = self.links.before_edit(&self.store)?;
        arena.iter_mut().try_for_each(|arena| arena.reserve(splits))?;
        self.store.redraft(|draft, top, cube| filled(draft, top, cube, bounds, value))?;
        arena.into_iter().for_each(|arena| arena.mirror(0, self.store.root(), Some(bounds)));
        self.tidy();
        Ok(())
    }

    /// Copies all of `other` here, with its first pixel at `at`. It may lie partly or wholly off the image.
    ///
    /// # Errors
    /// If the tree would pass its [limit](Self::set_limits).
    pub fn paste(&mut self, other: &Self, at: [i64; D]) -> Result<()> {
        self.overlay(other, at, Some)
    }

    /// Gives `value` to the pixels of a mask whose first pixel is at `at`.
    ///
    /// # Errors
    /// As for [`paste`](Self::paste).
    pub fn fill_tree(&mut self, shape: &ValueTree<bool, D>, at: [i64; D], value: T) -> Result<()> {
        self.overlay(shape, at, |is_own| is_own.then_some(value))
    }

    /// Lays another tree over this one. Where `paint` gives none of its values, this one's stay.
    pub(crate) fn overlay<U: Copy + Eq>(
        &mut self,
        other: &ValueTree<U, D>,
        at: [i64; D],
        paint: impl Fn(U) -> Option<T>,
    ) -> Result<()> {
        let Some(changed) = other.bounds().moved(at, self.size()) else { return Ok(()) };
        let (limits, before) = (self.limits, self.store.gray_nodes());
        let coat =
            other.window((at.map(|at| -at), self.size()), limits.for_steps(), None, paint)?.store;
        let mut arena = self.links.before_edit(&self.store)?;
        arena.iter_mut().try_for_each(|arena| arena.reserve(coat.gray_nodes()))?;
        self.store.redraft(|draft, top, cube| {
            let top = coated(draft, top, cube, (&coat, TOP))?;
            let after = draft.store.gray_nodes();
            if after > before { check_nodes(after, D, limits).map(|()| top) } else { Ok(top) }
        })?;
        arena.into_iter().for_each(|arena| arena.mirror(0, self.store.root(), Some(changed)));
        self.tidy();
        Ok(())
    }

    /// Drops what edits have replaced, once that may be most of the store.
    fn tidy(&mut self) {
        const SLACK_BYTES: usize = 1 << 14;
        if self.store.heap_bytes() > 3 * self.tidy_bytes + SLACK_BYTES {
            let mut draft = Draft::onto(Store::new(self.size()), Limits::none());
            // With no memory for a copy, the old store serves on.
            if let Ok(top) = draft.copy(&self.store, self.store.part(TOP), self.store.top()) {
                self.store = draft.into_store(top);
            }
            self.tidy_bytes = self.store.heap_bytes();
        }
    }

    pub(super) fn outside(&self, what: &str) -> Error {
        let message = format!(
            "{what} is outside the {} image; coordinates count from 0",
            joined(&self.size(), "×")
        );
        Error::new(ErrorKind::OutOfBounds, message)
    }

    /// How many nodes at and below `spot` filling would split.
    fn splits(&self, spot: Spot<'_, T, D>, bounds: Bounds<D>, value: T) -> u64 {
        let Some(common) =
            spot.bounds().intersection(bounds).filter(|&common| common != spot.bounds())
        else {
            return 0;
        };
        match spot.value() {
            Some(own) if own == value => return 0,
            Some(_) => {}
            None => {
                return spot
                    .sons()
                    .map(|son| self.splits(son, common, value))
                    .fold(0, u64::saturating_add);
            }
        }
        // On each level, the blocks that the box meets less those that it covers.
        let cut = |side: u32| {
            let (mut met, mut covered) = (1, 1);
            for (i, (start, end)) in common.start().into_iter().zip(common.end()).enumerate() {
                let last = if end == self.size()[i] { end.div_ceil(side) } else { end / side };
                met *= u64::from(end.div_ceil(side) - start / side);
                covered *= u64::from(last.saturating_sub(start.div_ceil(side)));
            }
            met - covered
        };
        (1..=spot.cube.level).map(|level| cut(1 << level)).sum()
    }
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// Replaces the top by what `make` drafts of it. If that fails, the pixels stay as they were.
    fn redraft(
        &mut self,
        make: impl FnOnce(&mut Draft<T, D>, Part<T>, Cube<D>) -> Result<Part<T>>,
    ) -> Result<()> {
        let (top, cube, gray_nodes) = (self.part(TOP), self.top(), self.gray_below_top);
        let mut draft = Draft::onto(std::mem::replace(self, Self::new(self.size)), Limits::none());
        let made = make(&mut draft, top, cube);
        *self = draft.store;
        made.map(|top| self.parts[TOP as usize] = top)
            .inspect_err(|_| self.gray_below_top = gray_nodes)
    }
}

/// The part that takes the place of `old` once `bounds` has `value`. What it replaces is uncounted.
fn filled<T: Copy + Eq, const D: usize>(
    draft: &mut Draft<T, D>,
    old: Part<T>,
    cube: Cube<D>,
    bounds: Bounds<D>,
    value: T,
) -> Result<Part<T>> {
    let own = cube.clipped(draft.size());
    let Some(common) = own.intersection(bounds).filter(|_| old != Part::Leaf(value)) else {
        return Ok(old);
    };
    if common == own {
        return Ok(draft.covered(old, value));
    }
    match cube.is_cell() {
        true => draft.repainted(old, cube, smallvec![(value, Word::of_bounds(common))]),
        false => {
            draft.resplit(old, cube, |draft, _, old, cube| filled(draft, old, cube, bounds, value))
        }
    }
}

/// The same once it has the values that a part of `coat` has.
fn coated<T: Copy + Eq, const D: usize>(
    draft: &mut Draft<T, D>,
    old: Part<T>,
    cube: Cube<D>,
    (coat, place): (&Store<Option<T>, D>, Place),
) -> Result<Part<T>> {
    match coat.part(place) {
        Part::Leaf(value) => Ok(value.map_or(old, |value| draft.covered(old, value))),
        Part::Branch(first) => draft.resplit(old, cube, |draft, son, old, cube| {
            coated(draft, old, cube, (coat, first + son))
        }),
        cell => {
            let mut layers = SmallVec::new();
            coat.cell(cell)
                .for_each_layer(Word::<D>::ALL, |value, word| layers.extend(value.zip(Some(word))));
            draft.repainted(old, cube, layers)
        }
    }
}

/// The steps of an edit. Each gives the part that takes the place of `old`, and uncounts that.
impl<T: Copy + Eq, const D: usize> Draft<T, D> {
    fn covered(&mut self, old: Part<T>, value: T) -> Part<T> {
        self.store.gray_below_top -= self.store.gray_below(old);
        Part::Leaf(value)
    }

    /// `son` is given the number, the old part and the block of each.
    fn resplit(
        &mut self,
        old: Part<T>,
        cube: Cube<D>,
        mut son: impl FnMut(&mut Self, Place, Part<T>, Cube<D>) -> Result<Part<T>>,
    ) -> Result<Part<T>> {
        let first = if let Part::Branch(first) = old { Some(first) } else { None };
        self.store.gray_below_top -= u64::from(first.is_some());
        self.split(cube, |draft, number, cube| {
            let old = first.map_or(old, |first| draft.store.part(first + number as Place));
            son(draft, number as Place, old, cube)
        })
    }

    /// A cell with these layers on top.
    fn repainted(
        &mut self,
        old: Part<T>,
        cube: Cube<D>,
        mut layers: SmallVec<[(T, u64); 8]>,
    ) -> Result<Part<T>> {
        self.store.gray_below_top -= self.store.gray_below(old);
        let rest = layers.iter().fold(Word::<D>::ALL, |rest, (_, word)| rest & !word);
        self.store.cell(old).for_each_layer(rest, |value, word| layers.push((value, word)));
        self.cell(cube, |paint| {
            layers.into_iter().for_each(|(value, word)| paint.add(value, word));
            Ok(())
        })
    }
}
