//! A mask of either dimension.

use std::path::PathBuf;

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::region::{Brush, Quorum};
use quadmask::valued::{Bounds, Octree};
use quadmask::{Color, ErrorKind, Limits, Quadtree, Rect, Threshold, io};

use crate::Either::{self, Image, Volume};
use crate::NO_IMAGE;
use crate::arrays::{Bytes, Source, written};
use crate::grid::Grid;
use crate::labels::Labels;
use crate::moves::Move;
use crate::options::{format, options};
use crate::tables::{self, Table};
use crate::words::{adjacency, chosen, color, connectivity, coordinates, parsed};
use crate::work::{invalid, raised, warn, work};

/// The mask that an expression makes of an image or a volume, or of two of one kind.
macro_rules! made {
    ($py:expr, $mask:expr, |$tree:ident| $result:expr) => {
        made!($py, $mask, |$tree| $result, $result)
    };
    ($py:expr, $mask:expr, |$tree:ident| $image:expr, $volume:expr) => {
        match &$mask.0 {
            Image($tree) => work($py, || $image).map(Mask::from),
            Volume($tree) => work($py, || $volume).map(Mask::from),
        }
    };
}

#[pyclass(module = "quadmask._core")]
pub struct Mask(pub(crate) Either<Quadtree, Octree<bool>>);

impl From<Quadtree> for Mask {
    fn from(tree: Quadtree) -> Self {
        Self(Image(tree))
    }
}

impl From<Octree<bool>> for Mask {
    fn from(tree: Octree<bool>) -> Self {
        Self(Volume(tree))
    }
}

/// The pixel that a ray meets, the point at which it does, and how far that is.
type Hit = ((u32, u32), (f64, f64), f64);

impl Mask {
    pub fn image(&self) -> PyResult<&Quadtree> {
        if let Image(tree) = &self.0 { Ok(tree) } else { Err(invalid(NO_IMAGE)) }
    }

    fn image_mut(&mut self) -> PyResult<&mut Quadtree> {
        if let Image(tree) = &mut self.0 { Ok(tree) } else { Err(invalid(NO_IMAGE)) }
    }
}

#[pymethods]
impl Mask {
    #[staticmethod]
    fn blank(size: Vec<u32>) -> PyResult<Self> {
        let mut blank = match size[..] {
            [width, height] => Quadtree::new(width, height).map(Self::from).map_err(raised),
            [width, height, depth] => {
                Octree::new([width, height, depth], false).map(Self::from).map_err(raised)
            }
            _ => Err(invalid("a tree has two or three axes")),
        }?;
        either!(&mut blank.0, |tree| tree.set_limits(Limits::none()));
        Ok(blank)
    }

    /// From an image of bytes, which is read where it lies.
    #[staticmethod]
    fn of_bytes(
        py: Python<'_>,
        pixels: PyReadonlyArray1<'_, u8>,
        width: u32,
        height: u32,
        stride: usize,
    ) -> PyResult<Self> {
        let pixels = pixels.as_slice()?;
        work(py, || Quadtree::from_buffer(width, height, pixels, stride, Threshold::nonzero()))
            .map(Self::from)
    }

    #[staticmethod]
    fn read(source: Source, keywords: &Bound<'_, PyDict>, is_own: bool) -> PyResult<Self> {
        let mask = source.read(
            keywords,
            is_own,
            (io::Mask::open, io::Mask::from_reader, io::Mask::notices),
        )?;
        Ok(mask.volume().cloned().map_or_else(|| mask.into_tree().into(), Self::from))
    }

    #[staticmethod]
    fn mosaic(py: Python<'_>, tiles: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        let tiles: Vec<&Quadtree> =
            tiles.iter().map(|tile| tile.image()).collect::<PyResult<_>>()?;
        work(py, || Quadtree::mosaic(tiles.into_iter().cloned())).map(Self::from)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
        let options = options(keywords, Limits::default())?;
        work(py, || match &self.0 {
            Image(tree) => tree.save_with(path, &options),
            Volume(tree) => tree.save_mask(path, &options),
        })
    }

