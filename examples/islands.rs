//! Counts the islands of a map, lists the largest, and draws each in its own color.
//!
//!     cargo run --release --example islands -- [MAP] [PICTURE]

use quadmask::io::Picture;
use quadmask::{Connectivity, Quadtree, Result};

fn main() -> Result<()> {
    let mut args = std::env::args_os().skip(1);
    let map = args.next().unwrap_or("assets/aegean.png".into());
    let output = args.next().unwrap_or("islands.png".into());

    let tree = Quadtree::open(map)?;
    let islands = tree.components(Connectivity::Eight);
    println!("{} islands. The largest:", islands.len());

    let mut by_area: Vec<_> = islands.iter().collect();
    by_area.sort_by_key(|island| std::cmp::Reverse(island.area()));
    for island in by_area.iter().take(5) {
        let (area, (x, y)) = (island.area(), island.centroid());
        let coast = islands.to_tree(island.label())?.perimeter();
        println!("{area:>10} pixels around ({x:.0}, {y:.0}), with a perimeter of {coast}");
    }

    Picture::new(&tree).components(&islands).save(&output)?;
    println!("Wrote {}", output.display());
    Ok(())
}
