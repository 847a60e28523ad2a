//! A label map of either dimension. Its tree holds numbers, and Python keeps the array of their values.

use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::io::{self, Format, Options};
use quadmask::valued::{Bounds, Octree, ValueTree};
use quadmask::{Limits, Result};

use crate::Either::{self, Image, Volume};
use crate::arrays::{Bytes, Source, written};
use crate::grid::Grid;
use crate::mask::Mask;
use crate::moves::Move;
use crate::options::{format, options};
use crate::tables::{self, Table};
use crate::words::{Number, adjacency, axes};
use crate::work::{invalid, warn, work};
use crate::{NO_IMAGE, UNLIKE};

#[pyclass(frozen, module = "quadmask._core")]
pub struct Labels(pub io::Labels);

/// The label map with the values of `$labels`, and the numbers that an expression makes of its tree.
macro_rules! remade {
    ($py:expr, $labels:expr, |$tree:ident| $result:expr) => {
        work($py, || match $labels.tree() {
            Image($tree) => $labels.0.clone().with_image($result),
            Volume($tree) => $labels.0.clone().with_volume($result),
        })
        .map(Labels)
    };
}

/// A label map, the new number of each of its own, and where its first pixel goes.
type Tile<'py> = (PyRef<'py, Labels>, Vec<u32>, [i64; 3]);
/// The same with its tree, if that has `D` axes.
type Placed<'a, const D: usize> = (Option<&'a ValueTree<u32, D>>, &'a [u32], [i64; 3]);
/// A zone's index, a value in it, and that one's area in pixels and on the ground.
type ZoneRow = (usize, Number, u64, Option<f64>);

impl Labels {
    fn tree(&self) -> Either<&ValueTree<u32>, &Octree<u32>> {
        self.0
            .image()
            .map_or_else(|| Volume(self.0.volume().expect("it is one or the other")), Image)
    }

    pub fn image(&self) -> PyResult<&ValueTree<u32>> {
        self.0.image().ok_or_else(|| invalid(NO_IMAGE))
    }

    /// One whose values are their own numbers, from 0 to `last`.
    pub fn counting(last: u32) -> Result<io::Labels> {
        let (mut file, options) = (Vec::new(), Options::new().limits(Limits::none()));
        ValueTree::from_fn([last + 1, 1], |[x, _]| x)?.to_writer(
            &mut file,
            Format::Npy,
            &options,
        )?;
        io::Labels::from_stream(&*file, &options)
    }
}

/// The tiles in one tree of `size`. The first gives its grid if it is as large.
fn joined<const D: usize>(size: [u32; D], tiles: Vec<Placed<'_, D>>) -> Result<ValueTree<u32, D>> {
    let mut whole = None;
    for (tile, numbers, at) in
        tiles.into_iter().filter_map(|(tile, numbers, at)| Some((tile?, numbers, at)))
    {
        let is_same = (0..).zip(numbers).all(|(own, &new)| own == new);
        let tile = if is_same {
            tile.clone()
        } else {
            tile.map(|own| numbers.get(own as usize).copied().unwrap_or(0))?
        };
        match &mut whole {
            None if tile.size() == size => whole = Some(tile),
            None => {
                let whole = whole.insert(ValueTree::new(size, 0)?);
                whole.set_limits(Limits::none());
                whole.paste(&tile, axes(at))?;
            }
            Some(whole) => whole.paste(&tile, axes(at))?,
        }
    }
    whole.map_or_else(|| ValueTree::new(size, 0), Ok)
}

#[pymethods]
impl Labels {
    #[staticmethod]
    fn read(source: Source, keywords: &Bound<'_, PyDict>, is_own: bool) -> PyResult<Self> {
        source
            .read(
                keywords,
                is_own,
                (io::Labels::open, io::Labels::from_reader, io::Labels::notices),
            )
            .map(Self)
    }

    #[staticmethod]
    fn mosaic(py: Python<'_>, tiles: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        let tiles = Vec::from_iter(tiles.iter().map(|tile| &tile.0));
        work(py, || io::Labels::mosaic(tiles.into_iter().cloned())).map(Self)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
        let options = options(keywords, Limits::default())?;
        work(py, || self.0.save(path, &options))
    }

