//! Notices about accuracy that a georeference loses when it is converted to degrees or written to a file.

use super::format::Format;
use super::formats::metadata::Notice;
use super::options::Options;
use crate::advice::WGS84;
use crate::geo::Grid;
use crate::geometry::Crs;

impl Grid {
    /// Returns a notice if this grid's longitudes and latitudes may be off by meters or more, because the
    /// transformation from the map's datum to WGS 84 is only approximate.
    pub fn datum_notice(&self) -> Option<Notice> {
        self.to_wgs84().ok()??.notice.clone().map(Notice::new)
    }

    /// Returns a notice if the shortest paths on this grid may not be the shortest on the ground, because the grid is
    /// in degrees or its pixels are sheared.
    pub fn path_notice(&self) -> Option<Notice> {
        let problem = if self.is_degrees() && self.ground.own_spacing().is_none() {
            "the grid is in degrees, so paths and clearances are measured in pixels and not on the ground; warp it to a projected system"
        } else {
            self.ground.is_slanted().then_some("the pixels are slanted, so a path may not be the shortest on the map; warp it to upright pixels")?
        };
        Some(Notice::new(format!("{problem}, as gdalwarp does")))
    }

    /// The notice to give if `format` cannot record this grid's georeference exactly.
    pub(crate) fn notice_on_writing(&self, format: Format, options: &Options) -> Option<Notice> {
        let place = self.ground.get()?;
        match format {
            Format::GeoJson if options.is_wgs84 => self.datum_notice(),
            Format::GeoJson => {
                let crs = place.crs().filter(|crs| crs.epsg().is_none())?;
                // A robot's own frame has no place on the Earth.
                let remedy = if *crs == Crs::local_meters() {
                    String::new()
                } else {
                    format!("; {WGS84} writes degrees")
                };
                Some(Notice::new(format!(
                    "the coordinates are in {crs}, which has no EPSG code for the file to name{remedy}"
                )))
            }
            Format::Nifti | Format::NiftiGz => Some(Notice::new(
                "NIfTI holds neither a place on a map nor nodata; .tif and .qmk keep both",
            )),
            _ => None,
        }
    }
}
