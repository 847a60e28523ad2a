//! Short distances, found for all the pixels of a cell at once.
//!
//! A *ring* is the set of offsets of one length. Rings are tried from the shortest, by shifting the words of the
//! surrounding cells onto the query cell. Surfaces that are worth scoring lie mostly within a cell of each other.

use std::array::from_fn;

use super::ball::Ball;
use super::nearest::{Metric, TIE};
use crate::error::Result;
use crate::valued::{Bounds, Cube, ValueTree, Word};

/// In more dimensions a cell has too many around it.
pub(in crate::valued) const MOST_AXES: usize = 3;
pub(in crate::valued) const AROUND: usize = 3_usize.pow(MOST_AXES as u32);

/// Squared distances, and how many pixels have each.
type Counts = Vec<(f64, u64)>;

/// The part of an offset's shift that comes from one of the cells around.
struct Term {
    /// The index of that cell, with x varying fastest.
    cell: usize,
    pixels: u64,
    turn: u32,
}

impl Term {
    #[inline]
    fn shifted(&self, word: u64) -> u64 {
        (word & self.pixels).rotate_left(self.turn)
    }
}

/// The terms of some offsets, in the order of their cells.
pub(in crate::valued) struct Ring {
    squared: f64,
    terms: Vec<Term>,
    /// Where the terms of each cell start, and where those of the last end.
    starts: [usize; AROUND + 1],
}

impl Ring {
    fn new(squared: f64, terms: impl Iterator<Item = Term>) -> Self {
        let mut terms = Vec::from_iter(terms);
        terms.sort_by_key(|term| term.cell);
        Self {
            squared,
            starts: from_fn(|cell| terms.partition_point(|term| term.cell < cell)),
            terms,
        }
    }

    /// The pixels of the middle cell from which an offset leads to `word` in one of the cells around.
    #[inline]
    pub(in crate::valued) fn reaching(&self, cell: usize, word: u64) -> u64 {
        self.terms[self.starts[cell]..self.starts[cell + 1]]
            .iter()
            .fold(0, |all, term| all | term.shifted(word))
    }
}

/// Rings from the shortest.
pub(in crate::valued) struct Rings<const D: usize>(pub(in crate::valued) Vec<Ring>);

impl<const D: usize> Rings<D> {
    /// The rings that stay within the surrounding cells, for pixels of this size.
    pub(in crate::valued) fn new(steps: [f64; D]) -> Self {
        let most = steps.into_iter().fold(f64::INFINITY, f64::min) * f64::from(Word::<D>::SIDE);
        Self::within(steps, most * most, Metric::Straight)
    }

    /// The rings of a brush, or `None` if the brush reaches beyond the surrounding cells.
    pub(in crate::valued) fn of_ball(ball: Ball<D>) -> Option<Self> {
        let fits = D <= MOST_AXES && ball.reach.iter().all(|&reach| reach <= Word::<D>::SIDE);
        fits.then(|| Self::within(ball.steps, ball.squared, ball.metric()))
    }

    fn within(steps: [f64; D], most_squared: f64, metric: Metric) -> Self {
        let side = Word::<D>::SIDE;
        let offsets =
            Bounds::new([0; D], [2 * side + 1; D]).pixels().take_while(|_| D <= MOST_AXES);
        let squared = |offset: &[i64; D]| metric.squared::<D>(|i| offset[i] as f64 * steps[i]);
        let offsets = offsets.map(|at| at.map(|at| i64::from(at) - i64::from(side)));
        let mut offsets = Vec::from_iter(offsets.filter(|offset| squared(offset) <= most_squared));
        offsets.sort_by(|a, b| squared(a).total_cmp(&squared(b)));
        let ring = |own: &[[i64; D]]| {
            Ring::new(squared(&own[0]), own.iter().flat_map(|&offset| Self::terms(offset)))
        };
        Self(offsets.chunk_by(|a, b| squared(b) <= squared(a) * TIE).map(ring).collect())
    }

    /// All their offsets as one ring.
    pub(in crate::valued) fn merged(self) -> Ring {
        let squared = self.0.last().map_or(0.0, |ring| ring.squared);
        Ring::new(squared, self.0.into_iter().flat_map(|ring| ring.terms))
    }

    /// The corner of each surrounding cell, relative to the corner of the middle cell.
    fn corners() -> impl Iterator<Item = [i64; D]> {
        Bounds::new([0; D], [3; D])
            .pixels()
            .map(|at| at.map(|at| (i64::from(at) - 1) * i64::from(Word::<D>::SIDE)))
    }

    fn terms(offset: [i64; D]) -> impl Iterator<Item = Term> {
        let size = [Word::<D>::SIDE; D];
        Self::corners().enumerate().filter_map(move |(cell, corner)| {
            let from = Bounds::new([0; D], size).moved(from_fn(|i| offset[i] - corner[i]), size)?;
            let to = from.moved(from_fn(|i| corner[i] - offset[i]), size)?;
            let turn =
                Word::bit(to.start()).wrapping_sub(Word::bit(from.start())) as u32 % u64::BITS;
            Some(Term { cell, pixels: Word::of_bounds(from), turn })
        })
    }

    /// Returns the pixels of `from` that have no pixel of `to` within the rings, and how many of the other pixels have
    /// each squared distance.
    pub(in crate::valued) fn settle(
        &self,
        from: &ValueTree<bool, D>,
        to: &ValueTree<bool, D>,
    ) -> Result<(ValueTree<bool, D>, Counts)> {
        let mut counts = Vec::from_iter(self.0.iter().map(|ring| (ring.squared, 0)));
        let corners = Vec::from_iter(Self::corners().take(if D <= MOST_AXES { AROUND } else { 0 }));
        let rest = from.by_parts(|place, cube, paint| {
            let even = from.store.part(place).value();
            if even == Some(false) || !cube.is_cell() {
                return even.filter(|&is_own| !is_own);
            }
            let (mut open, around) =
                (from.word_of(true, place) & from.inside(cube), words_around(to, cube, &corners));
            for (ring, (_, count)) in
                self.0.iter().zip(&mut counts).take_while(|_| around != [0; AROUND])
            {
                let near =
                    ring.terms.iter().fold(0, |all, term| all | term.shifted(around[term.cell]));
                *count += u64::from((open & near).count_ones());
                open &= !near;
                if open == 0 {
                    return Some(false);
                }
            }
            paint.divide(open, true, false);
            None
        })?;
        counts.retain(|&(_, count)| count > 0);
        Ok((rest, counts))
    }
}

#[inline]
fn words_around<const D: usize>(
    mask: &ValueTree<bool, D>,
    cell: Cube<D>,
    corners: &[[i64; D]],
) -> [u64; AROUND] {
    let mut words = [0; AROUND];
    for (word, corner) in words.iter_mut().zip(corners) {
        // A cell before the image wraps round to one far beyond it.
        let other =
            Cube { start: from_fn(|i| (i64::from(cell.start[i]) + corner[i]) as u32), ..cell };
        if other.is_in(mask.size()) {
            *word = mask.word_of(true, mask.store.place_of(other.start));
            if *word == Word::<D>::ALL {
                *word = mask.inside(other);
            }
        }
    }
    words
}
