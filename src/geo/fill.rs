//! Polygons that are given on the map, filled into its image.

use super::grid::Coordinates;
use super::project::{Point, clipped};
use crate::error::{Error, Result};
use crate::geometry::Vertex;
use crate::tree::{Color, Quadtree};

/// A fraction of a pixel that is larger than rounding errors, and smaller than any intended distance.
const NUDGE: f64 = 1e-7;

/// # Polygons on the map
impl Quadtree {
    /// Fills a polygon whose vertices are in map coordinates, in longitude and latitude, or in pixels. Unlike
    /// [`fill_polygon`](Self::fill_polygon), this method fails if the polygon lies wholly outside the image.
    ///
    /// A pixel is filled if its center is inside. On a map, a center that lies on an edge is decided as in GDAL. Edges
    /// are straight in the given coordinates, so edges in degrees bend on a projected map. To cross the antimeridian,
    /// use longitudes beyond 180°, since an edge from 179.5 to −179.5 goes the long way round.
    ///
    /// ```
    /// use quadmask::geo::{Coordinates, Georeference};
    /// use quadmask::{Color, Quadtree};
    ///
    /// let mut field = Quadtree::new(8, 8)?;
    /// field.set_georeference(Some(Georeference::new([500.0, 10.0, 0.0, 900.0, 0.0, -10.0])?));
    /// let plot = [[(500, 900), (540, 900), (540, 880), (500, 880)]];
    /// field.fill_polygon_in(plot, Coordinates::Map, Color::Black)?;
    /// assert_eq!(field.area(), 8);
    ///
    /// let error = field.fill_polygon_in(plot, Coordinates::Pixels, Color::Black).unwrap_err();
    /// assert!(error.to_string().ends_with("the numbers seem to be the map's coordinates"));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// With [`OutOfBounds`](crate::ErrorKind::OutOfBounds) if the polygon misses the image. Also if `coordinates` needs
    /// a georeference that the image lacks, or as for `fill_polygon`. After an error the tree is unchanged.
    #[doc(alias = "rasterize", alias = "burn")]
    pub fn fill_polygon_in<R, T>(
        &mut self,
        rings: impl IntoIterator<Item = R>,
        coordinates: Coordinates,
        color: Color,
    ) -> Result<()>
    where
        R: IntoIterator<Item: Vertex<T>>,
        T: Into<f64>,
    {
        let ring = |ring: R| ring.into_iter().map(Vertex::into_pair).map(finite).collect();
        let rings: Vec<Vec<Point>> = rings.into_iter().map(ring).collect::<Result<_>>()?;
        let grid = self.grid().for_points_in(coordinates)?;
        let blank = Self::new(self.width(), self.height())?.with_limits(self.limits().for_steps());
        let (mut shape, mut is_met) = (blank.on(grid.ground.clone()), false);
        let slices = Vec::from_iter(rings.iter().map(Vec::as_slice));
        grid.inward(coordinates)?.polygon(&slices, &mut |rings| {
            is_met |= rings.iter().any(|ring| shape.is_crossed_by(ring));
            match coordinates {
                Coordinates::Pixels => {
                    shape.fill_polygon(rings.iter().map(|ring| ring.iter().copied()), Color::Black)
                }
                _ => shape.fill_on_map(rings, Color::Black),
            }
        })?;
        match rings.iter().flatten().next() {
            Some(&first) if !is_met && shape.area() == 0 => {
                Err(self.grid().misses(&format!("the polygon at {first:?}"), first, coordinates))
            }
            _ => self.fill_tree(&shape, (0, 0), color),
        }
    }

    /// Whether any edge of a ring on the map passes through the image.
    fn is_crossed_by(&self, ring: &[Point]) -> bool {
        let image = [0.0, 0.0, self.width().into(), self.height().into()];
        edges(ring).any(|(&from, &to)| {
            !clipped([from, to].map(|end| self.ground.to_pixel(end)).into(), image).is_empty()
        })
    }

