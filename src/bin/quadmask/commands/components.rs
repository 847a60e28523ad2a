//! `quadmask components`.

use std::cell::LazyCell;
use std::ops::Deref;

use quadmask::Quadtree;
use quadmask::geo::{Georeference, Spacing};
use quadmask::io::Value;
use quadmask::region::Component;
use quadmask::valued::{Adjacency, Bounds, Object, ValueComponents, ValueTree};
use serde_json::json;

use crate::error::{Result, Usage};
use crate::ground::own_spacing;
use crate::input::Input;
use crate::parse::{NEIGHBORS, Neighbors};
use crate::reading::Global;
use crate::region::Region;
use crate::report::{AXES, Report, SIDES, bounds_json, value_json};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A pixel's neighbors: 4 or 8 in an image, 6, 18 or 26 in a volume [default: 8 or 26]
    #[arg(long, value_name = "N", value_parser = NEIGHBORS, hide_possible_values = true)]
    connectivity: Option<String>,
    /// List the parts of every value but nodata; --nodata 0 leaves out a background
    #[arg(long)]
    keep_values: bool,
    /// Add each part's perimeter or surface, its axes and its orientation
    #[arg(long)]
    details: bool,
    /// Print the table with commas, for a spreadsheet
    #[arg(long)]
    csv: bool,
}

/// What is printed of one component.
#[derive(Clone)]
struct Row<const D: usize> {
    label: usize,
    value: Option<Value>,
    area: u64,
    ground_area: Option<f64>,
    bounds: Bounds<D>,
    centroid: [f64; D],
    details: Option<Details<D>>,
}

#[derive(Clone)]
struct Details<const D: usize> {
    perimeter: u64,
    axes: [f64; D],
    directions: [[f64; D]; D],
    /// Only an image has one.
    orientation: Option<f64>,
}

impl<const D: usize> Row<D> {
    fn plain(
        label: usize,
        value: Option<Value>,
        area: u64,
        bounds: Bounds<D>,
        centroid: [f64; D],
    ) -> Self {
        Self { label, value, area, ground_area: None, bounds, centroid, details: None }
    }

    fn of<T: Copy>(
        object: Object<'_, T, D>,
        value: Option<Value>,
        orientation: Option<f64>,
    ) -> Self {
        let details = Details {
            perimeter: object.perimeter(),
            axes: object.axes(),
            directions: object.directions(),
            orientation,
        };
        let plain = Self::plain(
            object.label(),
            value,
            object.area(),
            object.bounding_box(),
            object.centroid(),
        );
        Self { details: Some(details), ..plain }
    }
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        if self.csv && global.json {
            return Err(Usage("give --csv or --json, not both".to_owned()).into());
        }
        let neighbors = Neighbors("--connectivity", self.connectivity.as_deref());
        if !self.keep_values {
            return match self.input.region(global)? {
                Region::Image(tree) => {
                    let rows = self.of_mask(&tree, neighbors, global)?;
                    Ok(self.report(&rows, tree.georeference(), tree.spacing(), global))
                }
                Region::Volume(tree) => {
                    let mut rows =
                        self.of_volume(&tree, neighbors, |is_own| is_own.then_some(None))?;
                    // As in an image, the background takes no label.
                    rows.iter_mut().enumerate().for_each(|(label, row)| row.label = label);
                    Ok(self.report(&rows, None, tree.spacing(), global))
                }
            };
        }
        let labels = self.input.labels(global, |options| options)?;
        let value = |number| labels.value(number).map(Some);
        if let Some(tree) = labels.volume() {
            let rows = self.of_volume(tree, neighbors, value)?;
            return Ok(self.report(&rows, None, tree.spacing(), global));
        }
        let (tree, adjacency) =
            (labels.image().expect("it is no volume"), neighbors.adjacency(false)?);
        let parts = LazyCell::new(|| tree.par_components(adjacency));
        let rows =
            self.of_values((tree, adjacency), &parts, value, |object| Some(object.orientation()))?;
        let rows = on_ground(rows, global, tree.georeference(), || parts.ground_areas());
        Ok(self.report(&rows, tree.georeference(), tree.spacing(), global))
    }

    fn of_mask(
        &self,
        tree: &Quadtree,
        neighbors: Neighbors<'_>,
        global: &Global,
    ) -> Result<Vec<Row<2>>> {
        let connectivity = neighbors.in_image()?;
        let parts = LazyCell::new(|| tree.components(connectivity));
        let row = |own: &Component| {
            Row::plain(
                own.label(),
                None,
                own.area(),
                own.bounding_box().into(),
                own.centroid().into(),
            )
        };
        let rows = if self.details {
            let objects = tree.objects(connectivity)?;
            objects.iter().map(|own| Row::of(own, None, Some(own.orientation()))).collect()
        } else {
            parts.iter().map(row).collect()
        };
        Ok(on_ground(rows, global, tree.georeference(), || parts.ground_areas()))
    }

    fn of_volume<T: Copy + Eq + Sync>(
        &self,
        tree: &ValueTree<T, 3>,
        neighbors: Neighbors<'_>,
        value: impl Fn(T) -> Option<Option<Value>>,
    ) -> Result<Vec<Row<3>>> {
        let adjacency = neighbors.adjacency(true)?;
        let parts = LazyCell::new(|| tree.par_components(adjacency));
        self.of_values((tree, adjacency), &parts, value, |_| None)
    }

    /// `value` gives `None` for the components to leave out, and else any value to print. `parts` are
    /// labelled when they are first used, which with `--details` they may never be.
    fn of_values<'t, T: Copy + Eq + Sync + 't, const D: usize>(
        &self,
        (tree, adjacency): (&ValueTree<T, D>, Adjacency),
        parts: &impl Deref<Target = ValueComponents<'t, T, D>>,
        value: impl Fn(T) -> Option<Option<Value>>,
        orientation: impl Fn(Object<'_, T, D>) -> Option<f64>,
    ) -> Result<Vec<Row<D>>> {
        if self.details {
            let objects = tree.objects_except(adjacency, &[])?;
            return Ok(objects
                .iter()
                .filter_map(|own| Some(Row::of(own, value(own.value())?, orientation(own))))
                .collect());
        }
        let rows = parts.iter().filter_map(|own| {
            Some(Row::plain(
                own.label(),
                value(own.value())?,
                own.area(),
                own.bounding_box(),
                own.centroid(),
            ))
        });
        Ok(rows.collect())
    }

    fn report<const D: usize>(
        &self,
        rows: &[Row<D>],
        place: Option<&Georeference>,
        spacing: Option<Spacing>,
        global: &Global,
    ) -> Report {
        let voxel = own_spacing(spacing, place).map(|own| own.pixel_area());
        if global.json {
            return Report::default()
                .list("components", rows.iter().map(|row| row.json(place, voxel)));
        }
        let mut heading = vec!["label"];
        heading.extend(self.keep_values.then_some("value").into_iter().chain(["area"]));
        heading.extend(
            [AXES, SIDES, ["centroid_x", "centroid_y", "centroid_z"]]
                .iter()
                .flat_map(|names| &names[..D]),
        );
        if self.details {
            let names = [
                ["major_axis", "minor_axis", "orientation"],
                ["major_axis", "middle_axis", "minor_axis"],
            ];
            heading.extend(["perimeter"].into_iter().chain(names[D - 2]));
        }
        // The columns of an image's plain table are fixed.
        let voxel = voxel.filter(|_| D == 3 || self.details || self.keep_values);
        heading.extend(voxel.map(|_| "scaled_area"));
        let rows = rows.iter().map(|row| row.cells(voxel, self.csv));
        if self.csv { Report::csv(heading, rows) } else { Report::default().table(heading, rows) }
    }
}

