//! What a box of tiles reports of its components, and how two boxes are merged.
//!
//! A part is *open* in a box if it touches a face that has another box beyond it, and otherwise it is *closed*. A
//! [`Rim`] carries the open parts up the tree of merges. [`Totals`] come back down with each open part's measures in
//! the whole map.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::faces::Faces;
use super::part::{Part, Rank};
use crate::dataset::values::Sum;
use crate::error::Result;
use crate::memory::{self, collected, push, repeated, with_room};
use crate::region::SharedForest;
use crate::valued::Adjacency;

/// What a box tells the merge above it.
#[derive(Serialize, Deserialize)]
pub(super) struct Rim {
    pub(super) open: Vec<Part>,
    /// The runs' parts are indexes into `open`.
    faces: Faces,
    pub(super) closed: Closed,
}

/// What the job needs to know of all the closed parts in a box.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Closed {
    pub(super) count: u64,
    /// The sum of each code, in ascending order.
    pub(super) sums: Vec<(u64, Sum)>,
    /// The largest parts of each group, with the largest first. A group is one code, or else all parts are in group 0.
    pub(super) largest: Vec<(u64, Reverse<Rank>)>,
}

/// Which of the lists in [`Closed`] a job fills.
#[derive(Clone, Copy)]
pub(super) enum Summary {
    Count,
    Sums,
    Largest { count: usize, is_for_each: bool },
}

/// What a box is told by the merge above it.
#[derive(Serialize, Deserialize)]
pub(super) struct Totals {
    /// The label of the first part that is closed in the box. The others follow it.
    pub(super) first_label: u64,
    /// The label of each open part, and its measures in the whole map.
    pub(super) open: Vec<(u64, Part)>,
    /// The first pixels of the box's parts that are among the map's largest, in ascending order.
    pub(super) largest: Vec<[u32; 3]>,
}

/// The parts that one task works on: all those of a tile, or the joined open parts of two boxes.
pub(super) struct Level {
    pub(super) parts: Vec<Part>,
    /// For each part that is open, its index in the level's own rim.
    pub(super) openings: Vec<Option<u32>>,
    faces: Faces,
    /// The parts that were closed in earlier merges.
    below: Closed,
}

impl Level {
    /// The runs' parts must be indexes into `parts`.
    pub(super) fn new(parts: Vec<Part>, mut faces: Faces, below: Closed) -> Result<Self> {
        let mut openings = repeated(None, parts.len())?;
        faces.parts_mut().for_each(|part| openings[*part as usize] = Some(0));
        (0..).zip(openings.iter_mut().flatten()).for_each(|(index, opening)| *opening = index);
        faces.parts_mut().for_each(|part| *part = openings[*part as usize].unwrap_or(0));
        faces.sort();
        Ok(Self { parts, openings, faces, below })
    }

    pub(super) fn into_rim(self, summary: Summary) -> Result<Rim> {
        let (mut open, mut closed) = (Vec::new(), self.below);
        let mut sums = memory::Totals::<u64, Sum>::new();
        let mut add = |code: u64, other: Sum| {
            sums.update(code, |sum| {
                sum.area += other.area;
                sum.components += other.components;
                sum.ground += other.ground;
            })
        };
        closed.sums.iter().for_each(|&(code, sum)| add(code, sum));
        for (part, opening) in self.parts.into_iter().zip(self.openings) {
            if opening.is_some() {
                push(&mut open, part)?;
            } else if !part.is_empty() {
                closed.count += 1;
                match summary {
                    Summary::Count => {}
                    Summary::Sums => {
                        add(part.code, Sum { area: part.area, components: 1, ground: part.ground })
                    }
                    Summary::Largest { is_for_each, .. } => {
                        let group = if is_for_each { part.code } else { 0 };
                        push(&mut closed.largest, (group, Reverse(part.rank())))?
                    }
                }
            }
        }
        closed.sums = sums.sorted()?;
        if let Summary::Largest { count, .. } = summary {
            // The list is mostly the sorted lists of two boxes, which a stable sort only has to merge.
            closed.largest.sort();
            let groups = closed.largest.chunk_by(|a, b| a.0 == b.0);
            closed.largest = collected(groups.flat_map(|own| own.iter().take(count).copied()))?;
        }
        Ok(Rim { open, faces: self.faces, closed })
    }