    /// About how much memory filling a polygon given on the map takes, besides that of the tree.
    #[cfg(feature = "geojson")]
    pub(crate) fn bytes_to_fill(&self, rings: &[&[Point]]) -> u64 {
        // Each step of an edge makes two flips of 8 bytes, and those are stacked about three deep.
        const STEP_BYTES: f64 = 48.0;
        let within = |from: f64, to: f64, side: u32| {
            (from.clamp(0.0, side.into()) - to.clamp(0.0, side.into())).abs()
        };
        let steps = |(&from, &to): (&Point, &Point)| {
            let (from, to) = (self.ground.to_pixel(from), self.ground.to_pixel(to));
            1.0 + within(from.0, to.0, self.width()).min(within(from.1, to.1, self.height()))
        };
        (STEP_BYTES * rings.iter().copied().flat_map(edges).map(steps).sum::<f64>()) as u64
    }

    /// Fills each pixel whose inside an edge of a ring on the map passes through.
    #[cfg(feature = "geojson")]
    pub(crate) fn fill_along(&mut self, ring: &[Point]) -> Result<()> {
        // The rows or columns that lie between two numbers by more than rounding, within a side.
        let between = |a: f64, b: f64, side: u32| {
            ((a.min(b) + NUDGE) as u32).min(side)..((a.max(b) - NUDGE).ceil() as u32).min(side)
        };
        for (&from, &to) in edges(ring) {
            let [(x, y), (end_x, end_y)] = [from, to].map(|end| self.ground.to_pixel(end));
            let x_at = |at: f64| x + (end_x - x) * ((at - y) / (end_y - y)).clamp(0.0, 1.0);
            for row in between(y, end_y, self.height()) {
                let ends =
                    if y == end_y { [x, end_x] } else { [row, row + 1].map(|at| x_at(at.into())) };
                let columns = between(ends[0], ends[1], self.width());
                if !columns.is_empty() {
                    self.fill_rect(
                        crate::Rect::new(columns.start, row, columns.len() as u32, 1),
                        Color::Black,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Fills a polygon given on the map. A pixel whose center lies on an edge is decided as in GDAL,
    /// where the arithmetic is exact.
    pub(crate) fn fill_on_map(
        &mut self,
        rings: &[impl AsRef<[Point]>],
        color: Color,
    ) -> Result<()> {
        let rings = || rings.iter().map(AsRef::as_ref);
        let ground = self.ground.clone();
        // A center on a right edge is inside, and one on a left edge is not.
        let pixel = |&point: &Point| {
            let (x, y) = ground.to_pixel(point);
            (x + NUDGE, y)
        };
        self.fill_polygon(rings().map(|ring| ring.iter().map(pixel)), color)?;
        // A center on a horizontal edge is also inside, if that edge runs west when its ring runs clockwise on the map.
        for ring in rings() {
            let is_clockwise =
                edges(ring).map(|(a, b)| (b.0 - a.0) * (b.1 + a.1 - 2.0 * ring[0].1)).sum::<f64>()
                    > 0.0;
            for ((from, y), (to, end_y)) in edges(ring).map(|(a, b)| (pixel(a), pixel(b))) {
                if y == end_y && y.fract() == 0.5 && (to < from) == is_clockwise {
                    self.fill_polygon(
                        [[(from, y), (to, y), (to, y + 0.5), (from, y + 0.5)]],
                        color,
                    )?;
                }
            }
        }
        Ok(())
    }
}

fn edges(ring: &[Point]) -> impl Iterator<Item = (&Point, &Point)> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}

fn finite((x, y): (impl Into<f64>, impl Into<f64>)) -> Result<Point> {
    let (x, y) = (x.into(), y.into());
    let fault = || Error::argument(format!("({x}, {y}) is no vertex; give finite numbers"));
    Some((x, y)).filter(|_| x.is_finite() && y.is_finite()).ok_or_else(fault)
}
