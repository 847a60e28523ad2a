//! The polygons of one geometry. Its `type` may come after its `coordinates`.

use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::json::{Budget, List, Next, Reader};

pub(super) type Point = (f64, f64);

const WITHOUT_AREA: [&str; 4] = ["Point", "MultiPoint", "LineString", "MultiLineString"];

/// A geometry, with any collections in it flattened.
pub(super) struct Geometry {
    /// Each Polygon and MultiPolygon, with the depth of its rings.
    areas: List<(Coordinates, u8)>,
    /// The type of its first part that has no area.
    pub(super) without_area: Option<&'static str>,
}

impl Geometry {
    pub(super) fn empty(budget: &Budget) -> Self {
        Self { areas: budget.list(), without_area: None }
    }

    pub(super) fn read(json: &mut Reader<'_>, budget: &Budget) -> Result<Self> {
        let mut geometry = Self::empty(budget);
        geometry.add(json, budget).map(|()| geometry)
    }

    fn add(&mut self, json: &mut Reader<'_>, budget: &Budget) -> Result<()> {
        if json.next()? == Next::Null {
            return json.skip();
        }
        let (mut kind, mut coordinates, mut has_parts) = (String::new(), None, false);
        json.members(|json, key| {
            match key {
                "type" => kind = json.name()?,
                "coordinates" => coordinates = Some(Coordinates::read(json, budget)?),
                "geometries" => {
                    has_parts = true;
                    json.items(|json| self.add(json, budget))?;
                }
                _ => json.skip()?,
            }
            Ok(())
        })?;
        let ring_depth = match (&*kind, has_parts) {
            ("GeometryCollection", true) => return Ok(()),
            ("Polygon", false) => 1,
            ("MultiPolygon", false) => 2,
            _ => {
                let known = WITHOUT_AREA.into_iter().find(|&name| name == kind && !has_parts);
                let problem = || format!("a geometry has the type {kind:?}, or the wrong members");
                self.without_area.get_or_insert(known.ok_or_else(|| invalid(&problem()))?);
                return Ok(());
            }
        };
        match coordinates.filter(|coordinates| coordinates.has_rings_at(ring_depth)) {
            Some(coordinates) => self.areas.push((coordinates, ring_depth)),
            None => Err(invalid(&format!(
                "a {kind}'s coordinates are not rings of positions with two finite numbers"
            ))),
        }
    }

    /// Hands over the rings of each polygon.
    pub(super) fn polygons(
        &self,
        budget: &Budget,
        mut take: impl FnMut(&[&[Point]]) -> Result<()>,
    ) -> Result<()> {
        for (coordinates, ring_depth) in self.areas.iter() {
            let (mut rings, mut start) = (budget.list(), 0);
            for &End { depth, points } in coordinates.ends.iter() {
                if depth == *ring_depth {
                    rings.push(&coordinates.points[start..points])?;
                    start = points;
                } else if depth + 1 == *ring_depth {
                    take(&std::mem::replace(&mut rings, budget.list()))?;
                }
            }
        }
        Ok(())
    }
}

/// Lists of lists of positions, laid flat. The outermost list has depth 0.
struct Coordinates {
    points: List<Point>,
    ends: List<End>,
    /// The least and the greatest depth of a position.
    depths: (u8, u8),
    /// Whether a position, or what stands for one, is not two finite numbers.
    is_faulty: bool,
}

/// The end of a list that is not a position: its depth, and the number of points read up to there.
struct End {
    depth: u8,
    points: usize,
}

impl Coordinates {
    fn read(json: &mut Reader<'_>, budget: &Budget) -> Result<Self> {
        let (points, ends) = (budget.list(), budget.list());
        let mut coordinates = Self { points, ends, depths: (u8::MAX, 0), is_faulty: false };
        coordinates.add(json, 0).map(|()| coordinates)
    }

    fn add(&mut self, json: &mut Reader<'_>, depth: u8) -> Result<()> {
        let (mut position, mut numbers, mut has_lists) = ([f64::NAN; 2], 0, false);
        json.items(|json| {
            if json.next()? == Next::List {
                has_lists = true;
                return self.add(json, depth + 1);
            }
            if let (Some(number), Some(slot)) = (json.number()?, position.get_mut(numbers)) {
                *slot = number;
            }
            numbers += 1;
            Ok(())
        })?;
        if numbers == 0 {
            return self.ends.push(End { depth, points: self.points.len() });
        }
        self.is_faulty |= has_lists || !position.into_iter().all(f64::is_finite);
        self.depths = (self.depths.0.min(depth), self.depths.1.max(depth));
        self.points.push(position.into())
    }

    fn has_rings_at(&self, depth: u8) -> bool {
        !self.is_faulty
            && (self.points.is_empty() || self.depths == (depth + 1, depth + 1))
            && self.ends.iter().all(|end| end.depth <= depth)
    }
}

pub(super) fn invalid(problem: &str) -> Error {
    Error::new(
        ErrorKind::Corrupt,
        format!("this is not valid GeoJSON: {problem}; mend it, or export it again"),
    )
}
