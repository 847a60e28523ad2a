//! A table lookup of the corners that are visible close to a corner. In texture and behind the steps of a coast most
//! cones end within a few rows, and tables find that out with far fewer branches than a sweep takes.
//!
//! The directions to all the corners of those rows cut an octant into 64 *sectors*. A pixel there hides whole sectors,
//! so the rays that are still open fit in one word. Columns, rows and lines count from the cone's root, in the frame of
//! [`Seen`], and south is ahead.

use std::sync::LazyLock;

use super::cone::Cone;
use super::octant::Seen;
use super::tiles::View;
use crate::geometry::Quadrant;

/// How many rows a glance covers. This many give exactly 64 sectors.
pub(super) const ROWS: usize = 14;
/// A row's pixels are looked up in two halves, which keeps the tables small.
const HALF: usize = ROWS / 2;

/// A bit for each sector, from the axis to the diagonal.
type Sectors = u64;
/// A bit for each corner of those rows within the octant, line by line. Line `n` has `n + 1` corners.
type Corners = u128;
const CORNERS: usize = first_corner(ROWS);

/// The bit of the cone's own root.
const ORIGIN: Corners = 1;

#[derive(Clone, Copy)]
struct Position {
    column: usize,
    line: usize,
}

struct Tables {
    /// The slope at which each sector starts, and that at which the last one ends.
    slopes: [f64; Sectors::BITS as usize + 1],
    /// `hidden[row][half][black]` has the sectors that are hidden by the BLACK pixels `black` of half a row.
    hidden: [[[Sectors; 1 << HALF]; 2]; ROWS],
    /// Where each corner is.
    positions: Vec<Position>,
    /// For each corner, the sectors on either side of the ray to it.
    beside: [Sectors; CORNERS],
    /// The corners straight ahead.
    axis: Corners,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let slope = |column: usize, line: usize| column as f64 / line as f64;
    let mut slopes = Vec::from_iter(
        (1..=ROWS).flat_map(|line| (0..=line).map(move |column| slope(column, line))),
    );
    slopes.sort_by(f64::total_cmp);
    slopes.dedup();
    let between = |left: f64, right: f64| sectors_between(&slopes, [left, right]);
    // A pixel hides the rays between its far left corner and its near right one.
    let hidden_by =
        |column: usize, row: usize| between(slope(column, row + 1), slope(column + 1, row));
    let mut hidden = [[[0; 1 << HALF]; 2]; ROWS];
    for (index, table) in hidden.as_flattened_mut().iter_mut().enumerate() {
        let (row, half) = (index / 2, index % 2);
        for black in 1..table.len() {
            // Each entry adds its first pixel to the earlier entry for the other pixels.
            let first = half * HALF + black.trailing_zeros() as usize;
            let others = black & (black - 1);
            table[black] = table[others] | hidden_by(first, row);
        }
    }
    let positions = Vec::from_iter(
        (0..ROWS).flat_map(|line| (0..=line).map(move |column| Position { column, line })),
    );
    let beside = std::array::from_fn(|corner| {
        let Position { column, line } = positions[corner];
        // The origin has no slope of its own, and its entry is never used.
        let ray = slope(column, line.max(1));
        between(ray.next_down(), ray.next_up())
    });
    let axis = (1..ROWS).map(|line| 1 << first_corner(line)).sum();
    Tables { slopes: std::array::from_fn(|i| slopes[i]), hidden, positions, beside, axis }
});

/// The sectors that have some width between two slopes.
#[inline]
fn sectors_between(slopes: &[f64], [left, right]: [f64; 2]) -> Sectors {
    let first = slopes[1..].partition_point(|&end| end <= left);
    let end = slopes.partition_point(|&start| start < right);
    Sectors::MAX.unbounded_shl(first as u32) & !Sectors::MAX.unbounded_shl(end as u32)
}

/// The corners that a cone touches and at which a path can turn.
pub(super) struct Glance {
    seen: Corners,
    /// The corners whose one BLACK pixel lies beyond their line.
    beyond: Corners,
}

