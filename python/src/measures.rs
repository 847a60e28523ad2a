//! A dataset's measures, tables and scores.

use std::io::Cursor;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::dataset::{Intensities, Measuring, Scoring};
use quadmask::io::Values;
use quadmask::valued::Adjacency;
use quadmask::{Dataset, Limits};

use crate::data::Data;
use crate::files::{Source, Strided};
use crate::options::options;
use crate::tables::{Columns, columns};
use crate::words::{Number, Radius, Sizes, spacing};
use crate::work::{raised, work};

/// Evaluates an expression on a mask's tree, whether that is a quadtree or an octree.
macro_rules! on_mask {
    ($py:expr, $data:expr, |$tree:ident| $result:expr) => {
        $data.ask($py, |own| match own.octree() {
            Some($tree) => Ok($result),
            None => own.quadtree().map(|$tree| $result),
        })
    };
}

/// A pixel's number of neighbors, the values that are left out, and whether details are wanted.
#[derive(FromPyObject)]
struct How(Option<u32>, Vec<Number>, bool);

impl How {
    fn on(self, data: &Data) -> PyResult<Measuring> {
        let how = Measuring::new(data.adjacency(self.0, Adjacency::Vertex)?)
            .background(Values::of(self.1));
        Ok(if self.2 { how.details() } else { how })
    }
}

/// The keywords of `compare`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Scores {
    distances: bool,
    tolerance: Option<Radius>,
    keep_values: bool,
    min_iou: Option<f64>,
    background: Number,
    sizes: Option<Sizes>,
}

/// A whole image of intensities, or an array's corner and its pixels.
#[derive(FromPyObject)]
enum Piece<'py> {
    Tree(PyRef<'py, Data>),
    Array(Vec<u32>, Strided<'py>),
    File(PathBuf),
}

/// A label map, or GeoJSON's text, or a file of either.
#[derive(FromPyObject)]
enum Zones<'py> {
    Tree(PyRef<'py, Data>),
    Given(Source),
}

#[pymethods]
impl Data {
    fn area(&self, py: Python<'_>) -> PyResult<u64> {
        // A quadtree stores its area, so releasing the GIL is not worth the cost.
        let of_image = self.lock().quadtree().map(|tree| tree.area());
        of_image.or_else(|_| on_mask!(py, self, |tree| tree.area()))
    }

    fn perimeter(&self, py: Python<'_>) -> PyResult<u64> {
        on_mask!(py, self, |tree| tree.perimeter())
    }

    fn centroid(&self, py: Python<'_>) -> PyResult<Option<Vec<f64>>> {
        self.ask(py, |own| match own.octree() {
            Some(tree) => Ok(tree.centroid().map(Vec::from)),
            None => Ok(own.quadtree()?.centroid().map(|(x, y)| vec![x, y])),
        })
    }

    fn bounding_box(&self, py: Python<'_>) -> PyResult<Option<[Vec<u32>; 2]>> {
        self.ask(py, |own| match own.octree() {
            Some(tree) => Ok(tree.bounding_box().map(|own| [own.start().into(), own.end().into()])),
            None => Ok(own
                .quadtree()?
                .bounding_box()
                .map(|own| [vec![own.x(), own.y()], vec![own.right(), own.bottom()]])),
        })
    }

    fn is_subset(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let other = other.get();
        self.ask(py, |own| own.is_subset(&other))
    }

    fn label(&self, py: Python<'_>, how: How) -> PyResult<Self> {
        let how = how.on(self)?;
        self.step(py, |own| own.label(&how))
    }

    /// The table of the values if `is_by_value`, and otherwise of the components. `pieces` supplies any intensities.
    fn table<'py>(
        &self,
        py: Python<'py>,
        is_by_value: bool,
        how: How,
        pieces: Option<Bound<'py, PyAny>>,
    ) -> Columns<'py> {
        let how = how.on(self)?;
        let Some(pieces) = pieces else {
            let table = if is_by_value { Dataset::values } else { Dataset::components };
            return columns(py, self.ask(py, |own| table(own, &how))?);
        };
        let start = if is_by_value { Intensities::of_values } else { Intensities::of_components };
        let (mut all, options) =
            (self.ask(py, |own| start(own, &how))?, options(&PyDict::new(py), Limits::none())?);
        for piece in pieces.try_iter()? {
            match piece?.extract()? {
                Piece::Tree(image) => image.ask(py, |own| all.add_dataset(own)),
                Piece::Array(corner, piece) => {
                    piece.read(py, |array| all.add_array(array, &corner, &options))
                }
                Piece::File(path) => {
                    work(py, || all.add_file(path, &options.clone().limits(Limits::default())))
                }
            }?;
        }
        columns(py, all.table().map_err(raised)?)
    }

    fn contacts<'py>(&self, py: Python<'py>) -> Columns<'py> {
        columns(py, self.ask(py, Dataset::contacts)?)
    }

    fn blocks<'py>(&self, py: Python<'py>, balance: Option<u32>) -> Columns<'py> {
        columns(
            py,
            self.ask(py, |own| own.blocks(balance.map(|count| own.adjacency(count)).transpose()?))?,
        )
    }

    fn zones<'py>(&self, zones: Zones<'py>, keywords: &Bound<'py, PyDict>) -> Columns<'py> {
        let (py, options) = (keywords.py(), options(keywords, Limits::default())?);
        let table = match zones {
            Zones::Tree(labels) => {
                let labels = labels.get();
                self.ask(py, |own| own.zones_of_labels(&labels))
            }
            Zones::Given(Source::Bytes(text)) => {
                self.ask(py, |own| own.zones(Cursor::new(&*text), &options))
            }
            Zones::Given(Source::Path(path)) => {
                self.ask(py, |own| own.zones_in_file(path, &options))
            }
        };
        columns(py, table?)
    }

    fn compare<'py>(&self, py: Python<'py>, other: &Self, scores: Scores) -> Columns<'py> {
        let how = scores
            .sizes
            .map(spacing)
            .transpose()?
            .into_iter()
            .fold(Scoring::new(), Scoring::spacing);
        let how = scores.tolerance.map(|own| own.0).into_iter().fold(how, Scoring::tolerance);
        let how = scores.min_iou.into_iter().fold(how, Scoring::instances);
        let how = if scores.distances { how.distances() } else { how };
        let how = if scores.keep_values { how.keep_values() } else { how };
        let (own, other) = (self.over(scores.background), other.get());
        columns(py, work(py, || own.compare(&other, &how))?)
    }
}
