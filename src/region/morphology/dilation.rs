//! Dilation of runs, by halving the range of rows.
//!
//! Each span of each band (a stretch of equal rows) is a *source*. Over a range of rows, a dilated source has a
//! narrowest and a widest extent. The union of the narrowest extents is BLACK in the whole range, and a source whose
//! widest extent lies within that union adds nothing. The other sources are passed on to each half of the range. So few
//! sources recurse deeply, whatever the radius, and a range with no sources left is one band.

use std::ops::Range;

use super::budget::Budget;
use crate::error::Result;
use crate::region::radius::Radius;
use crate::tree::Runs;

/// Halving a range this short drops too few sources to pay.
const FEW_ROWS: usize = 12;

#[derive(Clone, Copy)]
struct Source {
    left: u32,
    right: u32,
    /// The source's first and last rows.
    top: u32,
    last: u32,
}

/// Where the sources and the spans of one range of rows start on their stacks.
#[derive(Clone, Copy, Default)]
struct Tops {
    source: usize,
    span: usize,
}

impl Source {
    /// The distance in rows from the source to the row `y`.
    #[inline]
    fn rows_from(self, y: u32) -> u32 {
        self.top.saturating_sub(y).max(y.saturating_sub(self.last))
    }
}

pub(super) struct Dilation<'a> {
    runs: &'a Runs,
    radius: Radius,
    is_square: bool,
    /// The brush's half width at each small distance from its center row.
    half_widths: Vec<u32>,
    /// The sources and the BLACK spans of each range that is under way, from west to east.
    sources: Vec<Source>,
    spans: Vec<[u32; 2]>,
    out: Runs,
    budget: Budget,
}

impl<'a> Dilation<'a> {
    pub(super) fn new(runs: &'a Runs, radius: Radius, is_square: bool, budget: Budget) -> Self {
        let (sources, spans, out) = (Vec::new(), Vec::new(), Runs::new(runs.width, runs.height));
        let mut dilation =
            Self { runs, radius, is_square, half_widths: Vec::new(), sources, spans, out, budget };
        dilation.half_widths =
            (0..runs.height.min(1 << 12)).map_while(|dy| dilation.half_width(dy)).collect();
        dilation
    }

    pub(super) fn run(mut self) -> Result<Runs> {
        if !self.is_square && self.radius.whole.min(self.runs.height.into()) > 1 << 20 {
            let nodes = self.nodes_on_arcs()?;
            self.budget.check(nodes)?;
        }
        self.slice(0..self.runs.height)?;
        Ok(self.out)
    }

    #[inline]
    fn half_width(&self, dy: u32) -> Option<u32> {
        if i64::from(dy) > self.radius.whole {
            return None;
        }
        self.half_widths.get(dy as usize).copied().or_else(|| {
            let half = if self.is_square {
                self.radius.whole
            } else {
                self.radius.half_width(dy.into())?
            };
            Some(half.min(self.runs.width.into()) as u32)
        })
    }

    /// The columns that a source covers at a distance of `dy` rows.
    #[inline]
    fn reach(&self, source: Source, dy: u32) -> Option<[u32; 2]> {
        let half = self.half_width(dy)?;
        Some([
            source.left.saturating_sub(half),
            source.right.saturating_add(half).min(self.runs.width),
        ])
    }

    /// Splits `rows` until their sources come from few more bands than the brush is high, and then loads those sources.
    fn slice(&mut self, rows: Range<u32>) -> Result<()> {
        let margin = self.radius.whole.min(self.runs.height.into()) as u32;
        let near = rows.start.saturating_sub(margin)
            ..rows.end.saturating_add(margin).min(self.runs.height);
        if self.runs.band_at(near.end - 1) - self.runs.band_at(near.start)
            > 8 * margin as usize + 16
        {
            let middle = rows.start.midpoint(rows.end);
            self.slice(rows.start..middle)?;
            return self.slice(middle..rows.end);
        }
        for (own, edges) in self.runs.within(near) {
            let source = |&[left, right]: &[u32; 2]| Source {
                left,
                right,
                top: own.start,
                last: own.end - 1,
            };
            self.sources.extend(edges.as_chunks().0.iter().map(source));
        }
        self.sources.sort_unstable_by_key(|source| source.left);
        self.solve(rows, Tops::default())?;
        self.sources.clear();
        Ok(())
    }

