//! A pass that shows each block together with the blocks of its size around it.

use std::array::from_fn;

use super::rings::AROUND;
use crate::error::Result;
use crate::limits::Limits;
use crate::valued::store::OUTSIDE;
use crate::valued::{Cube, Paint, Place, TOP, ValueTree};

impl<T: Copy + Eq + Send + Sync, const D: usize> ValueTree<T, D> {
    /// Builds a tree of this tree's size, in up to three dimensions. `look` works as in [`grow`](Self::grow), and
    /// receives the places of the 3^D blocks around its own block, with x varying fastest, so that its own is the
    /// middle one. A larger leaf stands for each block in it.
    pub(in crate::valued) fn by_neighborhoods(
        &self,
        limits: Limits,
        look: impl Fn(&[Place], Cube<D>, &mut Paint<T>) -> Option<T> + Sync,
    ) -> Result<Self> {
        let len = 3_usize.pow(D as u32);
        // For each son and each block around it, which block around the father holds that, and as which son.
        let source = |son: usize, block: usize| {
            (0..D).fold((0, 0), |(holder, number), i| {
                let stride = 3_usize.pow(i as u32);
                let halves = block / stride % 3 + (son >> i & 1) + 1;
                (holder + halves / 2 * stride, number | (halves % 2) << i)
            })
        };
        let sources = Vec::from_iter(
            (0..1 << D).map(|son| from_fn::<_, AROUND, _>(|block| source(son, block))),
        );
        let top: [Place; AROUND] = from_fn(|block| if block == len / 2 { TOP } else { OUTSIDE });
        let son = |places: &[Place; AROUND], son: usize, _| {
            let mut sons = [OUTSIDE; AROUND];
            for (place, &(holder, number)) in sons[..len].iter_mut().zip(&sources[son]) {
                *place = self.store.son(places[holder], number);
            }
            sons
        };
        self.grow_shared((self.size(), limits), top, son, |places, cube, paint| {
            look(&places[..len], cube, paint)
        })
    }
}
