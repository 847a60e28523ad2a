//! `quadmask components`.

use quadmask::dataset::Measuring;
use quadmask::valued::Adjacency;

use crate::error::{Failure, Result};
use crate::files::Opener;
use crate::input::Input;
use crate::parse::{NEIGHBORS, adjacency, reading_for};
use crate::reading::Global;
use crate::report::Report;
use crate::tables::Key::{self, List, Object, OrNull, Plain, Triples};
use crate::tables::cells;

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

const BOX: &[&str] = &["x", "y", "z", "width", "height", "depth"];
const CENTROID: &[&str] = &["centroid_x", "centroid_y", "centroid_z"];
const AXES: &[&str] = &["major_axis", "middle_axis", "minor_axis"];
const DIRECTIONS: &[&str] = &[
    "major_x", "major_y", "major_z", "middle_x", "middle_y", "middle_z", "minor_x", "minor_y",
    "minor_z",
];

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        if self.csv && global.json {
            return Err(Failure::usage("give --csv or --json, not both"));
        }
        let neighbors = self.connectivity.as_deref();
        let dataset = self
            .input
            .read(Opener { adjust: reading_for(neighbors), ..global.opener(self.keep_values) })?;
        let adjacency =
            adjacency("--connectivity", neighbors, &dataset)?.unwrap_or(Adjacency::Vertex);
        let how = Measuring::new(adjacency).tree_labels();
        let table = dataset.components(&if self.details { how.details() } else { how })?;
        if global.json {
            return Ok(Report::default().rows(
                "components",
                table,
                keys(dataset.georeference().is_some()),
            ));
        }
        let mut heading =
            [&["label", "value", "area"], BOX, CENTROID, &["perimeter"], AXES, &["orientation"]]
                .concat();
        // The columns of an image's plain table are fixed.
        heading.extend(
            (dataset.octree().is_some() || self.details || self.keep_values)
                .then_some("scaled_area"),
        );
        heading.retain(|name| table.get(name).is_some());
        let rows =
            (0..table.len()).map(|row| cells(&table, &heading, row, (!self.csv).then_some(2)));
        Ok(if self.csv {
            Report::csv(&heading, rows)
        } else {
            Report::default().table(&heading, rows)
        })
    }
}

fn keys(is_on_map: bool) -> Vec<Key> {
    vec![
        Plain("label"),
        Plain("value"),
        Plain("area"),
        Object("bounding_box", BOX),
        List("centroid", CENTROID),
        List("map_centroid", &["map_centroid_x", "map_centroid_y"]),
        if is_on_map { OrNull("map_area") } else { Plain("map_area") },
        Plain("ground_area"),
        Plain("scaled_area"),
        Plain("perimeter"),
        List("axes", AXES),
        Plain("orientation"),
        Triples("directions", DIRECTIONS),
    ]
}
