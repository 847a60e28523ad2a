//! How exact a map's longitudes and latitudes are.

use super::formats::metadata::Notice;
use crate::geo::Grid;

impl Grid {
    /// A notice if its longitudes and latitudes may be a few meters off, because the map's datum is
    /// only roughly tied to WGS 84.
    pub fn datum_notice(&self) -> Option<Notice> {
        self.to_wgs84().ok()??.notice.clone().map(Notice::new)
    }
}
