//! Prints the area of each class of a map, such as the Earth's climate zones, in square kilometers.
//!
//!     cargo run --release --example climates -- koppen.tif
//!
//! With no file it measures the tropics, the temperate zones and the polar caps.

use quadmask::Result;
use quadmask::geo::{Crs, Georeference};
use quadmask::valued::ValueTree;

fn main() -> Result<()> {
    let zones = match std::env::args().nth(1) {
        Some(path) => ValueTree::<Option<u16>>::open(path)?,
        None => belts()?,
    };
    for (class, area) in zones.ground_areas()? {
        if let Some(class) = class {
            println!("class {class}: {:>11.0} km²", area / 1e6);
        }
    }
    Ok(())
}

/// A world map with pixels of 0.1°, divided at the tropics and at the polar circles.
fn belts() -> Result<ValueTree<Option<u16>>> {
    let mut belts = ValueTree::from_fn([3600, 1800], |[_, y]| {
        let latitude = (89.95 - f64::from(y) / 10.0).abs();
        Some(1 + u16::from(latitude > 23.44) + u16::from(latitude > 66.56))
    })?;
    let place = Georeference::new([-180.0, 0.1, 0.0, 90.0, 0.0, -0.1])?;
    belts.set_georeference(Some(place.with_crs(Crs::geographic(4326))));
    Ok(belts)
}
