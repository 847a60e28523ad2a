//! The rules that tell BLACK from WHITE.

use std::str::FromStr;

use crate::error::{Error, Result};

/// The rule that decides which pixels are BLACK.
///
/// A threshold tests a pixel's *luma*: the Rec. 709 weighting of the stored values, composited over white by the
/// pixel's alpha, on a scale of 0 to 255. A NaN is WHITE under every threshold, before inversion.
///
/// The default is [`below(128)`](Self::below) with one safeguard. An image with several values, all in the lowest
/// sixteenth of the scale, is most likely a label mask or 12-bit data, and is refused instead of coming out all BLACK.
/// No other threshold has this check. NumPy arrays and COCO masks do not store brightness, so for them the default is
/// [`nonzero`](Self::nonzero).
///
/// ```
/// use quadmask::{Quadtree, Threshold};
///
/// let labels = [0, 1, 1, 1];
/// assert!(Quadtree::from_buffer(2, 2, &labels, 2, Threshold::default()).is_err());
///
/// let tree = Quadtree::from_buffer(2, 2, &labels, 2, Threshold::nonzero())?;
/// assert_eq!(tree.counts().black_leaves(), 3);
/// assert_eq!("Otsu".parse::<Threshold>()?, Threshold::otsu());
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Threshold {
    pub(super) method: Method,
    pub(crate) inverted: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Method {
    #[default]
    Guarded,
    Below(u8),
    Otsu,
    Nonzero,
}

impl Threshold {
    /// BLACK where the luma, rounded to a whole number, is below `level`.
    pub const fn below(level: u8) -> Self {
        Self { method: Method::Below(level), inverted: false }
    }

    /// BLACK for the darker of the two classes that Otsu's method finds.
    ///
    /// The histogram keeps 16 bits of precision. It takes an extra pass over the image, or two if the lumas fall
    /// outside 0 to 255 or span less than 1. An image of one value has no classes, and is thresholded at 128.
    pub const fn otsu() -> Self {
        Self { method: Method::Otsu, inverted: false }
    }

    /// BLACK where the luma, before any rounding, is not zero: the rule for label masks. A fully
    /// transparent pixel counts as zero.
    pub const fn nonzero() -> Self {
        Self { method: Method::Nonzero, inverted: false }
    }

    /// Returns this threshold with BLACK and WHITE exchanged. The padding beyond the image stays WHITE.
    #[must_use]
    pub const fn inverted(self) -> Self {
        Self { inverted: !self.inverted, ..self }
    }

    pub(crate) fn is_otsu(self) -> bool {
        self.method == Method::Otsu
    }

    /// The test for one pixel. For Otsu's rule, this is the fallback for an image of one value.
    pub(super) fn cut(self) -> Cut {
        match self.method {
            Method::Guarded | Method::Otsu => Cut::Below(127.5),
            Method::Below(0) => Cut::Below(f64::NEG_INFINITY),
            Method::Below(level) => Cut::Below(f64::from(level) - 0.5),
            Method::Nonzero => Cut::Nonzero,
        }
    }
}

/// Parses a level from 0 to 255, `otsu` or `nonzero`, ignoring case.
impl FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "otsu" => Ok(Self::otsu()),
            "nonzero" | "non-zero" => Ok(Self::nonzero()),
            level => level.parse().map(Self::below).map_err(|_| {
                Error::syntax(
                    text,
                    0,
                    "a threshold is a whole number from 0 to 255, otsu or nonzero",
                )
            }),
        }
    }
}

/// A rule once the image is known: the test that makes one luma BLACK, before inversion.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cut {
    Below(f64),
    Nonzero,
}
