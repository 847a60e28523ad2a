//! Replacing a label map's values, by a table or by those of another map.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::memory::{Totals, collected, probe};
use crate::valued::{Cube, Paint, Part, Place, TOP, ValueTree};

/// # Replacing values
///
/// Each call fails if its result does not fit in memory, and on a pair if the [grids](Self::check_same_grid) differ.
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
    /// Each value that some pixel has, in ascending order.
    #[doc(alias = "unique")]
    pub fn distinct(&self) -> Result<Vec<T>>
    where
        T: Ord + Hash,
    {
        let (mut all, mut last) = (Totals::<T, ()>::new(), [None; 2]);
        self.store.for_each_value(|value| {
            // Along a border two values take turns, and a look at those is quicker than one in the set.
            if !last.contains(&Some(value)) {
                last = [Some(value), last[0]];
                all.update(value, |()| ());
            }
        });
        collected(all.sorted()?.into_iter().map(|(value, ())| value))
    }

    /// The image with each listed value replaced by the one beside it. Other values stay. For a function or another
    /// type, use [`map`](Self::map).
    #[doc(alias = "reclassify", alias = "relabel")]
    pub fn remap(&self, pairs: impl IntoIterator<Item = (T, T)>) -> Result<Self>
    where
        T: Hash,
    {
        let table = table(pairs)?;
        Ok(self.recolored(|value| table.get(&value).copied().unwrap_or(value))?.like(self))
    }

    /// The image in which the background is 0 and the other values count from 1, and those values in ascending order.
    #[doc(alias = "relabel_sequential")]
    pub fn renumber(&self, background: T) -> Result<(ValueTree<u32, D>, Vec<T>)>
    where
        T: Ord + Hash,
    {
        let mut labels = self.distinct()?;
        labels.retain(|&value| value != background);
        Ok((self.numbered_as(&labels)?, labels))
    }

    /// The image of each value's place in a list, counted from 1. Values that are not in it become 0.
    pub(crate) fn numbered_as(&self, values: &[T]) -> Result<ValueTree<u32, D>>
    where
        T: Hash,
    {
        let numbers = table(values.iter().copied().zip(1..))?;
        self.recolored(|value| numbers.get(&value).copied().unwrap_or(0))
    }

    /// The image in which each value has the one beside it in `pairs`. Those must list every value in use, once.
    pub(crate) fn replaced<U: Copy + Ord>(&self, pairs: &[(T, U)]) -> Result<ValueTree<U, D>>
    where
        T: Hash,
    {
        let (table, mut news) =
            (table(pairs.iter().copied())?, collected(pairs.iter().map(|own| own.1))?);
        let new = |value| table.get(&value).copied().unwrap_or(pairs[0].1);
        news.sort_unstable();
        // If no two values merge, no block does, and the lists can be copied as they lie.
        if news.is_sorted_by(|a, b| a < b) { self.converted(new) } else { self.recolored(new) }
    }

    /// The mask of the pixels in which the two differ.
    pub fn differs(&self, other: &Self) -> Result<ValueTree<bool, D>> {
        self.check_same_grid(other)?;
        self.zip(other, |own, others| own != others)
    }

    /// Copies the pixels of `other` that are in a mask. The cost follows the mask, and if it fails nothing changes.
    pub fn paste_in(&mut self, other: &Self, mask: &ValueTree<bool, D>) -> Result<()> {
        self.check_same_grid(other).and_then(|()| self.check_same_grid(mask))?;
        self.overlay(&other.within(mask)?, [0; D], |value| value)
    }

    /// The image that has this one's values in a mask of its size, and none elsewhere. The cost follows the mask.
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
