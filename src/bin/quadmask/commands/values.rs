//! `quadmask values`.

use std::path::PathBuf;

use quadmask::Dataset;
use quadmask::dataset::Intensities;

use super::zones;
use crate::csv::{self, Csv};
use crate::error::Result;
use crate::input::Input;
use crate::measuring::{
    BOX, CENTROID, INTENSITY, Measures, SCALED_SHAPE, SHAPE, keys_of_details, keys_of_place,
};
use crate::reading::Global;
use crate::report::Report;
use crate::tables::{Key, cell, cells, counts, shown, square_kilometers};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    measures: Measures,
    /// List each value's area by zone; FILE has the zones, as GeoJSON polygons or as a label map
    #[arg(long, value_name = "FILE", conflicts_with_all = ["connectivity", "details", "intensity"])]
    zones: Option<PathBuf>,
    #[command(flatten)]
    csv: Csv,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let is_csv = self.csv.is_wanted(global)?;
        let dataset = self.measures.read(&self.input, global.opener(true))?;
        if let Some(path) = &self.zones {
            return zones::report(&dataset, path, global, is_csv);
        }
        let table = self.measures.table(
            &dataset,
            &self.input,
            global,
            (Dataset::values, Intensities::of_values),
        )?;
        if is_csv {
            return Ok(csv::whole(&table));
        }
        let areas = counts(&table, "area");
        let nodata = match self.input.steps.background {
            Some(_) => dataset.nodata()?.map_or(0, |gaps| area(&gaps)),
            None => dataset.pixel_count() - areas.iter().sum::<u64>(),
        };
        let report = Report::default()
            .size(&dataset.size())
            .number("leaves", dataset.leaf_count())
            .spacing(dataset.own_spacing(), None)
            .number("nodata_pixels", nodata);
        if global.json {
            let keys =
                ["value", "area", "components", "map_area", "ground_area", "scaled_area", "name"]
                    .map(Key::Plain);
            return Ok(report.rows(
                "values",
                table,
                keys.into_iter().chain(keys_of_place()).chain(keys_of_details()).collect(),
            ));
        }
        // The text output shows each shape measure once, in the spacing's unit if there is a spacing.
        let shape = if dataset.spacing().is_some() { SCALED_SHAPE } else { SHAPE };
        let (plain, measured) = (
            ["value", "area", "components"],
            [&["scaled_area"], BOX, CENTROID, shape, INTENSITY].concat(),
        );
        let heading = plain
            .into_iter()
            .chain(["ground_area"])
            .chain(measured.iter().copied())
            .chain(["name"]);
        let heading = heading
            .filter(|name| table.get(name).is_some())
            .map(|name| if name == "ground_area" { "km2" } else { name });
        let rows = shown(table.len(), |row| areas[row]).into_iter().map(|row| {
            let name =
                cell(&table, "name", row, None).map(|own| own.replace(char::is_control, " "));
            let first =
                cells(&table, &plain, row, None).into_iter().chain(square_kilometers(&table, row));
            Vec::from_iter(first.chain(cells(&table, &measured, row, Some(2))).chain(name))
        });
        Ok(report.count_of_values(table.len()).table(Vec::from_iter(heading), rows))
    }
}

/// The number of pixels in a mask's region.
fn area(mask: &Dataset) -> u64 {
    mask.octree().map_or_else(|| mask.quadtree().map_or(0, |tree| tree.area()), |tree| tree.area())
}
