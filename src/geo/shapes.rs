//! Rings between an image and its map.

use crate::error::Result;
use crate::geometry::Ground;
use crate::region::Ring;
use crate::tree::{Color, Quadtree};

type Point = (f64, f64);

/// A part of a pixel that is larger than rounding errors, and smaller than anything meant.
const NUDGE: f64 = 1e-7;

impl Ring {
    /// The vertices on the map, with the first again at the end. A shell runs counterclockwise there.
    pub(crate) fn on_map<'a>(&'a self, ground: &'a Ground) -> impl Iterator<Item = Point> + 'a {
        let (vertices, is_mirrored) =
            (self.vertices(), ground.get().is_some_and(|place| place.determinant() < 0.0));
        (0..=vertices.len()).map(move |i| {
            let (x, y) = *vertices
                .get(if is_mirrored { vertices.len() - i } else { i })
                .unwrap_or(&vertices[0]);
            ground.to_map((x.into(), y.into()))
        })
    }
}

impl Quadtree {
    /// About how much memory filling a polygon given on the map takes, besides that of the tree.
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
        let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        (STEP_BYTES * edges.map(steps).sum::<f64>()) as u64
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
        // So are those on a level edge that runs west when its ring runs clockwise on the map.
        for ring in rings() {
            let edges = || ring.iter().zip(ring.iter().cycle().skip(1));
            let is_clockwise =
                edges().map(|(a, b)| (b.0 - a.0) * (b.1 + a.1 - 2.0 * ring[0].1)).sum::<f64>()
                    > 0.0;
            for ((from, y), (to, end_y)) in edges().map(|(a, b)| (pixel(a), pixel(b))) {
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
