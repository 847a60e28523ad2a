//! Replacing a label map's values, by a table or by those of another map.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::memory::{Totals, collected, probe};
use crate::valued::{Cube, Paint, Part, Place, TOP, ValueTree};

/// # Replacing values
///
/// Each method fails if its result does not fit in memory. A method that takes another tree also fails if the
/// [grids](Self::check_same_grid) differ.
///
/// ```
/// # use quadmask::ValueTree;
/// let row = |values: [u32; 4]| ValueTree::from_slice([4], &values);
/// let ids = row([0, 907, 55, 907])?;
/// assert_eq!(ids.renumber(0)?, (row([0, 2, 1, 2])?, vec![55, 907]));
/// let merged = ids.remap([(55, 907)])?;
/// assert_eq!((merged.distinct()?, merged.differs(&ids)?.area()), (vec![0, 907], 1));
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The distinct values of the image, in ascending order.
    #[doc(alias = "unique")]
    pub fn distinct(&self) -> Result<Vec<T>>
    where
        T: Ord + Hash,
    {
        let (mut all, mut last) = (Totals::<T, ()>::new(), [None; 2]);
        self.store.for_each_value(|value| {
            // Along a border two values alternate, so checking the last two is quicker than a lookup in the set.
            if !last.contains(&Some(value)) {
                last = [Some(value), last[0]];
                all.update(value, |()| ());
            }
        });
        collected(all.sorted()?.into_iter().map(|(value, ())| value))
    }

    /// Returns the image with `old` replaced by `new` for each `(old, new)` in `pairs`. Other values are unchanged. To
    /// apply a function or to change the value type, use [`map`](Self::map).
    #[doc(alias = "reclassify", alias = "relabel")]
    pub fn remap(&self, pairs: impl IntoIterator<Item = (T, T)>) -> Result<Self>
    where
        T: Hash,
    {
        let table = table(pairs)?;
        Ok(self.recolored(|value| table.get(&value).copied().unwrap_or(value))?.like(self))
    }

    /// Renumbers the values consecutively: `background` becomes 0, and the other values become 1, 2, … in ascending
    /// order. Returns the new image, and the list of those other values in the same order.
    #[doc(alias = "relabel_sequential")]
    pub fn renumber(&self, background: T) -> Result<(ValueTree<u32, D>, Vec<T>)>
    where
        T: Ord + Hash,
    {
        let mut labels = self.distinct()?;
        labels.retain(|&value| value != background);
        Ok((self.numbered_as(&labels)?, labels))
    }

    /// Replaces each value by its position in `values`, counted from 1. Values that are not listed become 0.
    pub(crate) fn numbered_as(&self, values: &[T]) -> Result<ValueTree<u32, D>>
    where
        T: Hash,
    {
        let numbers = table(values.iter().copied().zip(1..))?;
        self.recolored(|value| numbers.get(&value).copied().unwrap_or(0))
    }

    /// Replaces `old` by `new` for each `(old, new)` in `pairs`, which must list every value in use exactly once.
    pub(crate) fn replaced<U: Copy + Ord>(&self, pairs: &[(T, U)]) -> Result<ValueTree<U, D>>
    where
        T: Hash,
    {
        let (table, mut news) =
            (table(pairs.iter().copied())?, collected(pairs.iter().map(|own| own.1))?);
        let new = |value| table.get(&value).copied().unwrap_or(pairs[0].1);
        news.sort_unstable();
        // If no two values merge, no blocks merge either, and the store's lists can be copied in their present layout.
        if news.is_sorted_by(|a, b| a < b) { self.converted(new) } else { self.recolored(new) }
    }

    /// The mask of the pixels whose values differ between this tree and `other`.
    pub fn differs(&self, other: &Self) -> Result<ValueTree<bool, D>> {
        self.check_same_grid(other)?;
        self.zip(other, |own, others| own != others)
    }

    /// Copies the pixels of `other` into this tree wherever `mask` is `true`. The time depends on the mask, and not on
    /// the whole image. If the call fails, nothing changes.
    pub fn paste_in(&mut self, other: &Self, mask: &ValueTree<bool, D>) -> Result<()> {
        self.check_same_grid(other).and_then(|()| self.check_same_grid(mask))?;
        self.overlay(&other.within(mask)?, [0; D], |value| value)
    }

    /// Returns an image with this tree's values inside `mask`, which has the same size, and `None` elsewhere. The time
    /// depends on the mask.
    pub(crate) fn within(&self, mask: &ValueTree<bool, D>) -> Result<ValueTree<Option<T>, D>> {
        let son = |&(own, zone): &(Place, Place), son, _| {
            (self.store.son(own, son), mask.store.son(zone, son))
        };
        let look = |&(own, zone): &(Place, Place), cube: Cube<D>, paint: &mut Paint<_>| {
            match (self.store.part(own), mask.store.part(zone)) {
                (_, Part::Leaf(false)) => return Some(None),
                (Part::Leaf(value), Part::Leaf(true)) => return Some(Some(value)),
                (cell, _) if cube.is_cell() => {
                    let inside = mask.word_of(true, zone);
                    self.store
                        .cell(cell)
                        .for_each_layer(inside, |value, word| paint.add(Some(value), word));
                    paint.add(None, !inside);
                }
                _ => {}
            }
            None
        };
        ValueTree::grow(self.size(), self.limits.for_steps(), (TOP, TOP), son, look)
    }
}

fn table<T: Eq + Hash, U>(pairs: impl IntoIterator<Item = (T, U)>) -> Result<FxHashMap<T, U>> {
    let pairs = pairs.into_iter();
    // A table takes up to twice the bytes of its entries.
    probe((pairs.size_hint().0 as u64).saturating_mul(2 * size_of::<(T, U)>() as u64))?;
    Ok(pairs.collect())
}
