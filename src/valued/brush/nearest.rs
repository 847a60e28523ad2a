//! The nearest pixel of another value, for all the pixels of a block at once.
//!
//! The search descends through the query blocks and carries a list of *targets*: the parts of the tree that may hold
//! the nearest pixel to any pixel of the current block. Each step drops the targets that are farther away than another
//! target is sure to be. All distances here are squared.

use std::array::from_fn;

use smallvec::SmallVec;

use super::ball::Ball;
use crate::valued::store::{Place, TOP};
use crate::valued::{Bounds, Cube, Part, ValueTree, Word, bits};

type Point<const D: usize> = [f64; D];

/// Squared distances within this ratio are equal but for rounding.
pub(in crate::valued) const TIE: f64 = 1.0 + 1e-10;

/// The box around the centers of some pixels.
#[derive(Clone, Copy)]
struct Extent<const D: usize> {
    low: Point<D>,
    high: Point<D>,
}

impl<const D: usize> Extent<D> {
    #[inline]
    fn least_to(&self, other: &Self, metric: Metric) -> f64 {
        metric.squared::<D>(|i| {
            greater(greater(self.low[i] - other.high[i], other.low[i] - self.high[i]), 0.0)
        })
    }
}

#[derive(Clone, Copy)]
pub(in crate::valued) struct Target<const D: usize> {
    pub(in crate::valued) place: Place,
    cube: Cube<D>,
    extent: Extent<D>,
    /// Whether it is a leaf, which has all the pixels of its extent.
    is_solid: bool,
    /// Whether it is known to have a pixel that is looked for.
    is_sure: bool,
}

impl<const D: usize> Target<D> {
    /// No pixel of `from` is farther than this from the nearest one here.
    #[inline]
    fn most_from(&self, from: &Extent<D>, metric: Metric) -> f64 {
        if !self.is_sure {
            return f64::INFINITY;
        }
        let Extent { low, high } = self.extent;
        let (low, high) = if self.is_solid { (low, high) } else { (high, low) };
        metric.squared::<D>(|i| greater(greater(low[i] - from.low[i], from.high[i] - high[i]), 0.0))
    }
}

/// A search for the pixels of a tree that do not have some value.
#[derive(Clone, Copy)]
pub(in crate::valued) struct NearestSearch<'a, T, const D: usize> {
    pub(in crate::valued) tree: &'a ValueTree<T, D>,
    /// The value to skip. It is `None` while the query block has several values, each of which searches for the others.
    pub(in crate::valued) skipped: Option<T>,
    /// The size of a pixel.
    pub(in crate::valued) steps: [f64; D],
    pub(in crate::valued) metric: Metric,
}

impl<'a, T: Copy + Eq, const D: usize> NearestSearch<'a, T, D> {
    /// A search that measures as a brush does.
    pub(in crate::valued) fn new(
        tree: &'a ValueTree<T, D>,
        skipped: Option<T>,
        ball: Ball<D>,
    ) -> Self {
        Self { tree, skipped, steps: ball.steps, metric: ball.metric() }
    }

