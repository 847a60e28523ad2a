//! What a map's place loses on its way to degrees or to a file.

use super::format::Format;
use super::formats::metadata::Notice;
use super::options::Options;
use crate::advice::WGS84;
use crate::geo::Grid;
use crate::geometry::Crs;

impl Grid {
    /// A notice if its longitudes and latitudes may be off by meters or more, because the map's datum is
    /// only roughly tied to WGS 84.
    pub fn datum_notice(&self) -> Option<Notice> {
        self.to_wgs84().ok()??.notice.clone().map(Notice::new)
    }

    /// A notice if the paths on it are not the shortest on the ground, because it is in degrees or its pixels are slanted.
    pub fn path_notice(&self) -> Option<Notice> {
        let problem = if self.is_degrees() && self.ground.own_spacing().is_none() {
            "the grid is in degrees, so paths and clearances are measured in pixels and not on the ground; warp it to a projected system"
        } else {
            self.ground.is_slanted().then_some("the pixels are slanted, so a path may not be the shortest on the map; warp it to upright pixels")?
        };
        Some(Notice::new(format!("{problem}, as gdalwarp does")))
    }

    /// The notice for a file that cannot say exactly where on the map it lies.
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
