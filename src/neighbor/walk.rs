//! The one implementation of Samet's procedures. It reads only FATHER, SON, SONTYPE and NODETYPE.
//!
//! Each function reports the links that it follows to a `Tally`. The plain procedures pass `()`,
//! which compiles to nothing.

use smallvec::SmallVec;

use super::Reason;
use crate::geometry::{Direction, Quadrant, Side, adj, opquad, reflect};
use crate::tree::{Node, Place};

/// Is told of each link that a walk follows. The target of a link up is computed only if the tally asks for it.
pub(crate) trait Tally {
    fn up(&mut self, to: impl FnOnce() -> u32);
    fn down(&mut self, to: u32);

    /// A rope, which the report does not count.
    #[inline]
    fn across(&mut self, _to: u32) {}

    /// The search is about to go up from this son, while it looks along these axes.
    #[inline]
    fn climbs(&mut self, _son: u32, _axes: u32, _toward: u32) {}

    /// The reason for the next steps, or for the end. A step down that mirrors a climb uses the reason recorded for
    /// that climb.
    #[inline]
    fn because(&mut self, _: Reason) {}

    /// The climb has found no rope, and Samet's walk begins from the first node.
    #[inline]
    fn starts_over(&mut self) {}
}

impl Tally for () {
    #[inline]
    fn up(&mut self, _: impl FnOnce() -> u32) {}

    #[inline]
    fn down(&mut self, _: u32) {}
}

/// The report's parameter L: the level of the node that the walk is at.
pub(crate) struct Level(pub(crate) u8);

impl Tally for Level {
    #[inline]
    fn up(&mut self, _: impl FnOnce() -> u32) {
        self.0 += 1;
    }

    #[inline]
    fn down(&mut self, _: u32) {
        self.0 -= 1;
    }
}

/// A node of a tree in any dimension. Its *place* is 0 for the root, and otherwise ends in its
/// SONTYPE, which has a bit for each axis.
pub(crate) trait Walker: Copy {
    type Trail: Trail;
    const SON_BITS: u32;

    fn place(self) -> u32;
    fn father_of(self, place: u32) -> u32;
    fn moved_to(self, place: u32) -> Self;
    fn has_sons(self) -> bool;
    fn son_or_self(self, son: u32) -> Self;
}

/// The sons to take on the way down, last in first out.
pub(crate) trait Trail {
    fn empty() -> Self;
    fn lay(&mut self, son: u32);
    fn follow(&mut self) -> Option<u32>;
}

/// In two dimensions: two bits each, under a leading 1.
impl Trail for u64 {
    #[inline]
    fn empty() -> Self {
        1
    }

    #[inline]
    fn lay(&mut self, son: u32) {
        *self = *self << 2 | u64::from(son);
    }

    #[inline]
    fn follow(&mut self) -> Option<u32> {
        (*self != 1).then(|| std::mem::replace(self, *self >> 2) as u32 & 3)
    }
}

impl Trail for SmallVec<[u8; 32]> {
    #[inline]
    fn empty() -> Self {
        Self::new()
    }

    #[inline]
    fn lay(&mut self, son: u32) {
        self.push(son as u8);
    }

    #[inline]
    fn follow(&mut self) -> Option<u32> {
        self.pop().map(u32::from)
    }
}

impl Walker for Node<'_> {
    type Trail = u64;
    const SON_BITS: u32 = 3;

    #[inline]
    fn place(self) -> u32 {
        self.place.0
    }

    #[inline]
    fn father_of(self, place: u32) -> u32 {
        self.arena.brothers(Place(place)).father.0
    }

    #[inline]
    fn moved_to(self, place: u32) -> Self {
        self.arena.at(Place(place))
    }

    #[inline]
    fn has_sons(self) -> bool {
        self.is_gray()
    }

    #[inline]
    fn son_or_self(self, son: u32) -> Self {
        self.arena.at(self.link.son_or(Quadrant::from_bits(son), self.place))
    }
}

