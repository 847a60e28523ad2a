//! What the commands say and do about a georeference.

use std::path::Path;

use quadmask::geo::Georeference;
use quadmask::io::Format;

use crate::files::notice;
use crate::report::Report;

impl Report {
    /// Adds a length or an area on the map, if there is one. `power` follows the unit.
    pub fn on_map(
        self,
        key: &str,
        amount: Option<f64>,
        power: &str,
        place: Option<&Georeference>,
    ) -> Self {
        match amount.zip(place.and_then(|place| place.crs()?.unit())) {
            Some((amount, unit)) => self
                .line(key.replace('_', " "), format!("{amount:.4} {unit}{power}"))
                .key(key, amount),
            None => self,
        }
    }

    pub fn georeference(self, place: Option<&Georeference>) -> Self {
        let Some(place) = place else { return self };
        self.line("on the map", place)
            .key("transform", place.transform().to_vec())
            .key("crs", place.crs().map(ToString::to_string))
            .key("unit", place.crs().and_then(|crs| crs.unit()))
    }
}

/// Warns if a reader would take the coordinates that were written for longitudes and latitudes.
pub fn warn_of_unnamed_crs(output: &Path, format: Format, place: Option<&Georeference>) {
    let crs = place.and_then(Georeference::crs).filter(|crs| crs.epsg().is_none());
    if let Some(crs) = crs.filter(|_| format == Format::GeoJson) {
        notice(
            output,
            format!("the coordinates are in {crs}, which has no EPSG code for the file to name"),
        );
    }
}
