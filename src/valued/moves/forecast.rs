//! Refuses an enlargement that is sure to exceed the node limit, before any of it is built.
//!
//! A face between two values becomes a plane of `factor` pixels on a side. Each block that this plane cuts in two
//! is GRAY, so the faces alone give a count that the result cannot fall below.

use crate::error::Result;
use crate::valued::store::draft::check_nodes;
use crate::valued::{Bounds, ValueTree, Word, check_size};

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// `size` is that of the result.
    pub(super) fn check_enlarged(&self, factor: u32, size: [u32; D]) -> Result<()> {
        check_size(&size)?;
        // Doubling moves every node up a level, and adds none.
        let odd = u64::from(factor >> factor.trailing_zeros());
        // A tree has fewer GRAY nodes than pixels.
        if odd == 1 || check_nodes(Bounds::new([0; D], size).area(), D, self.limits).is_ok() {
            return Ok(());
        }
        // The faces, counted by the level of the largest blocks on whose borders they lie.
        let mut faces = [0_u64; 32];
        self.store.for_each_face(|_, axis, shape| {
            let start = shape.cube.start[axis];
            if !shape.cube.is_cell() {
                return faces[start.trailing_zeros() as usize] +=
                    shape.cube.clipped(self.size()).face(axis);
            }
            for at in (0..Word::<D>::SIDE).filter(|at| start + at > 0) {
                let plane = Word::<D>::below(axis, at + 1) & !Word::<D>::below(axis, at);
                faces[(start + at).trailing_zeros() as usize] +=
                    u64::from((shape.word & plane).count_ones());
            }
        });
        let cut_blocks = |level: u32| {
            // Only the blocks that lie wholly along one face are counted, so none is counted twice.
            let along = ((odd + 1) >> level) - 1;
            let cutting: u64 = faces[..level as usize].iter().sum();
            cutting.saturating_mul(along.saturating_pow(D as u32 - 1))
        };
        check_nodes((1..=odd.ilog2()).map(cut_blocks).fold(0, u64::saturating_add), D, self.limits)
    }
}