/// The equal-sized neighbor or the leaf above it, and whether it is the equal-sized one.
///
/// This is the report's recursion as a loop, for every direction in any dimension. `axes` holds the axes
/// along which the neighbor is not yet known to be under the same father. Flipping them in a
/// SONTYPE is REFLECT when there is one and OPQUAD when there are two. An axis stays while the
/// son is ADJ to that side, so a corner narrows to its COMMONSIDE, and none is left at the
/// nearest common ancestor.
#[inline]
pub(crate) fn search<W: Walker>(
    node: W,
    mut axes: u32,
    toward: u32,
    tally: &mut impl Tally,
) -> Option<(W, bool)> {
    let (mut place, mut trail) = (node.place(), W::Trail::empty());
    loop {
        if place == 0 {
            tally.because(Reason::Border);
            return None;
        }
        tally.climbs(place & W::SON_BITS, axes, toward);
        tally.up(|| node.father_of(place));
        let mirrored = place ^ axes;
        axes &= !(place ^ toward);
        if axes == 0 {
            // Up to the common ancestor and down again is a move within one slot.
            place = mirrored;
            tally.down(place);
            break;
        }
        trail.lay(mirrored & W::SON_BITS);
        place = node.father_of(place);
    }
    // At a larger leaf the loop runs on without moving, instead of exiting. No branch then waits for a link to load,
    // so the processor can start on the next query meanwhile.
    let (mut neighbor, mut is_equal) = (node.moved_to(place), true);
    while let Some(son) = trail.follow() {
        is_equal = neighbor.has_sons();
        neighbor = neighbor.son_or_self(son);
        if is_equal {
            tally.down(neighbor.place());
        } else {
            tally.because(Reason::LargerLeaf);
        }
    }
    Some((neighbor, is_equal))
}

/// EQUAL_ADJ_NEIGHBOR and EQUAL_CORNER_NEIGHBOR.
#[inline]
pub(super) fn equal<'t>(
    node: Node<'t>,
    direction: Direction,
    tally: &mut impl Tally,
) -> Option<Node<'t>> {
    search(node, direction.axes(), direction.toward(), tally)
        .and_then(|(neighbor, is_equal)| is_equal.then_some(neighbor))
}

/// GTEQUAL_ADJ_NEIGHBOR and GTEQUAL_CORNER_NEIGHBOR.
#[inline]
pub(super) fn gtequal<'t>(
    node: Node<'t>,
    direction: Direction,
    tally: &mut impl Tally,
) -> Option<Node<'t>> {
    search(node, direction.axes(), direction.toward(), tally).map(|(neighbor, _)| neighbor)
}

/// CORNER_ADJ_NEIGHBOR, given a way to find the neighbor of greater or equal size.
#[inline]
pub(super) fn corner_adj_by<'t, T: Tally>(
    side: Side,
    corner: Quadrant,
    tally: &mut T,
    gtequal: impl FnOnce(&mut T) -> Option<Node<'t>>,
) -> Option<Node<'t>> {
    if !adj(side, corner) {
        tally.because(Reason::NotAdj(side, corner));
        return None;
    }
    let neighbor = gtequal(tally)?;
    tally.because(Reason::ReflectCorner(side, corner));
    Some(descend(neighbor, reflect(side, corner), tally))
}

/// CORNER_ADJ_NEIGHBOR.
#[inline]
pub(super) fn corner_adj<'t>(
    node: Node<'t>,
    side: Side,
    corner: Quadrant,
    tally: &mut impl Tally,
) -> Option<Node<'t>> {
    corner_adj_by(side, corner, tally, |tally| gtequal(node, side.into(), tally))
}

/// CORNER_CORNER_NEIGHBOR.
#[inline]
pub(super) fn corner_corner<'t>(
    node: Node<'t>,
    corner: Quadrant,
    tally: &mut impl Tally,
) -> Option<Node<'t>> {
    let neighbor = gtequal(node, corner.into(), tally)?;
    tally.because(Reason::OpQuadCorner(corner));
    Some(descend(neighbor, opquad(corner), tally))
}

/// The leaf in one corner of `node`.
#[inline]
pub(super) fn descend<'t>(
    mut node: Node<'t>,
    corner: Quadrant,
    tally: &mut impl Tally,
) -> Node<'t> {
    while let Some(son) = node.son(corner) {
        node = son;
        tally.down(node.place.0);
    }
    node
}

/// ALIGNED.
#[inline]
pub(super) fn aligned(p: Node<'_>, q: Node<'_>, side: Side, tally: &mut impl Tally) -> bool {
    let mut smaller = if p.level() > q.level() { q } else { p };
    for _ in 0..p.level().abs_diff(q.level()) {
        let son = smaller.place.quadrant();
        let Some(father) = smaller.father().filter(|_| adj(side, son)) else {
            tally.because(Reason::NotAdj(side, son));
            return false;
        };
        smaller = father;
        tally.because(Reason::Adj(side, son));
        tally.up(|| smaller.place.0);
    }
    tally.because(Reason::Aligned);
    true
}
