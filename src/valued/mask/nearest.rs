//! The nearest pixel of a mask, for all the pixels of a block at once.
//!
//! A descent over the blocks that ask carries the *targets*: the parts of the mask that may hold the nearest
//! pixel to any of theirs. Each step drops those that are farther than another is sure to be. All distances
//! here are squared.

use std::array::from_fn;

use smallvec::SmallVec;

use crate::valued::store::{Place, TOP};
use crate::valued::{Bounds, Cube, Part, ValueTree, Word, bits};

type Point<const D: usize> = [f64; D];

/// The box around the centers of some pixels.
#[derive(Clone, Copy)]
struct Extent<const D: usize> {
    low: Point<D>,
    high: Point<D>,
}

impl<const D: usize> Extent<D> {
    #[inline]
    fn least_to(&self, other: &Self) -> f64 {
        squared::<D>(|i| {
            greater(greater(self.low[i] - other.high[i], other.low[i] - self.high[i]), 0.0)
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Target<const D: usize> {
    place: Place,
    cube: Cube<D>,
    extent: Extent<D>,
    /// Whether it is a leaf, which has all the pixels of its extent.
    is_solid: bool,
}

impl<const D: usize> Target<D> {
    /// No pixel of `from` is farther than this from the nearest one here.
    #[inline]
    fn most_from(&self, from: &Extent<D>) -> f64 {
        let Extent { low, high } = self.extent;
        let (low, high) = if self.is_solid { (low, high) } else { (high, low) };
        squared::<D>(|i| greater(greater(low[i] - from.low[i], from.high[i] - high[i]), 0.0))
    }
}

/// The pixels of one color.
pub(super) struct Search<'a, const D: usize> {
    pub(super) mask: &'a ValueTree<bool, D>,
    pub(super) color: bool,
    /// The size of a pixel.
    pub(super) steps: [f64; D],
}

impl<const D: usize> Search<'_, D> {
    /// The targets of the whole image.
    pub(super) fn top(&self) -> Vec<Target<D>> {
        Vec::from_iter(self.target(TOP, self.mask.store.top()))
    }

    #[inline]
    fn point(&self, pixel: [u32; D]) -> Point<D> {
        from_fn(|i| f64::from(pixel[i]) * self.steps[i])
    }

    #[inline]
    fn points(&self, cell: Cube<D>, word: u64) -> impl Iterator<Item = (usize, Point<D>)> {
        bits(word).map(move |bit| {
            (bit, self.point(from_fn(|i| cell.start[i] + Word::<D>::coordinate(bit, i))))
        })
    }

    #[inline]
    fn extent(&self, bounds: Bounds<D>) -> Extent<D> {
        Extent {
            low: self.point(bounds.start()),
            high: self.point(bounds.end().map(|end| end - 1)),
        }
    }

    /// `None` if the part has no pixel of the color.
    #[inline]
    fn target(&self, place: Place, cube: Cube<D>) -> Option<Target<D>> {
        let part = self.mask.store.part(place);
        let bounds = match part {
            Part::Padding => return None,
            Part::Leaf(color) if color != self.color => return None,
            Part::Leaf(_) | Part::Branch(_) => cube.clipped(self.mask.size()),
            _ => Word::bounds(self.mask.word_of(self.color, place), cube.start),
        };
        Some(Target { place, cube, extent: self.extent(bounds), is_solid: part.value().is_some() })
    }

    /// The targets of a block, from those of its father, that are no farther than `most`. It also gives a
    /// distance within which every pixel of the block has one, or else `most`.
    pub(super) fn narrowed(
        &self,
        targets: &[Target<D>],
        cube: Cube<D>,
        most: f64,
    ) -> (Vec<Target<D>>, f64) {
        let own = self.extent(cube.clipped(self.mask.size()));
        let mut most =
            targets.iter().fold(most, |most, target| lesser(most, target.most_from(&own)));
        let mut all: Vec<_> =
            targets.iter().filter(|target| target.extent.least_to(&own) <= most).copied().collect();
        let mut next = 0;
        // Targets are cut to the size of the block's sons, which then share that work.
        while let Some(&target) = all.get(next) {
            match self.mask.store.part(target.place) {
                Part::Branch(first) if target.cube.level >= cube.level => {
                    all.swap_remove(next);
                    for son in (0..1 << D)
                        .filter_map(|son| self.target(first + son, target.cube.son(son as usize)))
                    {
                        most = lesser(most, son.most_from(&own));
                        all.extend((son.extent.least_to(&own) <= most).then_some(son));
                    }
                }
                _ => next += 1,
            }
        }
        all.retain(|target| target.extent.least_to(&own) <= most);
        (all, most)
    }

    /// Calls `visit` with each bit of `word` in a cell and its distance, or `most` if that is less. Any
    /// distance up to `enough` may stand for a lesser one. The targets are the cell's or its father's.
    pub(super) fn distances(
        &self,
        targets: &[Target<D>],
        (cell, word): (Cube<D>, u64),
        [enough, most]: [f64; 2],
        mut visit: impl FnMut(usize, f64),
    ) {
        let own = self.extent(Word::bounds(word, cell.start));
        let sure = targets.iter().fold(most, |most, target| lesser(most, target.most_from(&own)));
        let gaps = targets.iter().map(|target| (target.extent.least_to(&own), target));
        let mut order: SmallVec<[_; 64]> = gaps.filter(|&(gap, _)| gap <= sure).collect();
        // The bits of floats that are not negative sort as they do.
        order.sort_unstable_by_key(|(gap, _)| gap.to_bits());
        let mut open: SmallVec<[_; 64]> =
            self.points(cell, word).map(|(bit, point)| (bit, point, most)).collect();
        let mut others = SmallVec::<[Point<D>; 64]>::new();
        for (gap, target) in order {
            let settled = greater(gap, enough);
            if open.iter().all(|&(.., best)| best <= settled) {
                break;
            }
            others.clear();
            for (_, point, best) in open.iter_mut().filter(|(.., best)| *best > settled) {
                let gap = target.extent.least_to(&Extent { low: *point, high: *point });
                if gap >= *best || target.is_solid {
                    *best = lesser(*best, gap);
                    continue;
                }
                if others.is_empty() {
                    let word = self.mask.word_of(self.color, target.place);
                    others.extend(self.points(target.cube, word).map(|(_, other)| other));
                }
                *best = others
                    .iter()
                    .fold(*best, |best, other| lesser(best, squared::<D>(|i| other[i] - point[i])));
            }
        }
        open.into_iter().for_each(|(bit, _, best)| visit(bit, best));
    }
}

#[inline]
fn squared<const D: usize>(along: impl Fn(usize) -> f64) -> f64 {
    (0..D).fold(0.0, |sum, i| sum + along(i) * along(i))
}

/// With no NaN to mind, these are one instruction, which `f64::min` and `max` are not.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
