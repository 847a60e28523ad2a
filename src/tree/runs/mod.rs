//! A region as its BLACK spans, row by row: the view for work that ignores the blocks' alignment.
//!
//! A row is the list of the columns at which its color changes, starting WHITE. Equal rows form one
//! *band*, so a huge tree of a few blocks has a few bands.

mod draft;
mod scan;

use std::ops::Range;

use crate::error::{Error, Result};
use crate::geometry::Rect;

pub(crate) struct Runs {
    pub(crate) width: u32,
    pub(crate) height: u32,
    bands: Vec<Band>,
    edges: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Band {
    /// The row after its last.
    bottom: u32,
    /// Where its edges end.
    end: u32,
}

impl Runs {
    /// No rows yet. Those that are never pushed are WHITE.
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self { width, height, bands: Vec::new(), edges: Vec::new() }
    }

    pub(crate) fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    /// The edges of all bands together, which take most of the memory.
    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Gives the rows up to `bottom` these edges. Does nothing if those rows were all pushed already.
    pub(crate) fn push(&mut self, bottom: u32, edges: &[u32]) -> Result<()> {
        if bottom <= self.bands.last().map_or(0, |band| band.bottom) {
            return Ok(());
        }
        if let Some(last) =
            self.bands.len().checked_sub(1).filter(|&last| self.band(last).1 == edges)
        {
            self.bands[last].bottom = bottom;
            return Ok(());
        }
        let end = self.edges.len() + edges.len();
        let room = self.edges.try_reserve(edges.len()).and(self.bands.try_reserve(1));
        if room.is_err() || end > u32::MAX as usize {
            return Err(Error::out_of_memory(8 * end as u64));
        }
        self.edges.extend_from_slice(edges);
        self.bands.push(Band { bottom, end: self.edges.len() as u32 });
        Ok(())
    }

    /// The rows and the edges of a band. After the last one, all rows are WHITE.
    #[inline]
    pub(crate) fn band(&self, index: usize) -> (Range<u32>, &[u32]) {
        let above = index.checked_sub(1).map_or(Band { bottom: 0, end: 0 }, |i| self.bands[i]);
        let own = self.bands.get(index).copied().unwrap_or(Band { bottom: u32::MAX, ..above });
        (above.bottom..own.bottom, &self.edges[above.end as usize..own.end as usize])
    }

    /// The index of the band that holds row `y`.
    pub(crate) fn band_at(&self, y: u32) -> usize {
        self.bands.partition_point(|band| band.bottom <= y)
    }

    /// The bands that hold any of `rows`, clipped to `rows`.
    pub(crate) fn within(
        &self,
        rows: Range<u32>,
    ) -> impl DoubleEndedIterator<Item = (Range<u32>, &[u32])> {
        (self.band_at(rows.start)..=self.band_at(rows.end - 1)).map(move |index| {
            let (own, edges) = self.band(index);
            (own.start.max(rows.start)..own.end.min(rows.end), edges)
        })
    }

    /// Builds an image of `size` by applying `band` to each of `bands`. The callback takes a band's rows, its edges
    /// and a list to fill with the new edges, and returns the new rows.
    fn mapped<'a>(
        bands: impl Iterator<Item = (Range<u32>, &'a [u32])>,
        (width, height): (u32, u32),
        band: impl Fn(Range<u32>, &[u32], &mut Vec<u32>) -> Range<u32>,
    ) -> Result<Self> {
        let (mut runs, mut row) = (Self::new(width, height), Vec::new());
        for (rows, edges) in bands {
            row.clear();
            let rows = band(rows, edges, &mut row);
            runs.push(rows.start, &[])?;
            runs.push(rows.end, &row)?;
        }
        Ok(runs)
    }

    /// An image of `size` in which this one's top left is at (`x`, `y`).
    pub(crate) fn placed(&self, x: i64, y: i64, size: (u32, u32)) -> Result<Self> {
        let moved =
            |at: u32, by: i64, end: u32| by.saturating_add(at.into()).clamp(0, end.into()) as u32;
        Self::mapped(self.within(0..self.height), size, |rows, edges, row| {
            edges.iter().for_each(|&edge| toggle(row, moved(edge, x, size.0)));
            moved(rows.start, y, size.1)..moved(rows.end, y, size.1)
        })
    }

    /// The WHITE pixels of `rect`, which is not empty and holds all the BLACK ones.
    pub(crate) fn complement_in(&self, rect: Rect) -> Result<Self> {
        Self::mapped(self.within(rect.y()..rect.bottom()), self.size(), |rows, edges, row| {
            row.push(rect.x());
            edges.iter().chain([&rect.right()]).for_each(|&edge| toggle(row, edge));
            rows
        })
    }

    pub(crate) fn complement(&self) -> Result<Self> {
        self.complement_in(Rect::new(0, 0, self.width, self.height))
    }

    /// With left and right exchanged.
    pub(crate) fn flipped_x(&self) -> Result<Self> {
        Self::mapped(self.within(0..self.height), self.size(), |rows, edges, row| {
            row.extend(edges.iter().rev().map(|edge| self.width - edge));
            rows
        })
    }

    pub(crate) fn flipped_y(&self) -> Result<Self> {
        Self::mapped(self.within(0..self.height).rev(), self.size(), |rows, edges, row| {
            row.extend(edges);
            self.height - rows.end..self.height - rows.start
        })
    }

    /// Each pixel as `factor` by `factor`. The new size must be valid.
    pub(crate) fn enlarged(&self, factor: u32) -> Result<Self> {
        let size = (self.width * factor, self.height * factor);
        Self::mapped(self.within(0..self.height), size, |rows, edges, row| {
            row.extend(edges.iter().map(|edge| edge * factor));
            rows.start * factor..rows.end * factor
        })
    }
}

/// Adds a change of color at the end of a row. Two changes at one column cancel.
#[inline]
pub(crate) fn toggle(row: &mut Vec<u32>, x: u32) {
    if row.pop_if(|last| *last == x).is_none() {
        row.push(x);
    }
}
