//! A mask as runs down each column in turn, and its rows.
//!
//! A file counts the lengths of the runs, starting with a run of zeros. The counts are a list, or a
//! string that spells each in groups of five bits.

use super::polygon::Polygon;
use super::{damaged, strips};
use crate::error::Result;
use crate::io::formats::json::{Budget, List, Next, Reader};
use crate::memory::zeroed;
use crate::sample::pack::set_run;
use crate::sample::{Alpha, Layout, Model, RowSink, Sample};

pub(super) struct Runs {
    size: (u32, u32),
    /// Where the color changes, in order, as counts of pixels. Two at one place cancel.
    changes: List<u64>,
    /// Polygons that are to be filled in [strips], in place of `changes`.
    in_strips: Option<(List<Polygon>, Budget)>,
}

impl Runs {
    pub(super) fn of_counts((width, height): (u32, u32), mut counts: List<u64>) -> Result<Self> {
        if counts.contains(&NO_COUNT) {
            return Err(damaged("its counts are not lengths of runs"));
        }
        let total: u128 = counts.iter().map(|&count| u128::from(count)).sum();
        if total != u128::from(width) * u128::from(height) {
            let problem = format!("its runs add up to {total} pixels, not {width}×{height}");
            return Err(damaged(&problem));
        }
        for i in 1..counts.len() {
            counts[i] += counts[i - 1];
        }
        Ok(Self { size: (width, height), changes: counts, in_strips: None })
    }

    /// The union of the polygons.
    pub(super) fn of_polygons(
        size: (u32, u32),
        all: List<Polygon>,
        budget: &Budget,
    ) -> Result<Self> {
        if strips::are_better(size, &all) {
            return Ok(Self {
                size,
                changes: budget.list(),
                in_strips: Some((all, budget.clone())),
            });
        }
        let mut runs: List<[u64; 2]> = budget.list();
        for polygon in all.iter() {
            polygon
                .changes(size, budget)?
                .as_chunks()
                .0
                .iter()
                .try_for_each(|&run| runs.push(run))?;
        }
        runs.sort_unstable();
        let mut changes: List<u64> = budget.list();
        for &[start, end] in runs.iter() {
            match changes.last_mut() {
                Some(last) if start <= *last => *last = end.max(*last),
                _ => [start, end].into_iter().try_for_each(|change| changes.push(change))?,
            }
        }
        Ok(Self { size, changes, in_strips: None })
    }

    /// Sends the rows, as a slice of a volume if that has a `depth`. Only one row is held, for each
    /// is the row above it with a bit flipped for each change.
    pub(super) fn send(mut self, depth: Option<u32>, sink: &mut dyn RowSink) -> Result<()> {
        let ((width, height), column) = (self.size, u64::from(self.size.1));
        let mut layout = Layout::new(Sample::Unsigned(1), Model::Labels, Alpha::None);
        layout.depth = depth;
        sink.start(width, height, layout)?;
        if let Some((all, budget)) = &self.in_strips {
            return strips::send(self.size, all, budget, sink);
        }
        let mut row: Vec<u8> = zeroed(width.div_ceil(8).into())?;
        for run in self.changes.as_chunks::<2>().0 {
            let [start, end] = run.map(|change| change.div_ceil(column) as u32);
            set_run(&mut row, start..end);
        }
        // With y in the high half and x in the low, the changes sort by row.
        self.changes.iter_mut().for_each(|at| *at = ((*at % column) << 32) | (*at / column));
        self.changes.sort_unstable();
        let flips = self.changes.iter().map(|&at| ((at >> 32) as u32, at as u32 as usize));
        let mut flips = flips.skip_while(|&(y, _)| y == 0).peekable();
        for y in 0..height {
            while let Some((_, x)) = flips.next_if(|flip| flip.0 == y) {
                row[x / 8] ^= 0x80 >> (x % 8);
            }
            sink.row(&row)?;
        }
        Ok(())
    }
}

/// Stands for what is no length of a run. It is an error only if the counts are used.
const NO_COUNT: u64 = u64::MAX;

pub(super) fn read_counts(json: &mut Reader<'_>, budget: &Budget) -> Result<List<u64>> {
    let mut counts = budget.list();
    match json.next()? {
        Next::String => unspell(json, &mut counts)?,
        _ => json.items(|json| counts.push(json.whole()?.map_or(NO_COUNT, count)))?,
    }
    Ok(counts)
}

fn count(number: i128) -> u64 {
    number.try_into().unwrap_or(NO_COUNT)
}

/// A character less 48 is five bits of a signed number, lowest first, and a sixth that says more
/// follow. From the fourth on, a number is the change from the last run of the same color.
fn unspell(json: &mut Reader<'_>, counts: &mut List<u64>) -> Result<()> {
    let (mut number, mut bits, mut is_faulty) = (0_i128, 0_u32, false);
    json.string(|byte| {
        let group = byte.wrapping_sub(48);
        is_faulty |= group >= 64 || bits >= 70;
        if is_faulty {
            return Ok(());
        }
        number |= i128::from(group & 31) << bits;
        bits += 5;
        if group & 32 == 0 {
            number -= i128::from(group >> 4) << bits;
            let base = if counts.len() > 2 { counts[counts.len() - 2] } else { 0 };
            counts.push(count(number + i128::from(base)))?;
            (number, bits) = (0, 0);
        }
        Ok(())
    })?;
    if is_faulty || bits > 0 { counts.push(NO_COUNT) } else { Ok(()) }
}
