//! Polygons filled into the grid of a raster.

use std::io::Read;

use super::crs::{Named, named};
use super::features::{Feature, Header, Wanted};
use super::geometry::{Point, invalid};
use crate::advice::LIKE;
use crate::error::{Error, ErrorKind, Result};
use crate::geo::project::{Inward, System, bounds_of};
use crate::geo::{Coordinates, Grid};
use crate::geometry::{Crs, Rect};
use crate::io::formats::foreign;
use crate::io::formats::json::Budget;
use crate::io::formats::legend::Painted;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::painting::Painting;
use crate::io::formats::stream::Input;
use crate::limits::Limits;
use crate::memory::probe;
use crate::tree::{Color, Quadtree};

/// How many features with no area a notice names.
const NAMED: usize = 5;

/// The limits, and whether a polygon has every pixel that it touches and not only those whose centers it holds.
type Filling = (Limits, bool);

/// The region of a JSON file on the grid of `like`, or `None` if that is not GeoJSON.
pub(in crate::io) fn region(
    input: &mut Input<'_>,
    like: Option<&Quadtree>,
    how @ (limits, _): Filling,
) -> Result<Option<(Quadtree, Metadata)>> {
    let Some((header, blank)) = start(input, like, limits)? else { return Ok(None) };
    let (canvas, metadata) =
        fill(input, &header, (blank, None), (how, Wanted::Nothing), |_, _| Ok(()))?;
    Ok(Some((canvas.finish()?, metadata)))
}

/// Paints the features on the grid of `like` as a label map of the property `field`. `None` if it is not GeoJSON.
pub(in crate::io) fn painted(
    input: &mut Input<'_>,
    like: Option<&Quadtree>,
    field: &str,
    how @ (limits, _): Filling,
) -> Result<Option<Painted>> {
    let Some((header, blank)) = start(input, like, limits)? else { return Ok(None) };
    let mut painting = Painting::new(field, &blank)?;
    let paint = |shape: &mut Quadtree, feature: Feature| {
        painting.add(&std::mem::replace(shape, blank.blank()?), feature.property)
    };
    let (canvas, mut metadata) =
        fill(input, &header, (blank.blank()?, None), (how, Wanted::Field(field)), paint)?;
    canvas.finish()?;
    painting.finish(&mut metadata).map(|(tree, legend)| Some((tree, legend, metadata)))
}

/// Calls `take` with each feature as a mask on the grid of `like`, and with its properties as JSON. Polygons that miss
/// the `window` are left out. Returns the metadata and, if all the shapes miss, an error that says so.
pub(in crate::io) fn zones(
    input: &mut Input<'_>,
    (like, window): (&Quadtree, Option<Rect>),
    how @ (limits, _): Filling,
    mut take: impl FnMut(Quadtree, String) -> Result<()>,
) -> Result<(Metadata, Option<Error>)> {
    let mut head = Vec::new();
    input.by_ref().take(foreign::HEAD_BYTES).read_to_end(&mut head)?;
    foreign::check(&head)?;
    let (header, blank) =
        start(input, Some(like), limits)?.ok_or_else(|| invalid("it has no features"))?;
    let done = |shape: &mut Quadtree, feature: Feature| {
        take(std::mem::replace(shape, blank.blank()?), feature.properties)
    };
    let (canvas, metadata) =
        fill(input, &header, (blank.blank()?, window), (how, Wanted::All), done)?;
    Ok((metadata, canvas.finish().err()))
}

