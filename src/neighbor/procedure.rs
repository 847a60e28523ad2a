//! Samet's procedures as values, for programs in which a user picks one.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// One of the procedures of Samet's report, for [`Trace::run`](super::Trace::run). The variants are in the order of
/// their theorems.
///
/// A procedure prints as its name in the report. Parsing accepts that name in upper or lower case, with or without
/// the word "neighbor".
///
/// ```
/// use quadmask::neighbor::Procedure;
///
/// assert_eq!("gtequal-adj".parse::<Procedure>()?.to_string(), "GTEQUAL_ADJ_NEIGHBOR");
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Procedure {
    /// The node of the same size across a side.
    EqualAdj,
    /// The smallest node across a side that is at least as large.
    GtequalAdj,
    /// The leaf across a side, at one corner of that side.
    CornerAdj,
    /// The node of the same size across a corner.
    EqualCorner,
    /// The smallest node across a corner that is at least as large.
    GtequalCorner,
    /// The leaf across a corner.
    CornerCorner,
    /// Whether a node is [aligned](crate::Node::aligned) with the leaf that `CornerAdj` finds for a side and a corner.
    /// For E and SE, the test is whether their south edges lie on the same line.
    Aligned,
    /// The same neighbor as `GtequalAdj`, found by following ropes.
    RopedGtequalAdj,
    /// The same neighbor as `CornerAdj`, found by following ropes.
    RopedCornerAdj,
}

impl Procedure {
    /// Every procedure.
    pub const ALL: &[Self] = &[
        Self::EqualAdj,
        Self::GtequalAdj,
        Self::CornerAdj,
        Self::EqualCorner,
        Self::GtequalCorner,
        Self::CornerCorner,
        Self::Aligned,
        Self::RopedGtequalAdj,
        Self::RopedCornerAdj,
    ];

    /// Its name without the word "neighbor".
    fn stem(self) -> &'static str {
        match self {
            Self::EqualAdj => "EQUAL_ADJ",
            Self::GtequalAdj => "GTEQUAL_ADJ",
            Self::CornerAdj => "CORNER_ADJ",
            Self::EqualCorner => "EQUAL_CORNER",
            Self::GtequalCorner => "GTEQUAL_CORNER",
            Self::CornerCorner => "CORNER_CORNER",
            Self::Aligned => "ALIGNED",
            Self::RopedGtequalAdj => "ROPED_GTEQUAL_ADJ",
            Self::RopedCornerAdj => "ROPED_CORNER_ADJ",
        }
    }

    /// The directions that it takes, in words.
    pub(super) fn wanted(self) -> &'static str {
        match self {
            Self::EqualAdj | Self::GtequalAdj | Self::RopedGtequalAdj => "a side, such as E",
            Self::EqualCorner | Self::GtequalCorner | Self::CornerCorner => "a corner, such as NE",
            Self::CornerAdj | Self::Aligned | Self::RopedCornerAdj => {
                "a side and then one of its corners, such as E and NE"
            }
        }
    }
}

impl fmt::Display for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&[self.stem(), if *self == Self::Aligned { "" } else { "_NEIGHBOR" }].concat())
    }
}

/// A name that ends in 2, for a procedure that also returns a level, parses as the plain procedure, since both
/// follow the same links.
impl FromStr for Procedure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = |text: &str| text.to_uppercase().replace(['_', '-', ' '], "");
        let name = plain(text.trim());
        let name =
            name.trim_end_matches('2').trim_end_matches("NEIGHBOR").trim_end_matches("NEIGHBOUR");
        Self::ALL.iter().copied().find(|own| plain(own.stem()) == name).ok_or_else(|| {
            let all = Vec::from_iter(Self::ALL.iter().map(|own| own.stem().to_lowercase()));
            Error::argument(format!(
                "there is no procedure {text:?}; give one of {}",
                all.join(", ")
            ))
        })
    }
}
