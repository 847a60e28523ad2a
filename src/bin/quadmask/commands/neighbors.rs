//! `quadmask neighbors`.

use quadmask::neighbor::{
    CardinalLinks, LevelDifferences, LinearQuadtree, NeighborFinder, Nets, Ropes, Samet,
};
use quadmask::{Direction, Leaf};
use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::input::Input;
use crate::parse::real;
use crate::reading::Global;
use crate::report::Report;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The pixel's column, from 0 at the left, or with --coordinates its x
    #[arg(value_parser = real)]
    x: f64,
    /// The pixel's row, from 0 at the top, or with --coordinates its y
    #[arg(value_parser = real)]
    y: f64,
    /// How to find neighbors; all methods agree
    #[arg(long, value_enum, ignore_case = true, default_value_t = Method::Samet)]
    method: Method,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    Samet,
    Ropes,
    Nets,
    Cardinal,
    Linear,
    LevelDifference,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let mask = self.input.read(global.opener(false))?;
        let tree = mask.quadtree().map_err(|error| self.input.blamed(error))?;
        let leaf = self.input.leaf_at(tree, [self.x, self.y], global)?;
        Ok(match self.method {
            Method::Samet => neighbors(&Samet::new(tree), leaf),
            Method::Ropes => neighbors(&Ropes::new(tree), leaf),
            Method::Nets => neighbors(&Nets::new(tree), leaf),
            Method::Cardinal => neighbors(&CardinalLinks::new(tree), leaf),
            Method::Linear => neighbors(&LinearQuadtree::new(tree), leaf),
            Method::LevelDifference => neighbors(&LevelDifferences::new(tree), leaf),
        })
    }
}

fn neighbors<'t>(finder: &impl NeighborFinder<'t>, leaf: Leaf<'t>) -> Report {
    let describe = |leaf: Leaf<'_>| format!("{} {}", leaf.color(), leaf.block());
    let mut report = Report::default().line("leaf", describe(leaf)).key("leaf", leaf_json(leaf));
    let mut lists = Map::new();
    for direction in Direction::ALL {
        let found: Vec<Leaf<'t>> = match direction {
            Direction::Side(side) => finder.neighbors(leaf, side).collect(),
            Direction::Corner(corner) => finder.corner_neighbor(leaf, corner).into_iter().collect(),
        };
        report = report
            .line(direction, found.first().map_or("none".to_owned(), |&first| describe(first)));
        report = found.iter().skip(1).fold(report, |report, &next| report.line("", describe(next)));
        lists.insert(direction.to_string(), found.into_iter().map(leaf_json).collect());
    }
    report.key("neighbors", lists)
}

fn leaf_json(leaf: Leaf<'_>) -> Value {
    let block = leaf.block();
    json!({"x": block.x(), "y": block.y(), "size": block.size(), "color": leaf.color().to_string()})
}
