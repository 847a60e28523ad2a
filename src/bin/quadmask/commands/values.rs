//! `quadmask values`.

use std::path::PathBuf;

use quadmask::valued::Adjacency;

use super::zones;
use crate::error::Result;
use crate::files::Opener;
use crate::input::Input;
use crate::parse::{NEIGHBORS, adjacency, reading_for};
use crate::reading::Global;
use crate::report::Report;
use crate::tables::{Key, cell, cells, counts, shown, square_kilometers};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A pixel's neighbors: 4 or 8 in an image, 6, 18 or 26 in a volume [default: 8 or 26]
    #[arg(long, value_name = "N", value_parser = NEIGHBORS, hide_possible_values = true)]
    connectivity: Option<String>,
    /// List each value's area within each polygon of this GeoJSON file instead
    #[arg(long, value_name = "FILE", conflicts_with = "connectivity")]
    zones: Option<PathBuf>,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let neighbors = self.connectivity.as_deref();
        let dataset =
            self.input.read(Opener { adjust: reading_for(neighbors), ..global.opener(true) })?;
        if let Some(path) = &self.zones {
            return zones::report(&dataset, path, global);
        }
        let table = dataset.values(
            adjacency("--connectivity", neighbors, &dataset)?.unwrap_or(Adjacency::Vertex),
        )?;
        let areas = counts(&table, "area");
        let report = Report::default()
            .size(&dataset.size())
            .number("leaves", dataset.leaf_count())
            .spacing(dataset.own_spacing(), None)
            .number("nodata_pixels", dataset.pixel_count() - areas.iter().sum::<u64>());
        if global.json {
            let keys =
                ["value", "area", "components", "map_area", "ground_area", "name"].map(Key::Plain);
            return Ok(report.rows("values", table, keys.into()));
        }
        let (plain, more) =
            (["value", "area", "components"], [("ground_area", "km2"), ("name", "name")]);
        let more = more.into_iter().filter(|own| table.get(own.0).is_some()).map(|own| own.1);
        let heading = &Vec::from_iter(plain.into_iter().chain(more));
        let rows = shown(table.len(), |row| areas[row]).into_iter().map(|row| {
            let name =
                cell(&table, "name", row, None).map(|own| own.replace(char::is_control, " "));
            let cells = cells(&table, &plain, row, None).into_iter();
            Vec::from_iter(cells.chain(square_kilometers(&table, row)).chain(name))
        });
        Ok(report.count_of_values(table.len()).table(heading, rows))
    }
}
