//! The lengths of pixels' edges, on a grid along the parallels and meridians.

use super::Rows;
use crate::valued::Shape;

pub(crate) struct Edges {
    rows: Rows,
    /// What [`top_of`](Self::top_of) gives for the first rows.
    tops: Vec<Top>,
}

/// The parallel at the top of a row: how far it is from the equator, and how long a pixel's edge on it is, in meters.
#[derive(Clone, Copy)]
struct Top {
    arc: f64,
    width: f64,
}

impl Edges {
    pub(super) fn new(rows: Rows) -> Self {
        let (len, edges) = (rows.pixels.len() as u32, Self { rows, tops: Vec::new() });
        Self { tops: (0..=len).map(|y| edges.top_of(y)).collect(), ..edges }
    }

    #[inline]
    fn top_of(&self, y: u32) -> Top {
        self.tops.get(y as usize).copied().unwrap_or_else(|| {
            let (earth, [across, top, down]) = (self.rows.earth, self.rows.degrees);
            let latitude = (top + down * f64::from(y)).clamp(-90.0, 90.0);
            let radius = earth.position((0.0, latitude))[0];
            Top { arc: earth.meridian(latitude), width: radius * across.abs().to_radians() }
        })
    }

    /// The length in meters of the `count` edges across `axis` that lie just before a shape's pixels.
    #[inline]
    pub(crate) fn length(&self, axis: usize, shape: Shape<2>, count: u64) -> f64 {
        let top = shape.cube.start[1];
        let height = |y: u32, rows: u32| (self.top_of(y + rows).arc - self.top_of(y).arc).abs();
        let edge = |y: u32| if axis == 0 { height(y, 1) } else { self.top_of(y).width };
        match (shape.cube.is_cell(), axis) {
            (false, 0) => height(top, count as u32),
            (false, _) => edge(top) * count as f64,
            (true, _) => {
                let rows = (top..).zip(shape.word.to_le_bytes()).filter(|&(_, row)| row != 0);
                rows.map(|(y, row)| f64::from(row.count_ones()) * edge(y)).sum()
            }
        }
    }
}
