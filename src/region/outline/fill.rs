//! Trees from polygons, with no pixel array.
//!
//! A polygon is first reduced to *flips*. A flip at (x, y) inverts every pixel that is neither west nor north of it, so
//! a rectangle is four flips, and two flips at one point cancel. A block is uniform when the flips that affect it
//! reduce to at most one, at its own top left.

use super::Polygon;
use crate::error::{Error, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Rect, Vertex, end_of_run};
use crate::limits::Limits;
use crate::tree::{Draft, Part, Quadtree, check_slots};

type Flip = (u32, u32);

/// # From polygons
///
/// Vertices are `(x, y)` or `[x, y]` of any type that converts to `f64`, with (0, 0) at the top left corner
/// of the first pixel. A pixel is BLACK if its center is inside. A center on a left or top edge is
/// inside, so polygons that share an edge share no pixel. Rings are closed implicitly, may run in either direction, and
/// may reach outside the image. The cost depends on the length of their edges.
impl Quadtree {
    /// The image that is BLACK inside an odd number of the rings.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let triangle = [(0.0, 0.0), (8.0, 8.0), (0.0, 8.0)];
    /// assert_eq!(
    ///     Quadtree::from_rings(8, 8, [triangle])?,
    ///     Quadtree::from_fn(8, 8, |x, y| x < y)?
    /// );
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is invalid, a coordinate is not a number between -2⁵³ and 2⁵³, or the tree does not fit in memory.
    pub fn from_rings<R, T>(
        width: u32,
        height: u32,
        rings: impl IntoIterator<Item = R>,
    ) -> Result<Self>
    where
        R: IntoIterator<Item: Vertex<T>>,
        T: Into<f64>,
    {
        Draft::build(width, height, Limits::none(), |draft, root| {
            draft_rings(draft, root, Rect::new(0, 0, width, height), rings)
        })
    }

    /// The union of polygons, each given as its rings: an outer one and any holes.
    ///
    /// The result of [`outlines`](Self::outlines) can be passed directly.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let square = |at| [[(at, at), (at + 4, at), (at + 4, at + 4), (at, at + 4)]];
    /// assert_eq!(Quadtree::from_polygons(8, 8, [square(0), square(2)])?.area(), 28);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`from_rings`](Self::from_rings).
    pub fn from_polygons<P, R, T>(
        width: u32,
        height: u32,
        polygons: impl IntoIterator<Item = P>,
    ) -> Result<Self>
    where
        P: Polygon<Ring = R>,
        R: IntoIterator<Item: Vertex<T>>,
        T: Into<f64>,
    {
        // Only trees of similar size are united, so that a large tree is not copied for each small one.
        let mut unions: Vec<Self> = Vec::new();
        for polygon in polygons {
            let mut tree = Self::from_rings(width, height, polygon.into_rings())?;
            while let Some(other) =
                unions.pop_if(|other| other.cells.gray_nodes() <= 2 * tree.cells.gray_nodes())
            {
                tree = tree.union(&other)?;
            }
            unions.push(tree);
        }
        unions.iter().rev().try_fold(Self::new(width, height)?, |all, tree| all.union(tree))
    }
}

/// Drafts the subtree for `root` that is BLACK inside an odd number of the rings, clipped to `image`.
pub(in crate::region) fn draft_rings<R, T>(
    draft: &mut Draft,
    root: Block,
    image: Rect,
    rings: impl IntoIterator<Item = R>,
) -> Result<Part>
where
    R: IntoIterator<Item: Vertex<T>>,
    T: Into<f64>,
{
    let mut flips = Vec::new();
    for ring in rings {
        let vertices =
            ring.into_iter().map(Vertex::into_pair).map(|(x, y)| check_vertex(x.into(), y.into()));
        let vertices: Vec<(f64, f64)> = vertices.collect::<Result<_>>()?;
        for (&from, &to) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
            add_edge(&mut flips, from, to, image, draft)?;
        }
    }
    cancel_pairs(&mut flips, 0);
    draft_flips(draft, root, &mut flips, 0)
}

