//! Lists that share the limit on decoder bytes, and that fail where a `Vec` would abort.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use crate::error::{Error, Limit, Result};
use crate::limits::Limits;

/// Counts the bytes that are held while one file is read. Clones share the count.
#[derive(Clone)]
pub(in crate::io::formats) struct Budget {
    limits: Limits,
    held: Rc<Cell<u64>>,
}

impl Budget {
    pub(in crate::io::formats) fn new(limits: Limits) -> Self {
        Self { limits, held: Rc::default() }
    }

    pub(in crate::io::formats) fn list<T>(&self) -> List<T> {
        List { items: Vec::new(), budget: self.clone() }
    }

    /// Checks that `bytes` more are within the limit.
    pub(in crate::io::formats) fn check(&self, bytes: u64) -> Result<()> {
        match bytes <= self.left() {
            true => Ok(()),
            false => Err(self.limits.exceeded(Limit::DecoderBytes, None)),
        }
    }

    fn left(&self) -> u64 {
        self.limits.get(Limit::DecoderBytes).saturating_sub(self.held.get())
    }
}

/// A list whose capacity counts against a `Budget` until the list is dropped.
pub(in crate::io::formats) struct List<T> {
    items: Vec<T>,
    budget: Budget,
}

impl<T> List<T> {
    #[inline]
    pub(in crate::io::formats) fn push(&mut self, item: T) -> Result<()> {
        if self.items.len() == self.items.capacity() {
            self.grow()?;
        }
        self.items.push(item);
        Ok(())
    }

    /// Doubles, but takes at most half of what is left, so that other lists can still grow.
    fn grow(&mut self) -> Result<()> {
        let (before, size) = (self.bytes(), size_of::<T>() as u64);
        self.budget.check(size)?;
        let more = (self.items.len().max(8) as u64).min((self.budget.left() / size).div_ceil(2));
        self.items
            .try_reserve_exact(more as usize)
            .map_err(|_| Error::out_of_memory(before + more * size))?;
        self.budget.held.update(|held| held + self.bytes() - before);
        Ok(())
    }

    fn bytes(&self) -> u64 {
        (self.items.capacity() * size_of::<T>()) as u64
    }
}

impl List<u8> {
    pub(in crate::io::formats) fn push_str(&mut self, text: &str) -> Result<()> {
        text.bytes().try_for_each(|byte| self.push(byte))
    }
}

impl<T> Drop for List<T> {
    fn drop(&mut self) {
        self.budget.held.update(|held| held - self.bytes());
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
