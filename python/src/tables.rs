//! Components and blocks, as columns.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::valued::{Adjacency, Balanced, Bounds, Objects, ValueTree};
use quadmask::{Connectivity, Quadtree, Result};

const AXES: [&str; 3] = ["x", "y", "z"];
const SIDES: [&str; 3] = ["width", "height", "depth"];
const CENTROIDS: [&str; 3] = ["centroid_x", "centroid_y", "centroid_z"];

enum Column {
    Whole(Vec<i64>),
    Real(Vec<f64>),
}

/// A column named "number" holds what a label map's values are looked up by.
#[derive(Default)]
pub struct Table(Vec<(&'static str, Column)>);

impl Table {
    pub fn whole(
        mut self,
        name: &'static str,
        items: impl Iterator<Item = impl Into<u64>>,
    ) -> Self {
        self.0.push((name, Column::Whole(items.map(|item| item.into() as i64).collect())));
        self
    }

    pub fn real(mut self, name: &'static str, items: impl Iterator<Item = f64>) -> Self {
        self.0.push((name, Column::Real(items.collect())));
        self
    }

    /// The columns of components, each given as its number, its area, its box and its centroid.
    fn of_parts<const D: usize>(parts: &[(u32, u64, Bounds<D>, [f64; D])]) -> Self {
        let all = parts.iter();
        let table = Self::default()
            .whole("label", 1..=parts.len() as u64)
            .whole("number", all.clone().map(|part| part.0));
        let table = table.whole("area", all.clone().map(|part| part.1));
        let table = (0..D).fold(table, |table, i| {
            table.whole(AXES[i], all.clone().map(|part| part.2.start()[i]))
        });
        let table = (0..D).fold(table, |table, i| {
            table.whole(SIDES[i], all.clone().map(|part| part.2.size()[i]))
        });
        (0..D).fold(table, |table, i| table.real(CENTROIDS[i], all.clone().map(|part| part.3[i])))
    }

    /// The columns of blocks, each given as its corner, its side and its number.
    fn of_blocks<const D: usize>(
        blocks: impl Iterator<Item = ([u32; D], u32, u32)> + Clone,
    ) -> Self {
        let table = (0..D).fold(Self::default(), |table, i| {
            table.whole(AXES[i], blocks.clone().map(|block| block.0[i]))
        });
        table
            .whole("size", blocks.clone().map(|block| block.1))
            .whole("number", blocks.map(|block| block.2))
    }

    fn of_mesh<T: Copy, const D: usize>(
        mesh: &Balanced<T, D>,
        number: impl Fn(T) -> u32 + Copy,
    ) -> Self {
        Self::of_blocks(
            mesh.blocks()
                .map(move |block| (block.bounds().start(), block.size(), number(block.value()))),
        )
    }
}

impl<'py> IntoPyObject<'py> for Table {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let columns = PyDict::new(py);
        for (name, column) in self.0 {
            match column {
                Column::Whole(items) => columns.set_item(name, items.into_pyarray(py))?,
                Column::Real(items) => columns.set_item(name, items.into_pyarray(py))?,
            }
        }
        Ok(columns)
    }
}

pub fn components_of_image(tree: &Quadtree, connectivity: Connectivity) -> Table {
    let all = tree.components(connectivity);
    Table::of_parts(&Vec::from_iter(
        all.iter().map(|own| (1, own.area(), own.bounding_box().into(), own.centroid().into())),
    ))
}

pub fn components<T: Copy + Eq + Sync + Into<u32>, const D: usize>(
    tree: &ValueTree<T, D>,
    adjacency: Adjacency,
    skipped: &[T],
) -> Table {
    let all = tree.par_components(adjacency);
    let wanted = all.iter().filter(|own| !skipped.contains(&own.value()));
    Table::of_parts(&Vec::from_iter(
        wanted.map(|own| (own.value().into(), own.area(), own.bounding_box(), own.centroid())),
    ))
}

pub fn details<T: Copy + Into<u32>, const D: usize>(objects: &Objects<T, D>) -> Table {
    let parts = Vec::from_iter(
        objects
            .iter()
            .map(|own| (own.value().into(), own.area(), own.bounding_box(), own.centroid())),
    );
    let (table, axes) =
        (Table::of_parts(&parts), Vec::from_iter(objects.iter().map(|own| own.axes())));
    let names = if D == 2 {
        &["major_axis", "minor_axis"][..]
    } else {
        &["major_axis", "middle_axis", "minor_axis"]
    };
    let table = table.whole("perimeter", objects.iter().map(|own| own.perimeter()));
    (0..D).fold(table, |table, i| table.real(names[i], axes.iter().map(|own| own[i])))
}

pub fn details_of_image<T: Copy + Into<u32>>(objects: &Objects<T>) -> Table {
    details(objects).real("orientation", objects.iter().map(|own| own.orientation()))
}

/// The image of those components' labels, which count from 1, and how many there are.
pub fn labelled<T: Copy + Eq + Sync, const D: usize>(
    tree: &ValueTree<T, D>,
    adjacency: Adjacency,
    skipped: &[T],
) -> Result<(ValueTree<u32, D>, u32)> {
    let (all, mut count) = (tree.par_components(adjacency), 0);
    let labels = Vec::from_iter(all.iter().map(|own| {
        let is_wanted = u32::from(!skipped.contains(&own.value()));
        count += is_wanted;
        count * is_wanted
    }));
    Ok((all.to_values()?.map(|label| labels[label as usize])?, count))
}

pub fn blocks_of_image(tree: &Quadtree, balance: Option<Connectivity>) -> Result<Table> {
    let Some(connectivity) = balance else {
        tree.link()?;
        let blocks = tree.leaves().map(|leaf| (leaf.block(), leaf.color() as u32));
        return Ok(Table::of_blocks(
            blocks.map(|(block, color)| ([block.x(), block.y()], block.size(), color)),
        ));
    };
    Ok(Table::of_mesh(&tree.balance(connectivity)?, |color| color as u32))
}

pub fn blocks<T: Copy + Eq + Into<u32>, const D: usize>(
    tree: &ValueTree<T, D>,
    balance: Option<Adjacency>,
) -> Result<Table> {
    let Some(adjacency) = balance else {
        tree.link()?;
        return Ok(Table::of_blocks(
            tree.leaves()
                .map(|leaf| (leaf.bounds().start(), 1 << leaf.level(), leaf.value().into())),
        ));
    };
    Ok(Table::of_mesh(&tree.balance(adjacency)?, T::into))
}
