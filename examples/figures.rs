//! Draws the pictures of the README and of the manual, from what the procedures return.
//!
//!     cargo run --release --example figures

use quadmask::io::Picture;
use quadmask::neighbor::{CardinalLinks, NeighborFinder, Trace};
use quadmask::region::Brush;
use quadmask::valued::ValueTree;
use quadmask::{Connectivity, Node, Quadrant, Quadtree, Rect, Result, Side};

fn main() -> Result<()> {
    std::fs::create_dir_all("docs/images")?;
    let map = Quadtree::open("assets/aegean.png")?;
    let leaf = map.leaf_at(580, 420).expect("inside the image");
    Picture::new(&map)
        .window(Rect::new(480, 384, 224, 80))
        .size(896)
        .highlight(leaf)
        .save("docs/images/aegean.png")?;

    if let Some(route) = map.shortest_path((10, 130), (1100, 80))? {
        Picture::new(&map)
            .size(1201)
            .path(&route)
            .window(Rect::new(0, 0, 1201, 700))
            .save("docs/images/route.png")?;
    }

    let hills = ValueTree::from_fn([320, 160], |[x, y]| {
        let [x, y] = [x, y].map(|at| f64::from(at) / 25.0);
        (3.0 + 2.9 * (x + y.sin()).sin() * (1.3 * y + x / 3.0).cos()) as u8
    })?;
    let cheapest =
        hills.least_cost_path((5, 150), (312, 10), |height| Some(f64::from(1 << height)))?;
    let picture = Picture::of_values(&hills, |height| {
        [250 - 30 * height, 245 - 28 * height, 225 - 30 * height]
    })?;
    cheapest.iter().fold(picture, Picture::path).size(640).save("docs/images/cost.png")?;

    let ring = Quadtree::from_fn(64, 64, |x, y| {
        (130..190).contains(&(x.abs_diff(18).pow(2) + y.abs_diff(18).pow(2)))
    })?;
    Picture::new(&ring).size(256).save("docs/images/leaves.png")?;
    Picture::new(&ring)
        .balanced(&ring.balance(Connectivity::Four)?)
        .size(256)
        .save("docs/images/balanced.png")?;

    let horse = Quadtree::open("assets/horse.png")?;
    let guess = horse.opening(Brush::disk(6))?.shift(4, 0)?;
    Picture::of_difference(&horse, &guess)?.size(400).save("docs/images/difference.png")?;

    let tree = Quadtree::from_fn(16, 16, |x, y| {
        [(2, 5), (6, 2), (8, 12), (3, 9), (2, 2)].contains(&(x, y))
    })?;
    let leaf = tree.leaf_at(4, 4).expect("inside the image");
    let draw = |name: &str, found: &[Option<Node<'_>>]| {
        let leaves = found.iter().flatten().flat_map(|node| tree.leaves_in(node.block().rect()));
        let picture =
            Picture::new(&tree).mark(leaves, [0xff, 0xd1, 0x7a]).mark([leaf], [0xff, 0x6b, 0x6b]);
        picture.size(256).save(format!("docs/images/{name}.png"))
    };
    let cardinal = CardinalLinks::new(&tree);
    draw("equal", &Side::ALL.map(|side| leaf.equal_adj_neighbor(side)))?;
    draw("gtequal", &Side::ALL.map(|side| leaf.gtequal_adj_neighbor(side)))?;
    draw("cardinal", &Side::ALL.map(|side| cardinal.cardinal_neighbor(leaf, side)))?;
    draw("corners", &Quadrant::ALL.map(|corner| leaf.corner_corner_neighbor(corner)))?;
    let along_sides = Side::ALL.into_iter().flat_map(|side| leaf.neighbors(side));
    draw("sides", &along_sides.map(|leaf| Some(leaf.node())).collect::<Vec<_>>())?;
    let small = Quadtree::from_df_expression("G GWGWWWBWB GGBWBBWBW B W")?;
    let pixel = small.leaf_at(3, 1).expect("inside the image");
    Trace::gtequal_adj_neighbor(pixel, Side::East).save("docs/images/walk.svg")?;
    println!("Wrote docs/images/");
    Ok(())
}
