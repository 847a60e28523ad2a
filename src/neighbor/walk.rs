//! The one implementation of Samet's procedures. It reads only FATHER, SON, SONTYPE and NODETYPE.
//!
//! Each function reports the links that it follows to a `Tally`. The plain procedures pass `()`,
//! which compiles to nothing.

use crate::geometry::{Direction, Quadrant, Side, adj, opquad, reflect};
use crate::tree::{Node, Place};

/// Hears of each link that a walk follows.
pub(super) trait Tally {
    fn up(&mut self);
    fn down(&mut self);
}

impl Tally for () {
    #[inline]
    fn up(&mut self) {}

    #[inline]
    fn down(&mut self) {}
}

/// The report's parameter L: the level of the node that the walk is at.
pub(super) struct Level(pub(super) u8);

impl Tally for Level {
    #[inline]
    fn up(&mut self) {
        self.0 += 1;
    }

    #[inline]
    fn down(&mut self) {
        self.0 -= 1;
    }
}

/// The equal-sized neighbor or the leaf above it, and whether it is the equal-sized one.
///
/// This is the report's recursion as a loop, for sides and corners alike. `axes` holds the axes
/// along which the neighbor is not yet known to be under the same father. Flipping them in a
/// SONTYPE is REFLECT when there is one and OPQUAD when there are two. An axis stays while the
/// son is ADJ to that side, so a corner narrows to its COMMONSIDE, and none is left at the
/// nearest common ancestor.
#[inline]
fn search<'t>(
    node: Node<'t>,
    direction: Direction,
    tally: &mut impl Tally,
) -> Option<(Node<'t>, bool)> {
    let (arena, toward) = (&node.tree.arena, direction.toward());
    let (mut place, mut axes) = (node.place, direction.axes());
    // The sons to take on the way down, two bits each, under a leading 1.
    let mut path: u64 = 1;
    loop {
        if place == Place::ROOT {
            return None;
        }
        tally.up();
        let mirrored = place.0 ^ axes;
        axes &= !(place.0 ^ toward);
        if axes == 0 {
            // Up to the common ancestor and down again is a move within one slot.
            place = Place(mirrored);
            tally.down();
            break;
        }
        path = path << 2 | u64::from(mirrored & 3);
        place = arena.brothers(place).father;
    }
    // At a larger leaf the walk marks time instead of stopping. No branch then waits for a link
    // to load, so the processor can start on the next query meanwhile.
    let (mut neighbor, mut is_equal) = (node.tree.at(place), true);
    while path != 1 {
        is_equal = neighbor.is_gray();
        neighbor =
            node.tree.at(neighbor.link.son_or(Quadrant::from_bits(path as u32), neighbor.place));
        path >>= 2;
        if is_equal {
            tally.down();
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
    search(node, direction, tally).and_then(|(neighbor, is_equal)| is_equal.then_some(neighbor))
}

/// GTEQUAL_ADJ_NEIGHBOR and GTEQUAL_CORNER_NEIGHBOR.
#[inline]
pub(super) fn gtequal<'t>(
    node: Node<'t>,
    direction: Direction,
    tally: &mut impl Tally,
) -> Option<Node<'t>> {
    search(node, direction, tally).map(|(neighbor, _)| neighbor)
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
        return None;
    }
    Some(descend(gtequal(tally)?, reflect(side, corner), tally))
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
    Some(descend(gtequal(node, corner.into(), tally)?, opquad(corner), tally))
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
        tally.down();
    }
    node
}

/// ALIGNED.
#[inline]
pub(super) fn aligned(p: Node<'_>, q: Node<'_>, side: Side, tally: &mut impl Tally) -> bool {
    let mut smaller = if p.level() > q.level() { q } else { p };
    for _ in 0..p.level().abs_diff(q.level()) {
        match smaller.father() {
            Some(father) if adj(side, smaller.place.quadrant()) => smaller = father,
            _ => return false,
        }
        tally.up();
    }
    true
}
