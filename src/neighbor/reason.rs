//! Why a walk takes each step, and why it ends.

use std::fmt;

use crate::geometry::{Quadrant, Side, adj, commonside, opquad, reflect};

/// Why a [`Trace`](super::Trace) takes a step, or why it ends. It prints as a clause, such as "go down to
/// REFLECT(E, NE) = NW".
///
/// Most variants stand for the entry in one of the report's tables that decides the step. Their fields are the
/// arguments of that table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The walk looks across this side, and goes up from the son in this quadrant. If the son does not lie along that
    /// side of its father ([ADJ](adj) is false), the father is the nearest common ancestor of the node and its
    /// neighbor.
    Adj(Side, Quadrant),
    /// The walk looks across this corner, and goes up from a son that lies in the same corner of its father.
    InCorner(Quadrant),
    /// The walk goes up from the son in the first quadrant, while it looks across the corner given by the second. It
    /// continues across the two quadrants' [COMMONSIDE](commonside). If they have none, the father is the nearest
    /// common ancestor.
    CommonSide(Quadrant, Quadrant),
    /// The walk goes down to the son that [REFLECT](reflect) gives, which mirrors a step up.
    Reflect(Side, Quadrant),
    /// The walk goes down to the son that [OPQUAD](opquad) gives, which mirrors a step up.
    OpQuad(Quadrant),
    /// The neighbor across this side is GRAY, so the walk goes down to the son at this corner's mirror image.
    ReflectCorner(Side, Quadrant),
    /// The neighbor across this corner is GRAY, so the walk goes down to the son in the opposite quadrant.
    OpQuadCorner(Quadrant),
    /// The walk goes up from the son in this quadrant, which has no rope on this side.
    NoRope(Side, Quadrant),
    /// The walk follows the rope on this side.
    Rope(Side),
    /// The walk ends at the neighbor.
    Found,
    /// The walk ends at the root, since the block lies on the border of the square.
    Border,
    /// The walk ends at a leaf that is larger than the starting node, and that leaf is the answer.
    LargerLeaf,
    /// The walk ends at a leaf that is larger than the starting node, so no neighbor has an equal size.
    NoEqual,
    /// The walk ends with no answer, since this quadrant does not lie along this side ([ADJ](adj) is false).
    NotAdj(Side, Quadrant),
    /// The walk ends at the level of the larger node, so the two nodes are aligned.
    Aligned,
}

impl Reason {
    /// The reasons for a step up from `son` in a search along `axes` toward a corner, and for the step down that mirrors it.
    pub(super) fn of_climb(son: Quadrant, axes: u32, toward: u32) -> [Self; 2] {
        let side = Side::ALL
            .into_iter()
            .find(|side| side.axis() == axes && (side.toward() ^ toward) & axes == 0);
        match (side, Quadrant::from_bits(toward)) {
            (Some(side), _) => [Self::Adj(side, son), Self::Reflect(side, son)],
            (None, corner) if corner == son => [Self::InCorner(corner), Self::OpQuad(son)],
            (None, corner) => [Self::CommonSide(son, corner), Self::OpQuad(son)],
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ANCESTOR: &str = "so go up to the father, which is the nearest common ancestor";
        match *self {
            Self::Adj(side, son) if adj(side, son) => {
                write!(f, "ADJ({side}, {son}) holds, so go up to the father")
            }
            Self::Adj(side, son) => write!(f, "ADJ({side}, {son}) does not hold, {ANCESTOR}"),
            Self::InCorner(corner) => {
                write!(
                    f,
                    "this is the {corner} son, so go up to the father and look for its {corner} neighbor"
                )
            }
            Self::CommonSide(son, corner) => match commonside(son, corner) {
                Some(side) => write!(
                    f,
                    "COMMONSIDE({son}, {corner}) = {side}, so go up to the father and look for its {side} neighbor"
                ),
                None => write!(f, "COMMONSIDE({son}, {corner}) = Ω, {ANCESTOR}"),
            },
            Self::Reflect(side, son) => {
                write!(f, "go down to REFLECT({side}, {son}) = {}", reflect(side, son))
            }
            Self::OpQuad(son) => write!(f, "go down to OPQUAD({son}) = {}", opquad(son)),
            Self::ReflectCorner(side, corner) => {
                write!(f, "this neighbor is GRAY, so {}", Self::Reflect(side, corner))
            }
            Self::OpQuadCorner(corner) => {
                write!(f, "this neighbor is GRAY, so {}", Self::OpQuad(corner))
            }
            Self::NoRope(side, son) => {
                write!(f, "there is no rope on the {side} side, and {}", Self::Adj(side, son))
            }
            Self::Rope(side) => write!(f, "follow the rope on the {side} side"),
            Self::Found => f.write_str("this node is the neighbor"),
            Self::Border => f.write_str(
                "the root has no father, so the block is on the border and has no neighbor there",
            ),
            Self::LargerLeaf => f.write_str(
                "this leaf has no sons, so it is the neighbor, and is larger than the start",
            ),
            Self::NoEqual => {
                f.write_str("this leaf has no sons, so no neighbor has the size of the start")
            }
            Self::NotAdj(side, quadrant) => {
                write!(f, "ADJ({side}, {quadrant}) does not hold, so the answer is no")
            }
            Self::Aligned => {
                f.write_str("this is the level of the larger node, so the two are aligned")
            }
        }
    }
}