/// The transformation from the file's coordinates to the grid. With no `crs` member, they are taken to be in the
/// raster's system, unless they can be degrees and the raster is projected or on an old datum.
fn way_in<'g>(
    input: &mut Input<'_>,
    header: &Header,
    grid: &'g Grid,
    limits: Limits,
    metadata: &mut Metadata,
) -> Result<Inward<'g>> {
    let is_projected = grid.ground.crs().is_some_and(|crs| !crs.is_geographic() && !crs.is_local());
    let inward = match named(&header.crs, grid)? {
        Named::Other(system) => Inward::new(grid, Some(&system))?,
        Named::None if is_projected => {
            let Some(bounds) = in_degrees(input, header, limits) else {
                return Inward::new(grid, None);
            };
            // A projected map may lie so near its origin that small numbers are valid map coordinates. Shapes that
            // would span at most two pixels there are still taken for degrees.
            let spans_pixels = |rect: Rect| rect.width().max(rect.height()) > 2;
            if grid.rect_of(bounds, Coordinates::Map).is_ok_and(spans_pixels)
                && grid.rect_of(bounds, Coordinates::LonLat).is_err()
            {
                metadata.notice(
                    "the GeoJSON names no crs, and was taken to be in the raster's; if it is in degrees, name EPSG:4326 as its crs",
                );
                return Inward::new(grid, None);
            }
            metadata.notice(
                "the GeoJSON names no crs, and was taken for longitude and latitude on WGS 84",
            );
            Inward::new(grid, Some(&System::wgs84()))?
        }
        // On an old datum, the raster's degrees are not those of a file that follows RFC 7946.
        Named::None if grid.is_shifted_from_wgs84() => {
            let crs = grid.ground.crs().filter(|_| grid.to_wgs84().is_ok());
            if crs.and_then(Crs::epsg).is_some() && in_degrees(input, header, limits).is_some() {
                metadata.notice(
                    "the GeoJSON names no crs, and was taken to be on WGS 84, not on the raster's datum",
                );
                Inward::new(grid, Some(&System::wgs84()))?
            } else {
                metadata.notice(
                    "the GeoJSON names no crs, and was taken to be on the raster's datum; if it is on WGS 84, name EPSG:4326 as its crs",
                );
                Inward::new(grid, None)?
            }
        }
        Named::None | Named::Own => Inward::new(grid, None)?,
    };
    inward.notice().into_iter().for_each(|text| metadata.notice(text));
    Ok(inward)
}

/// The box around all the polygons, if there are some and their numbers can be degrees.
fn in_degrees(input: &mut Input<'_>, header: &Header, limits: Limits) -> Option<[f64; 4]> {
    let (budget, mut corners) = (Budget::new(limits), Vec::new());
    // Any error only ends this first pass. A real fault in the file is met again when the file is read.
    let look = header.features(input, (&budget, Wanted::Nothing), |feature| {
        feature.geometry.polygons(&budget, |rings| {
            let points = || rings.iter().copied().flatten().copied();
            if points()
                .any(|(x, y)| !(-180.0..=360.0).contains(&x.round()) || y.round().abs() > 90.0)
            {
                return Err(invalid("not degrees"));
            }
            if points().next().is_some() {
                let [west, south, east, north] = bounds_of(corners.drain(..).chain(points()));
                corners = vec![(west, south), (east, north)];
            }
            Ok(())
        })
    });
    (look.is_ok() && !corners.is_empty()).then(|| bounds_of(corners))
}

/// The header, and an empty mask on the grid.
fn start(
    input: &mut Input<'_>,
    like: Option<&Quadtree>,
    limits: Limits,
) -> Result<Option<(Header, Quadtree)>> {
    let Some(header) = Header::read(input)? else { return Ok(None) };
    let Some(grid) = like else {
        return Err(Error::argument(format!(
            "GeoJSON has no pixels of its own; name a raster whose grid it is to fill, with {LIKE}"
        )));
    };
    Ok(Some((header, grid.blank()?.with_limits(limits))))
}

