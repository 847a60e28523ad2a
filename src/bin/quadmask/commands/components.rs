//! `quadmask components`.

use quadmask::Connectivity;
use quadmask::region::Component;
use serde_json::json;

use crate::error::{Result, Usage};
use crate::input::Input;
use crate::reading::Global;
use crate::report::{Report, rect_json};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Whether pixels that touch at a corner are connected (8) or not (4)
    #[arg(long, value_name = "4|8", default_value = "8", value_parser = ["4", "8"])]
    #[arg(hide_possible_values = true)]
    connectivity: String,
    /// Print the table with commas, for a spreadsheet
    #[arg(long)]
    csv: bool,
}

const COLUMNS: [&str; 8] =
    ["label", "area", "x", "y", "width", "height", "centroid_x", "centroid_y"];

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        if self.csv && global.json {
            return Err(Usage("give --csv or --json, not both".to_owned()).into());
        }
        let connectivity =
            if self.connectivity == "4" { Connectivity::Four } else { Connectivity::Eight };
        let tree = self.input.tree(global)?;
        let components = tree.components(connectivity);
        if global.json {
            let object = |component: &Component| {
                let mut object = json!({
                    "label": component.label(),
                    "area": component.area(),
                    "bounding_box": rect_json(component.bounding_box()),
                    "centroid": component.centroid(),
                });
                if let Some(place) = tree.georeference() {
                    object["map_centroid"] = json!(place.to_map(component.centroid()));
                    object["map_area"] =
                        json!(place.pixel_area().map(|pixel| pixel * component.area() as f64));
                }
                object
            };
            return Ok(Report::default().list("components", components.iter().map(object)));
        }
        let rows = components.iter().map(|component| self.row(component));
        Ok(if self.csv {
            Report::csv(COLUMNS, rows)
        } else {
            Report::default().table(COLUMNS, rows)
        })
    }

    fn row(&self, component: &Component) -> [String; 8] {
        let (bounds, (x, y)) = (component.bounding_box(), component.centroid());
        let [left, top, width, height] =
            [bounds.x(), bounds.y(), bounds.width(), bounds.height()].map(|n| n.to_string());
        let [x, y] = [x, y].map(|at| if self.csv { at.to_string() } else { format!("{at:.2}") });
        [
            component.label().to_string(),
            component.area().to_string(),
            left,
            top,
            width,
            height,
            x,
            y,
        ]
    }
}