/// The rows with their areas on the ellipsoid, which only JSON has. `by_label` fails where those are not known.
fn on_ground(
    mut rows: Vec<Row<2>>,
    global: &Global,
    place: Option<&Georeference>,
    by_label: impl FnOnce() -> quadmask::Result<Vec<f64>>,
) -> Vec<Row<2>> {
    if let Some(Ok(areas)) = (global.json && place.is_some()).then(by_label) {
        rows.iter_mut().for_each(|row| row.ground_area = Some(areas[row.label]));
    }
    rows
}

impl<const D: usize> Row<D> {
    fn json(&self, place: Option<&Georeference>, voxel: Option<f64>) -> serde_json::Value {
        let mut object = json!({"label": self.label});
        self.value.into_iter().for_each(|value| object["value"] = value_json(value));
        object["area"] = json!(self.area);
        object["bounding_box"] = bounds_json(self.bounds);
        object["centroid"] = json!(self.centroid[..]);
        if let Some(place) = place {
            object["map_centroid"] = json!(place.to_map((self.centroid[0], self.centroid[1])));
            object["map_area"] = json!(place.pixel_area().map(|pixel| pixel * self.area as f64));
        }
        self.ground_area.into_iter().for_each(|area| object["ground_area"] = json!(area));
        voxel.into_iter().for_each(|voxel| object["scaled_area"] = json!(voxel * self.area as f64));
        if let Some(details) = &self.details {
            object["perimeter"] = json!(details.perimeter);
            object["axes"] = json!(details.axes[..]);
            match details.orientation {
                Some(angle) => object["orientation"] = json!(angle),
                None => {
                    object["directions"] =
                        details.directions.iter().map(|own| json!(own[..])).collect()
                }
            }
        }
        object
    }

    fn cells(&self, voxel: Option<f64>, is_exact: bool) -> Vec<String> {
        let real = |number: f64| if is_exact { number.to_string() } else { format!("{number:.2}") };
        let mut cells = vec![self.label.to_string()];
        cells.extend(
            self.value.map(|value| value.to_string()).into_iter().chain([self.area.to_string()]),
        );
        cells.extend(
            [self.bounds.start(), self.bounds.size()].as_flattened().iter().map(u32::to_string),
        );
        cells.extend(self.centroid.map(real));
        if let Some(details) = &self.details {
            cells.push(details.perimeter.to_string());
            cells.extend(details.axes.into_iter().chain(details.orientation).map(real));
        }
        cells.extend(voxel.map(|voxel| real(voxel * self.area as f64)));
        cells
    }
}
