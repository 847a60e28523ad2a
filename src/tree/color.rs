//! The colors of pixels and the types of nodes.

use std::fmt;
use std::ops::Not;

/// The color of a pixel or a leaf. BLACK is the region, WHITE the background.
///
/// ```
/// # use quadmask::Color;
/// assert_eq!(!Color::Black, Color::White);
/// assert_eq!(Color::Black.to_string(), "black");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Color {
    /// Outside the region.
    White,
    /// Inside the region.
    Black,
}

/// The type of a node: a WHITE leaf, a BLACK leaf, or a GRAY node with four sons.
#[doc(alias = "NODETYPE")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum NodeType {
    /// Only WHITE pixels: a leaf.
    White,
    /// Only BLACK pixels: a leaf.
    Black,
    /// Both colors: a node with four sons.
    Gray,
}

impl Not for Color {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::White => Self::Black,
            Self::Black => Self::White,
        }
    }
}

impl From<Color> for NodeType {
    #[inline]
    fn from(color: Color) -> Self {
        match color {
            Color::White => Self::White,
            Color::Black => Self::Black,
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::White => "white",
            Self::Black => "black",
        })
    }
}

impl fmt::Display for NodeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["white", "black", "gray"][*self as usize])
    }
}
