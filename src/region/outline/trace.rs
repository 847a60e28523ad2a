//! Finds the corners between each two rows of runs, and links them into rings.

use std::mem;

use smallvec::SmallVec;

use super::{Outline, Ring};
use crate::error::{NEVER, Result, Stop};
use crate::geometry::Connectivity;
use crate::memory::{make_room, or_panic, probe, repeated, with_room};
use crate::tree::{Color, Quadtree};

/// # Outlines
impl Quadtree {
    /// The boundary of each BLACK component, indexed by its label in
    /// [`components`](Self::components).
    ///
    /// Each ring starts at the left-most of its top vertices, and keeps BLACK on its right as seen
    /// on screen. Where two BLACK pixels touch only at a corner, a ring crosses from one to the
    /// other under [`Connectivity::Eight`], and stays with its own pixel under
    /// [`Connectivity::Four`]. A ring may therefore pass a vertex twice, but never crosses itself.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let frame = Quadtree::from_fn(3, 3, |x, y| (x, y) != (1, 1))?;
    /// let outlines = frame.outlines(Connectivity::Eight);
    /// assert_eq!(outlines[0].outer().vertices(), [(0, 0), (3, 0), (3, 3), (0, 3)]);
    /// assert_eq!(outlines[0].holes()[0].vertices(), [(1, 1), (1, 2), (2, 2), (2, 1)]);
    /// assert_eq!(Quadtree::from_polygons(3, 3, &outlines)?, frame);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "contours", alias = "boundary")]
    pub fn outlines(&self, connectivity: Connectivity) -> Vec<Outline> {
        or_panic(self.try_outlines(connectivity))
    }

    pub(super) fn try_outlines(&self, connectivity: Connectivity) -> Result<Vec<Outline>> {
        self.follow(Corners::of(self, connectivity, NEVER)?, connectivity, NEVER)
    }

    /// The outlines of the 4-connected components, with each ring cut where it touches itself.
    pub(crate) fn simple_outlines(&self, stop: Stop<'_>) -> Result<Vec<Outline>> {
        let mut corners = Corners::of(self, Connectivity::Four, stop)?;
        corners.untouch()?;
        self.follow(corners, Connectivity::Four, stop)
    }

    fn follow(
        &self,
        Corners(mut corners): Corners,
        connectivity: Connectivity,
        stop: Stop<'_>,
    ) -> Result<Vec<Outline>> {
        let components = self.try_components(Color::Black, connectivity)?;
        let mut outlines = repeated(Outline { rings: SmallVec::new() }, components.len())?;
        probe(RING_BYTES_PER_CORNER * corners.len() as u64)?;
        let mut vertices = Vec::new();
        // Corners come row by row, so each ring is met at its first vertex, and before its holes.
        for first in (FIRST..corners.len()).step_by(2) {
            if first.is_multiple_of(1 << 16) {
                stop()?;
            }
            let Corner { at: (x, y), link } = corners[first];
            if link == NONE {
                continue;
            }
            let mut west_or_east = first;
            loop {
                let [from, to] = [west_or_east, west_or_east ^ 1].map(|i| corners[i]);
                corners[west_or_east & !1].link = NONE;
                vertices.extend([from.at, to.at]);
                west_or_east = to.link as usize;
                if west_or_east == first {
                    break;
                }
            }
            let label = components.label_at(x, y).unwrap_or_else(|| {
                vertices[1..].reverse();
                components.label_at(x - 1, y).expect("BLACK is west of a hole")
            });
            outlines[label].rings.push(Ring { vertices: vertices.clone() });
            vertices.clear();
        }
        Ok(outlines)
    }
}

/// A bound on the rings' memory, since there are too many to check each allocation. A ring has at least four corners.
const RING_BYTES_PER_CORNER: u64 = 24;

/// The first two corners are dummies, which absorb the writes that are not needed.
const NONE: u32 = 0;
const FIRST: usize = 2;

#[derive(Clone, Copy, Default)]
struct Corner {
    at: (u32, u32),
    /// The corner at the other end of its vertical edge.
    link: u32,
}

/// Every turn of the boundary, by row and then by column. Corners 2k and 2k + 1 are the ends of a
/// horizontal edge. Where two BLACK pixels meet diagonally there are two corners.
struct Corners(Vec<Corner>);

/// A vertical edge that reaches the present row.
#[derive(Clone, Copy)]
struct Edge {
    /// Twice its column, and a bit that tells the two sides of a run apart.
    key: u64,
    top: u32,
}

const END: Edge = Edge { key: u64::MAX, top: NONE };

impl Corners {
    fn of(tree: &Quadtree, connectivity: Connectivity, stop: Stop<'_>) -> Result<Self> {
        let mut corners = Self(with_room(FIRST + 2 * tree.cells.gray_nodes() as usize)?);
        corners.0.resize(FIRST, Corner::default());
        let (mut above, mut below, mut y) = (vec![END], Vec::new(), 0);
        // At a diagonal meeting, the edge that sorts first joins the horizontal edge to the west.
        let flip = u64::from(connectivity == Connectivity::Four);
        let mut row = |bottom: u32, columns: &[u32]| {
            let edge =
                |(&x, i): (&u32, u64)| Edge { key: u64::from(x) << 1 | (i & 1 ^ flip), top: NONE };
            below.clear();
            below.extend(columns.iter().zip(0..).map(edge));
            below.push(END);
            make_room(&mut corners.0, above.len() + below.len())?;
            corners.add_line(mem::replace(&mut y, bottom), &above, &mut below);
            mem::swap(&mut above, &mut below);
            if y % 64 == 0 { stop() } else { Ok(()) }
        };
        tree.scan(tree.rect(), false, &mut row).and_then(|()| row(0, &[]))?;
        Ok(corners)
    }

    /// Merges the edges of two rows. An edge that is in both rows continues, and any other edge makes a corner.
    ///
    /// Every step writes a corner, and a wrong write is overwritten when the edge really ends. That avoids
    /// unpredictable branches.
    fn add_line(&mut self, y: u32, above: &[Edge], below: &mut [Edge]) {
        let (mut i, mut j, mut len) = (0, 0, self.0.len());
        self.0.resize(len + above.len() + below.len(), Corner::default());
        let corners = &mut self.0[..];
        while above[i].key & below[j].key != END.key {
            let (Edge { key: upper, top }, lower) = (above[i], below[j].key);
            corners[len] = Corner { at: ((upper.min(lower) >> 1) as u32, y), link: top };
            corners[top as usize].link = len as u32;
            below[j].top = std::hint::select_unpredictable(upper == lower, top, len as u32);
            len += usize::from(upper != lower);
            i += usize::from(upper <= lower);
            j += usize::from(lower <= upper);
        }
        below[j] = END;
        self.0.truncate(len);
    }

    /// Exchanges the vertical edges wherever one ring passes a point twice, which cuts it in two.
    fn untouch(&mut self) -> Result<()> {
        let corners = &mut self.0;
        let mut rings = repeated(NONE, corners.len() / 2)?;
        for first in (FIRST..corners.len()).step_by(2) {
            let mut at = first;
            while rings[at / 2] == NONE {
                rings[at / 2] = first as u32;
                at = corners[at ^ 1].link as usize;
            }
        }
        for east in (FIRST + 2..corners.len()).step_by(2) {
            let [a, b] = [corners[east - 1], corners[east]];
            if a.at == b.at && rings[east / 2 - 1] == rings[east / 2] {
                for (corner, link) in [(east - 1, b.link), (east, a.link)] {
                    corners[corner].link = link;
                    corners[link as usize].link = corner as u32;
                }
            }
        }
        Ok(())
    }
}
