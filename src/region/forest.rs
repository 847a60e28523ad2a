//! Disjoint sets of numbers, each known by its least member.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::Result;
use crate::memory::zeroed;

#[derive(Clone)]
pub(crate) struct Forest(
    /// For each number, itself or a lesser one of its set.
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

/// The same for many threads at once. Since the least member stands for a set, the order of their
/// joins leaves no trace.
pub(crate) struct SharedForest(
    /// For each number, how far below it a member of its set lies. With zero for the least, the pages
    /// of numbers that stay alone are never touched.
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
            // Whichever thread stores last, it is a lesser member of the same set.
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

    /// For each number, the place of its set among all sets, in the order of their least members. The
    /// number of sets comes with it.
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
    /// Where those of each label end.
    ends: Vec<u32>,
}

impl Members {
    /// `labels` has that of each number, and all are below `count`.
    pub(crate) fn new(labels: &[u32], count: usize) -> Self {
        // Each label's end is first where its numbers start, and moves on as they are put in.
        let (mut numbers, mut ends) = (vec![0; labels.len()], vec![0; count]);
        labels.iter().for_each(|&label| ends[label as usize] += 1);
        ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        for (number, &label) in (0..).zip(labels) {
            numbers[ends[label as usize] as usize] = number;
            ends[label as usize] += 1;
        }
        Self { numbers, ends }
    }

    /// In ascending order.
    pub(crate) fn of(&self, label: usize) -> &[u32] {
        let start = label.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.numbers[start as usize..self.ends[label] as usize]
    }
}
