//! Collects the seams between BLACK and the rest, and links them into rings.

use super::{Outline, Ring};
use crate::geometry::{Block, Connectivity, Side};
use crate::tree::{Color, Quadtree};

/// # Outlines
impl Quadtree {
    /// The boundary of each BLACK component, indexed by its label in
    /// [`components`](Self::components).
    ///
    /// Each ring starts at the left-most of its top vertices, and keeps BLACK on its right as seen
    /// on screen. Where two BLACK pixels touch only at a corner, a ring crosses from one to the
    /// other under [`Connectivity::Eight`], and stays with its own pixel under
    /// [`Connectivity::Four`]. A ring may so pass one vertex twice, but never crosses itself.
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
        let (edges, components) = (self.edges(), self.components(connectivity));
        let mut outlines = vec![Outline { rings: Vec::new() }; components.len()];
        let mut used = vec![false; edges.len()];
        // The edges are sorted, so each ring is met at its first vertex, and before its holes.
        for (first, edge) in edges.iter().enumerate() {
            if !used[first] {
                let black_x = if edge.heading == Side::South { edge.x - 1 } else { edge.x };
                let label =
                    components.label_at(black_x, edge.y).expect("BLACK is on an edge's right");
                outlines[label].rings.push(follow(&edges, first, connectivity, &mut used));
            }
        }
        outlines
    }

    fn edges(&self) -> Vec<Edge> {
        let mut edges = Vec::new();
        self.for_each_adjacent_pair(|a, side, b| {
            if a.color() != b.color() {
                // The seam is the smaller leaf's whole side.
                let (small, side) =
                    if a.level() <= b.level() { (a, side) } else { (b, side.opposite()) };
                let edge = Edge::clockwise(small.block(), side);
                edges.push(if small.color() == Color::Black { edge } else { edge.reversed() });
            }
        });
        for block in
            self.leaves().filter(|leaf| leaf.color() == Color::Black).map(|leaf| leaf.block())
        {
            let rect = block.rect();
            let at_border = [
                rect.y() == 0,
                rect.right() == self.width(),
                rect.bottom() == self.height(),
                rect.x() == 0,
            ];
            let sides = Side::ALL.into_iter().filter(|&side| at_border[side as usize]);
            edges.extend(sides.map(|side| Edge::clockwise(block, side)));
        }
        edges.sort_unstable_by_key(|edge| edge.start());
        edges
    }
}

/// A straight part of the boundary, from the corner (x, y), with BLACK on its right.
#[derive(Clone, Copy)]
struct Edge {
    x: u32,
    y: u32,
    heading: Side,
    level: u8,
}

impl Edge {
    /// One side of a block, heading clockwise around it.
    fn clockwise(block: Block, side: Side) -> Self {
        let (dx, dy) = [(0, 0), (1, 0), (1, 1), (0, 1)][side as usize];
        let (x, y) = (block.x() + dx * block.size(), block.y() + dy * block.size());
        Self { x, y, heading: side.turned(1), level: block.level() }
    }

    fn reversed(self) -> Self {
        let (Self { x, y, .. }, length) = (self, 1 << self.level);
        let (x, y) = match self.heading {
            Side::North => (x, y - length),
            Side::East => (x + length, y),
            Side::South => (x, y + length),
            Side::West => (x - length, y),
        };
        Self { x, y, heading: self.heading.opposite(), ..self }
    }

    /// The first vertex, as a number that sorts by row.
    fn start(self) -> u64 {
        u64::from(self.y) << 32 | u64::from(self.x)
    }
}

fn follow(
    edges: &[Edge],
    mut current: usize,
    connectivity: Connectivity,
    used: &mut [bool],
) -> Ring {
    // Two edges leave a vertex where corners touch. A left turn crosses to the other pixel.
    let turn = if connectivity == Connectivity::Eight { 3 } else { 1 };
    let (mut vertices, mut heading) = (Vec::new(), None);
    while !std::mem::replace(&mut used[current], true) {
        let edge = edges[current];
        if heading.replace(edge.heading) != Some(edge.heading) {
            vertices.push((edge.x, edge.y));
        }
        let end = edge.reversed().start();
        current = edges.partition_point(|other| other.start() < end);
        let second = edges.get(current + 1).filter(|other| other.start() == end);
        current +=
            usize::from(second.is_some_and(|other| other.heading == edge.heading.turned(turn)));
    }
    Ring { vertices }
}
