//! The tables of a dataset's values and of its blocks.

use super::Dataset;
use super::coding::Coding;
use super::pixels::{Code, Pixels};
use super::table::{AXES, Column, Samples, Table};
use crate::error::Result;
use crate::geo::Ruler;
use crate::memory::{Totals, collected, with_room};
use crate::sample::SampleType;
use crate::valued::{Adjacency, Balanced, Cube, ValueTree};

/// What one value adds up to.
#[derive(Clone, Copy, Default)]
struct Sum {
    area: u64,
    components: u64,
    ground: f64,
}

/// # Values and blocks
///
/// Each call fails if its table does not fit in memory.
impl Dataset {
    /// Each value that some pixel has, in ascending order, as the columns `value`, `area` and `components`. On a map
    /// they are followed by `ground_area` and `map_area`, as in [`components`](Self::components). With
    /// [categories](Self::categories), the last column is `name`.
    pub fn values(&self, adjacency: Adjacency) -> Result<Table> {
        let ruler = self.ruler();
        let mut sums = on_labels!(&self.pixels, |tree| sums(tree, adjacency, ruler.as_ref())?;
            _ => return self.cast(SampleType::U8)?.values(adjacency));
        sums.retain(|&(code, _)| self.coding.has_data(code));
        let ground =
            ruler.map(|_| collected(sums.iter().map(|(_, sum)| sum.ground))).transpose()?;
        let codes = || sums.iter().map(|&(code, _)| code);
        let table = Table::default()
            .values("value", self.coding, codes())?
            .counts("area", sums.iter().map(|(_, sum)| sum.area))?
            .counts("components", sums.iter().map(|(_, sum)| sum.components))?
            .on_ground(ground)
            .scaled("map_area", self.map_pixel())?;
        Ok(self.names_of(codes()).into_iter().fold(table, |table, names| table.with("name", names)))
    }

    /// The leaves in Morton order, as the columns `x`, `y`, for a volume `z`, `size` and `value`. A leaf may reach
    /// beyond the image. With `balance`, the rows are the blocks of the [2:1 balanced mesh](ValueTree::balance).
    pub fn blocks(&self, balance: Option<Adjacency>) -> Result<Table> {
        let coding = self.coding;
        on_values!(&self.pixels, |tree| match balance {
            Some(adjacency) => of_mesh(&tree.balance(adjacency)?, coding, Code::wide),
            None => of_blocks(tree.leaf_count(), coding, tree.leaf_blocks().map(|(cube, code)| (cube, code.wide()))),
        }; Pixels::Mask(tree) => match balance {
            Some(adjacency) => of_mesh(&tree.balance(adjacency.in_image())?, coding, |color| color as u64),
            None => of_blocks(tree.counts().nodes() - tree.counts().gray_nodes(), coding, tree.leaf_blocks().map(|(cube, color)| (cube, color as u64))),
        })
    }
}

fn sums<C: Code, const D: usize>(
    tree: &ValueTree<C, D>,
    adjacency: Adjacency,
    ruler: Option<&Ruler>,
) -> Result<Vec<(u64, Sum)>> {
    let mut sums = Totals::<u64, Sum>::new();
    tree.for_each_piece(adjacency, |code, shape, is_first| {
        sums.update(code.wide(), |sum| {
            sum.area += shape.area(tree.size());
            sum.components += u64::from(is_first);
            sum.ground += ruler.map_or(0.0, |ruler| ruler.area(shape.in_plane()));
        });
    })?;
    sums.sorted()
}

fn of_mesh<T: Copy, const D: usize>(
    mesh: &Balanced<T, D>,
    coding: Coding,
    code: impl Fn(T) -> u64,
) -> Result<Table> {
    let blocks = mesh.blocks().map(|block| (mesh.cubes[block.index()], code(block.value())));
    of_blocks(mesh.cubes.len() as u64, coding, blocks)
}

/// There are at most `count` blocks.
fn of_blocks<const D: usize>(
    count: u64,
    coding: Coding,
    blocks: impl Iterator<Item = (Cube<D>, u64)>,
) -> Result<Table> {
    let column = || with_room::<u64>(count as usize);
    let (mut corners, mut sizes, mut codes) =
        ((0..D).map(|_| column()).collect::<Result<Vec<_>>>()?, column()?, column()?);
    for (cube, code) in blocks {
        corners.iter_mut().zip(cube.start).for_each(|(column, at)| column.push(at.into()));
        sizes.push(1 << cube.level);
        codes.push(code);
    }
    let columns = AXES.into_iter().zip(corners).chain([("size", sizes)]);
    let table = columns
        .fold(Table::default(), |table, (name, items)| table.with(name, Column::Counts(items)));
    Ok(table.with("value", Column::Values(Samples::new(coding, codes))))
}
