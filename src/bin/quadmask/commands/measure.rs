//! `quadmask measure`.

use quadmask::Connectivity;
use quadmask::valued::{Adjacency, Octree};

use crate::error::Result;
use crate::input::Input;
use crate::reading::Global;
use crate::report::{Report, bounds_json, rect_json};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let mask = self.input.read(global.opener(false))?;
        if let Some(tree) = mask.octree() {
            return Ok(of_volume(tree));
        }
        let tree = mask.quadtree()?;
        let (centroid, bounds) = (tree.centroid(), tree.bounding_box());
        Ok(Report::default()
            .number("area", tree.area())
            .number("perimeter", tree.perimeter())
            .on_map("map_area", tree.map_area(), "²", tree.georeference())
            .on_ground(tree.ground_area().ok())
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
            .number("euler_8", tree.euler_number(Connectivity::Eight))
            .spacing(mask.own_spacing(), Some(tree.area())))
    }
}

fn of_volume(tree: &Octree<bool>) -> Report {
    let (centroid, bounds) = (tree.centroid(), tree.bounding_box());
    let count =
        |adjacency| tree.par_components(adjacency).iter().filter(|part| part.value()).count();
    Report::default()
        .size(&tree.size())
        .number("area", tree.area())
        .number("perimeter", tree.perimeter())
        .line(
            "centroid",
            centroid.map_or("none".to_owned(), |[x, y, z]| format!("({x:.4}, {y:.4}, {z:.4})")),
        )
        .key("centroid", centroid.map(Vec::from))
        .line("bounding box", bounds.map_or("none".to_owned(), |bounds| bounds.to_string()))
        .key("bounding_box", bounds.map(bounds_json))
        .number("components_6", count(Adjacency::Face))
        .number("components_18", count(Adjacency::Edge))
        .number("components_26", count(Adjacency::Vertex))
        .spacing(tree.spacing(), Some(tree.area()))
}
