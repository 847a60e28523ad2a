//! Sides, corners and directions, and connectivity.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A side of a block. North is toward smaller y, west toward smaller x.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Side {
    /// The top.
    North,
    /// The right.
    East,
    /// The bottom.
    South,
    /// The left.
    West,
}

impl Side {
    /// The four sides, clockwise from north.
    pub const ALL: [Self; 4] = [Self::North, Self::East, Self::South, Self::West];

    /// The opposite side of the block.
    ///
    /// ```
    /// # use quadmask::Side;
    /// assert_eq!(Side::East.opposite(), Side::West);
    /// ```
    #[inline]
    pub const fn opposite(self) -> Self {
        self.turned(2)
    }

    /// The two quadrants, or corners, on this side: west to east, or north to south.
    ///
    /// ```
    /// # use quadmask::{Quadrant, Side};
    /// assert_eq!(Side::East.quadrants(), [Quadrant::NorthEast, Quadrant::SouthEast]);
    /// ```
    #[inline]
    pub const fn quadrants(self) -> [Quadrant; 2] {
        let first = self.axis() & self.toward();
        [Quadrant::from_bits(first), Quadrant::from_bits(first | (self.axis() ^ 3))]
    }

    /// The side `quarters` quarter turns clockwise from this one.
    #[inline]
    pub(crate) const fn turned(self, quarters: usize) -> Self {
        match (self as usize + quarters) % 4 {
            0 => Self::North,
            1 => Self::East,
            2 => Self::South,
            _ => Self::West,
        }
    }

    /// The bit of a quadrant's number that changes on crossing this side: 1 for x, 2 for y.
    #[inline]
    pub(crate) const fn axis(self) -> u32 {
        2 - (self as u32 & 1)
    }

    /// The number of a quadrant on this side: SE for east and south, NW for the others.
    #[inline]
    pub(crate) const fn toward(self) -> u32 {
        if matches!(self, Self::East | Self::South) { 3 } else { 0 }
    }
}

/// A quarter of a block, or the corner that it holds.
///
/// ```text
/// ┌──────┬──────┐
/// │ NW 0 │ NE 1 │
/// ├──────┼──────┤
/// │ SW 2 │ SE 3 │
/// └──────┴──────┘
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Quadrant {
    /// Top left.
    NorthWest = 0,
    /// Top right.
    NorthEast = 1,
    /// Bottom left.
    SouthWest = 2,
    /// Bottom right.
    SouthEast = 3,
}

impl Quadrant {
    /// The four quadrants in the order of their numbers.
    pub const ALL: [Self; 4] = [Self::NorthWest, Self::NorthEast, Self::SouthWest, Self::SouthEast];

    /// The two sides that meet at this corner: north or south, then west or east.
    ///
    /// ```
    /// # use quadmask::{Quadrant, Side};
    /// assert_eq!(Quadrant::SouthWest.sides(), [Side::South, Side::West]);
    /// ```
    #[inline]
    pub const fn sides(self) -> [Side; 2] {
        [
            if self as u32 & 2 == 0 { Side::North } else { Side::South },
            if self as u32 & 1 == 0 { Side::West } else { Side::East },
        ]
    }

    /// Which son of its father the block of `level` that holds the pixel (`x`, `y`) is.
    #[inline]
    pub(crate) const fn of_pixel(x: u32, y: u32, level: u8) -> Self {
        Self::from_bits((x >> level & 1) | (y >> level) << 1)
    }

    /// The quadrant numbered by the two lowest bits.
    #[inline]
    pub(crate) const fn from_bits(bits: u32) -> Self {
        match bits & 3 {
            0 => Self::NorthWest,
            1 => Self::NorthEast,
            2 => Self::SouthWest,
            _ => Self::SouthEast,
        }
    }
}

/// A side or a corner. It prints as a compass point.
///
/// ```
/// # use quadmask::{Direction, Quadrant};
/// assert_eq!(Direction::from(Quadrant::NorthEast).to_string(), "NE");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Direction {
    /// Across a side.
    Side(Side),
    /// Across a corner.
    Corner(Quadrant),
}

impl Direction {
    /// The eight directions, clockwise from north.
    pub const ALL: [Self; 8] = [
        Self::Side(Side::North),
        Self::Corner(Quadrant::NorthEast),
        Self::Side(Side::East),
        Self::Corner(Quadrant::SouthEast),
        Self::Side(Side::South),
        Self::Corner(Quadrant::SouthWest),
        Self::Side(Side::West),
        Self::Corner(Quadrant::NorthWest),
    ];

    /// The changes of x and y for one step in this direction.
    ///
    /// ```
    /// # use quadmask::{Direction, Quadrant};
    /// assert_eq!(Direction::Corner(Quadrant::NorthEast).offset(), (1, -1));
    /// ```
    #[inline]
    pub const fn offset(self) -> (i32, i32) {
        let (axes, toward) = (self.axes() as i32, self.toward() as i32);
        ((axes & 1) * ((toward & 1) * 2 - 1), (axes >> 1) * ((toward & 2) - 1))
    }

    /// The bits of a quadrant's number that change on a step this way.
    #[inline]
    pub(crate) const fn axes(self) -> u32 {
        match self {
            Self::Side(side) => side.axis(),
            Self::Corner(_) => 3,
        }
    }

    /// The number of a quadrant that lies this way. Only the bits in `axes` have meaning.
    #[inline]
    pub(crate) const fn toward(self) -> u32 {
        match self {
            Self::Side(side) => side.toward(),
            Self::Corner(corner) => corner as u32,
        }
    }
}

impl From<Side> for Direction {
    #[inline]
    fn from(side: Side) -> Self {
        Self::Side(side)
    }
}

impl From<Quadrant> for Direction {
    #[inline]
    fn from(corner: Quadrant) -> Self {
        Self::Corner(corner)
    }
}

/// Reads a compass point such as `NE` or `north-east`, ignoring case.
impl FromStr for Direction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let word = text.to_uppercase().replace(['-', '_', ' '], "");
        let short = ["NORTH", "EAST", "SOUTH", "WEST"]
            .iter()
            .fold(word, |word, name| word.replace(name, &name[..1]));
        let found = Self::ALL.into_iter().find(|direction| direction.to_string() == short);
        found.ok_or_else(|| Error::argument("give one of N, NE, E, SE, S, SW, W and NW"))
    }
}

macro_rules! into_steps {
    ($($kind:ty)*) => {$(
        /// The step along x and y, which is how the leaves of a [`ValueTree`](crate::ValueTree) take a direction.
        impl From<$kind> for [i8; 2] {
            fn from(direction: $kind) -> Self {
                let (dx, dy) = Into::<Direction>::into(direction).offset();
                [dx as i8, dy as i8]
            }
        }
    )*};
}

into_steps!(Side Quadrant Direction);

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["N", "E", "S", "W"][*self as usize])
    }
}

impl fmt::Display for Quadrant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["NW", "NE", "SW", "SE"][*self as usize])
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Side(side) => side.fmt(f),
            Self::Corner(corner) => corner.fmt(f),
        }
    }
}

/// Which pixels or blocks count as connected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Connectivity {
    /// 4-connectivity: two blocks are connected if they share part of a side.
    Four,
    /// 8-connectivity: two blocks are connected if they share part of a side, or a corner.
    Eight,
}