    /// Writes `rows`. They are within reach of the sources from `first.source` on, and are BLACK in the spans from
    /// `first.span` on. Each half gets its own sources and spans on top of the two stacks.
    fn solve(&mut self, rows: Range<u32>, first: Tops) -> Result<()> {
        let own = Tops { source: self.sources.len(), span: self.spans.len() };
        self.push_sure_spans(&rows, first, own);
        if rows.len() > 1 {
            self.push_open_sources(&rows, first, own);
        }
        // In a tall image all sources go on for many levels, and one copy of them is enough.
        let (left_over, mut next) = (self.sources.len() - own.source, own);
        if left_over == own.source - first.source {
            self.sources.truncate(own.source);
            next.source = first.source;
        }

        if left_over == 0 {
            let edges = self.spans[own.span..].as_flattened();
            self.budget.spend(&self.out, rows.end - rows.start, edges)?;
            self.out.push(rows.end, edges)?;
        } else if rows.len() <= FEW_ROWS {
            rows.into_iter().try_for_each(|y| self.solve(y..y + 1, next))?;
        } else {
            let middle = rows.start.midpoint(rows.end);
            self.solve(rows.start..middle, next)?;
            self.solve(middle..rows.end, next)?;
        }
        self.sources.truncate(own.source);
        self.spans.truncate(own.span);
        Ok(())
    }

    /// Pushes the spans that are BLACK in all of `rows`: those that were known, and what each source
    /// covers even in the row that is farthest from it.
    #[inline]
    fn push_sure_spans(&mut self, rows: &Range<u32>, first: Tops, own: Tops) {
        let mut known = first.span;
        for i in first.source..own.source {
            let source = self.sources[i];
            let farthest = source.rows_from(rows.start).max(source.rows_from(rows.end - 1));
            if let Some(least) = self.reach(source, farthest) {
                while known < own.span && self.spans[known][0] <= source.left {
                    self.unite(own.span, self.spans[known]);
                    known += 1;
                }
                self.unite(own.span, least);
            }
        }
        (known..own.span).for_each(|i| self.unite(own.span, self.spans[i]));
    }

    /// Pushes the sources that, in their nearest row, reach past the spans already known to be BLACK.
    #[inline]
    fn push_open_sources(&mut self, rows: &Range<u32>, first: Tops, own: Tops) {
        let mut sure = &self.spans[own.span..];
        for i in first.source..own.source {
            let source = self.sources[i];
            let nearest = source.rows_from(source.top.clamp(rows.start, rows.end - 1));
            let Some([left, right]) = self.reach(source, nearest) else { continue };
            while let [[_, end], rest @ ..] = sure
                && *end <= source.left
            {
                sure = rest;
            }
            if !sure.first().is_some_and(|&[start, end]| start <= left && right <= end) {
                self.sources.push(source);
            }
        }
    }

    /// Adds a span to `spans[first..]`. It must not lie wholly west of the last one.
    #[inline]
    fn unite(&mut self, first: usize, [mut left, mut right]: [u32; 2]) {
        while let [.., before, last] = self.spans[first..]
            && before[1] >= left
        {
            (left, right) = (left.min(last[0]), right.max(last[1]));
            self.spans.pop();
        }
        if let Some(last) = self.spans[first..].last_mut().filter(|last| last[1] >= left) {
            *last = [left.min(last[0]), right.max(last[1])];
            return;
        }
        self.spans.push([left, right]);
    }

    /// Estimates about half of the GRAY nodes that the result's arcs take, from a few rows. Every row of an arc is a
    /// band, so a huge arc must be refused before its bands are made.
    fn nodes_on_arcs(&mut self) -> Result<u64> {
        let step = (self.radius.whole.min(self.runs.height.into()) / 32) as u32;
        let mut moving_edges = 0;
        for top in (0..self.runs.height - step).step_by(step as usize) {
            // Rows at odd fractions do not fall on the edges of aligned blocks.
            let mut row = |y: u32| -> Result<Runs> {
                self.slice(y..y + 1)?;
                Ok(std::mem::replace(&mut self.out, Runs::new(self.runs.width, self.runs.height)))
            };
            let (upper, lower) = (row(top + step / 7)?, row(top + step / 7 * 5)?);
            let (upper, lower) = (upper.band(0).1, lower.band(0).1);
            let moved = upper.iter().filter(|edge| lower.binary_search(edge).is_err());
            moving_edges += moved.count().min(lower.len()) as u64;
        }
        // An edge at a random column has two thirds of a GRAY node to each row.
        Ok(moving_edges * u64::from(step) / 2)
    }
}
