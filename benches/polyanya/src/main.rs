//! Races the `polyanya` crate on maps whose queries are in the `.txt` file of the same name.
//!
//!     cargo run --release --manifest-path benches/polyanya/Cargo.toml -- MAP ...
//!
//! Its mesh covers the water of the first query only, and is merged and baked as its manual advises.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use glam::Vec2;
use polyanya::{Mesh, Triangulation};
use quadmask::region::Ring;
use quadmask::route::Router;
use quadmask::{Color, Connectivity, Quadtree};

type Pixel = (u32, u32);
type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!(
        "| Map | Its mesh | Its query | Our router | Our query | Ratio | Its lengths that differ |"
    );
    println!("{}|", "|---".repeat(7));
    std::env::args().skip(1).try_for_each(|map| race(map.as_ref()))
}

fn race(map: &Path) -> Result<()> {
    let (tree, text) = (Quadtree::open(map)?, std::fs::read_to_string(map.with_extension("txt"))?);
    let query = |line: &str| match line
        .split_whitespace()
        .map_while(|word| word.parse().ok())
        .collect::<Vec<_>>()[..]
    {
        [x0, y0, x1, y1, ..] => Ok([(x0, y0), (x1, y1)]),
        _ => Err(format!("{line:?} is not X0 Y0 X1 Y1")),
    };
    let mut queries: Vec<[Pixel; 2]> =
        text.lines().map(query).collect::<std::result::Result<_, _>>()?;
    let waters = tree.components_of(Color::White, Connectivity::Four);
    let label = |(x, y): Pixel| waters.label_at(x, y);
    let water = queries
        .first()
        .and_then(|first| label(first[0]))
        .ok_or("the first query must start in WHITE")?;
    queries.retain(|ends| ends.map(label) == [Some(water); 2]);

    let region = waters.to_tree(water)?;
    let ((meshing, mesh), (preparing, router)) =
        (fastest(|| mesh_of(&region)), fastest(|| Router::new(&tree)));
    let center = |(x, y): Pixel| Vec2::new(x as f32 + 0.5, y as f32 + 0.5);
    let theirs = |&[from, to]: &[Pixel; 2]| {
        mesh.path(center(from), center(to)).map(|path| f64::from(path.length))
    };
    let ours = |&[from, to]: &[Pixel; 2]| {
        router.shortest_path(from, to).ok().flatten().map(|route| route.length())
    };
    let (their_time, theirs) = fastest(|| Vec::from_iter(queries.iter().map(theirs)));
    let (our_time, ours) = fastest(|| Vec::from_iter(queries.iter().map(ours)));
    let differ = theirs
        .iter()
        .zip(ours)
        .filter(|(a, b)| a.zip(*b).is_none_or(|(a, b)| (a - b).abs() > 1e-4 * b));
    let [theirs, ours] = [their_time, our_time].map(|time| time / queries.len() as f64);
    println!(
        "| {} | {meshing:.1} ms | {theirs:.3} ms | {preparing:.2} ms | {ours:.3} ms | {:.2}× | {} of {} |",
        map.file_stem().unwrap_or_default().display(),
        theirs / ours,
        differ.count(),
        queries.len(),
    );
    Ok(())
}

fn mesh_of(water: &Quadtree) -> Mesh {
    let points = |ring: &Ring| {
        Vec::from_iter(ring.vertices().iter().map(|&(x, y)| Vec2::new(x as f32, y as f32)))
    };
    let polygon = &water.polygons(Connectivity::Four)[0][0];
    let mut triangles = Triangulation::from_outer_edges(&points(polygon.outer()));
    triangles.add_obstacles(polygon.holes().iter().map(points));
    let mut mesh = triangles.as_navmesh();
    while mesh.merge_polygons() {}
    mesh.bake();
    mesh
}

/// The milliseconds of the fastest call in a second, and a result.
fn fastest<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (first, mut least) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let result = work();
        least = least.min(1e3 * start.elapsed().as_secs_f64());
        if first.elapsed().as_secs() >= 1 {
            return (least, result);
        }
    }
}
