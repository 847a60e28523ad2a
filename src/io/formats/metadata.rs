//! What a file says besides its pixels.

use std::fmt;

use crate::advice::{self, Setting};
use crate::geometry::{Crs, Georeference, Ground, Spacing, amount};
use crate::sample::Value;

/// Where a file says that an image lies, or the notice of why that is not known.
pub(crate) type Placement = Result<Georeference, String>;

/// A file's metadata, which passes from a reader to the mask or the label map, and from there to a writer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Metadata {
    /// The georeference and its coordinate reference system. They are separate because they may come from two files.
    pub(crate) place: Option<Georeference>,
    pub(crate) crs: Option<Crs>,
    /// With a size for each axis of what was read.
    pub(crate) spacing: Option<Spacing>,
    /// The red, green, blue and alpha of each stored index, from 0 to 65535.
    pub(crate) palette: Option<Vec<[u16; 4]>>,
    pub(crate) scaling: Option<Scaling>,
    /// The names of some values.
    pub(crate) categories: Vec<(Value, String)>,
    /// Faults that did not stop the file from being read.
    pub(crate) notices: Vec<Notice>,
}

/// A stored value stands for itself times `scale`, plus `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scaling {
    pub(crate) scale: f64,
    pub(crate) offset: f64,
}

impl Metadata {
    /// This metadata with the georeference and spacing of `ground`, since operations may have moved the tree.
    pub(crate) fn on(self, ground: &Ground) -> Self {
        let place = ground.get().cloned();
        Self {
            crs: place.as_ref().and_then(Georeference::crs).cloned(),
            place,
            spacing: ground.own_spacing().cloned(),
            ..self
        }
    }

    pub(crate) fn ground(&self) -> Ground {
        let in_system = |place| self.crs.iter().cloned().fold(place, Georeference::with_crs);
        Ground::new(self.place.clone().map(in_system), self.spacing.clone())
    }

    pub(crate) fn notice(&mut self, text: impl Into<String>) {
        let notice = Notice::new(text);
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

/// A warning that a call succeeded, but that its input may not have been read as you meant. It prints as one line with
/// the cause and the option to use.
#[derive(Clone, PartialEq, Eq)]
pub struct Notice(String);

impl Notice {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    /// Returns a notice if the text of a [length](crate::geo::Length), an [area](crate::geo::Area) or a [`Spacing`] is
    /// ambiguous, as when a point or a comma could be either a decimal mark or a separator.
    ///
    /// ```
    /// # use quadmask::io::Notice;
    /// assert!(Notice::of_amount("30.000m2").is_some() && Notice::of_amount("1,5um").is_some());
    /// assert_eq!(Notice::of_amount("0.125mm"), None);
    /// ```
    pub fn of_amount(text: &str) -> Option<Self> {
        amount::other_reading(text).map(Self)
    }

    /// Returns the notice's text, with each option that it recommends formatted by `spelling`. A front end can use this
    /// to show its own names for the options.
    pub fn spelled(&self, spelling: impl Fn(Setting<'_>) -> String) -> String {
        advice::spell(&self.0, &spelling)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelled(|setting| setting.to_string()))
    }
}

impl fmt::Debug for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Notice").field(&self.to_string()).finish()
    }
}
