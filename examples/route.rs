//! Finds the shortest route by sea for a ship that keeps off the coast, and draws it.
//!
//!     cargo run --release --example route -- [MAP] [PICTURE] [X Y X Y]

use std::error::Error;

use quadmask::Quadtree;
use quadmask::io::Picture;
use quadmask::route::RouteOptions;

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = std::env::args().skip(1);
    let land = Quadtree::open(args.next().unwrap_or("assets/aegean.png".into()))?;
    let output = args.next().unwrap_or("route.png".into());
    let ends: Vec<u32> = args.map(|arg| arg.parse()).collect::<Result<_, _>>()?;
    let (from, to) = match ends[..] {
        [] => ((10, 130), (563, 97)),
        [x0, y0, x1, y1] => ((x0, y0), (x1, y1)),
        _ => return Err("give the two ends as X Y X Y".into()),
    };

    let options = RouteOptions::new().clearance(2.5).snap_ends();
    let route =
        land.shortest_path_with(from, to, &options)?.ok_or("no route joins the two ends")?;
    println!("A route of {:.1} pixels with {} turns", route.length(), route.points().len() - 2);

    Picture::new(&land).path(&route).save(&output)?;
    println!("Wrote {output}");
    Ok(())
}
