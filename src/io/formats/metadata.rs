//! What a file says besides its pixels.

use std::fmt;

use crate::geometry::{Crs, Georeference, Ground, Spacing};

/// Where a file says that an image lies, or the notice of why that is not known.
pub(in crate::io) type Placement = Result<Georeference, String>;

/// It travels from a reader to the mask or the label map, and from those to a writer.
#[derive(Clone, Debug, Default)]
pub(in crate::io) struct Metadata {
    /// Where the pixels lie, and in which system. Two files may each give one.
    pub(in crate::io) place: Option<Georeference>,
    pub(in crate::io) crs: Option<Crs>,
    /// With a size for each axis of what was read.
    pub(in crate::io) spacing: Option<Spacing>,
    /// The red, green, blue and alpha of each stored index, from 0 to 65535.
    pub(in crate::io) palette: Option<Vec<[u16; 4]>>,
    pub(in crate::io) scaling: Option<Scaling>,
    /// Faults that did not stop the file from being read.
    pub(in crate::io) notices: Vec<Notice>,
}

/// A stored value stands for itself times `scale`, plus `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::io) struct Scaling {
    pub(in crate::io) scale: f64,
    pub(in crate::io) offset: f64,
}

impl Metadata {
    /// The same for a tree that lies here, since operations may have moved it.
    pub(in crate::io) fn on(self, ground: &Ground) -> Self {
        let place = ground.get().cloned();
        Self {
            crs: place.as_ref().and_then(Georeference::crs).cloned(),
            place,
            spacing: ground.own_spacing().cloned(),
            ..self
        }
    }

    pub(in crate::io) fn ground(&self) -> Ground {
        let in_system = |place| self.crs.iter().cloned().fold(place, Georeference::with_crs);
        Ground::new(self.place.clone().map(in_system), self.spacing.clone())
    }

    pub(in crate::io) fn notice(&mut self, text: impl Into<String>) {
        let notice = Notice::new(text.into());
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

/// A doubt about a result that was still delivered. It prints as one line with the cause and the
/// option to use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice(String);

impl Notice {
    pub(in crate::io) fn new(text: String) -> Self {
        Self(text)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
