//! A `slotmap` arena addressed by 32-bit indexes, half the size of its keys.
//!
//! The other half of a key is the slot's version, which is 1 until the slot is freed and used
//! again, so only edited trees need a table of versions. Index 0 is never handed out.

use std::sync::LazyLock;

use slotmap::{DefaultKey, Key, KeyData, SlotMap};

use crate::error::{Error, ErrorKind, Result};

#[derive(Clone)]
pub(crate) struct Slots<V> {
    map: SlotMap<DefaultKey, V>,
    /// Each slot's version, up to the last one that was used twice.
    versions: Vec<u32>,
    /// The highest index handed out so far.
    last: u32,
}

impl<V> Slots<V> {
    /// `slotmap` adds a 32-bit version to each value.
    pub(super) const SLOT_BYTES: usize = size_of::<V>() + 4;

    /// An arena with room for exactly `slots`.
    pub(crate) fn new(slots: u64) -> Result<Self> {
        check_key_layout()?;
        // A failed `with_capacity` aborts, but `try_reserve` rounds small requests up.
        let map = SlotMap::with_capacity(if slots < 1024 { slots as usize } else { 0 });
        let mut arena = Self { map, versions: Vec::new(), last: 0 };
        arena.reserve(slots).map(|()| arena)
    }

    pub(crate) fn reserve(&mut self, more: u64) -> Result<()> {
        let bytes = more.saturating_add(self.len() as u64).saturating_mul(Self::SLOT_BYTES as u64);
        self.map.try_reserve(more as usize).map_err(|_| Error::out_of_memory(bytes))
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.map.len()
    }

    /// The length of a table with an entry for every index.
    pub(crate) fn indexes(&self) -> usize {
        self.last as usize + 1
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        (self.map.capacity() + 1) * Self::SLOT_BYTES + self.versions.capacity() * size_of::<u32>()
    }

    #[inline]
    pub(crate) fn version(&self, index: u32) -> u32 {
        self.versions.get(index as usize).copied().unwrap_or(1)
    }

    /// Whether a slot is in use, and has not been freed since it had `version`.
    #[inline]
    pub(crate) fn is_live(&self, index: u32, version: u32) -> bool {
        self.map.contains_key(key(index, version))
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> Option<&V> {
        self.map.get(key(index, self.version(index)))
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, index: u32) -> Option<&mut V> {
        self.map.get_mut(key(index, self.version(index)))
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, value: V) -> u32 {
        let bits = self.map.insert(value).data().as_ffi();
        let (index, version) = (bits as u32, (bits >> 32) as u32);
        if version != 1 {
            self.record_version(index as usize, version);
        }
        self.last = self.last.max(index);
        index
    }

    #[inline(never)]
    fn record_version(&mut self, index: usize, version: u32) {
        self.versions.resize(self.versions.len().max(index + 1), 1);
        self.versions[index] = version;
    }

    /// Adds to an arena that has never freed a slot, so the values take the next indexes in order.
    #[inline]
    pub(crate) fn append(&mut self, values: &[V])
    where
        V: Copy,
    {
        for &value in values {
            self.map.insert(value);
        }
        self.last += values.len() as u32;
    }

    pub(crate) fn remove(&mut self, index: u32) -> Option<V> {
        self.map.remove(key(index, self.version(index)))
    }
}

#[inline]
fn key(index: u32, version: u32) -> DefaultKey {
    KeyData::from_ffi(u64::from(version) << 32 | u64::from(index)).into()
}

/// `slotmap` calls a key's bits opaque, so what `key` assumes of them is checked before any use.
fn check_key_layout() -> Result<()> {
    static IS_AS_ASSUMED: LazyLock<bool> = LazyLock::new(|| {
        let mut map = SlotMap::new();
        let keys = [map.insert(()), map.insert(())];
        map.remove(keys[0]);
        keys == [key(1, 1), key(2, 1)]
            && map.insert(()) == key(1, 3)
            && !map.contains_key(key(0, 1))
    });
    let message = "this version of slotmap lays out its keys in a way that quadmask does not know; \
                   run `cargo update slotmap --precise 1.1.1`, or upgrade quadmask";
    if *IS_AS_ASSUMED { Ok(()) } else { Err(Error::new(ErrorKind::Unsupported, message)) }
}
