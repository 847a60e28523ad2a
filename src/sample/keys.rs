//! A set of values, translated for one kind of sample so that a test is a few integer compares.

use std::ops::RangeInclusive;

/// Sorted, disjoint ranges of keys. `Sample::key` gives a number's key, and `color_key` a color's.
#[derive(Clone, Debug)]
pub(super) struct Keys(Vec<RangeInclusive<u64>>);

impl Keys {
    pub(super) fn new(mut ranges: Vec<RangeInclusive<u64>>) -> Self {
        ranges.sort_unstable_by_key(|range| *range.start());
        ranges.dedup_by(|next, kept| {
            let joins = *next.start() <= kept.end().saturating_add(1);
            if joins {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            joins
        });
        Self(ranges)
    }

    pub(super) fn ranges(&self) -> &[RangeInclusive<u64>] {
        &self.0
    }

    #[inline]
    pub(super) fn contains(&self, key: u64) -> bool {
        let candidate = self.0.get(self.0.partition_point(|range| *range.end() < key));
        candidate.is_some_and(|range| *range.start() <= key)
    }
}

#[inline]
pub(super) fn color_key([r, g, b]: [u8; 3]) -> u64 {
    u32::from_be_bytes([0, r, g, b]).into()
}

pub(super) fn color_of_key(key: u64) -> [u8; 3] {
    let [.., r, g, b] = key.to_be_bytes();
    [r, g, b]
}
