//! Tables 1–4 of Samet's report, as arithmetic on quadrant numbers.

use super::{Quadrant, Side};

/// Whether `quadrant` lies along `side` of its father's block (Table 1 of Samet's report).
///
/// ```
/// # use quadmask::{Quadrant, Side, neighbor::adj};
/// assert!(adj(Side::West, Quadrant::SouthWest));
/// assert!(!adj(Side::North, Quadrant::SouthWest));
/// ```
#[doc(alias = "ADJ")]
#[inline]
pub const fn adj(side: Side, quadrant: Quadrant) -> bool {
    (quadrant as u32 ^ side.toward()) & side.axis() == 0
}

/// The mirror image of `quadrant` across `side` (Table 2 of Samet's report). If a block is this `quadrant` of its
/// father, the result is the quadrant (SONTYPE) that the equal-sized block across `side` has in its own father.
///
/// ```
/// # use quadmask::{Quadrant, Side, neighbor::reflect};
/// assert_eq!(reflect(Side::North, Quadrant::SouthWest), Quadrant::NorthWest);
/// ```
#[doc(alias = "REFLECT")]
#[inline]
pub const fn reflect(side: Side, quadrant: Quadrant) -> Quadrant {
    Quadrant::from_bits(quadrant as u32 ^ side.axis())
}

/// The quadrant diagonally across from `quadrant` (Table 3 of Samet's report).
///
/// ```
/// # use quadmask::{Quadrant, neighbor::opquad};
/// assert_eq!(opquad(Quadrant::SouthWest), Quadrant::NorthEast);
/// ```
#[doc(alias = "OPQUAD")]
#[inline]
pub const fn opquad(quadrant: Quadrant) -> Quadrant {
    Quadrant::from_bits(quadrant as u32 ^ 3)
}

/// The side of their father along which both quadrants lie (Table 4 of Samet's report).
///
/// Equal and opposite quadrants give `None`, the report's Ω.
///
/// ```
/// # use quadmask::{Quadrant, Side, neighbor::commonside};
/// assert_eq!(commonside(Quadrant::SouthWest, Quadrant::NorthWest), Some(Side::West));
/// assert_eq!(commonside(Quadrant::SouthWest, Quadrant::NorthEast), None);
/// ```
#[doc(alias = "COMMONSIDE")]
#[inline]
pub const fn commonside(first: Quadrant, second: Quadrant) -> Option<Side> {
    match first as u32 ^ second as u32 {
        1 => Some(first.sides()[0]),
        2 => Some(first.sides()[1]),
        _ => None,
    }
}
