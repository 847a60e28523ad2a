//! `quadmask components`.

use quadmask::Dataset;
use quadmask::dataset::Intensities;

use crate::csv::{self, Csv};
use crate::error::Result;
use crate::input::Input;
use crate::measuring::{
    BOX, CENTROID, INTENSITY, Measures, SCALED_SHAPE, SHAPE, keys_of_details, keys_of_place,
};
use crate::reading::Global;
use crate::report::Report;
use crate::tables::Key::{OrNull, Plain};
use crate::tables::cells;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// List components of all values but nodata and any --background
    #[arg(long)]
    keep_values: bool,
    #[command(flatten)]
    measures: Measures,
    #[command(flatten)]
    csv: Csv,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let is_csv = self.csv.is_wanted(global)?;
        let dataset = self.measures.read(&self.input, global.opener(self.keep_values))?;
        let table = self.measures.table(
            &dataset,
            &self.input,
            global,
            (Dataset::components, Intensities::of_components),
        )?;
        if global.json {
            let on_map = if dataset.georeference().is_some() {
                OrNull("map_area")
            } else {
                Plain("map_area")
            };
            let keys = ["label", "value", "area"].map(Plain).into_iter().chain(keys_of_place());
            let keys = keys
                .chain([on_map, Plain("ground_area"), Plain("scaled_area")])
                .chain(keys_of_details());
            return Ok(Report::default().rows("components", table, keys.collect()));
        }
        // The columns of an image's plain table are fixed.
        let is_plain = dataset.octree().is_none() && !self.measures.details && !self.keep_values;
        let scaled: &[&str] = if is_plain { &[] } else { &["scaled_area"] };
        let mut heading =
            [&["label", "value", "area"], BOX, CENTROID, SHAPE, scaled, SCALED_SHAPE, INTENSITY]
                .concat();
        heading.retain(|name| table.get(name).is_some());
        Ok(match is_csv {
            true => Report::csv(
                &heading,
                (0..table.len()).map(|row| csv::row_of(&table, &heading, row)),
            ),
            false => Report::default()
                .table(&heading, (0..table.len()).map(|row| cells(&table, &heading, row, Some(2)))),
        })
    }
}
