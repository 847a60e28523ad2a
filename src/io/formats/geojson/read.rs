//! Polygons filled into the grid of a raster.

use super::features::Header;
use super::geometry::Point;
use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::json::Budget;
use crate::io::formats::legend::Painted;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::painting::{Painting, Property};
use crate::io::formats::stream::Input;
use crate::limits::{Limits, probe};
use crate::tree::{Color, Quadtree};

/// How many features with no area a notice names.
const NAMED: usize = 5;

/// The region of a JSON file on the grid of `like`, or `None` if that is not GeoJSON.
pub(in crate::io) fn region(
    input: &mut Input<'_>,
    like: Option<&Quadtree>,
    limits: Limits,
) -> Result<Option<(Quadtree, Metadata)>> {
    let Some((header, blank)) = start(input, like, limits)? else { return Ok(None) };
    fill(input, &header, blank, (limits, None), |_, _| Ok(())).map(Some)
}

/// The same as a label map of the property that `field` names.
pub(in crate::io) fn painted(
    input: &mut Input<'_>,
    like: Option<&Quadtree>,
    field: &str,
    limits: Limits,
) -> Result<Option<Painted>> {
    let Some((header, blank)) = start(input, like, limits)? else { return Ok(None) };
    let mut painting = Painting::new(field, &blank)?;
    let paint = |shape: &mut Quadtree, property| {
        painting.add(&std::mem::replace(shape, blank.blank()?), property)
    };
    let (_, mut metadata) = fill(input, &header, blank.blank()?, (limits, Some(field)), paint)?;
    painting.finish(&mut metadata).map(|(tree, legend)| Some((tree, legend, metadata)))
}

/// The header, and an empty mask on the grid.
fn start(
    input: &mut Input<'_>,
    like: Option<&Quadtree>,
    limits: Limits,
) -> Result<Option<(Header, Quadtree)>> {
    let Some(header) = Header::read(input)? else { return Ok(None) };
    let Some(grid) = like else {
        return Err(Error::argument(
            "GeoJSON has no pixels of its own; name a raster whose grid it is to fill, with --like or Options::like",
        ));
    };
    super::crs::check(&header.crs, grid)?;
    Ok(Some((header, grid.blank()?.with_limits(limits))))
}

/// Fills each feature into `tree`, which `done` then sees.
fn fill(
    input: &mut Input<'_>,
    header: &Header,
    tree: Quadtree,
    (limits, field): (Limits, Option<&str>),
    mut done: impl FnMut(&mut Quadtree, Property) -> Result<()>,
) -> Result<(Quadtree, Metadata)> {
    let mut canvas = Canvas { tree, first: None, is_met: false };
    let (budget, mut skipped) = (Budget::new(limits), Skipped::default());
    header.features(input, (&budget, field), |feature| {
        if let Some(kind) = feature.geometry.without_area {
            skipped.add(feature.number, kind);
        }
        feature.geometry.polygons(&budget, |rings| canvas.fill(rings, &budget))?;
        done(&mut canvas.tree, feature.property)
    })?;
    let mut metadata = Metadata::default();
    skipped.notice().into_iter().for_each(|notice| metadata.notice(notice));
    Ok((canvas.finish()?, metadata))
}

impl Quadtree {
    /// An empty mask with this one's grid and limit.
    fn blank(&self) -> Result<Self> {
        Ok(Self::new(self.width(), self.height())?.like(self))
    }
}

/// The features that have parts with no area.
#[derive(Default)]
struct Skipped {
    named: Vec<String>,
    others: u64,
}

impl Skipped {
    fn add(&mut self, feature: u64, kind: &str) {
        match self.named.len() {
            NAMED => self.others += 1,
            _ => self.named.push(format!("feature {feature} ({kind})")),
        }
    }

    fn notice(mut self) -> Option<String> {
        self.named.extend((self.others > 0).then(|| format!("and {} more", self.others)));
        let names = Some(self.named.join(", ")).filter(|names| !names.is_empty())?;
        Some(format!(
            "points and lines have no area, and were skipped in {names}; buffer them into polygons to keep them"
        ))
    }
}

struct Canvas {
    tree: Quadtree,
    /// The first vertex, as it was written.
    first: Option<Point>,
    /// Whether the box of any polygon meets the grid.
    is_met: bool,
}

impl Canvas {
    fn fill(&mut self, rings: &[&[Point]], budget: &Budget) -> Result<()> {
        let points = || rings.iter().copied().flatten().copied();
        self.first = self.first.or(points().next());
        let pixels = || points().map(|point| self.tree.ground.to_pixel(point));
        let [width, height] = self.tree.size().map(f64::from);
        let meets = pixels().any(|p| p.0 > 0.0)
            && pixels().any(|p| p.0 < width)
            && pixels().any(|p| p.1 > 0.0)
            && pixels().any(|p| p.1 < height);
        if !meets {
            return Ok(());
        }
        self.is_met = true;
        let bytes = self.tree.bytes_to_fill(rings);
        budget.check(bytes)?;
        // Twice over, for a list that grows is copied.
        probe(bytes.saturating_mul(2))?;
        self.tree.fill_on_map(rings, Color::Black)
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
