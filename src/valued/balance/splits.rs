//! Which blocks must be split for a 2:1 balance.
//!
//! The sons of a split block touch that block's neighbors of equal size. Those neighbors must therefore exist as
//! blocks, so their fathers must be split. A split only ever forces larger blocks to split, so one pass from the
//! smallest level up finds them all.

use std::array::from_fn;

use rustc_hash::FxHashSet;

use crate::error::{Error, Limit, Result};
use crate::limits::Limits;
use crate::valued::space::adjacency::Adjacency;
use crate::valued::space::cube::Cube;

/// For each level, the corners of its split blocks. The tree's GRAY nodes are among them.
pub(super) struct Splits<const D: usize>(Vec<FxHashSet<[u32; D]>>);

impl<const D: usize> Splits<D> {
    pub(super) fn new(
        size: [u32; D],
        leaves: impl Iterator<Item = Cube<D>>,
        adjacency: Adjacency,
        limits: Limits,
    ) -> Result<Self> {
        let depth = Cube::around(size).level;
        let mut splits = Self(vec![FxHashSet::default(); usize::from(depth) + 1]);
        // A split block's first son is a leaf or is split in turn, so those leaves lead to all.
        for leaf in leaves.filter(|leaf| leaf.level < depth && leaf.father().start == leaf.start) {
            splits.add(leaf.father())?;
        }
        // Each step is a set of axes, as bits. Only a step outward along those axes leaves a block's father.
        let steps =
            Vec::from_iter((0..1_u32 << D).filter(|axes| axes.count_ones() <= adjacency.axes()));
        let mut count = 0;
        for level in 1..=depth {
            let own = std::mem::take(&mut splits.0[usize::from(level)]);
            count += own.len() as u64;
            limits.check(Limit::Nodes, count << D)?;
            for &start in own.iter().filter(|_| level < depth) {
                for axes in &steps {
                    let outward =
                        |i: usize| (axes >> i & 1) as i8 * ((start[i] >> level & 1) as i8 * 2 - 1);
                    let neighbor = Cube { start, level }.beside(from_fn(outward));
                    neighbor
                        .filter(|cube| cube.is_in(size))
                        .map(|cube| splits.add(cube.father()))
                        .transpose()?;
                }
            }
            splits.0[usize::from(level)] = own;
        }
        Ok(splits)
    }

    fn add(&mut self, cube: Cube<D>) -> Result<()> {
        let set = &mut self.0[usize::from(cube.level)];
        set.try_reserve(1)
            .map_err(|_| Error::out_of_memory((2 * set.len() * size_of::<[u32; D]>()) as u64))?;
        set.insert(cube.start);
        Ok(())
    }

    #[inline]
    pub(super) fn has(&self, cube: Cube<D>) -> bool {
        self.0.get(usize::from(cube.level)).is_some_and(|set| set.contains(&cube.start))
    }
}
