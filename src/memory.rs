//! Allocation that fails with an error where the standard library would abort.
//!
//! Every list that grows with an image is allocated through this module. Work that makes many small allocations, or
//! that runs in another crate, first checks with `probe` that enough memory is available.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};

/// `len` zeros. Pages are mapped only when touched, so a header that overstates the size costs nothing.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(len: u64) -> Result<Vec<T>> {
    usize::try_from(len)
        .ok()
        .and_then(|len| bytemuck::allocation::try_zeroed_vec(len).ok())
        .ok_or_else(|| Error::out_of_memory(len.saturating_mul(size_of::<T>() as u64)))
}

/// Makes room for `more` items, or fails where a push would abort.
#[inline]
pub(crate) fn make_room<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    let bytes = |list: &Vec<T>| {
        (list.len() as u64).saturating_add(more as u64).saturating_mul(size_of::<T>() as u64)
    };
    list.try_reserve(more).map_err(|_| Error::out_of_memory(bytes(list)))
}

#[inline]
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    make_room(list, 1).map(|()| list.push(item))
}

/// An empty list with room for exactly `len` items.
pub(crate) fn with_room<T>(len: usize) -> Result<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(len)
        .map_err(|_| Error::out_of_memory((len as u64).saturating_mul(size_of::<T>() as u64)))?;
    Ok(list)
}

/// A list of `len` copies of an item.
pub(crate) fn repeated<T: Clone>(item: T, len: usize) -> Result<Vec<T>> {
    let mut list = with_room(len)?;
    list.resize(len, item);
    Ok(list)
}

/// The items as a list.
pub(crate) fn collected<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = items.into_iter();
    let (least, most) = items.size_hint();
    let mut list = with_room(least)?;
    if most == Some(least) {
        list.extend(items);
    } else {
        items.try_for_each(|item| push(&mut list, item))?;
    }
    Ok(list)
}

/// The items that `walk` hands to its visitor, which has no way to fail.
pub(crate) fn gathered<T>(walk: impl FnOnce(&mut dyn FnMut(T))) -> Result<Vec<T>> {
    let (mut list, mut room) = (Vec::new(), Ok(()));
    walk(&mut |item| {
        if room.is_ok() {
            room = push(&mut list, item);
        }
    });
    room.map(|()| list)
}

/// Checks that `bytes` can be allocated, before work that would abort if memory ran out. No page is touched.
pub(crate) fn probe(bytes: u64) -> Result<()> {
    if bytes > 1 << 20 {
        drop(std::hint::black_box(with_room::<u8>(bytes.try_into().unwrap_or(usize::MAX))?));
    }
    Ok(())
}

/// Unwraps a result for a public call whose released signature cannot return an error. Panics if memory ran out.
#[inline]
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(done) => done,
        Err(error) => panic!("{error}"),
    }
}

/// A total for each key, which a visitor can add to. If memory runs out, the error comes at the end.
pub(crate) struct Totals<K, V> {
    map: FxHashMap<K, V>,
    room: Result<()>,
}

impl<K: Copy + Ord + Hash, V: Default> Totals<K, V> {
    pub(crate) fn new() -> Self {
        Self { map: FxHashMap::default(), room: Ok(()) }
    }

    #[inline]
    pub(crate) fn update(&mut self, key: K, change: impl FnOnce(&mut V)) {
        if self.map.len() < self.map.capacity() || self.grow() {
            change(self.map.entry(key).or_default());
        }
    }

    /// Makes room for more keys, and returns whether that succeeded.
    #[cold]
    fn grow(&mut self) -> bool {
        if self.room.is_ok() && self.map.try_reserve(1).is_err() {
            self.room =
                Err(Error::out_of_memory((2 * self.map.len() * size_of::<(K, V)>()) as u64));
        }
        self.room.is_ok()
    }

    /// The totals in the order of their keys.
    pub(crate) fn sorted(self) -> Result<Vec<(K, V)>> {
        let mut all = self.room.and_then(|()| collected(self.map))?;
        all.sort_unstable_by_key(|&(key, _)| key);
        Ok(all)
    }
}
