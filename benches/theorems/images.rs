//! The lecture notes' table "Performance for two-dimensional data", on our images.

use std::path::PathBuf;

use quadmask::neighbor::LinkCounter;
use quadmask::{Direction, Quadtree};

use crate::common::{images_in, print_table};
use crate::model::{Procedure, measure_by_position};

/// The notes' images are 512×512.
const NOTES_DEPTH: u8 = 9;

pub fn print(folder: Option<PathBuf>) {
    println!(
        "Links per GTEQUAL query on real images. Every leaf of the image is asked in all eight"
    );
    println!("directions, and a query counts if it finds a neighbor that is not wholly padding.");
    let heading = ["Image", "Size", "Lateral", "up", "down", "Diagonal", "up", "down"];
    let mut rows = vec![heading.map(str::to_owned).to_vec()];
    let mut add = |name: &str, size: String, stages: [[f64; 2]; 2]| {
        let figures = stages.into_iter().flat_map(|[up, down]| [up + down, up, down]);
        let figures = figures
            .map(|figure| if figure.is_nan() { "-".to_owned() } else { format!("{figure:.3}") });
        rows.push([name.to_owned(), size].into_iter().chain(figures).collect());
    };
    let model = [Procedure::GtequalAdj, Procedure::GtequalCorner]
        .map(|procedure| measure_by_position(procedure, NOTES_DEPTH));
    add("the notes' model, run", "512×512".to_owned(), model);
    for (name, tree) in images_in(folder) {
        add(&name, format!("{}×{}", tree.width(), tree.height()), measure(&tree));
    }
    print_table(&rows);
    println!(
        "The notes predict 3.46 (1.98 + 1.48) and 4.44 (2.62 + 1.82). On four images of their own"
    );
    println!("they measured 3.50 to 3.60 and 4.47 to 4.68.");
}

/// The mean links up and down, across sides and across corners.
fn measure(tree: &Quadtree) -> [[f64; 2]; 2] {
    let mut sums = [[0; 3]; 2];
    for (leaf, direction) in
        tree.leaves().flat_map(|leaf| Direction::ALL.map(|direction| (leaf, direction)))
    {
        let mut links = LinkCounter::new();
        let (found, [up, down, queries]) = match direction {
            Direction::Side(side) => (links.gtequal_adj_neighbor(leaf, side), &mut sums[0]),
            Direction::Corner(corner) => {
                (links.gtequal_corner_neighbor(leaf, corner), &mut sums[1])
            }
        };
        if found.is_some_and(|node| !node.is_padding()) {
            *up += links.ascended();
            *down += links.descended();
            *queries += 1;
        }
    }
    sums.map(|[up, down, queries]| [up, down].map(|links| links as f64 / queries as f64))
}
