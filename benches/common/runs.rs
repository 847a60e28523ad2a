//! The quadtree's real rival: a region as the sorted BLACK spans of each row.
//!
//! Results go into buffers that the caller keeps, so a timed round allocates nothing.

use quadmask::{Color, Quadtree, Rect};

/// The first column, and the one after the last.
type Span = (u32, u32);

#[derive(Clone, Default, PartialEq, Debug)]
pub struct RunRegion {
    rows: Vec<Vec<Span>>,
}

/// A component's area, twice the sums of its pixels' x and y, and its least and greatest x and y.
#[derive(Clone, Copy)]
pub struct Statistics {
    pub area: u64,
    pub sums: [u64; 2],
    pub bounds: [u32; 4],
}

#[derive(Default)]
pub struct Labelling {
    /// For each span, first an earlier one that it touches, and in the end its label.
    labels: Vec<u32>,
    pub components: Vec<Statistics>,
}

impl RunRegion {
    pub fn of(tree: &Quadtree) -> Self {
        let mut rows = vec![Vec::new(); tree.height() as usize];
        // Morton order meets the leaves of each row from west to east.
        for rect in
            tree.leaves().filter(|leaf| leaf.color() == Color::Black).map(|leaf| leaf.rect())
        {
            rows[rect.y() as usize..rect.bottom() as usize]
                .iter_mut()
                .for_each(|row| append(row, (rect.x(), rect.right())));
        }
        // A copy has its rows one after another in memory.
        Self { rows: rows.clone() }
    }

    /// Its size when packed: eight bytes a span and four a row.
    pub fn bytes(&self) -> usize {
        self.rows.iter().map(|row| 4 + 8 * row.len()).sum()
    }

    pub fn union_into(&self, other: &Self, out: &mut Self) {
        out.rows.resize(self.rows.len(), Vec::new());
        for ((a, b), row) in self.rows.iter().zip(&other.rows).zip(&mut out.rows) {
            row.clear();
            let (mut i, mut j) = (0, 0);
            while i < a.len() && j < b.len() {
                let is_a = a[i].0 <= b[j].0;
                append(row, if is_a { a[i] } else { b[j] });
                (i, j) = (i + usize::from(is_a), j + usize::from(!is_a));
            }
            a[i..].iter().chain(&b[j..]).for_each(|&span| append(row, span));
        }
    }

    /// The 8-connected components.
    pub fn label_into(&self, Labelling { labels, components }: &mut Labelling) {
        labels.clear();
        let mut above: &[Span] = &[];
        for row in &self.rows {
            let (first_above, mut i) = (labels.len() - above.len(), 0);
            for &(start, end) in row {
                while i < above.len() && above[i].1 < start {
                    i += 1;
                }
                let mut own = labels.len() as u32;
                labels.push(own);
                for k in (i..above.len()).take_while(|&k| above[k].0 <= end) {
                    let other = root(labels, (first_above + k) as u32);
                    labels[own.max(other) as usize] = own.min(other);
                    own = own.min(other);
                }
            }
            above = row;
        }
        components.clear();
        let mut index = 0;
        for (row, y) in self.rows.iter().zip(0..) {
            for &(start, end) in row {
                let earlier = labels[index] as usize;
                labels[index] =
                    if earlier == index { components.len() as u32 } else { labels[earlier] };
                if earlier == index {
                    components.push(Statistics {
                        area: 0,
                        sums: [0; 2],
                        bounds: [start, y, end, y],
                    });
                }
                let (own, length) =
                    (&mut components[labels[index] as usize], u64::from(end - start));
                own.area += length;
                own.sums[0] += length * u64::from(start + end);
                own.sums[1] += length * u64::from(2 * y + 1);
                own.bounds =
                    [own.bounds[0].min(start), own.bounds[1], own.bounds[2].max(end), y + 1];
                index += 1;
            }
        }
    }

    /// The spans of a row that end after `x`.
    fn from(&self, x: u32, y: u32) -> &[Span] {
        let row = &self.rows[y as usize];
        &row[row.partition_point(|span| span.1 <= x)..]
    }

    pub fn area_in(&self, rect: Rect) -> u64 {
        let spans = |y| self.from(rect.x(), y).iter().take_while(|span| span.0 < rect.right());
        (rect.y()..rect.bottom())
            .flat_map(spans)
            .map(|span| u64::from(span.1.min(rect.right()) - span.0.max(rect.x())))
            .sum()
    }

    pub fn fill_rect(&mut self, rect: Rect, color: Color) {
        let (start, end) = (rect.x(), rect.right());
        for row in &mut self.rows[rect.y() as usize..rect.bottom() as usize] {
            let met = row.partition_point(|span| span.1 < start)
                ..row.partition_point(|span| span.0 <= end);
            let (left, right) = row[met.clone()]
                .iter()
                .fold((start, end), |(l, r), span| (l.min(span.0), r.max(span.1)));
            let (spans, count) = match color {
                Color::Black => ([(left, right); 2], 0..1),
                Color::White => (
                    [(left, start), (end, right)],
                    usize::from(left == start)..1 + usize::from(end < right),
                ),
            };
            row.splice(met, spans[count].iter().copied());
        }
    }

    /// The squared distance to the nearest BLACK pixel. Rows are searched outward until none can be nearer.
    pub fn nearest(&self, x: u32, y: u32) -> u64 {
        let mut best = u64::MAX;
        for dy in 0..self.rows.len() as u32 {
            if u64::from(dy).pow(2) >= best {
                break;
            }
            for row in
                [y.wrapping_sub(dy), y + dy].into_iter().filter_map(|y| self.rows.get(y as usize))
            {
                let next = row.partition_point(|span| span.1 <= x);
                for &(start, end) in &row[next.saturating_sub(1)..row.len().min(next + 1)] {
                    best = best.min(
                        u64::from(x.abs_diff(x.clamp(start, end - 1))).pow(2)
                            + u64::from(dy).pow(2),
                    );
                }
            }
        }
        best
    }

    /// Whether a segment that runs south-east meets no BLACK pixel.
    pub fn is_open(&self, from: (f64, f64), to: (f64, f64)) -> bool {
        let slope = (to.0 - from.0) / (to.1 - from.1);
        let column = |y: u32| from.0 + (f64::from(y).clamp(from.1, to.1) - from.1) * slope;
        (from.1 as u32..=to.1 as u32).all(|y| {
            self.from(column(y) as u32, y)
                .first()
                .is_none_or(|span| f64::from(span.0) >= column(y + 1))
        })
    }
}

#[inline]
fn append(row: &mut Vec<Span>, span: Span) {
    match row.last_mut() {
        Some(last) if last.1 >= span.0 => last.1 = last.1.max(span.1),
        _ => row.push(span),
    }
}

#[inline]
fn root(labels: &mut [u32], mut at: u32) -> u32 {
    while labels[at as usize] != at {
        labels[at as usize] = labels[labels[at as usize] as usize];
        at = labels[at as usize];
    }
    at
}
