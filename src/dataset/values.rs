//! The tables of a dataset's values, of their contacts and of its blocks.

use super::coding::Coding;
use super::pixels::{Code, Pixels};
use super::table::{AXES, Column, Samples, Table};
use super::{Dataset, Measuring};
use crate::error::Result;
use crate::geo::Ruler;
use crate::memory::{Totals, collected, with_room};
use crate::sample::SampleType;
use crate::valued::{Adjacency, Balanced, Contact, Cube, ValueTree};

/// What one value adds up to.
#[derive(Clone, Copy, Default)]
struct Sum {
    area: u64,
    components: u64,
    ground: f64,
}

/// # Values, contacts and blocks
///
/// Each call fails if its table does not fit in memory.
impl Dataset {
    /// Each value that some pixel has, in ascending order, as the columns `value`, `area` and `components`. They are
    /// followed by `ground_area`, `map_area` and `scaled_area` as in [`components`](Self::components), and with
    /// [categories](Self::categories) by `name`.
    ///
    /// [Details](Measuring::details) add the other columns of `components`, for each value as a whole.
    pub fn values(&self, how: &Measuring) -> Result<Table> {
        on_labels!(&self.pixels, |tree| self.values_of(tree, how); _ => self.cast(SampleType::U8)?.values(how))
    }

    fn values_of<C: Code, const D: usize>(
        &self,
        tree: &ValueTree<C, D>,
        how: &Measuring,
    ) -> Result<Table> {
        let (ruler, is_wanted) = (self.ruler(), self.wanted::<u64>(how));
        let mut sums = sums(tree, how.adjacency, ruler.as_ref())?;
        sums.retain(|&(code, _)| is_wanted(code));
        let ground =
            ruler.map(|_| collected(sums.iter().map(|(_, sum)| sum.ground))).transpose()?;
        let codes = || sums.iter().map(|&(code, _)| code);
        let table = Table::default()
            .values("value", self.coding, codes())?
            .counts("area", sums.iter().map(|(_, sum)| sum.area))?
            .counts("components", sums.iter().map(|(_, sum)| sum.components))?;
        let table = self.with_areas(table, ground)?;
        let table = self
            .names_of(codes())
            .into_iter()
            .fold(table, |table, names| table.with("name", names));
        if !how.has_details {
            return Ok(table);
        }
        let objects = tree.objects_of_values(&collected(codes().map(C::of))?)?;
        Ok(table.with_others(self.detailed(&objects, how)?, "label"))
    }

    /// Each two values that share a side or a face, in ascending order, as the columns `a`, `b` and `area`. That counts
    /// the pixel edges or voxel faces between them, and `a` is the lesser value. Nodata has no contacts.
    ///
    /// | One more column | Is there for |
    /// |---|---|
    /// | `scaled_area` | A [spacing of its own](Self::own_spacing), in whose unit it measures the edges or faces |
    /// | `map_length` | A map whose coordinates are lengths |
    /// | `ground_length` | A grid along parallels and meridians. It is in meters on the ellipsoid |
    pub fn contacts(&self) -> Result<Table> {
        on_labels!(&self.pixels, |tree| self.contacts_of(tree); _ => self.cast(SampleType::U8)?.contacts())
    }

    fn contacts_of<C: Code, const D: usize>(&self, tree: &ValueTree<C, D>) -> Result<Table> {
        let edges = self.spacing().map_or_else(|| self.ruler()?.edges(), |_| None);
        let mut all = match &edges {
            Some(edges) => {
                tree.contacts_by(|axis, shape, faces| edges.length(axis, shape.in_plane(), faces))?
            }
            None => tree.scaled_contacts()?,
        };
        all.retain(|own| own.values().iter().all(|code| self.coding.has_data(code.wide())));
        let side = |i: usize| all.iter().map(move |own| own.values()[i].wide());
        let mut table = Table::default()
            .values("a", self.coding, side(0))?
            .values("b", self.coding, side(1))?
            .counts("area", all.iter().map(Contact::area))?;
        table.notices.extend(self.doubt_of_scale("each length"));
        let name = match (self.own_spacing(), self.spacing(), edges) {
            (Some(_), ..) => "scaled_area",
            (_, Some(_), _) => "map_length",
            (.., Some(_)) => "ground_length",
            _ => return Ok(table),
        };
        table.reals(name, all.iter().map(Contact::scaled_area))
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
