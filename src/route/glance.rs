//! What a corner sees close by. In texture and behind the steps of a coast most cones end within a few rows,
//! and tables tell that with far fewer branches than a sweep takes.
//!
//! The directions to all the corners of those rows cut an octant into 64 *sectors*. A pixel there hides whole
//! sectors, so the rays that are still open are one word.

use std::sync::LazyLock;

use super::cone::Cone;
use super::octant::Seen;
use super::tiles::View;
use crate::geometry::Quadrant;

pub(super) const ROWS: usize = 14;
/// A row's pixels are looked up in two halves.
const HALF: usize = ROWS / 2;

type Sectors = u64;
/// A bit for each corner of those rows within the octant, line by line.
type Corners = u128;
const CORNERS: usize = first_corner(ROWS);

struct Tables {
    /// Where each sector starts, and where the last one ends.
    slopes: [f64; Sectors::BITS as usize + 1],
    /// By row, half and that half's BLACK pixels, the sectors that those hide.
    hidden: [[[Sectors; 1 << HALF]; 2]; ROWS],
    /// For each corner, its column and its line, and the sectors on either side of it.
    places: Vec<(usize, usize)>,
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
    let of_pixel =
        |column: usize, row: usize| between(slope(column, row + 1), slope(column + 1, row));
    let mut hidden = [[[0; 1 << HALF]; 2]; ROWS];
    for (place, table) in hidden.as_flattened_mut().iter_mut().enumerate() {
        for black in 1..table.len() {
            let first = place % 2 * HALF + black.trailing_zeros() as usize;
            table[black] = table[black & (black - 1)] | of_pixel(first, place / 2);
        }
    }
    let around = |at: f64| between(at.next_down(), at.next_up());
    let places =
        Vec::from_iter((0..ROWS).flat_map(|line| (0..=line).map(move |column| (column, line))));
    let beside =
        std::array::from_fn(|corner| around(slope(places[corner].0, places[corner].1.max(1))));
    let axis = (1..ROWS).map(|line| 1 << first_corner(line)).sum();
    Tables { slopes: std::array::from_fn(|i| slopes[i]), hidden, places, beside, axis }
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
    /// Those whose BLACK pixel is beyond their line.
    beyond: Corners,
}

impl Glance {
    /// That of a cone from a corner, if all its rays end within a few rows.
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
        let (mut opens, mut lone, mut beyond) = ([0; ROWS], 0, 0);
        // Bit `n` of a row is the pixel left of the corner in column `n`.
        let (mut rows, mut behind) = (view.rows_from(column - 1, ROWS as i64 + 2, line), 0);
        for (row, was_open) in opens.iter_mut().enumerate() {
            let ahead = rows();
            let [nw, ne, sw, se] = [behind, behind >> 1, ahead, ahead >> 1];
            // On the axis a wall starts or ends, and elsewhere a ray grazes a pixel.
            let turns = (nw ^ se) & !(ne | sw) & 1 | (ne ^ sw) & !(nw | se) & ((2 << row) - 2);
            lone |= Corners::from(turns) << first_corner(row);
            beyond |= Corners::from(turns & (sw | se)) << first_corner(row);
            let half = |half: usize| {
                tables.hidden[row][half][(se >> (half * HALF)) as usize % (1 << HALF)]
            };
            (*was_open, behind) = (open, ahead);
            open &= !(half(0) | half(1));
            if open == 0 {
                break;
            }
        }
        if open != 0 {
            return None;
        }
        // The first corner on the axis takes that ray over. The origin is none.
        let on_axis = lone & tables.axis;
        lone &=
            !1 & !if cone.left.across == 0 { on_axis & on_axis.wrapping_sub(1) } else { on_axis };
        let is_seen = |corner: usize| opens[tables.places[corner].1] & tables.beside[corner] != 0;
        Some(Self {
            seen: each(lone).fold(0, |all, corner| all | Corners::from(is_seen(corner)) << corner),
            beyond,
        })
    }

    /// The ray to each, and the quadrant of its BLACK pixel.
    #[inline]
    pub(super) fn corners(self) -> impl Iterator<Item = (Seen, Quadrant)> {
        use Quadrant::{NorthEast, NorthWest, SouthEast, SouthWest};
        let places = &TABLES.places;
        each(self.seen).map(move |corner| {
            let (column, line) = places[corner];
            let quadrants =
                [[NorthWest, SouthEast], [NorthEast, SouthWest]][usize::from(column > 0)];
            (
                Seen::corner(column as i64, line as i64),
                quadrants[(self.beyond >> corner) as usize & 1],
            )
        })
    }
}

const fn first_corner(line: usize) -> usize {
    line * (line + 1) / 2
}

#[inline]
fn each(mut corners: Corners) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (corners != 0).then(|| corners.trailing_zeros() as usize)?;
        corners &= corners - 1;
        Some(first)
    })
}
