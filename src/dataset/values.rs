//! The tables of a dataset's values, of their contacts and of its blocks.

use super::coding::Coding;
use super::pairs::Sums;
use super::pixels::{Code, Pixels, no_labels};
use super::table::{AXES, Column, Samples, Table};
use super::{Dataset, Measuring};
use crate::error::Result;
use crate::geo::{Edges, Ruler};
use crate::memory::{Totals, collected, with_room};
use crate::sample::SampleType;
use crate::valued::{Adjacency, Balanced, Cube, ValueTree};

/// The totals of one value.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "tiles", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Sum {
    pub(super) area: u64,
    pub(super) components: u64,
    pub(super) ground: f64,
}

/// # Values, contacts and blocks
///
/// Each call fails if its table does not fit in memory.
impl Dataset {
    /// Returns a table with a row for each distinct value, in ascending order. The columns are `value`, `area` and
    /// `components`, which counts the value's connected components. Then come `ground_area`, `map_area` and
    /// `scaled_area` as in [`components`](Self::components), and `name` if there are [categories](Self::categories).
    ///
    /// [`Measuring::details`] adds the other columns of `components`, measured over all the pixels of each value.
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
        let table = self.table_of_values(&sums, ruler.is_some())?;
        if !how.has_details {
            return Ok(table);
        }
        let objects =
            tree.objects_of_values(&collected(sums.iter().map(|&(code, _)| C::of(code)))?)?;
        Ok(table.with_others(self.detailed(&objects, how)?, "label"))
    }

    /// The table of some codes, each with its sum.
    pub(super) fn table_of_values(&self, sums: &[(u64, Sum)], is_on_ground: bool) -> Result<Table> {
        let ground = is_on_ground.then(|| collected(sums.iter().map(|(_, sum)| sum.ground)));
        let codes = || sums.iter().map(|&(code, _)| code);
        let table = Table::default()
            .values("value", self.coding, codes())?
            .counts("area", sums.iter().map(|(_, sum)| sum.area))?
            .counts("components", sums.iter().map(|(_, sum)| sum.components))?;
        let table = self.with_areas(table, ground.transpose()?)?;
        Ok(self.names_of(codes()).into_iter().fold(table, |table, names| table.with("name", names)))
    }

    /// Returns a table with a row for each pair of values that share a pixel edge or a voxel face, in ascending order.
    /// The columns are `a` (the lesser value), `b`, and `area`, which counts the edges or faces between them. Nodata
    /// has no contacts.
    ///
    /// | Extra column (the first that applies) | Present for |
    /// |---|---|
    /// | `scaled_area` | A dataset with a [spacing of its own](Self::own_spacing). It measures the edges or faces in the spacing's unit |
    /// | `map_length` | A map whose coordinates are lengths |
    /// | `ground_length` | A grid in degrees whose pixel edges follow parallels and meridians. The length is in meters on the ellipsoid |
    pub fn contacts(&self) -> Result<Table> {
        let own = self.as_labels()?;
        let (sums, is_on_ground) = own.contact_sums(None)?;
        own.table_of_contacts(&sums, is_on_ground)
    }

    /// A label map's contacts, and whether their lengths are on the ground. With `across`, only the faces across that
    /// axis count.
    pub(super) fn contact_sums(&self, across: Option<usize>) -> Result<(Sums, bool)> {
        fn sums<C: Code, const D: usize>(
            tree: &ValueTree<C, D>,
            across: Option<usize>,
            edges: Option<&Edges>,
        ) -> Result<Sums> {
            let sizes = tree.ground.face_sizes::<D>();
            let all = tree.contacts_by(across, |axis, shape, faces| match edges {
                Some(edges) => edges.length(axis, shape.in_plane(), faces),
                None => sizes[axis] * faces as f64,
            })?;
            collected(
                all.iter().map(|own| (own.values().map(C::wide), (own.area(), own.scaled_area()))),
            )
        }
        let edges = self.spacing().map_or_else(|| self.ruler()?.edges(), |_| None);
        let mut all = on_labels!(&self.pixels, |tree| sums(tree, across, edges.as_ref())?; _ => return Err(no_labels()));
        all.retain(|(codes, _)| codes.iter().all(|&code| self.coding.has_data(code)));
        Ok((all, edges.is_some()))
    }

    pub(super) fn table_of_contacts(&self, sums: &Sums, is_on_ground: bool) -> Result<Table> {
        let side = |i: usize| sums.iter().map(move |(codes, _)| codes[i]);
        let mut table = Table::default()
            .values("a", self.coding, side(0))?
            .values("b", self.coding, side(1))?
            .counts("area", sums.iter().map(|&(_, (area, _))| area))?;
        table.notices.extend(self.doubt_of_scale("each length"));
        let name = match (self.own_spacing(), self.spacing()) {
            (Some(_), _) => "scaled_area",
            (_, Some(_)) => "map_length",
            _ if is_on_ground => "ground_length",
            _ => return Ok(table),
        };
        table.reals(name, sums.iter().map(|&(_, (_, length))| length))
    }

    /// Returns a table of the tree's leaves in Morton order. The columns are `x`, `y`, `z` (for a volume), `size` and
    /// `value`. A leaf may reach beyond the image. With `balance`, the rows are the blocks of the [2:1 balanced
    /// mesh](ValueTree::balance).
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