    /// The targets of the whole image.
    pub(in crate::valued) fn top(&self) -> Vec<Target<D>> {
        Vec::from_iter(self.target(TOP, self.tree.store.top()))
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

    /// `None` if the part has no pixel that is looked for.
    #[inline]
    fn target(&self, place: Place, cube: Cube<D>) -> Option<Target<D>> {
        let part = self.tree.store.part(place);
        let bounds = match part {
            Part::Padding => return None,
            Part::Leaf(value) if Some(value) == self.skipped => return None,
            Part::Leaf(_) | Part::Branch(_) => cube.clipped(self.tree.size()),
            _ => Word::bounds(self.word(place), cube.start),
        };
        let is_solid = part.value().is_some();
        // A GRAY node has two values, so one of them differs from any.
        let is_sure = !is_solid || self.skipped.is_some();
        Some(Target { place, cube, extent: self.extent(bounds), is_solid, is_sure })
    }

    /// The pixels of a cell that are looked for.
    #[inline]
    fn word(&self, place: Place) -> u64 {
        self.tree.store.cell_at(place).word_where::<D>(|value| Some(value) != self.skipped)
    }

    /// Converts the targets of a search that skips no value into targets of this search.
    pub(in crate::valued) fn retargeted(&self, targets: &[Target<D>]) -> Vec<Target<D>> {
        targets.iter().filter_map(|own| self.target(own.place, own.cube)).collect()
    }

    /// Narrows the targets of a block's father to those that matter to the block and are no farther than `most`. Also
    /// returns a distance within which every pixel of the block has a match, or else `most`.
    pub(in crate::valued) fn narrowed(
        &self,
        targets: &[Target<D>],
        cube: Cube<D>,
        most: f64,
    ) -> (Vec<Target<D>>, f64) {
        let own = self.extent(cube.clipped(self.tree.size()));
        let mut most = targets
            .iter()
            .fold(most, |most, target| lesser(most, target.most_from(&own, self.metric)));
        let mut all: Vec<_> = targets
            .iter()
            .filter(|target| target.extent.least_to(&own, self.metric) <= most * TIE)
            .copied()
            .collect();
        let mut next = 0;
        // Targets are cut to the size of the block's sons, which then share that work.
        while let Some(&target) = all.get(next) {
            match self.tree.store.part(target.place) {
                Part::Branch(first) if target.cube.level >= cube.level => {
                    all.swap_remove(next);
                    for son in (0..1 << D)
                        .filter_map(|son| self.target(first + son, target.cube.son(son as usize)))
                    {
                        most = lesser(most, son.most_from(&own, self.metric));
                        all.extend(
                            (son.extent.least_to(&own, self.metric) <= most * TIE).then_some(son),
                        );
                    }
                }
                _ => next += 1,
            }
        }
        all.retain(|target| target.extent.least_to(&own, self.metric) <= most * TIE);
        (all, most)
    }

    /// The targets that may matter to some pixels of a cell, each with the least distance to it, from the nearest.
    #[inline]
    fn nearest_first<'t>(
        &self,
        targets: &'t [Target<D>],
        (cell, word): (Cube<D>, u64),
        most: f64,
    ) -> SmallVec<[(f64, &'t Target<D>); 64]> {
        let own = self.extent(Word::bounds(word, cell.start));
        let sure = targets
            .iter()
            .fold(most, |most, target| lesser(most, target.most_from(&own, self.metric)));
        let gaps = targets.iter().map(|target| (target.extent.least_to(&own, self.metric), target));
        let mut order: SmallVec<[_; 64]> = gaps.filter(|&(gap, _)| gap <= sure * TIE).collect();
        // The bits of floats that are not negative sort as they do.
        order.sort_unstable_by_key(|(gap, _)| gap.to_bits());
        order
    }

    /// For each pixel of `word` in a cell that has a match nearer than `most`, calls `visit` with its bit and the value
    /// of the nearest match. In a tie the smallest value wins. The targets are the cell's or its father's.
    pub(in crate::valued) fn nearest_values(
        &self,
        targets: &[Target<D>],
        (cell, word): (Cube<D>, u64),
        most: f64,
        mut visit: impl FnMut(usize, T),
    ) where
        T: Ord,
    {
        let mut open: SmallVec<[_; 64]> =
            self.points(cell, word).map(|(bit, point)| (bit, point, most, None)).collect();
        let mut others = SmallVec::<[(Point<D>, T); 64]>::new();
        for (gap, target) in self.nearest_first(targets, (cell, word), most) {
            if open.iter().all(|&(_, _, best, _)| best * TIE < gap) {
                break;
            }
            let (pixels, leaf) =
                (self.tree.store.cell_at(target.place), self.tree.store.part(target.place).value());
            others.clear();
            let mut least = None;
            pixels.for_each_layer(Word::<D>::ALL, |value, _| {
                if Some(value) != self.skipped && least.is_none_or(|least| value < least) {
                    least = Some(value);
                }
            });
            for (_, point, best, found) in &mut open {
                let gap =
                    target.extent.least_to(&Extent { low: *point, high: *point }, self.metric);
                // A square brush finds a whole wall equally near, of which few cells have a lesser value.
                let loses_tie = gap * TIE >= *best && found.is_some() && *found <= least;
                if gap > *best * TIE || loses_tie {
                    continue;
                }
                let mut offer = |squared: f64, value: T| {
                    let wins_tie = || found.is_none_or(|known| value < known);
                    if squared < most
                        && squared <= *best * TIE
                        && (squared * TIE < *best || wins_tie())
                    {
                        (*best, *found) = (squared, Some(value));
                    }
                };
                if let Some(value) = leaf {
                    offer(gap, value);
                    continue;
                }
                if others.is_empty() {
                    let points = self.points(target.cube, self.word(target.place));
                    others.extend(points.map(|(bit, other)| (other, pixels.value_at(bit))));
                }
                for (other, value) in &others {
                    offer(self.metric.squared::<D>(|i| other[i] - point[i]), *value);
                }
            }
        }
        open.into_iter()
            .for_each(|(bit, .., found)| found.into_iter().for_each(|value| visit(bit, value)));
    }

    /// For each pixel of `word` in a cell, calls `visit` with its bit and its distance, capped at `most`. The search
    /// may stop at any distance up to `enough`, even if a smaller one exists. The targets are the cell's or its
    /// father's.
    pub(in crate::valued) fn distances(
        &self,
        targets: &[Target<D>],
        (cell, word): (Cube<D>, u64),
        [enough, most]: [f64; 2],
        mut visit: impl FnMut(usize, f64),
    ) {
        let order = self.nearest_first(targets, (cell, word), most);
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
                let gap =
                    target.extent.least_to(&Extent { low: *point, high: *point }, self.metric);
                if gap >= *best || target.is_solid {
                    *best = lesser(*best, gap);
                    continue;
                }
                if others.is_empty() {
                    let word = self.word(target.place);
                    others.extend(self.points(target.cube, word).map(|(_, other)| other));
                }
                *best = others.iter().fold(*best, |best, other| {
                    lesser(best, self.metric.squared::<D>(|i| other[i] - point[i]))
                });
            }
        }
        open.into_iter().for_each(|(bit, _, best)| visit(bit, best));
    }
}

/// How a distance is measured.
#[derive(Clone, Copy)]
pub(in crate::valued) enum Metric {
    Straight,
    /// By the axis along which it is longest, as a square brush measures.
    LongestAxis,
}

impl Metric {
    /// The square of a distance that is `along` each axis.
    #[inline]
    pub(in crate::valued) fn squared<const D: usize>(self, along: impl Fn(usize) -> f64) -> f64 {
        let squares = (0..D).map(|i| along(i) * along(i));
        match self {
            Self::Straight => squares.fold(0.0, |sum, own| sum + own),
            Self::LongestAxis => squares.fold(0.0, greater),
        }
    }
}

/// These ignore NaN, so each compiles to one instruction, unlike `f64::min` and `f64::max`.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