    fn write<'py>(&self, kind: &str, keywords: &Bound<'py, PyDict>) -> PyResult<Bytes<'py>> {
        let (format, options) = (format(kind)?, options(keywords, Limits::none())?);
        written(keywords.py(), |out| self.0.to_writer(out, format, &options))
    }

    /// How many values it has, and a `.npy` file of one row of them. What stands for nodata follows, if anything does.
    fn legend<'py>(&self, py: Python<'py>) -> PyResult<(usize, Bytes<'py>)> {
        let count = (0..).take_while(|&number| self.0.value(number).is_some()).count();
        let row = |len: usize| {
            self.0.clone().with_image(ValueTree::from_fn([len as u32, 1], |[x, _]| x)?)
        };
        let options = Options::new().limits(Limits::none());
        Ok((
            count,
            written(py, |out| {
                row(count + 1).or_else(|_| row(count))?.to_writer(out, Format::Npy, &options)
            })?,
        ))
    }

    /// These values, with the pixels of some tiles.
    fn join(&self, py: Python<'_>, size: Vec<u32>, tiles: Vec<Tile<'_>>) -> PyResult<Self> {
        let tiles =
            Vec::from_iter(tiles.iter().map(|(tile, numbers, at)| (&tile.0, &numbers[..], *at)));
        let (own, tiles) = (self.0.clone(), tiles.into_iter());
        match size[..] {
            [x, y] => work(py, || {
                own.with_image(joined(
                    [x, y],
                    tiles.map(|tile| (tile.0.image(), tile.1, tile.2)).collect(),
                )?)
            }),
            [x, y, z] => work(py, || {
                own.with_volume(joined(
                    [x, y, z],
                    tiles.map(|tile| (tile.0.volume(), tile.1, tile.2)).collect(),
                )?)
            }),
            _ => Err(invalid("a tree has two or three axes")),
        }
        .map(Self)
    }

    // What it is.

    fn size(&self) -> Vec<u32> {
        either!(self.tree(), |tree| tree.size().to_vec())
    }

    fn heap_bytes(&self) -> usize {
        either!(self.tree(), |tree| tree.heap_bytes())
    }

    fn grid(&self) -> Grid {
        let image = self.0.image();
        let (map, place) =
            (image.map(ValueTree::grid), image.and_then(|tree| tree.georeference().cloned()));
        Grid { map, place, spacing: either!(self.tree(), |tree| tree.spacing()) }
    }

    fn at(&self, pixel: [u32; 3]) -> Option<u32> {
        either!(self.tree(), |tree| tree.value_at(axes(pixel)))
    }

    fn equals(&self, other: &Self) -> bool {
        self.tree() == other.tree()
    }

    fn census(&self, py: Python<'_>, neighbors: i64) -> PyResult<Table> {
        let touch = adjacency(neighbors, self.size().len())?;
        work(py, || {
            let (census, ground) = (self.0.census(touch)?, self.0.ground_areas().ok());
            let rows = census.iter().filter(|row| row.1 > 0 && self.0.value(row.0).is_some());
            let table = Table::default()
                .whole("number", rows.clone().map(|row| row.0))
                .whole("area", rows.clone().map(|row| row.1));
            let table = table.whole("components", rows.clone().map(|row| row.2));
            Ok(ground.iter().fold(table, |table, all| {
                table.real("ground_area", rows.clone().map(|row| all[row.0 as usize]))
            }))
        })
    }

    fn components(
        &self,
        py: Python<'_>,
        neighbors: i64,
        skipped: Vec<u32>,
        details: bool,
    ) -> PyResult<Table> {
        let touch = adjacency(neighbors, self.size().len())?;
        work(py, || match self.tree() {
            any if !details => Ok(either!(any, |tree| tables::components(tree, touch, &skipped))),
            Image(tree) => Ok(tables::details_of_image(&tree.objects_except(touch, &skipped)?)),
            Volume(tree) => Ok(tables::details(&tree.objects_except(touch, &skipped)?)),
        })
    }

    fn label(&self, py: Python<'_>, neighbors: i64, skipped: Vec<u32>) -> PyResult<Self> {
        let touch = adjacency(neighbors, self.size().len())?;
        let labelled = || match self.tree() {
            Image(tree) => tables::labelled(tree, touch, &skipped)
                .and_then(|(tree, count)| Self::counting(count)?.with_image(tree)),
            Volume(tree) => tables::labelled(tree, touch, &skipped)
                .and_then(|(tree, count)| Self::counting(count)?.with_volume(tree)),
        };
        work(py, labelled).map(Self)
    }

    fn blocks(&self, py: Python<'_>, balance: Option<i64>) -> PyResult<Table> {
        let touch = balance.map(|neighbors| adjacency(neighbors, self.size().len())).transpose()?;
        work(py, || either!(self.tree(), |tree| tables::blocks(tree, touch)))
    }

    fn zones(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<ZoneRow>> {
        let zones = work(py, || self.0.zones(path))?;
        warn(py, zones.notices())?;
        let rows = zones.iter().enumerate().flat_map(|(i, zone)| {
            zone.values().map(move |own| (i, own.value().into(), own.area(), own.ground_area()))
        });
        Ok(rows.collect())
    }

    // New trees.

    fn select(&self, py: Python<'_>, chosen: PyReadonlyArray1<'_, bool>) -> PyResult<Mask> {
        let chosen = chosen.as_slice()?;
        let is_chosen = |number: u32| chosen.get(number as usize) == Some(&true);
        work(py, || match self.tree() {
            Image(tree) => tree.select(is_chosen).map(Mask::from),
            Volume(tree) => tree.mask(is_chosen).map(Mask::from),
        })
    }

    fn clean(&self, py: Python<'_>, name: &str, amount: u64, neighbors: i64) -> PyResult<Self> {
        let touch = adjacency(neighbors, self.size().len())?;
        let cleaned = || match name {
            "sieve" => self.0.clone().sieve(amount, touch),
            "drop_small" => self.0.clone().drop_small(amount, touch),
            _ => self.0.clone().keep_largest(amount.try_into().unwrap_or(usize::MAX), touch),
        };
        work(py, cleaned).map(Self)
    }

    fn moved(&self, py: Python<'_>, how: Move) -> PyResult<Self> {
        remade!(py, self, |tree| how.of(tree)?)
    }

    fn slice(&self, py: Python<'_>, axis: usize, at: u32) -> PyResult<Self> {
        let sliced = || {
            self.0
                .volume()
                .into_iter()
                .try_fold(self.0.clone(), |own, tree| own.with_image(tree.slice(axis, at)?))
        };
        work(py, sliced).map(Self)
    }

    fn on_grid(&self, py: Python<'_>, grid: &Grid) -> PyResult<Self> {
        if grid.place.is_none() {
            return remade!(py, self, |tree| {
                let mut tree = tree.clone();
                tree.set_spacing(grid.spacing.clone()).map(|()| tree)?
            });
        }
        let mut tree = self.image()?.clone();
        tree.set_georeference(grid.place.clone());
        work(py, || {
            tree.set_spacing(grid.spacing.clone()).and_then(|()| self.0.clone().with_image(tree))
        })
        .map(Self)
    }

    fn filled(
        &self,
        py: Python<'_>,
        start: [u32; 3],
        size: [u32; 3],
        number: u32,
    ) -> PyResult<Self> {
        remade!(py, self, |tree| {
            let mut tree = tree.clone();
            tree.fill(Bounds::new(axes(start), axes(size)), number).map(|()| tree)?
        })
    }

    /// With a number wherever a mask of its shape is set.
    fn painted(&self, py: Python<'_>, mask: &Mask, number: u32) -> PyResult<Self> {
        let paint = |own: u32, is_set: bool| if is_set { number } else { own };
        match (self.tree(), &mask.0) {
            (Image(tree), Image(mask)) => work(py, || {
                self.0.clone().with_image(tree.zip(&mask.to_values(true, false)?, paint)?)
            }),
            (Volume(tree), Volume(mask)) => {
                work(py, || self.0.clone().with_volume(tree.zip(mask, paint)?))
            }
            _ => Err(invalid(UNLIKE)),
        }
        .map(Self)
    }
}