    fn write<'py>(&self, kind: &str, keywords: &Bound<'py, PyDict>) -> PyResult<Bytes<'py>> {
        let (format, options) = (format(kind)?, options(keywords, Limits::none())?);
        written(keywords.py(), |out| match &self.0 {
            Image(tree) => tree.to_writer(out, format, &options),
            Volume(tree) => tree.write_mask(out, format, &options),
        })
    }

    fn copy_to(&self, py: Python<'_>, mut pixels: PyReadwriteArray1<'_, bool>) -> PyResult<()> {
        let pixels = pixels.as_slice_mut()?;
        work(py, || match &self.0 {
            Image(tree) => tree.copy_to_slice(pixels, tree.width() as usize, true, false),
            Volume(tree) => tree.copy_to_slice(pixels),
        })
    }

    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    // What it is.

    fn size(&self) -> Vec<u32> {
        either!(&self.0, |tree| tree.size().to_vec())
    }

    fn heap_bytes(&self) -> usize {
        either!(&self.0, |tree| tree.heap_bytes())
    }

    fn grid(&self) -> Grid {
        let image = self.image().ok();
        let (map, place) =
            (image.map(Quadtree::grid), image.and_then(|tree| tree.georeference().cloned()));
        Grid { map, place, spacing: either!(&self.0, |tree| tree.spacing()) }
    }

    fn nodata(&self) -> Option<Self> {
        either!(&self.0, |tree| tree.nodata().cloned().map(Self::from))
    }

    fn has_nodata_in(&self, start: [u32; 3], size: [u32; 3]) -> bool {
        let rect = Rect::new(start[0], start[1], size[0], size[1]);
        match &self.0 {
            Image(tree) => tree.nodata().is_some_and(|gaps| !gaps.is_clear(rect)),
            Volume(tree) => {
                tree.nodata().is_some_and(|gaps| !gaps.is_clear(Bounds::new(start, size)))
            }
        }
    }

    fn at(&self, pixel: [u32; 3]) -> bool {
        match &self.0 {
            Image(tree) => tree.color_at(pixel[0], pixel[1]) == Some(Color::Black),
            Volume(tree) => tree.value_at(pixel) == Some(true),
        }
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn area(&self) -> u64 {
        either!(&self.0, |tree| tree.area())
    }

    fn perimeter(&self, py: Python<'_>) -> u64 {
        py.detach(|| either!(&self.0, |tree| tree.perimeter()))
    }

    fn ground_area(&self, py: Python<'_>) -> PyResult<f64> {
        let tree = self.image()?;
        work(py, || tree.ground_area())
    }

    fn centroid(&self, py: Python<'_>) -> Option<Vec<f64>> {
        py.detach(|| match &self.0 {
            Image(tree) => tree.centroid().map(|(x, y)| vec![x, y]),
            Volume(tree) => tree.centroid().map(Vec::from),
        })
    }

    fn bounding_box(&self, py: Python<'_>) -> Option<(Vec<u32>, Vec<u32>)> {
        py.detach(|| match &self.0 {
            Image(tree) => tree
                .bounding_box()
                .map(|own| (vec![own.x(), own.y()], vec![own.right(), own.bottom()])),
            Volume(tree) => tree.bounding_box().map(|own| (own.start().into(), own.end().into())),
        })
    }

    fn components(&self, py: Python<'_>, neighbors: i64, details: bool) -> PyResult<Table> {
        match &self.0 {
            Image(tree) => {
                let touch = connectivity(neighbors)?;
                work(py, || {
                    Ok(if details {
                        tables::details_of_image(&tree.objects(touch)?)
                    } else {
                        tables::components_of_image(tree, touch)
                    })
                })
            }
            Volume(tree) => {
                let touch = adjacency(neighbors, 3)?;
                work(py, || {
                    Ok(if details {
                        tables::details(&tree.objects(touch)?)
                    } else {
                        tables::components(tree, touch, &[false])
                    })
                })
            }
        }
    }

    fn label(&self, py: Python<'_>, neighbors: i64) -> PyResult<Labels> {
        match &self.0 {
            Image(tree) => {
                let touch = connectivity(neighbors)?;
                work(py, || {
                    let all = tree.components(touch);
                    Labels::counting(all.len() as u32)?.with_image(all.to_values()?).map(Labels)
                })
            }
            Volume(tree) => {
                let touch = adjacency(neighbors, 3)?;
                work(py, || {
                    let (labels, count) = tables::labelled(tree, touch, &[false])?;
                    Labels::counting(count)?.with_volume(labels).map(Labels)
                })
            }
        }
    }

    fn blocks(&self, py: Python<'_>, balance: Option<i64>) -> PyResult<Table> {
        match &self.0 {
            Image(tree) => balance
                .map(connectivity)
                .transpose()
                .and_then(|touch| work(py, || tables::blocks_of_image(tree, touch))),
            Volume(tree) => balance
                .map(|own| adjacency(own, 3))
                .transpose()
                .and_then(|touch| work(py, || tables::blocks(tree, touch))),
        }
    }

    // Two masks.

    fn combine(&self, py: Python<'_>, operator: char, other: &Self) -> PyResult<Self> {
        both!((&self.0, &other.0), |a, b| {
            let combined = || {
                a.check_same_grid(b)?;
                match operator {
                    '&' => a.intersection(b),
                    '|' => a.union(b),
                    '^' => a.symmetric_difference(b),
                    _ => a.difference(b),
                }
            };
            work(py, combined).map(Self::from)
        })
    }

    fn is_subset(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        both!((&self.0, &other.0), |a, b| work(py, || a
            .check_same_grid(b)
            .and_then(|()| a.is_subset(b))))
    }

    // New masks.

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        made!(py, self, |tree| tree.complement())
    }

    fn morph(
        &self,
        py: Python<'_>,
        name: &str,
        radius: f64,
        unit: Option<&str>,
        is_square: bool,
    ) -> PyResult<Self> {
        let brush = if is_square { Brush::square(radius) } else { Brush::disk(radius) };
        let brush = unit.map(parsed).transpose()?.into_iter().fold(brush, Brush::in_unit);
        made!(py, self, |tree| match name {
            "dilate" => tree.dilate(brush),
            "erode" => tree.erode(brush),
            "opening" => tree.opening(brush),
            _ => tree.closing(brush),
        })
    }

    fn clean(&self, py: Python<'_>, name: &str, amount: u64, neighbors: i64) -> PyResult<Self> {
        macro_rules! cleaned {
            ($tree:expr, $touch:expr) => {{
                let (tree, touch) = ($tree, $touch);
                let cleaned = || match name {
                    "drop_small" => tree.drop_small(amount, touch),
                    "fill_holes" => tree.fill_holes(amount, touch),
                    _ => tree.keep_largest(amount.try_into().unwrap_or(usize::MAX), touch),
                };
                work(py, cleaned).map(Self::from)
            }};
        }
        match &self.0 {
            Image(tree) => cleaned!(tree, connectivity(neighbors)?),
            Volume(tree) => cleaned!(tree, adjacency(neighbors, 3)?),
        }
    }

    fn moved(&self, py: Python<'_>, how: Move) -> PyResult<Self> {
        made!(py, self, |tree| how.of_image(tree), how.of(tree))
    }

    fn shift(&self, py: Python<'_>, by: [i64; 3]) -> PyResult<Self> {
        made!(py, self, |tree| tree.shift(by[0], by[1]), tree.shift(by))
    }

    fn shrink(&self, py: Python<'_>, factor: u32, quorum: &str) -> PyResult<Self> {
        let quorum =
            chosen(quorum, &[("any", Quorum::Any), ("most", Quorum::Most), ("all", Quorum::All)])?;
        made!(py, self, |tree| tree.shrink(factor, quorum))
    }

    fn slice(&self, py: Python<'_>, axis: usize, at: u32) -> PyResult<Self> {
        made!(py, self, |tree| Ok(tree.clone()), tree.slice(axis, at)?.to_tree())
    }

    // Edits.

    fn set_grid(&mut self, grid: &Grid) -> PyResult<()> {
        if grid.place.is_some() {
            self.image_mut()?.set_georeference(grid.place.clone());
        }
        either!(&mut self.0, |tree| tree.set_spacing(grid.spacing.clone())).map_err(raised)
    }

    fn set_nodata(&mut self, gaps: &Self) -> PyResult<()> {
        both!((&mut self.0, &gaps.0), |tree, gaps| tree
            .set_nodata(Some(gaps.clone()))
            .map_err(raised))
    }

    fn fill(&mut self, start: [u32; 3], size: [u32; 3], is_black: bool) -> PyResult<()> {
        match &mut self.0 {
            Image(tree) => {
                tree.fill_rect(Rect::new(start[0], start[1], size[0], size[1]), color(is_black))
            }
            Volume(tree) => tree.fill(Bounds::new(start, size), is_black),
        }
        .map_err(raised)
    }

    fn paste(&mut self, py: Python<'_>, other: &Self, at: [i64; 3]) -> PyResult<()> {
        match (&mut self.0, &other.0) {
            (Image(tree), Image(other)) => work(py, || tree.paste(other, (at[0], at[1]))),
            (Volume(tree), Volume(other)) => work(py, || tree.paste(other, at)),
            _ => Err(invalid(crate::UNLIKE)),
        }
    }

    fn fill_line(
        &mut self,
        py: Python<'_>,
        start: (i64, i64),
        end: (i64, i64),
        radius: f64,
        is_black: bool,
    ) -> PyResult<()> {
        let tree = self.image_mut()?;
        work(py, || tree.fill_line(start, end, radius, color(is_black)))
    }

    fn fill_polygon(
        &mut self,
        py: Python<'_>,
        rings: Vec<Vec<[f64; 2]>>,
        meant: &str,
        is_black: bool,
    ) -> PyResult<()> {
        self.grid().tell_of_datum(py, meant)?;
        let (tree, meant) = (self.image_mut()?, coordinates(meant)?);
        match py.detach(|| tree.fill_polygon_in(rings, meant, color(is_black))) {
            Err(miss) if miss.kind() == ErrorKind::OutOfBounds => {
                warn(py, [format!("nothing was drawn, since {miss}")])
            }
            result => result.map_err(raised),
        }
    }

    // Questions about a place.

    fn nearest_pixel(&self, x: u32, y: u32, is_black: bool) -> PyResult<Option<(u32, u32)>> {
        Ok(self.image()?.nearest_pixel(x, y, color(is_black)))
    }

    fn clearance(&self, point: (f64, f64)) -> PyResult<f64> {
        Ok(self.image()?.clearance(point))
    }

    fn cast_ray(&self, origin: (f64, f64), direction: (f64, f64)) -> PyResult<Option<Hit>> {
        let hit = self.image()?.cast_ray(origin, direction).map_err(raised)?;
        Ok(hit.map(|hit| (hit.pixel(), hit.point(), hit.distance())))
    }
}
