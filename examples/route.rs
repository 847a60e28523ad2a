//! Finds a route by sea with the `pathfinding` crate's A*. The graph's nodes are the tree's leaves.
//!
//!     cargo run --release --example route -- [MAP] [PICTURE] [X Y X Y]

use std::error::Error;

use pathfinding::prelude::astar;
use quadmask::io::Picture;
use quadmask::{Color, Connectivity, Leaf, Quadtree};

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = std::env::args().skip(1);
    let tree = Quadtree::open(args.next().unwrap_or("assets/aegean.png".into()))?;
    let output = args.next().unwrap_or("route.png".into());
    let ends: Vec<u32> = args.map(|arg| arg.parse()).collect::<Result<_, _>>()?;
    let (from, to) = match ends[..] {
        [] => ((0, tree.height() / 2), (tree.width() - 1, 0)),
        [x0, y0, x1, y1] => ((x0, y0), (x1, y1)),
        _ => return Err("give the two ends as X Y X Y".into()),
    };

    // Each end moves to the nearest leaf of the largest sea, so a route always exists.
    let waters = tree.components_of(Color::White, Connectivity::Four);
    let sea = waters.iter().max_by_key(|water| water.area()).map(|water| water.label());
    let at_sea = |(x, y): (u32, u32)| {
        let mut leaves = tree.leaves_by_distance(x, y).map(|(leaf, _)| leaf);
        leaves
            .find(|&leaf| sea.is_some() && waters.label_of(leaf) == sea)
            .ok_or("the map has no water")
    };
    let (start, goal) = (at_sea(from)?, at_sea(to)?);

    let (route, length) =
        astar(&start, |&leaf| moves(leaf), |&leaf| distance(leaf, goal), |&leaf| leaf == goal)
            .ok_or("no route joins the two ends")?;
    println!("A route of {} pixels through {} leaves", length / 100, route.len());

    Picture::new(&tree)
        .mark(route, [0xff, 0x6b, 0x6b])
        .mark([start, goal], [0x1f, 0x8f, 0x4e])
        .save(&output)?;
    println!("Wrote {output}");
    Ok(())
}

/// The WHITE leaves that share a side with `leaf`, and the cost of going to each.
fn moves(leaf: Leaf<'_>) -> impl Iterator<Item = (Leaf<'_>, u64)> {
    let around = leaf.all_neighbors(Connectivity::Four).into_iter();
    around.filter(|next| next.color() == Color::White).map(move |next| (next, distance(leaf, next)))
}

/// From center to center, in hundredths of a pixel.
fn distance(a: Leaf<'_>, b: Leaf<'_>) -> u64 {
    let middle = |start: u32, end: u32| (f64::from(start) + f64::from(end)) / 2.0;
    let [a, b] =
        [a.rect(), b.rect()].map(|r| (middle(r.x(), r.right()), middle(r.y(), r.bottom())));
    (100.0 * (a.0 - b.0).hypot(a.1 - b.1)).ceil() as u64
}
