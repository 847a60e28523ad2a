//! Polygons filled into the grid of a raster.

use std::io::Seek;

use geojson::{GeoJson, Geometry, GeometryValue, Position};

use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::json;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::stream::Input;
use crate::limits::Limits;
use crate::tree::{Color, Quadtree};

/// The region of a JSON file on the grid of `like`, or `None` if that is not GeoJSON.
pub(in crate::io) fn region(
    input: &mut Input<'_>,
    like: Option<&Quadtree>,
    limits: Limits,
) -> Result<Option<(Quadtree, Metadata)>> {
    input.rewind()?;
    let file = json::read(input, limits)?;
    if file.get("type").is_none()
        || ["annotations", "counts", "segmentation"].iter().any(|key| file.get(key).is_some())
    {
        return Ok(None);
    }
    let Some(grid) = like else {
        return Err(Error::argument(
            "GeoJSON has no pixels of its own; name a raster whose grid it is to fill, with --like or Options::like",
        ));
    };
    super::crs::check(&file["crs"], grid)?;
    let file = serde_json::from_value(file).map_err(|error| invalid(&error.to_string()))?;
    let geometries = match file {
        GeoJson::Geometry(geometry) => vec![Some(geometry)],
        GeoJson::Feature(feature) => vec![feature.geometry],
        GeoJson::FeatureCollection(all) => {
            all.features.into_iter().map(|feature| feature.geometry).collect()
        }
    };
    let mut canvas = Canvas { tree: grid.clone().with_limits(limits), first: None, is_met: false };
    for (geometry, number) in geometries.iter().zip(1..) {
        geometry.iter().try_for_each(|geometry| canvas.fill(geometry, number))?;
    }
    Ok(Some((canvas.finish()?, Metadata::default())))
}

fn invalid(problem: &str) -> Error {
    Error::new(
        ErrorKind::Corrupt,
        format!("this is not valid GeoJSON: {problem}; mend it, or export it again"),
    )
}

struct Canvas {
    tree: Quadtree,
    /// The first vertex, as it was written.
    first: Option<(f64, f64)>,
    /// Whether the box of any polygon meets the grid.
    is_met: bool,
}

impl Canvas {
    fn fill(&mut self, geometry: &Geometry, feature: usize) -> Result<()> {
        match &geometry.value {
            GeometryValue::Polygon { coordinates } => self.polygon(coordinates),
            GeometryValue::MultiPolygon { coordinates } => {
                coordinates.iter().try_for_each(|rings| self.polygon(rings))
            }
            GeometryValue::GeometryCollection { geometries } => {
                geometries.iter().try_for_each(|one| self.fill(one, feature))
            }
            other => {
                let name = other.type_name();
                let message = format!(
                    "feature {feature} has a {name}, which has no area; keep only polygons, or buffer it into one"
                );
                Err(Error::new(ErrorKind::Unsupported, message))
            }
        }
    }

    fn polygon(&mut self, rings: &[Vec<Position>]) -> Result<()> {
        let point = |position: &Position| match *position.as_slice() {
            [x, y, ..] => Ok((x, y)),
            _ => Err(invalid("a position has fewer than two numbers")),
        };
        let rings: Vec<Vec<(f64, f64)>> =
            rings.iter().map(|ring| ring.iter().map(point).collect()).collect::<Result<_>>()?;
        self.first = self.first.or(rings.iter().flatten().next().copied());
        let pixels = || rings.iter().flatten().map(|&point| self.tree.ground.to_pixel(point));
        let [width, height] = [self.tree.width(), self.tree.height()].map(f64::from);
        let meets = pixels().any(|p| p.0 > 0.0)
            && pixels().any(|p| p.0 < width)
            && pixels().any(|p| p.1 > 0.0)
            && pixels().any(|p| p.1 < height);
        self.is_met |= meets;
        if meets { self.tree.fill_on_map(&rings, Color::Black) } else { Ok(()) }
    }

    fn finish(self) -> Result<Quadtree> {
        let Some((x, y)) = self.first.filter(|_| !self.is_met) else { return Ok(self.tree) };
        let corners = [(0.0, 0.0), (self.tree.width().into(), self.tree.height().into())];
        let [from, to] = corners.map(|corner| self.tree.ground.to_map(corner));
        let remedy = match self.tree.georeference() {
            None => {
                "the raster has no georeference, so give one that has, or give pixel coordinates"
            }
            Some(place) if place.pixel_area().is_some() && x.abs() <= 180.0 && y.abs() <= 90.0 => {
                "if they are in degrees, reproject them with ogr2ogr -t_srs"
            }
            Some(_) => "check that they are in the raster's CRS, with x or longitude first",
        };
        let message = format!(
            "all shapes miss the grid: they start at ({x}, {y}), and it runs from {from:?} to {to:?}; {remedy}"
        );
        Err(Error::new(ErrorKind::OutOfBounds, message))
    }
}
