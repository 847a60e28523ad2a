//! Shortest paths with no setup, with a router, and with 5% of slack.
//!
//! A map's queries are the lines `X0 Y0 X1 Y1` of the `.txt` file of its name, or else random. Made maps of
//! shapes that are hard on a search come in two lengths, ten times apart.

mod common;

use common::race::Race;
use quadmask::route::{RouteOptions, Router};
use quadmask::{Color, Quadtree, Rect, Result};
use rand::prelude::*;

type Query = [(u32, u32); 2];

fn queries(name: &str, tree: &Quadtree) -> Vec<Query> {
    let Ok(text) = std::fs::read_to_string(common::folder().join(name).with_extension("txt"))
    else {
        let free =
            tree.leaves().filter(|leaf| leaf.color() == Color::White).map(|leaf| leaf.block());
        let free = common::shuffled(&free.map(|block| (block.x(), block.y())).collect::<Vec<_>>());
        return free.as_chunks().0.iter().take(10).copied().collect();
    };
    let query = |line: &str| match line
        .split_whitespace()
        .map_while(|word| word.parse().ok())
        .collect::<Vec<u32>>()[..]
    {
        [x0, y0, x1, y1, ..] => [(x0, y0), (x1, y1)],
        _ => common::fail(&format!("{name}.txt: {line:?} is not X0 Y0 X1 Y1")),
    };
    text.lines().map(query).collect()
}

/// A map of some length, and the ends of a path through all of it.
fn shape(name: &str, length: u32) -> Result<(Quadtree, Query)> {
    let lanes = |width: u32, count: u32| {
        let is_wall = |x: u32, y: u32| {
            y % (width + 1) == width
                && if (y / (width + 1)).is_multiple_of(2) { x < length - width } else { x >= width }
        };
        let height = count * (width + 1) - 1;
        Ok((Quadtree::from_fn(length, height, is_wall)?, [(0, 0), (0, height - 1)]))
    };
    match name {
        "corridor" => lanes(3, 2),
        "stripes" => lanes(3, 100),
        "aisles" => lanes(18, 20),
        "maze" => Ok((maze(length / 5, 40)?, [(0, 0), (length - 2, 198)])),
        _ => {
            let (mut tree, middle) = (Quadtree::new(length, length)?, length / 2);
            let teeth = (0..length).step_by(4).map(|x| Rect::new(x, middle, 2, 2));
            for rect in teeth.chain([Rect::new(0, middle + 64, length - 9, 64)]) {
                tree.fill_rect(rect, Color::Black)?;
            }
            Ok((tree, [(0, 0), (0, length - 1)]))
        }
    }
}

/// Rooms of 4×4, joined by a random walk that backs out of dead ends.
fn maze(columns: u32, rows: u32) -> Result<Quadtree> {
    let (mut tree, mut trail) = (!Quadtree::new(5 * columns, 5 * rows)?, vec![(0_u32, 0_u32)]);
    let rng = &mut StdRng::seed_from_u64(1);
    while let Some(&(x, y)) = trail.last() {
        let beside = [(x + 5, y), (x, y + 5), (x.saturating_sub(5), y), (x, y.saturating_sub(5))];
        let unseen = beside.into_iter().filter(|&(x, y)| tree.color_at(x, y) == Some(Color::Black));
        let Some((to_x, to_y)) = unseen.choose(rng) else {
            trail.pop();
            continue;
        };
        tree.fill_rect(
            Rect::new(x.min(to_x), y.min(to_y), x.abs_diff(to_x) + 4, y.abs_diff(to_y) + 4),
            Color::White,
        )?;
        trail.push((to_x, to_y));
    }
    Ok(tree)
}

fn main() -> Result<()> {
    let (mut race, slack) = (Race::from_args(), RouteOptions::new().within(1.05));
    for (name, tree) in common::images() {
        let (queries, router) = (queries(&name, &tree), Router::new(&tree));
        let all =
            |find: &dyn Fn(Query) -> bool| queries.iter().filter(|&&query| find(query)).count();
        race.heat("path", &name, queries.len())
            .run("no setup", || all(&|[from, to]| tree.shortest_path(from, to).is_ok()))
            .run("router", || all(&|[from, to]| router.shortest_path(from, to).is_ok()))
            .run("no setup, within 1.05", || {
                all(&|[from, to]| tree.shortest_path_with(from, to, &slack).is_ok())
            });
        race.heat("router", &name, 1).run("build", || Router::new(&tree));
    }
    for name in ["corridor", "stripes", "aisles", "fence", "maze"] {
        for length in [4000, 40_000] {
            let (tree, [from, to]) = shape(name, length)?;
            race.heat("growth", name, 1)
                .run(&format!("no setup, {length} long"), || tree.shortest_path(from, to));
            race.heat("growth with a new router", name, 1)
                .run(&format!("{length} long"), || Router::new(&tree).shortest_path(from, to));
        }
    }
    race.finish();
    Ok(())
}
