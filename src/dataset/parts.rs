//! A dataset's connected components: their table, their labels and their polygons.

use std::sync::Arc;

use super::Dataset;
use super::coding::Coding;
use super::pixels::{Code, Pixels, no_image};
use super::table::{AXES, Column, Table};
use crate::error::{Error, Result};
use crate::geo::Ruler;
use crate::memory::{collected, with_room, zeroed};
use crate::sample::{SampleType, Values};
use crate::tree::{Color, Quadtree};
use crate::valued::{Adjacency, Bounds, Ellipsoid, Objects, ValueTree};

const SIDES: [&str; 3] = ["width", "height", "depth"];
const CENTROIDS: [&str; 3] = ["centroid_x", "centroid_y", "centroid_z"];

/// The names of some columns in pixels, and then in the spacing's unit.
macro_rules! both_names {
    ($($name:literal)*) => {
        [[$($name),*], [$(concat!("scaled_", $name)),*]]
    };
}

const LENGTHS: [[&str; 3]; 2] = both_names!("major_axis" "middle_axis" "minor_axis");
const ANGLE: [[&str; 1]; 2] = both_names!("orientation");
const DIRECTIONS: [[&str; 9]; 2] = both_names!("major_x" "major_y" "major_z" "middle_x" "middle_y" "middle_z" "minor_x" "minor_y" "minor_z");

/// Options for [`Dataset::components`], [`values`](Dataset::values) and [`label`](Dataset::label): which connected
/// components to find, and what to measure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measuring {
    pub(super) adjacency: Adjacency,
    background: Option<Values>,
    pub(super) has_details: bool,
    has_tree_labels: bool,
}

impl Measuring {
    /// Options that find the connected components of a mask's region, or of every value of a label map. Nodata belongs
    /// to no component.
    pub fn new(adjacency: Adjacency) -> Self {
        Self { adjacency, background: None, has_details: false, has_tree_labels: false }
    }

    /// Leaves out the components of a label map that have one of `values`.
    #[must_use]
    pub fn background(self, values: impl Into<Values>) -> Self {
        Self { background: Some(values.into()), ..self }
    }

    /// Also measures each component's shape: its perimeter, and the lengths and orientation of its axes.
    #[must_use]
    pub fn details(self) -> Self {
        Self { has_details: true, ..self }
    }

    /// Makes the table's labels count from 0, to match the labels of [`Quadtree::components`] and
    /// [`ValueTree::components`]. In a label map, the components that are left out then leave gaps in the numbering.
    #[must_use]
    pub fn tree_labels(self) -> Self {
        Self { has_tree_labels: true, ..self }
    }
}

/// What is known of one part before its shape is measured.
pub(super) struct Part<const D: usize> {
    /// Its label among all the components of its tree, or of all the tiles of a map.
    pub(super) label: u64,
    pub(super) code: u64,
    pub(super) area: u64,
    pub(super) bounds: Bounds<D>,
    pub(super) centroid: [f64; D],
}

/// The part for a component or an object, which have these methods in common.
macro_rules! part {
    ($own:expr, $code:expr) => {
        Part {
            label: $own.label() as u64,
            code: $code,
            area: $own.area(),
            bounds: $own.bounding_box().into(),
            centroid: $own.centroid().into(),
        }
    };
}

/// # Connected parts
///
/// Each call fails if its result does not fit in memory.
impl Dataset {
    /// Returns a table with a row for each connected component, in the Morton order of the components' first pixels.
    ///
    /// | Columns | Present for |
    /// |---|---|
    /// | `label` (from 1), `area`, the bounding box `x`, `y`, `width`, `height`, and `centroid_x`, `centroid_y` | Every dataset. A volume also has `z`, `depth` and `centroid_z` |
    /// | `perimeter`, `major_axis`, `minor_axis`, `orientation` | An image, with [`details`](Measuring::details) |
    /// | `perimeter`, `major_axis`, `middle_axis`, `minor_axis` | A volume, with details. The unit vectors of its axes come last, as `major_x` to `minor_z` |
    /// | `value` | A label map |
    /// | `map_centroid_x`, `map_centroid_y` | A georeferenced image |
    /// | `map_area` | A map whose coordinates are lengths |
    /// | `ground_area` | A map whose coordinate reference system is known. It is in square meters |
    /// | `scaled_area` | A dataset with a [spacing of its own](Self::own_spacing) |
    /// | `scaled_perimeter`, `scaled_major_axis` and so on | Any [spacing](Self::spacing), with details. They repeat the shape measures in the spacing's unit |
    pub fn components(&self, how: &Measuring) -> Result<Table> {
        on_values!(&self.pixels, |tree| self.parts_of_values(tree, how); Pixels::Mask(tree) => self.parts_of_mask(tree, how))
    }

