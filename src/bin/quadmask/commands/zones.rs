//! `quadmask values --zones`.

use std::path::Path;

use quadmask::io::{Labels, Zone};
use serde_json::{Value, json};

use crate::error::Result;
use crate::files::tell;
use crate::ground::square_kilometers;
use crate::reading::Global;
use crate::report::{Report, value_json};

pub fn report(labels: &Labels, path: &Path, global: &Global) -> Result<Report> {
    let (zones, image) = (labels.zones(path)?, labels.image().expect("a volume has no zones"));
    tell(path, zones.notices());
    let (report, pixel) = (
        Report::default().size(&image.size()),
        image.georeference().and_then(|place| place.pixel_area()),
    );
    if global.json {
        return Ok(report.list("zones", zones.iter().map(|zone| zone_json(zone, pixel))));
    }
    let has_ground = zones.iter().flat_map(Zone::values).any(|own| own.ground_area().is_some());
    let rows = zones.iter().zip(1_u64..).flat_map(|(zone, number)| {
        zone.values().map(move |own| {
            Vec::from_iter(
                [number.to_string(), own.value().to_string(), own.area().to_string()]
                    .into_iter()
                    .chain(own.ground_area().map(square_kilometers)),
            )
        })
    });
    let count = format!("{}, numbered from 1; --json gives their properties", zones.iter().len());
    Ok(report
        .line("zones", count)
        .table(&["zone", "value", "area", "km2"][..3 + usize::from(has_ground)], rows))
}

/// `pixel` is the area of one on the map.
fn zone_json(zone: &Zone, pixel: Option<f64>) -> Value {
    let values = zone.values().map(|own| {
        let (area, ground) = (own.area(), own.ground_area());
        let mut object = json!({"value": value_json(own.value()), "area": area});
        pixel.into_iter().for_each(|pixel| object["map_area"] = json!(pixel * area as f64));
        ground.into_iter().for_each(|ground| object["ground_area"] = json!(ground));
        object
    });
    let properties: Value = zone.properties().parse().unwrap_or_default();
    json!({"properties": properties, "nodata_pixels": zone.nodata_pixels(), "values": Value::from_iter(values)})
}
