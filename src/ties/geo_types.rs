//! Conversions to and from the polygons and lines of `geo-types`.

use geo_types::{Coord, LineString, MultiPolygon, Polygon};

use crate::error::{Error, Result};
use crate::geometry::Connectivity;
use crate::region::{Outline, Ring};
use crate::route::Route;
use crate::tree::{Color, Quadtree};

/// # With `geo-types`
///
/// These methods use map coordinates, or pixel coordinates if the tree has no georeference.
///
/// ```
/// use quadmask::{Color, Connectivity, Quadtree};
///
/// let frame = Quadtree::from_fn(3, 3, |x, y| (x, y) != (1, 1))?;
/// let shapes: Vec<geo_types::MultiPolygon> = frame.to_geo_polygons(Connectivity::Eight);
/// assert_eq!(shapes[0].0[0].interiors().len(), 1);
///
/// let mut copy = Quadtree::new(3, 3)?;
/// copy.fill_geo_polygons(shapes.iter().flatten(), Color::Black)?;
/// assert_eq!(copy, frame);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// One `MultiPolygon` for each connected component, made of its valid [`polygons`](Self::polygons). Exterior
    /// rings run counterclockwise.
    pub fn to_geo_polygons(&self, connectivity: Connectivity) -> Vec<MultiPolygon> {
        let line = |ring: &Ring| ring.on_map(&self.ground).collect();
        let polygon =
            |own: &Outline| Polygon::new(line(own.outer()), own.holes().iter().map(line).collect());
        self.polygons(connectivity)
            .iter()
            .map(|parts| parts.iter().map(polygon).collect())
            .collect()
    }

    /// Fills the pixels whose centers are in the polygons. A polygon outside the image fills nothing.
    ///
    /// # Errors
    /// As for [`fill_polygon`](Self::fill_polygon). The polygons before the faulty one stay filled.
    pub fn fill_geo_polygons<'a>(
        &mut self,
        polygons: impl IntoIterator<Item = &'a Polygon>,
        color: Color,
    ) -> Result<()> {
        polygons.into_iter().try_for_each(|polygon| {
            let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
            let rings: Vec<Vec<_>> =
                rings.map(|ring| ring.coords().map(Coord::x_y).collect()).collect();
            self.fill_on_map(&rings, color)
        })
    }
}

/// # With `geo-types`
///
/// ```
/// use quadmask::{Quadtree, route::Route};
///
/// let map = Quadtree::new(8, 8)?;
/// let route = map.shortest_path((0, 0), (3, 4))?.unwrap();
/// let line = route.to_geo_line(&map);
/// assert_eq!(line, geo_types::LineString::from(vec![(0.5, 0.5), (3.5, 4.5)]));
/// assert_eq!(Route::from_geo_line(&line, &map)?, route);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Route {
    /// The route as a `LineString` in the map coordinates of `tree`.
    pub fn to_geo_line(&self, tree: &Quadtree) -> LineString {
        self.points().iter().map(|&point| tree.ground.to_map(point)).collect()
    }

    /// Converts a line in the map coordinates of `tree` to a route that can be measured or drawn. The line may cross
    /// BLACK pixels.
    ///
    /// # Errors
    /// If the line is empty or leaves the image.
    pub fn from_geo_line(line: &LineString, tree: &Quadtree) -> Result<Self> {
        let points: Vec<_> = line.coords().map(|point| tree.ground.to_pixel(point.x_y())).collect();
        let grid = tree.grid();
        match points.iter().find(|&&point| !grid.holds(point)) {
            Some(point) => Err(tree.outside(&format!("{point:?}"))),
            None if points.is_empty() => Err(Error::argument("the line is empty; give it a point")),
            None => Ok(Self::new(points)),
        }
    }
}
