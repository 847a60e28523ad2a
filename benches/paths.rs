//! Shortest paths with no setup, with a router, and with 5% of slack.
//!
//! A map's queries are the lines `X0 Y0 X1 Y1` of the `.txt` file of its name, or else random.

mod common;

use common::race::Race;
use quadmask::route::{Options, Router};
use quadmask::{Color, Quadtree};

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

fn main() {
    let (mut race, slack) = (Race::from_args(), Options::new().within(1.05));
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
    race.finish();
}
