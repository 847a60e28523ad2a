//! Features written one at a time, with no document in memory.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::crs;
use crate::error::{Error, Result, Stop};
use crate::geo::Grid;
use crate::geo::project::Outward;
use crate::geometry::{Connectivity, Georeference, Ground};
use crate::io::formats::legend::Legend;
use crate::memory::probe;
use crate::region::{Outline, Ring};
use crate::route::Route;
use crate::tree::{Color, Quadtree};
use crate::valued::ValueTree;

pub(in crate::io) fn routes(
    routes: &[Option<Route>],
    grid: &Grid,
    is_wgs84: bool,
    out: &mut dyn Write,
) -> Result<()> {
    let (mut collection, ground) = (Collection::start(out, grid, is_wgs84)?, &grid.ground);
    for (index, route) in routes.iter().enumerate() {
        let mut properties = json!({"index": index, "length": route.as_ref().map(Route::length)});
        let line = route.as_ref().map(|route| {
            if let Some(length) = ground.get().and_then(|place| place.length(route.points())) {
                properties["map_length"] = json!(length);
            }
            if let Some(cost) = route.cost() {
                properties["cost"] = json!(cost);
            }
            let mut points = route.points().to_vec();
            // A line needs two points, even if it goes nowhere.
            points.extend(points.first().copied().filter(|_| points.len() == 1));
            let lines = match &collection.outward {
                Some(outward) => outward.lines(&points)?,
                None => vec![points.iter().map(|&point| ground.to_map(point)).collect()],
            };
            Ok::<_, Error>(match &lines[..] {
                [line] => json!({"type": "LineString", "coordinates": line}),
                _ => json!({"type": "MultiLineString", "coordinates": lines}),
            })
        });
        let line = line.transpose()?;
        collection.feature(&properties, |text| Ok(serde_json::to_writer(text, &line)?))?;
    }
    Ok(collection.finish()?)
}

pub(in crate::io) fn mask(
    tree: &Quadtree,
    is_wgs84: bool,
    stop: Stop<'_>,
    out: &mut dyn Write,
) -> Result<()> {
    let turn = Outward::first_turn(&tree.grid()).filter(|_| is_wgs84);
    let cropped = turn.map(|turn| tree.crop(turn)).transpose()?;
    let tree = cropped.as_ref().unwrap_or(tree);
    let grid = tree.grid();
    let mut collection = Collection::start(out, &grid, is_wgs84)?;
    let components = tree.try_components(Color::Black, Connectivity::Eight)?;
    for (component, polygons) in components.iter().zip(tree.polygons_of(&components, stop)?) {
        stop()?;
        collection.region(json!({"label": component.label()}), component.area(), &polygons)?;
    }
    Ok(collection.finish()?)
}

/// Nodata makes no feature.
pub(in crate::io) fn values(
    tree: &ValueTree<u32>,
    legend: &Legend,
    is_wgs84: bool,
    stop: Stop<'_>,
    out: &mut dyn Write,
) -> Result<()> {
    let turn = Outward::first_turn(&tree.grid()).filter(|_| is_wgs84);
    let cropped = turn.map(|turn| tree.crop(turn.into())).transpose()?;
    let tree = cropped.as_ref().unwrap_or(tree);
    let grid = tree.grid();
    let mut collection = Collection::start(out, &grid, is_wgs84)?;
    let components = tree.try_components(Connectivity::Eight.into())?;
    for (component, polygons) in components.iter().zip(components.polygons(is_wgs84, stop)?) {
        stop()?;
        if let Some(text) = legend.value(component.value()).map(|value| value.to_string()) {
            // Colors and NaN have no JSON number.
            let value = text.parse().unwrap_or(Json::String(text));
            collection.region(
                json!({"label": component.label(), "value": value}),
                component.area(),
                &polygons,
            )?;
        }
    }
    Ok(collection.finish()?)
}

struct Collection<'a> {
    out: &'a mut dyn Write,
    ground: &'a Ground,
    /// The transformation to longitude and latitude, if those are wanted.
    outward: Option<Outward<'a>>,
    /// What comes before the next feature, and then that feature.
    text: Vec<u8>,
}

impl<'a> Collection<'a> {
    fn start(out: &'a mut dyn Write, grid: &'a Grid, is_wgs84: bool) -> Result<Self> {
        let (ground, outward) = (&grid.ground, is_wgs84.then(|| Outward::new(grid)).transpose()?);
        write!(out, r#"{{"type":"FeatureCollection","#)?;
        if let Some(name) =
            ground.get().and_then(|place| crs::name(place.crs()?)).filter(|_| !is_wgs84)
        {
            write!(out, r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}},"#)?;
        }
        write!(out, r#""features":["#)?;
        Ok(Self { out, ground, outward, text: Vec::new() })
    }

    fn feature(
        &mut self,
        properties: &Json,
        geometry: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) -> io::Result<()> {
        write!(self.text, "\n{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":")?;
        geometry(&mut self.text)?;
        self.text.push(b'}');
        self.out.write_all(&self.text)?;
        self.text.splice(.., [b',']);
        Ok(())
    }

    fn region(&mut self, mut properties: Json, area: u64, polygons: &[Outline]) -> Result<()> {
        /// The most bytes that a vertex may take as text, or while it is converted to degrees.
        const VERTEX_BYTES: usize = 256;
        let vertices: usize = polygons.iter().flatten().map(|ring| ring.vertices().len()).sum();
        probe((VERTEX_BYTES * vertices) as u64)?;
        let place = self.ground.get();
        properties["area"] = json!(area);
        if let Some(pixel) = place.and_then(Georeference::pixel_area) {
            properties["map_area"] = json!(pixel * area as f64);
        }
        if let Some(outward) = &self.outward {
            let polygons = outward.polygons(polygons)?;
            let geometry = match &polygons[..] {
                [only] => json!({"type": "Polygon", "coordinates": only}),
                _ => json!({"type": "MultiPolygon", "coordinates": polygons}),
            };
            return Ok(
                self.feature(&properties, |text| Ok(serde_json::to_writer(text, &geometry)?))?
            );
        }
        let ground = self.ground;
        let polygon = |text: &mut Vec<u8>, polygon: &Outline| {
            list(text, polygon, |text, one| ring(text, one, ground))
        };
        Ok(self.feature(&properties, |text| {
            if let [only] = polygons {
                text.extend(br#"{"type":"Polygon","coordinates":"#);
                polygon(text, only)?;
            } else {
                text.extend(br#"{"type":"MultiPolygon","coordinates":"#);
                list(text, polygons, polygon)?;
            }
            text.write_all(b"}")
        })?)
    }

    fn finish(self) -> io::Result<()> {
        self.out.write_all(b"\n]}\n")
    }
}

fn ring(text: &mut Vec<u8>, ring: &Ring, ground: &Ground) -> io::Result<()> {
    match ground.get() {
        Some(_) => {
            list(text, ring.on_map(ground), |text, point| Ok(serde_json::to_writer(text, &point)?))
        }
        None => list(text, ring.into_iter().chain(ring.into_iter().take(1)), |text, point| {
            Ok(serde_json::to_writer(text, &point)?)
        }),
    }
}

fn list<T>(
    text: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T) -> io::Result<()>,
) -> io::Result<()> {
    let mut before = b'[';
    for item in items {
        text.push(std::mem::replace(&mut before, b','));
        write(text, item)?;
    }
    text.write_all(b"]")
}