    fn parts_of_mask(&self, tree: &Quadtree, how: &Measuring) -> Result<Table> {
        if how.has_details {
            return self.detailed(&tree.objects(how.adjacency.in_image())?, how);
        }
        let all = tree.try_components(Color::Black, how.adjacency.in_image())?;
        let parts: Vec<Part<2>> = collected(all.iter().map(|own| part!(own, 1)))?;
        let ground = self.ruler().map(|ruler| all.areas_by(&ruler)).transpose()?;
        self.with_meaning(self.in_pixels_of(&parts, how)?, &parts, ground)
    }

    fn parts_of_values<C: Code, const D: usize>(
        &self,
        tree: &ValueTree<C, D>,
        how: &Measuring,
    ) -> Result<Table> {
        let is_wanted = self.wanted(how);
        if how.has_details {
            return self.detailed(&tree.objects_where(how.adjacency, &is_wanted)?, how);
        }
        let all = tree.try_components(how.adjacency)?;
        let mut parts: Vec<Part<D>> = with_room(all.len())?;
        parts.extend(
            all.iter()
                .filter(|own| is_wanted(own.value()))
                .map(|own| part!(own, own.value().wide())),
        );
        let on_ground = |ruler: Ruler| {
            let by_label = all.areas_by(&ruler)?;
            collected(parts.iter().map(|part| by_label[part.label as usize]))
        };
        let ground = self.ruler().map(on_ground).transpose()?;
        drop(all);
        self.with_meaning(self.in_pixels_of(&parts, how)?, &parts, ground)
    }

    pub(super) fn detailed<C: Code, const D: usize>(
        &self,
        objects: &Objects<C, D>,
        how: &Measuring,
    ) -> Result<Table> {
        let parts: Vec<Part<D>> =
            collected(objects.iter().map(|own| part!(own, own.value().wide())))?;
        let mut table = self
            .in_pixels_of(&parts, how)?
            .counts("perimeter", objects.iter().map(|own| own.perimeter()))?;
        let ellipsoids = |is_scaled| collected(objects.iter().map(|own| own.ellipsoid(is_scaled)));
        let plain = ellipsoids(false)?;
        table = with_axes(table, &plain, false)?;
        let on_ground = |ruler: Ruler| {
            let mut all: Vec<f64> = zeroed(objects.len() as u64 + 1)?;
            objects.numbers().for_each_shape(|number, shape| {
                all[number as usize] += ruler.area(shape.in_plane())
            });
            // Entry 0 is the background's area.
            all.remove(0);
            Ok::<_, Error>(all)
        };
        table = self.with_meaning(table, &parts, self.ruler().map(on_ground).transpose()?)?;
        table = with_directions(table, &plain, false)?;
        if self.spacing().is_none() {
            return Ok(table);
        }
        let scaled = ellipsoids(true)?;
        table =
            table.reals("scaled_perimeter", objects.iter().map(|own| own.scaled_perimeter()))?;
        with_directions(with_axes(table, &scaled, true)?, &scaled, true)
    }

    /// The columns that every table of parts starts with.
    fn in_pixels_of<const D: usize>(&self, parts: &[Part<D>], how: &Measuring) -> Result<Table> {
        let label =
            |(place, part): (usize, &Part<D>)| match (how.has_tree_labels, self.pixels.is_mask()) {
                (false, _) => place as u64 + 1,
                // The background of a mask takes no label, in a volume as in an image.
                (true, true) => place as u64,
                (true, false) => part.label,
            };
        in_pixels(parts, parts.iter().enumerate().map(label))
    }

    /// Adds the columns that depend on what the pixels mean.
    pub(super) fn with_meaning<const D: usize>(
        &self,
        mut table: Table,
        parts: &[Part<D>],
        ground: Option<Vec<f64>>,
    ) -> Result<Table> {
        if !self.pixels.is_mask() {
            table = table.values("value", self.coding, parts.iter().map(|part| part.code))?;
        }
        if let Some(place) = self.georeference() {
            let centers =
                parts.iter().map(|part| place.to_map((part.centroid[0], part.centroid[1])));
            table = table.reals("map_centroid_x", centers.clone().map(|(x, _)| x))?;
            table = table.reals("map_centroid_y", centers.map(|(_, y)| y))?;
        }
        let table = table.scaled("map_area", self.map_pixel())?.on_ground(ground);
        table.scaled("scaled_area", self.own_spacing().map(|own| own.pixel_area()))
    }

