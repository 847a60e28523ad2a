//! The ways to say which pixels are the region, and the test that each makes of a batch.

use super::keys::Keys;
use super::pixels::{BATCH, Pixels};
use super::threshold::{Cut, Method};
use super::{Layout, Model, Threshold, Values};
use crate::error::Result;

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Threshold(Threshold),
    Values(Values),
    Occupancy(Occupancy),
}

impl Default for Rule {
    fn default() -> Self {
        Self::Threshold(Threshold::default())
    }
}

impl Rule {
    /// Whether the caller left the choice to the file.
    pub(crate) fn is_default(&self) -> bool {
        matches!(self, Self::Threshold(Threshold { method: Method::Guarded, .. }))
    }

    pub(crate) fn is_inverted(&self) -> bool {
        match self {
            Self::Threshold(threshold) => threshold.inverted,
            Self::Values(values) => values.inverted,
            Self::Occupancy(occupancy) => occupancy.inverted,
        }
    }
}

/// How a ROS map's gray tells free cells from occupied ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occupancy {
    /// The greatest occupancy of a free cell, and the least of an occupied one, from 0 to 1.
    pub(crate) free: f64,
    pub(crate) occupied: f64,
    pub(crate) negate: bool,
    /// Whether the gray is itself the occupancy, in hundredths.
    pub(crate) is_raw: bool,
    pub(crate) unknown_blocks: bool,
    pub(crate) inverted: bool,
}

impl Occupancy {
    /// Whether a cell is occupied, or `None` if that is unknown.
    #[inline]
    pub(super) fn state(&self, luma: f64, opacity: f64) -> Option<bool> {
        let gray = luma.round();
        let occupancy = match (self.is_raw, self.negate) {
            (true, _) => gray / 100.0,
            (false, true) => gray / 255.0,
            (false, false) => (255.0 - gray) / 255.0,
        };
        let is_settled = occupancy >= self.occupied || occupancy <= self.free;
        (is_settled && occupancy <= 1.0 && opacity >= 1.0).then_some(occupancy >= self.occupied)
    }
}

/// A rule once the image is known, before inversion.
pub(super) enum Test {
    Luma(Cut),
    Keys(Keys),
    Occupancy(Occupancy),
}

impl Test {
    /// `found` is Otsu's cut, if that was asked for and the image has one.
    pub(super) fn new(rule: &Rule, found: Option<Cut>, pixels: &Pixels) -> Result<Self> {
        Ok(match rule {
            _ if rule.is_default() && !has_brightness(&pixels.layout) => Self::Luma(Cut::Nonzero),
            Rule::Threshold(threshold) => Self::Luma(found.unwrap_or(threshold.cut())),
            Rule::Values(values) => Self::Keys(pixels.keys_of(values)?),
            Rule::Occupancy(occupancy) => Self::Occupancy(*occupancy),
        })
    }

    /// Which of the loaded pixels pass.
    pub(super) fn apply(&self, pixels: &mut Pixels) -> [bool; BATCH] {
        match self {
            Self::Keys(_) => pixels.find_keys(),
            _ => pixels.find_lumas(),
        }
        let (lumas, opacities) = (&pixels.batch.lumas, &pixels.batch.opacities);
        match self {
            Self::Keys(keys) => pixels.batch.keys.map(|key| keys.contains(key)),
            Self::Luma(Cut::Below(cut)) => lumas.map(|luma| luma < *cut),
            Self::Luma(Cut::Nonzero) => {
                std::array::from_fn(|i| (lumas[i].abs() > 0.0) & (opacities[i] != 0.0))
            }
            Self::Occupancy(map) => std::array::from_fn(|i| {
                map.state(lumas[i], opacities[i]).unwrap_or(map.unknown_blocks)
            }),
        }
    }

    /// What the pixels that pass are, in words.
    pub(super) fn describe(&self, rule: &Rule, inverted: bool) -> String {
        let pick = |plain: &str, other: &str| if inverted { other } else { plain }.to_owned();
        match (self, rule) {
            (Self::Luma(Cut::Below(cut)), _) => {
                let level = cut.max(0.0).ceil();
                format!("pixels {} {level} on a scale of 0 to 255", pick("darker than", "at least"))
            }
            (Self::Occupancy(map), _) => match map.unknown_blocks {
                true => pick("occupied and unknown cells", "free cells"),
                false => pick("occupied cells", "free and unknown cells"),
            },
            (_, Rule::Values(values)) => format!("pixels whose stored value is {values}"),
            _ => format!("pixels that are {}", pick("not zero", "zero")),
        }
    }
}

pub(super) fn has_brightness(layout: &Layout) -> bool {
    layout.model != Model::Labels
}
