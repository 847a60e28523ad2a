//! The component of each piece of a tree.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::pieces::Pieces;
use crate::error::Result;
use crate::memory::{collected, with_room};
use crate::valued::space::adjacency::Adjacency;
use crate::valued::store::shape::Shape;
use crate::valued::tree::ValueTree;

/// The component label of each piece of a tree. Labels count from 0, in the Morton order of the components' first
/// pixels.
#[derive(Clone)]
pub(crate) struct Labelling<'t, T, const D: usize> {
    pub(crate) tree: &'t ValueTree<T, D>,
    pub(in crate::valued) pieces: Pieces<'t, T, D>,
    /// Each piece's label.
    pub(in crate::valued) labels: Vec<u32>,
    /// The number of components.
    pub(crate) count: usize,
}

impl<'t, T: Copy + Eq, const D: usize> Labelling<'t, T, D> {
    pub(in crate::valued) fn new(tree: &'t ValueTree<T, D>, adjacency: Adjacency) -> Result<Self> {
        let pieces = Pieces::new(&tree.store, adjacency)?;
        let (labels, count) = pieces.joined()?.into_labels();
        Ok(Self { tree, pieces, labels, count })
    }

    pub(crate) fn in_parallel(tree: &'t ValueTree<T, D>, adjacency: Adjacency) -> Result<Self>
    where
        T: Sync,
    {
        let pieces = Pieces::new(&tree.store, adjacency)?;
        let (labels, count) = pieces.joined_in_parallel()?.into_labels();
        Ok(Self { tree, pieces, labels, count })
    }

    /// Calls `visit` with the label, the value and the pixels of each piece.
    #[inline]
    pub(crate) fn for_each_piece(&self, mut visit: impl FnMut(usize, T, Shape<D>)) {
        self.pieces.each(|piece, value, shape| visit(self.labels[piece] as usize, value, shape));
    }

    /// The value and the area of each component.
    pub(in crate::valued) fn sizes(&self) -> Result<Vec<(T, u64)>> {
        let mut all = with_room(self.count)?;
        self.for_each_piece(|label, value, shape| {
            if label >= all.len() {
                all.resize(label + 1, (value, 0));
            }
            all[label] = (value, all[label].1 + shape.area(self.tree.size()));
        });
        Ok(all)
    }

    /// For each component that `is_wanted`, the touching component with the greatest `rank`. If no touching component
    /// has a rank, the entry is the component itself.
    pub(crate) fn best_neighbors<R: Ord>(
        &self,
        is_wanted: impl Fn(usize) -> bool + Sync,
        rank: impl Fn(usize) -> Option<R> + Sync,
    ) -> Result<Vec<u32>>
    where
        T: Sync,
    {
        let best = collected((0..self.count as u32).map(AtomicU32::new))?;
        let offer = |own: u32, other: u32| {
            let is_better =
                |&known: &u32| rank(other as usize) > rank(known as usize).filter(|_| known != own);
            if own != other && is_wanted(own as usize) {
                // The update returns `Err` when the known neighbor is better, which is not a failure.
                _ = best[own as usize]
                    .fetch_update(Relaxed, Relaxed, |known| is_better(&known).then_some(other));
            }
        };
        let labels = &self.labels;
        self.pieces.for_each_touch(
            |piece| is_wanted(labels[piece] as usize),
            |a, b| {
                offer(labels[a], labels[b]);
                offer(labels[b], labels[a]);
            },
        );
        Ok(best.into_iter().map(AtomicU32::into_inner).collect())
    }

    /// Returns the image in which each pixel has `value(label)` for its component's label.
    pub(crate) fn painted<U: Copy + Eq>(
        &self,
        value: impl Fn(usize) -> U,
    ) -> Result<ValueTree<U, D>> {
        self.tree.by_parts(|place, cube, paint| {
            let mut whole = None;
            self.pieces.each_at(place, cube, |piece, _, shape| {
                match value(self.labels[piece] as usize) {
                    value if cube.is_cell() => paint.add(value, shape.word),
                    value => whole = Some(value),
                }
            });
            whole
        })
    }
}
