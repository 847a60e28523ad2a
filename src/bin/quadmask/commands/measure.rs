//! `quadmask measure`.

use quadmask::Connectivity;

use crate::error::Result;
use crate::input::Input;
use crate::reading::Global;
use crate::report::{Report, rect_json};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let tree = self.input.tree(global)?;
        let (centroid, bounds) = (tree.centroid(), tree.bounding_box());
        Ok(Report::default()
            .number("area", tree.area())
            .number("perimeter", tree.perimeter())
            .on_map("map_area", tree.map_area(), "²", tree.georeference())
            .on_map("map_perimeter", tree.map_perimeter(), "", tree.georeference())
            .line(
                "centroid",
                centroid.map_or("none".to_owned(), |(x, y)| format!("({x:.4}, {y:.4})")),
            )
            .key("centroid", centroid.map(|(x, y)| vec![x, y]))
            .line("bounding box", bounds.map_or("none".to_owned(), |rect| rect.to_string()))
            .key("bounding_box", bounds.map(rect_json))
            .number("components_4", tree.components(Connectivity::Four).len())
            .number("components_8", tree.components(Connectivity::Eight).len())
            .number("euler_4", tree.euler_number(Connectivity::Four))
            .number("euler_8", tree.euler_number(Connectivity::Eight)))
    }
}
