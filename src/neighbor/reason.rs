//! Why a walk takes each step, and why it ends.

use std::fmt;

use crate::geometry::{Quadrant, Side, adj, commonside, opquad, reflect};

/// Why a [`Trace`](super::Trace) takes a step, or why it ends. It prints as a clause, such as "go down to
/// REFLECT(E, NE) = NW".
///
/// Most name the entry of one of the report's tables that decides the step, by that table's arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// It goes up from a son of this type. Unless [ADJ](adj) holds, the father is the nearest common ancestor.
    Adj(Side, Quadrant),
    /// It goes up from a son that lies in the very corner across which it looks.
    InCorner(Quadrant),
    /// It goes up from a son of the first type, and looks across the second corner. It goes on across their
    /// [COMMONSIDE](commonside), or if they have none, the father is the nearest common ancestor.
    CommonSide(Quadrant, Quadrant),
    /// It goes down to the son that [REFLECT](reflect) gives, which mirrors a step up.
    Reflect(Side, Quadrant),
    /// It goes down to the son that [OPQUAD](opquad) gives, which mirrors a step up.
    OpQuad(Quadrant),
    /// The neighbor across this side is GRAY, so it goes down to the son at this corner's mirror image.
    ReflectCorner(Side, Quadrant),
    /// The neighbor across this corner is GRAY, so it goes down to the son in the opposite quadrant.
    OpQuadCorner(Quadrant),
    /// It goes up from a son of this type, which has no rope on this side.
    NoRope(Side, Quadrant),
    /// It follows the rope on this side.
    Rope(Side),
    /// It ends at the neighbor.
    Found,
    /// It ends at the root, since the block lies on the border of the square.
    Border,
    /// It ends at a leaf that is larger than the start, and that is the answer.
    LargerLeaf,
    /// It ends at a leaf that is larger than the start, so no neighbor has an equal size.
    NoEqual,
    /// It ends with no answer, since [ADJ](adj) does not hold for this side and this quadrant.
    NotAdj(Side, Quadrant),
    /// It ends at the level of the larger node, so the two are aligned.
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
