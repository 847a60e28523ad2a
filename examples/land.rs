//! Cleans a land mask: drops specks, fills ponds and smooths the coast.
//!
//!     cargo run --release --example land -- [MAP]

use quadmask::io::Picture;
use quadmask::region::Brush;
use quadmask::{Connectivity, Quadtree, Result};

fn main() -> Result<()> {
    let land = Quadtree::open(std::env::args().nth(1).unwrap_or("assets/aegean.png".into()))?;
    let clean = land
        .closing(Brush::disk(2))?
        .drop_small(200, Connectivity::Eight)?
        .fill_holes(200, Connectivity::Four)?;

    for (name, tree) in [("before", &land), ("after", &clean)] {
        let (islands, coast) = (tree.components(Connectivity::Eight).len(), tree.perimeter());
        println!("{name:>6}: {islands} islands, {coast} pixels of coast");
    }
    if let Some(overlap) = land.iou(&clean)? {
        println!("The two overlap by {:.1}%.", 100.0 * overlap);
    }
    println!("Wrote land.png");
    Picture::new(&clean).save("land.png")
}
