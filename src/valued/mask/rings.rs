//! Short distances, found for all the pixels of a cell at once.
//!
//! A *ring* is the offsets of one length. Rings are tried from the shortest, by shifting the words of the cells
//! around onto the cell that asks. Surfaces that are worth scoring lie mostly within a cell of each other.

use std::array::from_fn;

use crate::error::Result;
use crate::valued::{Bounds, Cube, ValueTree, Word};

/// In more dimensions a cell has too many around it.
const MOST_AXES: usize = 3;
const AROUND: usize = 3_usize.pow(MOST_AXES as u32);

/// Squared distances, and how many pixels have each.
type Counts = Vec<(f64, u64)>;

/// The part of an offset's shift that comes from one of the cells around.
struct Term {
    /// Which one, with x varying fastest.
    cell: usize,
    pixels: u64,
    turn: u32,
}

/// Each squared length in ascending order, with the terms of all its offsets.
pub(super) struct Rings<const D: usize>(Vec<(f64, Vec<Term>)>);

impl<const D: usize> Rings<D> {
    /// Those that stay within the cells around, for pixels of this size.
    pub(super) fn new(steps: [f64; D]) -> Self {
        let side = Word::<D>::SIDE;
        let most = steps.into_iter().fold(f64::INFINITY, f64::min) * f64::from(side);
        let offsets =
            Bounds::new([0; D], [2 * side + 1; D]).pixels().take_while(|_| D <= MOST_AXES);
        let squared =
            |offset: &[i64; D]| (0..D).map(|i| (offset[i] as f64 * steps[i]).powi(2)).sum::<f64>();
        let offsets = offsets.map(|at| at.map(|at| i64::from(at) - i64::from(side)));
        let mut offsets = Vec::from_iter(offsets.filter(|offset| squared(offset) <= most * most));
        offsets.sort_by(|a, b| squared(a).total_cmp(&squared(b)));
        let rings = offsets.chunk_by(|a, b| squared(a) == squared(b));
        Self(
            rings
                .map(|ring| {
                    (
                        squared(&ring[0]),
                        ring.iter().flat_map(|&offset| Self::terms(offset)).collect(),
                    )
                })
                .collect(),
        )
    }

    /// The corner of each cell around one, from that one's own.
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

    /// The pixels of `from` that have none of `to` within the rings, and how many of the others have
    /// each squared distance.
    pub(super) fn settle(
        &self,
        from: &ValueTree<bool, D>,
        to: &ValueTree<bool, D>,
    ) -> Result<(ValueTree<bool, D>, Counts)> {
        let mut counts = Vec::from_iter(self.0.iter().map(|&(squared, _)| (squared, 0)));
        let corners = Vec::from_iter(Self::corners().take(if D <= MOST_AXES { AROUND } else { 0 }));
        let rest = from.by_parts(|place, cube, paint| {
            let even = from.store.part(place).value();
            if even == Some(false) || !cube.is_cell() {
                return even.filter(|&is_own| !is_own);
            }
            let (mut open, around) =
                (from.word_of(true, place) & from.inside(cube), words_around(to, cube, &corners));
            for ((_, terms), (_, count)) in
                self.0.iter().zip(&mut counts).take_while(|_| around != [0; AROUND])
            {
                let near = terms.iter().fold(0, |all, term| {
                    all | (around[term.cell] & term.pixels).rotate_left(term.turn)
                });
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
