//! The ways to say which pixels are the region, and the test that each makes of a batch.

use super::keys::Keys;
use super::pixels::{BATCH, Pixels};
use super::threshold::{Cut, Method};
use super::{Layout, Model, Occupancy, Threshold, Values};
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

/// A rule once the image is known, before inversion.
pub(super) enum Test {
    Luma(Cut),
    Keys(Keys),
    /// Three numbers that would have been a color in a color image.
    Classes(Keys, Values),
    Occupancy(Occupancy),
}

impl Test {
    /// `found` is Otsu's cut, if that was asked for and the image has one.
    pub(super) fn new(rule: &Rule, found: Option<Cut>, pixels: &Pixels) -> Result<Self> {
        Ok(match rule {
            _ if rule.is_default() && !has_brightness(&pixels.layout) => Self::Luma(Cut::Nonzero),
            Rule::Threshold(threshold) => Self::Luma(found.unwrap_or(threshold.cut())),
            Rule::Values(values) => {
                match values
                    .classes(|rgb| pixels.layout.model.indexes_of(rgb).next().is_some())
                    .filter(|_| pixels.value_sample().is_some())
                {
                    Some(classes) => Self::Classes(pixels.keys_of(values)?, classes),
                    None => Self::Keys(pixels.keys_of(values)?),
                }
            }
            Rule::Occupancy(occupancy) => Self::Occupancy(*occupancy),
        })
    }

    /// Which of the loaded pixels pass.
    pub(super) fn apply(&self, pixels: &mut Pixels) -> [bool; BATCH] {
        match self {
            Self::Keys(_) | Self::Classes(..) => pixels.find_keys(),
            Self::Occupancy(_) => pixels.find_grays(),
            Self::Luma(_) => pixels.find_lumas(),
        }
        let (lumas, opacities) = (&pixels.batch.lumas, &pixels.batch.opacities);
        match self {
            Self::Keys(keys) | Self::Classes(keys, _) => {
                pixels.batch.keys.map(|key| keys.contains(key))
            }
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
            (Self::Classes(_, values), _) | (_, Rule::Values(values)) => {
                format!("pixels whose stored value is {values}")
            }
            _ => format!("pixels that are {}", pick("not zero", "zero")),
        }
    }
}

pub(super) fn has_brightness(layout: &Layout) -> bool {
    layout.model != Model::Labels
}