fn check_vertex(x: f64, y: f64) -> Result<(f64, f64)> {
    const MOST: f64 = (1_u64 << 53) as f64;
    if x.abs() <= MOST && y.abs() <= MOST {
        return Ok((x, y));
    }
    Err(Error::argument(format!(
        "({x:e}, {y:e}) is no vertex; give numbers between -2^53 and 2^53"
    )))
}

/// Adds the flips that invert every pixel of the edge's rows from the edge eastward.
fn add_edge(
    flips: &mut Vec<Flip>,
    from: (f64, f64),
    to: (f64, f64),
    image: Rect,
    draft: &Draft,
) -> Result<()> {
    // Edges are always followed downward, so that two polygons round a shared edge in the same way.
    let (top, bottom) = if from.1 < to.1 { (from, to) } else { (to, from) };
    let first_center_from = |at: f64, end: u32| ((at - 0.5).ceil() as u32).min(end);
    let (mut y, end) =
        (first_center_from(top.1, image.height()), first_center_from(bottom.1, image.height()));
    if y == end {
        return Ok(());
    }
    let column = |y: u32| {
        let x = top.0 + (f64::from(y) + 0.5 - top.1) * (bottom.0 - top.0) / (bottom.1 - top.1);
        first_center_from(x, image.width())
    };
    let runs = u64::from((end - y).min(column(y).abs_diff(column(end - 1)) + 1));
    // A slanted edge splits a node for every few steps, so a huge edge is refused before its flips are made.
    draft.check(if runs > 1 << 16 { runs / 4 } else { 0 })?;
    check_slots(flips.len() as u64 / 2 + runs)?;
    flips.try_reserve(2 * runs as usize).map_err(|_| Error::out_of_memory(16 * runs))?;
    while y < end {
        let x = column(y);
        let next = end_of_run(y..end, |y| column(y) == x);
        flips.extend([(x, y), (x, next)]);
        y = next;
    }
    Ok(())
}

/// Removes equal flips in pairs from `flips[start..]`.
fn cancel_pairs(flips: &mut Vec<Flip>, start: usize) {
    flips[start..].sort_unstable();
    let mut kept = start;
    for i in start..flips.len() {
        if kept > start && flips[kept - 1] == flips[i] {
            kept -= 1;
        } else {
            flips[kept] = flips[i];
            kept += 1;
        }
    }
    flips.truncate(kept);
}

/// The part for `block`, given its father's flips as `stack[start..]`.
fn draft_flips(
    draft: &mut Draft,
    block: Block,
    stack: &mut Vec<Flip>,
    start: usize,
) -> Result<Part> {
    let own = stack.len();
    push_flips(block, stack, start);
    let part = match &stack[own..] {
        [] => Part::WHITE,
        &[only] if only == (block.x(), block.y()) => Part::BLACK,
        flips if block.level() == CELL_LEVEL => {
            let beyond = |&(x, y): &Flip| cell::of_rect(Rect::new(x, y, 8 - x % 8, 8 - y % 8));
            draft.cell(flips.iter().map(beyond).fold(0, |word, flipped| word ^ flipped))
        }
        flips => {
            let spans =
                [flips.iter().all(|f| f.0 == block.x()), flips.iter().all(|f| f.1 == block.y())];
            draft
                .split_striped(spans, |draft, q| draft_flips(draft, block.quarter(q), stack, own))?
        }
    };
    stack.truncate(own);
    Ok(part)
}

/// Puts the flips of `block` on top of its father's, which are `stack[start..]`.
fn push_flips(block: Block, stack: &mut Vec<Flip>, start: usize) {
    let (own, rect) = (stack.len(), block.rect());
    // A flip west or north of the block acts as one on its edge, where it may meet another.
    for on_edge in [true, false] {
        for i in start..own {
            let (x, y) = (stack[i].0.max(rect.x()), stack[i].1.max(rect.y()));
            if rect.contains(x, y) && (x == rect.x() || y == rect.y()) == on_edge {
                stack.push((x, y));
            }
        }
        if on_edge {
            cancel_pairs(stack, own);
        }
    }
}
