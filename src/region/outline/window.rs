//! The pieces of the outlines that lie in a window.

use crate::error::Result;
use crate::geometry::{Connectivity, Rect};
use crate::limits::Limits;
use crate::tree::{Quadtree, Runs};

type Corner = (u32, u32);

/// # Outlines in a window
impl Quadtree {
    /// The parts of the region's outlines that run along the BLACK pixels of `window`. The cost depends on the window,
    /// not on the whole image.
    ///
    /// Each line is a list of pixel corners, with BLACK on its right as in [`outlines`](Self::outlines). A line that
    /// leaves the window is cut off there, and no line is added along the cut. A complete ring repeats its first corner
    /// at the end. So windows that tile the image contain every edge once, and an edit changes only the lines of the
    /// windows within a pixel of it.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree, Rect};
    /// let ground = Quadtree::from_fn(100, 100, |_, y| y >= 50)?;
    /// let lines = ground.outlines_in(Rect::new(32, 32, 32, 32), Connectivity::Four)?;
    /// assert_eq!(lines, [[(32, 50), (64, 50)]]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[doc(alias = "contour")]
    pub fn outlines_in(
        &self,
        window: Rect,
        connectivity: Connectivity,
    ) -> Result<Vec<Vec<(u32, u32)>>> {
        let Some(window) = window.intersection(self.rect()) else { return Ok(Vec::new()) };
        // The crop is a pixel larger than the window, so the edges that cropping adds touch no pixel of the window.
        let around = window.grown(1, self.rect());
        let size = (around.width(), around.height());
        let runs = Runs::of_placed(self, -i64::from(around.x()), -i64::from(around.y()), size)?;
        let crop = runs.to_tree(&Self::new(1, 1)?.with_limits(Limits::none()))?;
        let mut lines = Vec::new();
        for ring in crop.try_outlines(connectivity)?.iter().flatten() {
            let corners = ring.into_iter().map(|(x, y)| (x + around.x(), y + around.y()));
            cut_ring(&Vec::from_iter(corners), window, &mut lines);
        }
        Ok(lines)
    }
}

/// Adds the pieces of a ring that run along pixels of the window.
fn cut_ring(corners: &[Corner], window: Rect, lines: &mut Vec<Vec<Corner>>) {
    let first = lines.len();
    let (mut is_open, mut starts_at_first_corner) = (false, false);
    for (number, (&from, &to)) in corners.iter().zip(corners.iter().cycle().skip(1)).enumerate() {
        let Some([start, end]) = cut_edge(from, to, window) else {
            is_open = false;
            continue;
        };
        starts_at_first_corner |= number == 0 && start == from;
        match lines.last_mut().filter(|_| is_open && start == from) {
            Some(line) => line.push(end),
            None => lines.push(vec![start, end]),
        }
        is_open = end == to;
    }
    // The last piece may continue into the first.
    if is_open && starts_at_first_corner && lines.len() > first + 1 {
        let head = lines.remove(first);
        lines.last_mut().into_iter().for_each(|line| line.extend(&head[1..]));
    }
}

/// The part of a ring's edge that has pixels of the window on its right.
fn cut_edge(from: Corner, to: Corner, window: Rect) -> Option<[Corner; 2]> {
    let (x, y) = (from.0.min(to.0), from.1.min(to.1));
    let (width, height) = (from.0.abs_diff(to.0), from.1.abs_diff(to.1));
    // With y down, the right of an edge that heads south is west, and of one that heads west is north.
    let beside = Rect::new(
        x - u32::from(to.1 > from.1),
        y - u32::from(to.0 < from.0),
        width.max(1),
        height.max(1),
    );
    let within = |(x, y): Corner| {
        (x.clamp(window.x(), window.right()), y.clamp(window.y(), window.bottom()))
    };
    beside.meets(window).then(|| [from, to].map(within))
}