impl Glance {
    /// Looks along a cone from a corner. Returns `None` if a ray is still open after [`ROWS`] rows, or if the image's
    /// border is that near.
    #[inline]
    pub(super) fn new(view: &mut View<'_>, origin: Seen, cone: Cone) -> Option<Self> {
        let ((column, line), tables) = (origin.pixel(), &*TABLES);
        if column + ROWS as i64 >= view.columns_end || line + ROWS as i64 >= view.rows_end {
            return None;
        }
        let mut open = if cone == Cone::WHOLE {
            Sectors::MAX
        } else {
            sectors_between(&tables.slopes, cone.slopes())
        };
        // The sectors that are open on reaching each line.
        let mut open_at = [0; ROWS];
        // The corners at which a path can turn, whether or not the cone sees them.
        let (mut turning, mut beyond): (Corners, Corners) = (0, 0);
        // Bit `n` of a row is the pixel left of the corner in column `n`.
        let mut next_row = view.rows_from(column - 1, ROWS as i64 + 2, line);
        let mut behind = 0;
        for (row, open_here) in open_at.iter_mut().enumerate() {
            let ahead = next_row();
            // Bit `n` of each is one of the four pixels around corner `n`, so a whole line is tested with no branch.
            let [nw, ne, sw, se] = [behind, behind >> 1, ahead, ahead >> 1];
            // A turn needs exactly one BLACK pixel. On the axis, which is column 0, a wall starts or ends there.
            let wall_ends = (nw ^ se) & !(ne | sw) & 1;
            // In columns 1 to `row`, a ray grazes the pixel.
            let off_axis = (2 << row) - 2;
            let grazed = (ne ^ sw) & !(nw | se) & off_axis;
            let turns = wall_ends | grazed;
            turning |= Corners::from(turns) << first_corner(row);
            beyond |= Corners::from(turns & (sw | se)) << first_corner(row);
            let hidden_by_half = |half: usize| {
                tables.hidden[row][half][(se >> (half * HALF)) as usize % (1 << HALF)]
            };
            *open_here = open;
            behind = ahead;
            open &= !(hidden_by_half(0) | hidden_by_half(1));
            if open == 0 {
                break;
            }
        }
        if open != 0 {
            return None;
        }
        // If the cone has the ray along the axis, the first corner there takes that ray over, and later ones are
        // dropped. `x & (x - 1)` is `x` without its lowest bit.
        let on_axis = turning & tables.axis;
        let dropped =
            if cone.left.across == 0 { on_axis & on_axis.wrapping_sub(1) } else { on_axis };
        turning &= !ORIGIN & !dropped;
        let mut seen = 0;
        for corner in each(turning) {
            let is_seen = open_at[tables.positions[corner].line] & tables.beside[corner] != 0;
            // This is branch-free for speed, since `is_seen` is hard to predict.
            seen |= Corners::from(is_seen) << corner;
        }
        Some(Self { seen, beyond })
    }

    /// The ray to each visible corner, and the quadrant in which that corner's BLACK pixel lies.
    #[inline]
    pub(super) fn corners(self) -> impl Iterator<Item = (Seen, Quadrant)> {
        use Quadrant::{NorthEast, NorthWest, SouthEast, SouthWest};
        let positions = &TABLES.positions;
        each(self.seen).map(move |corner| {
            let Position { column, line } = positions[corner];
            // A table in place of two branches, for speed.
            let is_off_axis = usize::from(column > 0);
            let is_beyond = (self.beyond >> corner) as usize & 1;
            let black = [[NorthWest, SouthEast], [NorthEast, SouthWest]][is_off_axis][is_beyond];
            (Seen::corner(column as i64, line as i64), black)
        })
    }
}

/// The number of a line's first bit in [`Corners`].
const fn first_corner(line: usize) -> usize {
    line * (line + 1) / 2
}

/// The numbers of the set bits, from the lowest.
#[inline]
fn each(mut corners: Corners) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if corners == 0 {
            return None;
        }
        let first = corners.trailing_zeros() as usize;
        corners &= corners - 1;
        Some(first)
    })
}
