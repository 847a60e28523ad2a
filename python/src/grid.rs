//! Where a tree's pixels lie.

use pyo3::prelude::*;
use quadmask::geo::{Georeference, Spacing};

use crate::words::{Sizes, coordinates, parsed, spacing};
use crate::work::{invalid, raised, warn};

type Point = (f64, f64);

#[pyclass(frozen, module = "quadmask._core")]
pub struct Grid {
    /// A volume has neither of these.
    pub map: Option<quadmask::geo::Grid>,
    pub place: Option<Georeference>,
    pub spacing: Option<Spacing>,
}

impl Grid {
    fn map(&self) -> PyResult<&quadmask::geo::Grid> {
        self.map.as_ref().ok_or_else(|| invalid("a volume is no map; take a slice of it"))
    }

    pub fn tell_of_datum(&self, py: Python<'_>, meant: &str) -> PyResult<()> {
        warn(py, self.map.as_ref().filter(|_| meant == "lonlat").and_then(|map| map.datum_notice()))
    }
}

#[pymethods]
impl Grid {
    #[new]
    fn new(transform: Option<[f64; 6]>, crs: Option<&str>, sizes: Option<Sizes>) -> PyResult<Self> {
        let (place, crs) = (
            transform.map(Georeference::new).transpose().map_err(raised)?,
            crs.map(parsed).transpose()?,
        );
        let place = place.map(|place| crs.into_iter().fold(place, Georeference::with_crs));
        Ok(Self { map: None, place, spacing: sizes.map(spacing).transpose()? })
    }

    fn transform(&self) -> Option<[f64; 6]> {
        self.place.as_ref().map(Georeference::transform)
    }

    fn crs(&self) -> Option<String> {
        self.place.as_ref()?.crs()?.epsg().map(|code| format!("EPSG:{code}"))
    }

    fn spacing(&self) -> Option<Sizes> {
        self.spacing
            .as_ref()
            .map(|own| (own.sizes().to_vec(), own.unit().map(|unit| unit.to_string())))
    }

    fn pixel_at(&self, py: Python<'_>, point: Point, meant: &str) -> PyResult<(u32, u32)> {
        self.tell_of_datum(py, meant)?;
        self.map()?.pixel_at(point, coordinates(meant)?).map_err(raised)
    }

    fn point_at(&self, py: Python<'_>, point: Point, meant: &str) -> PyResult<Point> {
        self.tell_of_datum(py, meant)?;
        self.map()?.point_at(point, coordinates(meant)?).map_err(raised)
    }

    /// The pixel of a point that may be outside the image.
    fn pixel_near(&self, py: Python<'_>, point: Point, meant: &str) -> PyResult<(i64, i64)> {
        self.tell_of_datum(py, meant)?;
        let (map, meant) = (self.map()?, coordinates(meant)?);
        let outside =
            |_| map.point_at(point, meant).map(|(x, y)| (x.floor() as i64, y.floor() as i64));
        map.pixel_at(point, meant)
            .map(|(x, y)| (x.into(), y.into()))
            .or_else(outside)
            .map_err(raised)
    }

    fn points_in(&self, py: Python<'_>, points: Vec<Point>, meant: &str) -> PyResult<Vec<Point>> {
        self.tell_of_datum(py, meant)?;
        self.map()?.points_in(&points, coordinates(meant)?).map_err(raised)
    }

    fn rect_of(&self, py: Python<'_>, bounds: [f64; 4], meant: &str) -> PyResult<[u32; 4]> {
        self.tell_of_datum(py, meant)?;
        let rect = self.map()?.rect_of(bounds, coordinates(meant)?).map_err(raised)?;
        Ok([rect.x(), rect.y(), rect.right(), rect.bottom()])
    }

    fn length_in_pixels(&self, length: f64, unit: &str) -> PyResult<f64> {
        self.map()?.length_in_pixels(length, parsed(unit)?).map_err(raised)
    }

    fn area_in_pixels(&self, area: f64, unit: &str) -> PyResult<u64> {
        let unknown = || {
            invalid(
                "its pixels have no one size, as on a grid in degrees; count in pixels, or give a spacing",
            )
        };
        self.spacing
            .as_ref()
            .ok_or_else(unknown)?
            .area_in_pixels(area, parsed(unit)?)
            .map_err(raised)
    }
}
