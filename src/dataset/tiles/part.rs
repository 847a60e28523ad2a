//! The measures of a connected component, which add up as its pieces in several tiles are joined.

use std::array::from_fn;
use std::cmp::{Ordering, Reverse};

use serde::{Deserialize, Serialize};

/// A pixel of the whole map. In an image its z is 0. Pixels compare in Morton order, as one tree numbers its components.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Pixel(pub(super) [u32; 3]);

impl Ord for Pixel {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // The highest bit in which they differ decides. Of equally high ones, that of the last axis does.
        let axis = (0..3).max_by_key(|&i| (self.0[i] ^ other.0[i]).checked_ilog2()).unwrap_or(0);
        self.0[axis].cmp(&other.0[axis])
    }
}

impl PartialOrd for Pixel {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Orders components by size, with one tree's rule for ties: the one that starts earlier ranks higher.
pub(super) type Rank = (u64, Reverse<Pixel>);

/// The portion of a component that lies in one box of tiles.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Part {
    /// Its value, in the map's coding.
    pub(super) code: u64,
    pub(super) area: u64,
    /// The area in pixels, or the total weight if pixels differ in size.
    pub(super) size: u64,
    /// The area in square meters, if the job reports that.
    pub(super) ground: f64,
    /// Its first pixel, if the job needs that. No two components share it, so it also serves as a name.
    pub(super) first: Pixel,
    /// This is measured only for the table of components.
    pub(super) extent: Option<Box<Extent>>,
}

/// The box around some pixels, and twice the sums of their centers' coordinates.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Extent {
    pub(super) start: [u32; 3],
    pub(super) end: [u32; 3],
    pub(super) sums: [u128; 3],
}

impl Part {
    /// A part with no pixel. In a tile it stands for each component that the job leaves out, such as nodata.
    pub(super) const EMPTY: Self =
        Self { code: 0, area: 0, size: 0, ground: 0.0, first: Pixel([u32::MAX; 3]), extent: None };

    pub(super) fn is_empty(&self) -> bool {
        self.area == 0
    }

    pub(super) fn rank(&self) -> Rank {
        (self.size, Reverse(self.first))
    }

    /// Adds another piece of the same component.
    pub(super) fn add(&mut self, other: &Self) {
        self.code = other.code;
        self.area += other.area;
        self.size += other.size;
        self.ground += other.ground;
        self.first = self.first.min(other.first);
        other.extent.iter().for_each(|extent| self.extend(**extent));
    }

    #[inline]
    pub(super) fn extend(&mut self, other: Extent) {
        match &mut self.extent {
            None => self.extent = Some(Box::new(other)),
            Some(own) => {
                own.start = from_fn(|i| own.start[i].min(other.start[i]));
                own.end = from_fn(|i| own.end[i].max(other.end[i]));
                own.sums = from_fn(|i| own.sums[i] + other.sums[i]);
            }
        }
    }
}
