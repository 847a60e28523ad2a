//! Shrinking by an integer factor: counts the BLACK source pixels of each new pixel, a run at a time.

use crate::error::Result;
use crate::tree::Runs;

/// How many source pixels must be BLACK for [`shrink`](crate::Quadtree::shrink) to make a BLACK pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quorum {
    /// At least one source pixel, so that no obstacle is lost.
    Any,
    /// More than half of the source pixels.
    Most,
    /// All of the source pixels.
    All,
}

impl Quorum {
    pub(crate) fn is_met(self, black: u64, all: u64) -> bool {
        match self {
            Self::Any => black > 0,
            Self::Most => black > all - black,
            Self::All => black == all,
        }
    }
}

pub(super) fn shrunk(runs: &Runs, factor: u32, quorum: Quorum) -> Result<Runs> {
    let mut small = Runs::new(runs.width.div_ceil(factor), runs.height.div_ceil(factor));
    let (mut y, mut steps, mut row) = (0, Vec::new(), Vec::new());
    while y < small.height {
        let rows = y * factor..(y * factor).saturating_add(factor).min(runs.height);
        // At each edge, the number of BLACK pixels in a column steps up or down.
        steps.clear();
        for (own, edges) in runs.within(rows.clone()) {
            let signs = [1, -1].into_iter().cycle();
            steps.extend(edges.iter().zip(signs).map(|(&x, sign)| (x, sign * own.len() as i64)));
        }
        steps.sort_unstable_by_key(|&(x, _)| x);
        steps.push((runs.width, 0));
        shrink_row(&steps, rows.len() as u64, factor, quorum, &mut row);
        // The new rows that lie within one band are all alike.
        let band_end = runs.band(runs.band_at(rows.start)).0.end;
        y = if band_end >= runs.height { small.height } else { (band_end / factor).max(y + 1) };
        small.push(y, &row)?;
    }
    Ok(small)
}

/// Computes the edges of one new row from the steps of `rows` source rows. The last step is at the rows' end.
fn shrink_row(steps: &[(u32, i64)], rows: u64, factor: u32, quorum: Quorum, row: &mut Vec<u32>) {
    let (factor, width) = (u64::from(factor), u64::from(steps[steps.len() - 1].0));
    row.clear();
    let mut set = |column: u64, is_black: bool| {
        if is_black != (row.len() % 2 == 1) {
            row.push(column as u32);
        }
    };
    // `sum` counts the BLACK source pixels so far of the new pixel that `x` is in.
    let (mut x, mut per_column, mut sum) = (0, 0_u64, 0);
    for (end, step) in steps.iter().map(|&(end, step)| (u64::from(end), step)) {
        while x < end {
            let (left, right) = (x / factor * factor, (x / factor * factor + factor).min(width));
            if x == left && end >= right {
                set(x / factor, quorum.is_met(per_column, rows));
                x = right.max(end / factor * factor);
                continue;
            }
            sum += per_column * (end.min(right) - x);
            x = end.min(right);
            if x == right {
                set(left / factor, quorum.is_met(std::mem::take(&mut sum), rows * (right - left)));
            }
        }
        per_column = per_column.wrapping_add_signed(step);
    }
    set(width.div_ceil(factor), false);
}