    /// Gives the open parts their measures in the whole map, and returns the label of every part. An empty one has 0.
    pub(super) fn complete(&mut self, totals: &Totals) -> Result<Vec<u64>> {
        // The parts that were closed below come first.
        let mut fresh = totals.first_label + self.below.count..;
        let label = |(part, opening): (&mut Part, &Option<u32>)| match *opening {
            Some(index) => {
                let (label, whole) = &totals.open[index as usize];
                part.clone_from(whole);
                *label
            }
            None if part.is_empty() => 0,
            None => fresh.next().unwrap_or(0),
        };
        collected(self.parts.iter_mut().zip(&self.openings).map(label))
    }
}

/// Two boxes side by side, with their open parts joined across the seam.
pub(super) struct Merge {
    pub(super) level: Level,
    /// For the low box and the high one, the index in `level` of each of its open parts.
    pub(super) indexes: [Vec<u32>; 2],
    /// The parts of `level` that touch across the seam and have different values. Only a sieve asks for them.
    pub(super) touches: Vec<[u32; 2]>,
}

impl Merge {
    pub(super) fn new(
        rims: [Rim; 2],
        axis: usize,
        adjacency: Adjacency,
        wants_touches: bool,
    ) -> Result<Self> {
        // Both boxes' parts go into one list, with those of the low box first.
        let [low, mut high] = rims;
        let split = low.open.len();
        high.faces.parts_mut().for_each(|part| *part += split as u32);
        let pieces = collected(low.open.into_iter().chain(high.open))?;
        let forest = SharedForest::with_len(pieces.len())?;
        let mut touches = memory::gathered(|note| {
            low.faces.for_each_touch(&high.faces, axis, adjacency, |a, b| {
                if pieces[a as usize].code == pieces[b as usize].code {
                    forest.join(a as usize, b as usize);
                } else if wants_touches {
                    note([a, b]);
                }
            })
        })?;

        let (mut indexes, count) = forest.into_labels();
        let mut parts = repeated(Part::EMPTY, count)?;
        pieces.iter().zip(&indexes).for_each(|(piece, &index)| parts[index as usize].add(piece));
        let mut faces = low.faces.joined(high.faces, axis)?;
        for part in faces.parts_mut().chain(touches.as_flattened_mut()) {
            *part = indexes[*part as usize];
        }
        let below = Closed {
            count: low.closed.count + high.closed.count,
            sums: collected(low.closed.sums.into_iter().chain(high.closed.sums))?,
            largest: collected(low.closed.largest.into_iter().chain(high.closed.largest))?,
        };
        let of_high = indexes.split_off(split);
        Ok(Self { level: Level::new(parts, faces, below)?, indexes: [indexes, of_high], touches })
    }

    /// The totals for the box on one side. `own` has the first pixels of its largest closed parts, and the labels of its
    /// closed parts start after `skipped` others.
    pub(super) fn totals_for(
        mut self,
        side: usize,
        own: &[[u32; 3]],
        skipped: u64,
        totals: &Totals,
    ) -> Result<Totals> {
        let (labels, mut open) =
            (self.level.complete(totals)?, with_room(self.indexes[side].len())?);
        let whole =
            |&index: &u32| (labels[index as usize], self.level.parts[index as usize].clone());
        open.extend(self.indexes[side].iter().map(whole));
        let firsts = open.iter().map(|(_, part)| part.first.0).chain(own.iter().copied());
        let mut largest =
            collected(firsts.filter(|first| totals.largest.binary_search(first).is_ok()))?;
        largest.sort_unstable();
        Ok(Totals { first_label: totals.first_label + skipped, open, largest })
    }
}

impl Closed {
    pub(super) fn firsts_of_largest(&self) -> Result<Vec<[u32; 3]>> {
        collected(self.largest.iter().map(|&(_, Reverse((_, Reverse(first))))| first.0))
    }
}
