//! The options that `components` and `values` share, and the keys of their JSON.

use std::path::PathBuf;

use quadmask::Dataset;
use quadmask::dataset::{Intensities, Measuring, Table};
use quadmask::valued::Adjacency;

use crate::error::{Failure, Result};
use crate::files::{Opener, name, tell};
use crate::input::Input;
use crate::parse::{NEIGHBORS, adjacency, reading_for};
use crate::reading::Global;
use crate::tables::Key::{self, List, Object, Plain, Triples};

pub const BOX: &[&str] = &["x", "y", "z", "width", "height", "depth"];
pub const CENTROID: &[&str] = &["centroid_x", "centroid_y", "centroid_z"];
pub const SHAPE: &[&str] = &["perimeter", "major_axis", "middle_axis", "minor_axis", "orientation"];
pub const SCALED_SHAPE: &[&str] = &[
    "scaled_perimeter",
    "scaled_major_axis",
    "scaled_middle_axis",
    "scaled_minor_axis",
    "scaled_orientation",
];
pub const INTENSITY: &[&str] = &["mean_intensity", "min_intensity", "max_intensity"];
const DIRECTIONS: &[&str] = &[
    "major_x", "major_y", "major_z", "middle_x", "middle_y", "middle_z", "minor_x", "minor_y",
    "minor_z",
];
const SCALED_DIRECTIONS: &[&str] = &[
    "scaled_major_x",
    "scaled_major_y",
    "scaled_major_z",
    "scaled_middle_x",
    "scaled_middle_y",
    "scaled_middle_z",
    "scaled_minor_x",
    "scaled_minor_y",
    "scaled_minor_z",
];

#[derive(clap::Args)]
pub struct Measures {
    /// A pixel's neighbors: 4 or 8 in an image, 6, 18 or 26 in a volume [default: 8 or 26]
    #[arg(long, value_name = "N", value_parser = NEIGHBORS, hide_possible_values = true)]
    connectivity: Option<String>,
    /// Add columns for the box, perimeter or surface, axes and orientation
    #[arg(long)]
    pub details: bool,
    /// Add columns for this image's mean, minimum and maximum intensity
    #[arg(long, value_name = "FILE")]
    intensity: Option<PathBuf>,
}

/// The call that makes a table, and the one that starts it with intensities.
pub type Calls = (
    fn(&Dataset, &Measuring) -> quadmask::Result<Table>,
    fn(&Dataset, &Measuring) -> quadmask::Result<Intensities>,
);

impl Measures {
    pub fn read(&self, input: &Input, opener: Opener<'_>) -> Result<Dataset> {
        input.read(Opener { adjust: reading_for(self.connectivity.as_deref()), ..opener })
    }

    pub fn table(
        &self,
        dataset: &Dataset,
        input: &Input,
        global: &Global,
        (plain, with_intensities): Calls,
    ) -> Result<Table> {
        let given = adjacency("--connectivity", self.connectivity.as_deref(), dataset)?;
        given.into_iter().for_each(|own| input.steps.tell_if_unlike(own, dataset));
        let how = Measuring::new(given.unwrap_or(Adjacency::Vertex)).tree_labels();
        let how = input.steps.background.into_iter().fold(how, Measuring::background);
        let how = if self.details { how.details() } else { how };
        let Some(path) = &self.intensity else { return Ok(plain(dataset, &how)?) };
        let mut all = with_intensities(dataset, &how)?;
        all.add_file(path, &global.of_second_file())
            .map_err(|error| Failure::of("--intensity", error))?;
        let table = all.table()?;
        tell(name(path), table.notices());
        Ok(table)
    }
}

/// The JSON keys for the location of a component or a value.
pub fn keys_of_place() -> [Key; 3] {
    [
        Object("bounding_box", BOX),
        List("centroid", CENTROID),
        List("map_centroid", &["map_centroid_x", "map_centroid_y"]),
    ]
}

/// The JSON keys for the shape and the intensities of a component or a value.
pub fn keys_of_details() -> impl Iterator<Item = Key> {
    let shape = |names: &'static [&str], axes, directions| {
        [Plain(names[0]), List(axes, &names[1..4]), Plain(names[4]), directions]
    };
    let in_pixels = shape(SHAPE, "axes", Triples("directions", DIRECTIONS));
    let scaled =
        shape(SCALED_SHAPE, "scaled_axes", Triples("scaled_directions", SCALED_DIRECTIONS));
    in_pixels.into_iter().chain(scaled).chain(INTENSITY.iter().copied().map(Plain))
}