/// Fills each feature into `tree`, and calls `done` after each.
fn fill(
    input: &mut Input<'_>,
    header: &Header,
    (tree, window): (Quadtree, Option<Rect>),
    ((limits, touches_all), wanted): (Filling, Wanted<'_>),
    mut done: impl FnMut(&mut Quadtree, Feature) -> Result<()>,
) -> Result<(Canvas, Metadata)> {
    let (grid, mut metadata) = (tree.grid(), Metadata::default());
    let inward = way_in(input, header, &grid, limits, &mut metadata)?;
    let window = window.unwrap_or(tree.rect());
    let mut canvas = Canvas { tree, window, touches_all, first: None, is_met: false };
    let (budget, mut skipped) = (Budget::new(limits), Skipped::default());
    header.features(input, (&budget, wanted), |feature| {
        if let Some(kind) = feature.geometry.without_area {
            skipped.add(feature.number, kind);
        }
        if feature.properties.contains(char::REPLACEMENT_CHARACTER) {
            metadata.notice("some letters in its properties were lost; save it as UTF-8");
        }
        feature.geometry.polygons(&budget, |rings| {
            if inward.takes_degrees() && rings.iter().any(|ring| leaps(ring)) {
                metadata.notice(
                    "a ring has an edge of over 180° of longitude, which was drawn the long way; if it should cross 180° or circle a pole, cut it there, as ogr2ogr -wrapdateline does",
                );
            }
            canvas.first = canvas.first.or(rings.iter().find_map(|ring| ring.first().copied()));
            inward.polygon(rings, &mut |rings| canvas.fill(rings, &budget))
        })?;
        done(&mut canvas.tree, feature)
    })?;
    skipped.notice().into_iter().for_each(|notice| metadata.notice(notice));
    Ok((canvas, metadata))
}

/// Whether a ring in degrees seems to jump across the antimeridian. An edge from one side of the map to the other is
/// intended if it lies on a pole, or if the ring continues along the map's sides, as a band of latitude does.
fn leaps(ring: &[Point]) -> bool {
    let ring = ring.strip_suffix(&ring[..ring.len().min(1)]).unwrap_or(ring);
    let at = |index: usize| ring[index % ring.len()];
    (0..ring.len()).any(|index| {
        let [before, from, to, after] = [0, 1, 2, 3].map(|step| at(index + step));
        let span = (to.0 - from.0).abs();
        let is_on_pole = from.1.abs() >= 90.0 && to.1.abs() >= 90.0;
        let is_band = span > 359.0 && before.0 == from.0 && after.0 == to.0;
        span > 180.0 && !is_on_pole && !is_band
    })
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
    /// The pixels that are wanted.
    window: Rect,
    touches_all: bool,
    /// The first vertex, as it was written.
    first: Option<Point>,
    /// Whether the box of any polygon meets the window.
    is_met: bool,
}

impl Canvas {
    fn fill(&mut self, rings: &[&[Point]], budget: &Budget) -> Result<()> {
        let points = || rings.iter().copied().flatten().copied();
        let pixels = || points().map(|point| self.tree.ground.to_pixel(point));
        let own = self.window;
        let [left, top, right, bottom] =
            [own.x(), own.y(), own.right(), own.bottom()].map(f64::from);
        let meets = pixels().any(|p| p.0 > left)
            && pixels().any(|p| p.0 < right)
            && pixels().any(|p| p.1 > top)
            && pixels().any(|p| p.1 < bottom);
        if !meets {
            return Ok(());
        }
        self.is_met = true;
        let bytes = self.tree.bytes_to_fill(rings);
        budget.check(bytes)?;
        // Twice the bytes are needed, because a list is copied when it grows.
        probe(bytes.saturating_mul(2))?;
        self.tree.fill_on_map(rings, Color::Black)?;
        rings.iter().filter(|_| self.touches_all).try_for_each(|ring| self.tree.fill_along(ring))
    }

    fn finish(self) -> Result<Quadtree> {
        let Some((x, y)) = self.first.filter(|_| !self.is_met) else { return Ok(self.tree) };
        let grid = self.tree.grid();
        let degrees = grid.extent(Coordinates::LonLat).filter(|_| !grid.is_degrees());
        let degrees = degrees.map(|extent| format!(", or in degrees {extent}")).unwrap_or_default();
        let extent = grid.extent(Coordinates::Map).or(grid.extent(Coordinates::Pixels));
        let remedy = match self.tree.georeference().map(|place| place.crs()) {
            None => {
                "the raster has no georeference, so give one that has, or give pixel coordinates"
                    .to_owned()
            }
            Some(None) => {
                "the raster names no system, so they must be in its coordinates, with x first"
                    .to_owned()
            }
            Some(Some(crs)) => format!(
                "that is in {crs}{degrees}; check their crs member, and that x, or in degrees the longitude, comes first"
            ),
        };
        let message = format!(
            "all shapes miss the grid: they start at ({x}, {y}), and its corners have {}; {remedy}",
            extent.unwrap_or_default()
        );
        Err(Error::new(ErrorKind::OutOfBounds, message))
    }
}
