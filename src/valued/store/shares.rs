//! A new tree whose blocks are grown on several threads, and then joined.

use super::Part;
use super::draft::{Draft, Paint};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::threads;
use crate::valued::space::cube::Cube;
use crate::valued::tree::ValueTree;

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Like [`grow`](Self::grow), but uses every core if this tree is large enough to benefit. `look` is not called for
    /// nodes above the level of the threads' shares.
    pub(in crate::valued) fn grow_shared<U: Copy + Eq + Send, S: Sync>(
        &self,
        (size, limits): ([u32; D], Limits),
        top: S,
        son: impl Fn(&S, usize, Cube<D>) -> S + Sync,
        look: impl Fn(&S, Cube<D>, &mut Paint<U>) -> Option<U> + Sync,
    ) -> Result<ValueTree<U, D>> {
        let mut draft = Draft::new(size, limits)?;
        let levels = self.store.top().level - self.store.share_level();
        let level = draft.top().level.saturating_sub(levels).max(Cube::<D>::CELL_LEVEL);
        let mut shares = vec![(top, draft.top())];
        for _ in level..draft.top().level {
            let sons =
                shares.iter().flat_map(|share| (0..1 << D).map(move |number| (share, number)));
            let sons = sons.map(|((state, cube), number)| (state, number, cube.son(number)));
            let inside = sons.filter(|(.., cube)| cube.is_in(size));
            shares = inside.map(|(state, number, cube)| (son(state, number, cube), cube)).collect();
        }
        let mut parts = Vec::new();
        // Shares are built in batches, so only one batch is held twice. The limit is checked after each batch.
        for batch in shares.chunks(8 * threads::count()) {
            let grown = threads::map(batch, |(state, cube)| {
                let mut own = Draft::new(size, limits)?;
                own.grow(state, *cube, &son, &mut &look).map(|part| (own, part))
            });
            for share in grown {
                let (own, part) = share?;
                parts.extend(draft.adopt(&own, &[part], |value| value)?);
            }
        }
        let cube = draft.top();
        let top = joined(&mut draft, cube, level, &mut parts.into_iter())?;
        Ok(draft.finish(top))
    }
}

/// The part for `cube`, whose blocks of `level` are the next of `parts`.
fn joined<T: Copy + Eq, const D: usize>(
    draft: &mut Draft<T, D>,
    cube: Cube<D>,
    level: u8,
    parts: &mut impl Iterator<Item = Part<T>>,
) -> Result<Part<T>> {
    if cube.level == level {
        return parts.next().ok_or_else(Error::truncated);
    }
    draft.split(cube, |draft, _, son| joined(draft, son, level, parts))
}
