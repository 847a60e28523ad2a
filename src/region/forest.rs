//! Disjoint sets of numbers (union-find), each represented by its least member.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::Result;
use crate::memory::zeroed;

#[derive(Clone)]
pub(crate) struct Forest(
    /// Each number's parent: the number itself, or a smaller member of its set.
    pub(super) Vec<u32>,
);

impl Forest {
    /// The numbers below `len`, each in a set of its own.
    pub(crate) fn with_len(len: usize) -> Self {
        Self((0..len as u32).collect())
    }

    /// The least member of a number's set. It halves the path as it goes.
    #[inline]
    pub(crate) fn find(&mut self, mut number: usize) -> usize {
        loop {
            let lesser = self.0[number] as usize;
            let least = self.0[lesser];
            if least as usize == lesser {
                return lesser;
            }
            self.0[number] = least;
            number = least as usize;
        }
    }

    #[inline]
    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}

/// Disjoint sets that many threads can join at once. The least member represents a set, so the result does not depend
/// on the order of the joins.
pub(crate) struct SharedForest(
    /// For each number, the number minus its parent. A root has zero, so the memory pages of numbers that are never
    /// joined are never touched.
    Vec<AtomicU32>,
);

impl SharedForest {
    pub(crate) fn with_len(len: usize) -> Result<Self> {
        zeroed(len as u64).map(Self)
    }

    #[inline]
    fn lesser(&self, number: usize) -> usize {
        number - self.0[number].load(Relaxed) as usize
    }

    #[inline]
    pub(crate) fn is_least(&self, number: usize) -> bool {
        self.lesser(number) == number
    }

    #[inline]
    fn find(&self, mut number: usize) -> usize {
        loop {
            let lesser = self.lesser(number);
            let least = self.lesser(lesser);
            if least == lesser {
                return least;
            }
            // Whichever thread stores last, the parent is a smaller member of the same set.
            self.0[number].store((number - least) as u32, Relaxed);
            number = least;
        }
    }

    #[inline(always)]
    pub(crate) fn join(&self, a: usize, b: usize) {
        // Most pairs are in one set already, and lead to the same member of it.
        if self.lesser(a) != self.lesser(b) {
            self.join_sets(a, b);
        }
    }

    fn join_sets(&self, mut a: usize, mut b: usize) {
        loop {
            (a, b) = (self.find(a), self.find(b));
            // It fails only if another thread has just joined the greater one to some other set.
            if a == b
                || self.0[a.max(b)]
                    .compare_exchange(0, a.abs_diff(b) as u32, Relaxed, Relaxed)
                    .is_ok()
            {
                return;
            }
        }
    }

    /// Returns each number's label and the number of sets. Sets are labelled in the order of their least members.
    pub(crate) fn into_labels(self) -> (Vec<u32>, usize) {
        let mut labels: Vec<u32> = self.0.into_iter().map(AtomicU32::into_inner).collect();
        let mut sets = 0;
        for number in 0..labels.len() {
            let below = labels[number] as usize;
            labels[number] = if below == 0 { sets } else { labels[number - below] };
            sets += u32::from(below == 0);
        }
        (labels, sets as usize)
    }
}

/// The numbers that have each label.
#[derive(Clone)]
pub(crate) struct Members {
    numbers: Vec<u32>,
    /// For each label, the index at which its numbers end.
    ends: Vec<u32>,
}

impl Members {
    /// `labels` has each number's label, and all labels are below `count`.
    pub(crate) fn new(labels: &[u32], count: usize) -> Self {
        // Each entry of `ends` begins as the label's start, and advances as the label's numbers are inserted.
        let (mut numbers, mut ends) = (vec![0; labels.len()], vec![0; count]);
        labels.iter().for_each(|&label| ends[label as usize] += 1);
        ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        for (number, &label) in (0..).zip(labels) {
            numbers[ends[label as usize] as usize] = number;
            ends[label as usize] += 1;
        }
        Self { numbers, ends }
    }

    /// The numbers with this label, in ascending order.
    pub(crate) fn of(&self, label: usize) -> &[u32] {
        let start = label.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.numbers[start as usize..self.ends[label] as usize]
    }
}
