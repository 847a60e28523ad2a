//! What the commands say about a georeference and a spacing.

use std::path::Path;

use quadmask::geo::{Coordinates, Georeference, Grid, Spacing};

use crate::files::{name, tell};
use crate::reading::Global;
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

    /// Adds an area on the ellipsoid, if that is known.
    pub fn on_ground(self, area: Option<f64>) -> Self {
        let Some(area) = area else { return self };
        let text =
            if area < 1e6 { format!("{area:.4} m²") } else { format!("{:.4} km²", area / 1e6) };
        self.line("ground area", text).key("ground_area", area)
    }

    /// Adds the pixels' size, and the physical size of `area` pixels.
    pub fn spacing(self, spacing: Option<Spacing>, area: Option<u64>) -> Self {
        let Some(spacing) = spacing else { return self };
        let unit = spacing.unit().map(|unit| unit.to_string());
        let mut report = self
            .line("spacing", &spacing)
            .key("spacing", spacing.sizes())
            .key("unit", unit.clone());
        if let Some(affine) = spacing.affine() {
            report = report.key("affine", serde_json::json!(affine));
        }
        let Some(area) = area.map(|area| area as f64 * spacing.pixel_area()) else { return report };
        let power = if spacing.sizes().len() == 3 { "³" } else { "²" };
        let unit = unit.map(|unit| format!(" {unit}{power}")).unwrap_or_default();
        report.line("scaled area", format!("{area:.4}{unit}")).key("scaled_area", area)
    }

    pub fn georeference(self, place: Option<&Georeference>) -> Self {
        let Some(place) = place else { return self };
        self.line("on the map", place)
            .key("transform", place.transform().to_vec())
            .key("crs", place.crs().map(ToString::to_string))
            .key("unit", place.crs().and_then(|crs| crs.unit()))
    }
}

/// Says how exact longitudes and latitudes are, if they are typed.
pub fn tell_of_datum(path: &Path, grid: &Grid, global: &Global) {
    if global.coordinates == Some(Coordinates::LonLat) {
        tell(name(path), grid.datum_notice().as_slice());
    }
}
