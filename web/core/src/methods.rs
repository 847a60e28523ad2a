//! One query, answered and timed by each way of finding neighbors.

use std::hint::black_box;

use quadmask::neighbor::{
    CardinalLinks, LinearQuadtree, LinkCounter, NeighborFinder, Nets, Ropes, Samet,
};
use quadmask::{Direction, Leaf, Node, Quadtree, Side};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use crate::board::{Board, directions};

#[wasm_bindgen]
extern "C" {
    /// The time in milliseconds.
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

/// A browser's clock is coarse, so work is repeated for at least this many milliseconds.
const LEAST_TIME: f64 = 6.0;

/// The nanoseconds that one run of `work` takes.
fn timed<R>(mut work: impl FnMut() -> R) -> f64 {
    let mut runs = 1_u32;
    loop {
        let start = now();
        (0..runs).for_each(|_| drop(black_box(work())));
        let time = now() - start;
        if time >= LEAST_TIME || runs >= 1 << 24 {
            return time * 1e6 / f64::from(runs);
        }
        runs *= 4;
    }
}

/// One method's row of the table. `work` describes what the method does to find a given number of leaves.
fn row<'t, F: NeighborFinder<'t>>(
    name: &str,
    (tree, leaf, direction): (&'t Quadtree, Leaf<'t>, Direction),
    work: impl FnOnce(&F, usize) -> String,
) -> Value {
    let (finder, mut found) = (F::new(tree), Vec::new());
    let query = timed(|| {
        found.clear();
        match direction {
            Direction::Side(side) => found.extend(finder.neighbors(black_box(leaf), side)),
            Direction::Corner(corner) => {
                found.extend(finder.corner_neighbor(black_box(leaf), corner))
            }
        }
    });
    let blocks = found
        .iter()
        .map(|leaf| leaf.block())
        .map(|own| json!({"x": own.x(), "y": own.y(), "size": own.size()}));
    let setup = if finder.heap_bytes() == 0 { 0.0 } else { timed(|| F::new(tree)) };
    json!({
        "name": name,
        "found": Value::from_iter(blocks),
        "work": work(&finder, found.len()),
        "query": query,
        "setup": setup,
        "bytes": finder.heap_bytes(),
    })
}

/// The number of SON links followed from the neighbor across `side` down to all its leaves on the shared edge.
fn links_below(neighbor: Option<Node<'_>>, side: Side) -> u64 {
    let sons = side.opposite().quadrants().map(|quadrant| neighbor?.son(quadrant));
    sons.into_iter().flatten().map(|son| 1 + links_below(Some(son), side)).sum()
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

#[wasm_bindgen]
impl Board {
    /// How each method finds all the leaves that touch the leaf at a pixel, in the first of some directions.
    pub fn methods(&self, x: u32, y: u32, words: &str) -> Result<String, JsError> {
        let (tree, leaf, direction) = (&self.tree, self.leaf(x, y)?, directions(words)?[0]);
        let (query, side) = (
            (tree, leaf, direction),
            if let Direction::Side(side) = direction { Some(side) } else { None },
        );
        let on_sides = |text: &dyn Fn(Side) -> String| {
            side.map_or("One or two steps across sides, round the corner".to_owned(), text)
        };
        let samet = row("Samet's walk", query, |_: &Samet<'_>, _| {
            let mut links = LinkCounter::new();
            let below = match direction {
                Direction::Side(side) => links_below(links.gtequal_adj_neighbor(leaf, side), side),
                Direction::Corner(corner) => {
                    links.corner_corner_neighbor(leaf, corner);
                    0
                }
            };
            format!("{} up and {} down", links.ascended(), links.descended() + below)
        });
        let ropes = row("Ropes", query, |ropes: &Ropes<'_>, _| {
            on_sides(&|side| {
                let mut links = LinkCounter::new();
                let neighbor = links.roped_gtequal_adj_neighbor(ropes, leaf, side);
                let rope = counted(neighbor.is_some().into(), "rope", "ropes");
                format!("{} up, {rope} and {} down", links.ascended(), links_below(neighbor, side))
            })
        });
        let nets = row("Nets", query, |_: &Nets<'_>, count| {
            on_sides(&|_| counted(count, "direct link", "direct links"))
        });
        let cardinal = row("Cardinal links", query, |_: &CardinalLinks<'_>, count| {
            on_sides(&|_| {
                format!(
                    "1 direct link, and {} along the side",
                    counted(count.saturating_sub(1), "step", "steps")
                )
            })
        });
        let codes = row("Locational codes", query, |_: &LinearQuadtree<'_>, count| {
            match leaf.code().neighbor(direction) {
                Some(code) => format!(
                    "Code {} gives {code}, then {}",
                    leaf.code(),
                    counted(count.max(1), "binary search", "binary searches")
                ),
                None => "The code shows that the leaf is on the border".to_owned(),
            }
        });
        Ok(json!([samet, ropes, nets, cardinal, codes]).to_string())
    }
}
