//! The two 32-bit values that tie nodes together.

use super::{Color, NodeType};
use crate::geometry::Quadrant;

/// Where a node is: its slot's index times four, plus its SONTYPE.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(pub(crate) u32);

impl Place {
    /// `slotmap` never hands out index 0, so it stands for the root's own record.
    pub(crate) const ROOT: Self = Self(0);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn quadrant(self) -> Quadrant {
        Quadrant::from_bits(self.0)
    }

    #[inline]
    pub(crate) fn brother(self, quadrant: Quadrant) -> Self {
        Self(self.0 & !3 | quadrant as u32)
    }

    #[inline]
    pub(crate) fn slot(self) -> u32 {
        self.0 >> 2
    }
}

/// What is below a node: a leaf's color, or the place of a GRAY node's NW son.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link(pub(super) u32);

impl Link {
    pub(crate) const WHITE: Self = Self(0);
    pub(crate) const BLACK: Self = Self(1);

    #[inline]
    pub(crate) fn leaf(color: Color) -> Self {
        Self(color as u32)
    }

    /// The link of a GRAY node whose sons are in this slot.
    #[inline]
    pub(super) const fn to_slot(slot: u32) -> Self {
        Self(slot << 2)
    }

    #[inline]
    pub(crate) fn is_gray(self) -> bool {
        self.0 > 1
    }

    #[inline]
    pub(crate) fn color(self) -> Option<Color> {
        match self {
            Self::WHITE => Some(Color::White),
            Self::BLACK => Some(Color::Black),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn node_type(self) -> NodeType {
        self.color().map_or(NodeType::Gray, NodeType::from)
    }

    /// The index of a GRAY link's slot.
    #[inline]
    pub(crate) fn slot(self) -> usize {
        self.0 as usize >> 2
    }

    /// The place of a son. The link must be GRAY.
    #[inline]
    pub(crate) fn son(self, quadrant: Quadrant) -> Place {
        debug_assert!(self.is_gray());
        Place(self.0 | quadrant as u32)
    }

    /// The place of a son, or `leaf` if there is none, chosen without a branch.
    #[inline]
    pub(crate) fn son_or(self, quadrant: Quadrant, leaf: Place) -> Place {
        std::hint::select_unpredictable(self.is_gray(), Place(self.0 | quadrant as u32), leaf)
    }
}
