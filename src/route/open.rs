//! The open list of A*: a priority queue of the states still to expand, by their estimates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The heap holds only indexes into `items`, since moving whole items in it would be slow.
pub(super) struct Open<T> {
    /// Each entry has an estimate's bits in its high half and an index in its low half. The bits of non-negative floats
    /// sort as the floats do, and one integer compares with no branch.
    heap: BinaryHeap<Reverse<u128>>,
    items: Vec<T>,
    /// The indexes in `items` that can be used again.
    free: Vec<u32>,
}

impl<T> Default for Open<T> {
    fn default() -> Self {
        Self { heap: BinaryHeap::new(), items: Vec::new(), free: Vec::new() }
    }
}

impl<T: Copy> Open<T> {
    pub(super) fn clear(&mut self) {
        self.heap.clear();
        self.items.clear();
        self.free.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.items.len() * (size_of::<T>() + size_of::<u128>())
    }

    /// The estimate must not be negative.
    #[inline]
    pub(super) fn push(&mut self, estimate: f64, item: T) {
        let index = self.free.pop().unwrap_or_else(|| {
            self.items.push(item);
            self.items.len() as u32 - 1
        });
        self.items[index as usize] = item;
        self.heap.push(Reverse(u128::from(estimate.to_bits()) << 64 | u128::from(index)));
    }

    /// The least estimate, which is infinite if there is none.
    #[inline]
    pub(super) fn least(&self) -> f64 {
        self.heap.peek().map_or(f64::INFINITY, |top| f64::from_bits((top.0 >> 64) as u64))
    }

    /// Takes the item with the least estimate, if that estimate is less than `below`.
    #[inline]
    pub(super) fn pop_below(&mut self, below: f64) -> Option<T> {
        let index = (self.least() < below).then(|| self.heap.pop())??.0 as u32;
        self.free.push(index);
        Some(self.items[index as usize])
    }
}
