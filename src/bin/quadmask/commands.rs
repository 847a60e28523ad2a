//! What each command does.

use std::path::Path;

use quadmask::io::{Format, Options, Picture};
use quadmask::neighbor::{
    CardinalLinks, LevelDifferences, LinearQuadtree, NeighborFinder, Nets, Ropes, Samet,
};
use quadmask::{Connectivity, Direction, Leaf, Quadtree, Rect};
use serde_json::{Map, Value, json};

use crate::args::{Command, Drawing, Method};
use crate::report::Report;
use crate::{Result, files};

pub fn run(command: &Command, options: &Options) -> Result<Report> {
    match command {
        Command::Info { input } => Ok(info(&files::open(input, options)?)),
        Command::Measure { input } => Ok(measure(&files::open(input, options)?)),
        Command::Neighbors { input, x, y, method } => {
            let tree = files::open(input, options)?;
            let leaf = leaf_at(&tree, input, [*x, *y])?;
            Ok(match method {
                Method::Samet => neighbors(&Samet::new(&tree), leaf),
                Method::Ropes => neighbors(&Ropes::new(&tree), leaf),
                Method::Nets => neighbors(&Nets::new(&tree), leaf),
                Method::Cardinal => neighbors(&CardinalLinks::new(&tree), leaf),
                Method::Linear => neighbors(&LinearQuadtree::new(&tree), leaf),
                Method::LevelDifference => neighbors(&LevelDifferences::new(&tree), leaf),
            })
        }
        Command::Convert { input, output } => {
            // A mistyped extension is told before the long read, not after.
            Format::from_path(output)?;
            let tree = files::open(input, options)?;
            files::save(&tree, output, options)?;
            written(output)
        }
        Command::Render { input, output, drawing } => {
            render(&files::open(input, options)?, input, output, drawing)
        }
    }
}

fn info(tree: &Quadtree) -> Report {
    let counts = tree.counts();
    Report::default()
        .number("width", tree.width())
        .number("height", tree.height())
        .number("depth", tree.depth())
        .number("gray_nodes", counts.gray_nodes())
        .number("black_leaves", counts.black_leaves())
        .number("white_leaves", counts.white_leaves())
        .number("area", tree.area())
        .number("heap_bytes", tree.heap_bytes())
}

fn measure(tree: &Quadtree) -> Report {
    let (centroid, bounds) = (tree.centroid(), tree.bounding_box());
    Report::default()
        .number("area", tree.area())
        .number("perimeter", tree.perimeter())
        .line("centroid", centroid.map_or("none".to_owned(), |(x, y)| format!("({x:.4}, {y:.4})")))
        .key("centroid", centroid.map(|(x, y)| vec![x, y]))
        .line("bounding box", bounds.map_or("none".to_owned(), |rect| rect.to_string()))
        .key("bounding_box", bounds.map(rect_json))
        .number("components_4", tree.components(Connectivity::Four).len())
        .number("components_8", tree.components(Connectivity::Eight).len())
        .number("euler_4", tree.euler_number(Connectivity::Four))
        .number("euler_8", tree.euler_number(Connectivity::Eight))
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

fn render(tree: &Quadtree, input: &Path, output: &Path, drawing: &Drawing) -> Result<Report> {
    let components = drawing.components.then(|| tree.components(Connectivity::Eight));
    let mut picture = Picture::new(tree).size(drawing.size);
    if let Some(components) = &components {
        picture = picture.components(components);
    }
    if let Some(pixel) = drawing.at {
        picture = picture.highlight(leaf_at(tree, input, pixel)?);
    }
    if let Some([x, y, width, height]) = drawing.window {
        let edges = [x, y, x.saturating_add(width), y.saturating_add(height)];
        let [left, top, right, bottom] = edges.map(|edge| edge.clamp(0, u32::MAX.into()) as u32);
        let window = Rect::new(left, top, right.saturating_sub(left), bottom.saturating_sub(top));
        let what = || format!("the window {width}×{height} at ({x}, {y})");
        picture = picture
            .window(window.intersection(tree.rect()).ok_or_else(|| outside(tree, input, &what()))?);
    }
    picture.save(output)?;
    Ok(written(output)?.line("showing", picture.view()).key("view", rect_json(picture.view())))
}

fn written(output: &Path) -> Result<Report> {
    let bytes = output.metadata().map_err(|error| format!("{}: {error}", output.display()))?.len();
    Ok(Report::default()
        .line("wrote", format!("{} ({bytes} bytes)", output.display()))
        .key("output", output.to_string_lossy())
        .key("bytes", bytes))
}

fn leaf_at<'t>(tree: &'t Quadtree, input: &Path, [x, y]: [i64; 2]) -> Result<Leaf<'t>> {
    let pixel = u32::try_from(x).ok().zip(u32::try_from(y).ok());
    let leaf = pixel.and_then(|(x, y)| tree.leaf_at(x, y));
    leaf.ok_or_else(|| outside(tree, input, &format!("the point ({x}, {y})")).into())
}

fn outside(tree: &Quadtree, input: &Path, what: &str) -> String {
    let (width, height) = (tree.width(), tree.height());
    format!(
        "{}: {what} is outside the {width}×{height} image; x runs from 0 to {} and y from 0 to {}",
        input.display(),
        width - 1,
        height - 1
    )
}

fn leaf_json(leaf: Leaf<'_>) -> Value {
    let block = leaf.block();
    json!({"x": block.x(), "y": block.y(), "size": block.size(), "color": leaf.color().to_string()})
}

fn rect_json(rect: Rect) -> Value {
    json!({"x": rect.x(), "y": rect.y(), "width": rect.width(), "height": rect.height()})
}
