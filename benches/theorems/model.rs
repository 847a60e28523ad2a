//! The report's model of a random image, measured: every configuration is built and searched.
//!
//! A configuration is a node P at level i, and its neighbor Q at level k, whose nearest common
//! ancestor is at level j. Nothing here knows a formula for the answer.

use std::ops::Range;

use quadmask::neighbor::{LinkCounter, NeighborFinder, Ropes};
use quadmask::{Block, Color, Direction, Node, Quadrant, Quadtree, Side};

/// What is run on each configuration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Procedure {
    EqualAdj,
    GtequalAdj,
    CornerAdj,
    EqualCorner,
    GtequalCorner,
    CornerCorner,
    /// With the smaller node slid flush with the larger, so that it never returns early.
    AlignedWorst,
    /// Toward the end of the side at which the neighbor is.
    AlignedToward,
    AlignedAway,
    RopedGtequal,
    RopedCorner,
}

/// Where the neighbor is: across `corner`, or across `side` at that corner.
#[derive(Clone, Copy, Debug)]
pub struct Bearing {
    pub side: Side,
    pub corner: Quadrant,
}

/// The report's own example.
pub const EAST: Bearing = Bearing { side: Side::East, corner: Quadrant::NorthEast };

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    pub links: u64,
    pub pairs: u64,
}

impl Total {
    pub fn average(self) -> f64 {
        self.links as f64 / self.pairs as f64
    }
}

impl Procedure {
    pub fn is_diagonal(self) -> bool {
        matches!(self, Self::EqualCorner | Self::GtequalCorner | Self::CornerCorner)
    }

    /// The levels k that the theorem allows.
    pub fn neighbor_levels(self, i: u8, j: u8) -> Range<u8> {
        match self {
            Self::EqualAdj | Self::EqualCorner => i..i + 1,
            Self::GtequalAdj | Self::GtequalCorner | Self::RopedGtequal => i..j,
            _ => 0..j,
        }
    }
}

/// The links and pairs of one theorem in a square of side 2^`n`.
pub fn measure(procedure: Procedure, n: u8, bearing: Bearing) -> Total {
    let mut total = Total::default();
    for_each_run(procedure, n, bearing, |links, _| {
        total.links += links.total();
        total.pairs += 1;
    });
    total
}

/// The links up and down under the lecture notes' weighting, in which each position of P counts
/// once, and its configurations share that weight.
pub fn measure_by_position(procedure: Procedure, n: u8) -> [f64; 2] {
    let (mut up, mut down, mut positions) = (0.0, 0.0, 0.0);
    for_each_run(procedure, n, EAST, |links, sharing| {
        let weight = 1.0 / sharing as f64;
        up += weight * links.ascended() as f64;
        down += weight * links.descended() as f64;
        positions += weight;
    });
    [up / positions, down / positions]
}

/// Calls `visit` with the links of each configuration, and the number that have the same P.
fn for_each_run(
    procedure: Procedure,
    n: u8,
    bearing: Bearing,
    mut visit: impl FnMut(&LinkCounter, usize),
) {
    let mut tree = Quadtree::new(1 << n, 1 << n).expect("a valid size");
    for i in 0..n {
        let starts = || (0..1 << n).step_by(1 << i);
        for p in starts().flat_map(|y| starts().map(move |x| block((x, y), i))) {
            let Some(target) = pixel_across(p, procedure, bearing, n) else { continue };
            let j = (i..=n)
                .find(|&j| block((p.x(), p.y()), j) == block(target, j))
                .expect("the root holds both");
            let levels = procedure.neighbor_levels(i, j);
            for q in levels.clone().map(|k| block(target, k)) {
                let p = if procedure == Procedure::AlignedWorst { slid(p, q, bearing) } else { p };
                visit(&run(&mut tree, procedure, p, q, bearing), levels.len());
            }
        }
    }
}

fn block((x, y): (u32, u32), level: u8) -> Block {
    Block::containing(x, y, level).expect("inside the square")
}

fn corner_pixel(block: Block, corner: Quadrant) -> (u32, u32) {
    let last = block.size() - 1;
    (block.x() + last * (corner as u32 & 1), block.y() + last * (corner as u32 >> 1))
}

/// The pixel next to P that Q must hold, or `None` at the border.
fn pixel_across(p: Block, procedure: Procedure, bearing: Bearing, n: u8) -> Option<(u32, u32)> {
    let direction: Direction =
        if procedure.is_diagonal() { bearing.corner.into() } else { bearing.side.into() };
    let ((x, y), (dx, dy)) = (corner_pixel(p, bearing.corner), direction.offset());
    x.checked_add_signed(dx).zip(y.checked_add_signed(dy)).filter(|&(x, y)| (x | y) >> n == 0)
}

/// A smaller P, moved along the seam to Q's end. That keeps i, j and k.
fn slid(p: Block, q: Block, bearing: Bearing) -> Block {
    let (x, y) = corner_pixel(q, bearing.corner);
    let is_seam_vertical = matches!(bearing.side, Side::East | Side::West);
    block(if is_seam_vertical { (p.x(), y) } else { (x, p.y()) }, p.level())
}

/// Makes P and Q leaves of a real tree, runs the procedure, and checks its answer.
fn run(
    tree: &mut Quadtree,
    procedure: Procedure,
    p: Block,
    q: Block,
    Bearing { side, corner }: Bearing,
) -> LinkCounter {
    for (block, color) in
        [(tree.root().block(), Color::White), (p, Color::Black), (q, Color::Black)]
    {
        tree.fill_block(block, color).expect("inside the square");
    }
    let [from, to] =
        [p, q].map(|block| tree.leaf_at(block.x(), block.y()).expect("inside the square").node());
    assert_eq!((from.block(), to.block()), (p, q), "the configuration was not realized");

    let mut links = LinkCounter::new();
    let toward = if corner.sides()[0] == side { corner.sides()[1] } else { corner.sides()[0] };
    let mut aligned = |end: Side| -> Option<Node<'_>> {
        let is_flush = edge(p, end) == edge(q, end);
        (links.aligned(from, to, end) == is_flush).then_some(to)
    };
    let found = match procedure {
        Procedure::AlignedWorst | Procedure::AlignedToward => aligned(toward),
        Procedure::AlignedAway => aligned(toward.opposite()),
        Procedure::EqualAdj => links.equal_adj_neighbor(from, side),
        Procedure::GtequalAdj => links.gtequal_adj_neighbor(from, side),
        Procedure::CornerAdj => links.corner_adj_neighbor(from, side, corner),
        Procedure::EqualCorner => links.equal_corner_neighbor(from, corner),
        Procedure::GtequalCorner => links.gtequal_corner_neighbor(from, corner),
        Procedure::CornerCorner => links.corner_corner_neighbor(from, corner),
        Procedure::RopedGtequal => links.roped_gtequal_adj_neighbor(&Ropes::new(tree), from, side),
        Procedure::RopedCorner => {
            links.roped_corner_adj_neighbor(&Ropes::new(tree), from, side, corner)
        }
    };
    assert_eq!(found, Some(to), "{procedure:?} from {p} gave a wrong answer");
    links
}

fn edge(block: Block, side: Side) -> u32 {
    let rect = block.rect();
    [rect.y(), rect.right(), rect.bottom(), rect.x()][side as usize]
}