    /// The test of whether a code's parts are wanted.
    pub(super) fn wanted<C: Code>(&self, how: &Measuring) -> impl Fn(C) -> bool + use<C> {
        let background =
            if self.pixels.is_mask() { Some(0.into()) } else { how.background.clone() };
        let (coding, is_background) =
            (self.coding, background.map(|values| values.among(self.coding.sample)));
        move |code| {
            coding.has_data(code.wide())
                && !is_background.as_ref().is_some_and(|test| test(code.wide()))
        }
    }

    /// Returns a `u32` label map in which the [`components`](Self::components) are numbered from 1, and all other
    /// pixels are 0.
    pub fn label(&self, how: &Measuring) -> Result<Self> {
        let labels = on_values!(&self.pixels, |tree| self.derived(tree.numbered_components(how.adjacency, &self.wanted(how))?.0);
            Pixels::Mask(tree) => self.derived(tree.try_components(Color::Black, how.adjacency.in_image())?.to_labels()?));
        Ok(Self {
            coding: Coding::plain(SampleType::U32),
            classes: Arc::default(),
            background: 0.into(),
            origin: Arc::default(),
            ..labels
        })
    }

    /// Returns a table of the [valid polygons](Quadtree::polygons) of an image's 8-connected components. The columns
    /// are `label` (from 1), `value` (for a label map), `area` and `polygons`. The call fails with
    /// [`Interrupted`](crate::ErrorKind::Interrupted) once `stop` returns true. It also fails for a volume.
    pub fn polygons(&self, stop: impl Fn() -> bool) -> Result<Table> {
        let stop = &|| Error::check_stop(Some(&stop));
        let (parts, mut polygons) = on_labels!(&self.pixels, |_tree| {
            let all = _tree.try_components(Adjacency::Vertex)?;
            (collected(all.iter().map(|own| (own.value().wide(), own.area())))?, all.polygons(false, stop)?)
        }, return Err(no_image()); _ => {
            let all = self.quadtree()?.try_components(Color::Black, Adjacency::Vertex.in_image())?;
            (collected(all.iter().map(|own| (1, own.area())))?, self.quadtree()?.polygons_of(&all, stop)?)
        });
        let mut codes = parts.iter().map(|&(code, _)| code);
        polygons.retain(|_| codes.next().is_some_and(|code| self.coding.has_data(code)));
        let parts = parts.iter().filter(|&&(code, _)| self.coding.has_data(code));
        let mut table = Table::default().counts("label", 1..=polygons.len() as u64)?;
        if !self.pixels.is_mask() {
            table = table.values("value", self.coding, parts.clone().map(|&(code, _)| code))?;
        }
        Ok(table
            .counts("area", parts.map(|&(_, area)| area))?
            .with("polygons", Column::Polygons(polygons)))
    }
}

/// The columns of the parts' labels, areas, boxes and centroids.
pub(super) fn in_pixels<const D: usize>(
    parts: &[Part<D>],
    labels: impl Iterator<Item = u64>,
) -> Result<Table> {
    let mut table = Table::default().counts("label", labels)?;
    table = table.counts("area", parts.iter().map(|part| part.area))?;
    for (names, numbers) in [(AXES, Bounds::start as fn(_) -> _), (SIDES, Bounds::size)] {
        table = (0..D).try_fold(table, |table, i| {
            table.counts(names[i], parts.iter().map(|part| numbers(part.bounds)[i]))
        })?;
    }
    (0..D).try_fold(table, |table, i| {
        table.reals(CENTROIDS[i], parts.iter().map(|part| part.centroid[i]))
    })
}

/// Adds the lengths of the axes, and for an image the orientation.
fn with_axes<const D: usize>(table: Table, all: &[Ellipsoid<D>], is_scaled: bool) -> Result<Table> {
    let [major, middle, minor] = LENGTHS[usize::from(is_scaled)];
    let length = |i: usize| all.iter().map(move |own| own.axes[i]);
    let table = table.reals(major, length(0))?;
    match D {
        2 => table
            .reals(minor, length(1))?
            .reals(ANGLE[usize::from(is_scaled)][0], all.iter().map(|own| own.angle)),
        _ => table.reals(middle, length(1))?.reals(minor, length(2)),
    }
}

/// Adds the unit vectors of a volume's axes.
fn with_directions<const D: usize>(
    table: Table,
    all: &[Ellipsoid<D>],
    is_scaled: bool,
) -> Result<Table> {
    let mut names = DIRECTIONS[usize::from(is_scaled)].into_iter().enumerate().filter(|_| D == 3);
    names.try_fold(table, |table, (place, name)| {
        table.reals(name, all.iter().map(|own| own.directions.as_flattened()[place]))
    })
}
