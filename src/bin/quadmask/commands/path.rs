//! `quadmask path`.

use std::path::PathBuf;

use quadmask::geo::Coordinates;
use quadmask::io::Format;
use quadmask::route::{Options, Route, Router};
use quadmask::{Color, Quadtree};
use serde_json::json;

use crate::error::{Result, Usage};
use crate::files::{name, notice};
use crate::ground::{tell_of_datum, warn_of_lost_place};
use crate::input::Input;
use crate::parse::{amount, real};
use crate::queries;
use crate::reading::Global;
use crate::report::Report;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The columns and rows of the start and the goal, or their places under --coordinates
    #[arg(value_names = ["X0", "Y0", "X1", "Y1"], num_args = 4, action = clap::ArgAction::Set)]
    #[arg(required_unless_present = "queries", conflicts_with = "queries", value_parser = real)]
    ends: Vec<f64>,
    /// Or a file with a line X0 Y0 X1 Y1 for each path; further columns are ignored
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// Also write the paths to this .geojson file, in the map's coordinates
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write that file in longitude and latitude
    #[arg(long, requires = "output")]
    wgs84: bool,
    /// Accept a path up to this many times as long as the shortest, for speed
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = factor)]
    within: f64,
    /// Give up a search after this many steps; may end in K, M or G
    #[arg(long, value_name = "N", value_parser = amount)]
    max_steps: Option<u64>,
}

fn factor(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|factor| (1.0..f64::INFINITY).contains(factor))
        .ok_or("give 1 or more, such as 1.05")
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let options =
            Options::new().within(self.within).max_steps(self.max_steps.unwrap_or(u64::MAX));
        let Some(file) = &self.queries else {
            let ends = self.ends[..].try_into()?;
            let tree = self.input.tree(global)?;
            let named = |error: Box<dyn std::error::Error>| {
                if error.is::<Usage>() {
                    error
                } else {
                    format!("{}: {error}", name(&self.input.path)).into()
                }
            };
            let routes = [global
                .ends(&tree, ends)
                .and_then(|ends| find(&tree, ends, &options))
                .map_err(named)?];
            self.save(&tree, &routes, global)?;
            return Ok(one(routes[0].as_ref(), &tree, global));
        };
        let queries = queries::read(file, global.coordinates.is_some())?;
        if queries.is_empty() {
            notice(file, "the file has no queries");
        }
        let router = Router::new(&self.input.tree(global)?);
        let at_line = |line: usize, error: &dyn std::fmt::Display| {
            format!("{}: line {line}: {error}", name(file))
        };
        let ends = queries.iter().map(|&(line, ends)| {
            global
                .ends(router.tree(), ends)
                .and_then(|ends| pixels(router.tree(), ends))
                .map_err(|error| at_line(line, &error))
        });
        let ends: Vec<_> = ends.collect::<std::result::Result<_, _>>()?;
        let blame = |(route, (line, _)): (quadmask::Result<_>, &(usize, _))| {
            route.map_err(|error| at_line(*line, &error).into())
        };
        let routes = router.shortest_paths(&ends, &options).into_iter().zip(&queries).map(blame);
        let routes: Vec<Option<Route>> = routes.collect::<Result<_>>()?;
        self.save(router.tree(), &routes, global)?;
        let object = |route: &Option<Route>| {
            let points = route.as_ref().map_or(&[][..], Route::points);
            let mut object = json!({"length": route.as_ref().map(Route::length), "points": points});
            if let Some(length) =
                route.as_ref().and_then(|_| router.tree().georeference()?.length(points))
            {
                object["map_length"] = json!(length);
            }
            for (key, points) in elsewhere(points, router.tree(), global) {
                object[key] = json!(points);
            }
            object
        };
        let rows = queries.iter().zip(&routes).map(|((_, ends), route)| {
            let [x0, y0, x1, y1] = ends.map(|at| at.to_string());
            [
                x0,
                y0,
                x1,
                y1,
                route.as_ref().map_or("none".to_owned(), |route| format!("{:.6}", route.length())),
            ]
        });
        Ok(Report::default()
            .list("paths", routes.iter().map(object))
            .table(["x0", "y0", "x1", "y1", "length"], rows))
    }

    fn save(&self, tree: &Quadtree, routes: &[Option<Route>], global: &Global) -> Result<()> {
        tell_of_datum(&self.input.path, &tree.grid(), global, self.wgs84);
        let Some(output) = &self.output else { return Ok(()) };
        let plain = quadmask::io::Options::new();
        tree.save_routes_with(routes, output, &if self.wgs84 { plain.wgs84() } else { plain })?;
        warn_of_lost_place(output, Format::GeoJson, tree.georeference().filter(|_| !self.wgs84));
        Ok(())
    }
}

/// A path's points on the map, if there is one, and in degrees if its ends were typed so. Each list has its key.
fn elsewhere(
    points: &[(f64, f64)],
    tree: &Quadtree,
    global: &Global,
) -> Vec<(&'static str, Vec<(f64, f64)>)> {
    let degrees = global
        .coordinates
        .filter(|&typed| typed == Coordinates::LonLat)
        .map(|typed| ("lonlat_points", typed));
    let all = [("map_points", Coordinates::Map)].into_iter().chain(degrees);
    all.filter_map(|(key, coordinates)| {
        Some((key, tree.grid().points_in(points, coordinates).ok()?))
    })
    .collect()
}

fn one(route: Option<&Route>, tree: &Quadtree, global: &Global) -> Report {
    let place = tree.georeference();
    let points = route.map_or(&[][..], Route::points);
    let length = route
        .map_or("none; no path joins the two".to_owned(), |route| format!("{:.6}", route.length()));
    let report = Report::default()
        .line("length", length)
        .key("length", route.map(Route::length))
        .key("points", json!(points))
        .on_map("map_length", route.and_then(|_| place?.length(points)), "", place);
    let lists = elsewhere(points, tree, global);
    let report = lists.iter().fold(report, |report, (key, points)| report.key(key, json!(points)));
    // People see the points as they typed the ends.
    let is_on_map = global.coordinates.is_some_and(|typed| typed != Coordinates::Pixels);
    let points = lists.last().filter(|_| is_on_map).map_or(points, |(_, points)| points);
    let rounded = |at: f64| (at * 1e8).round() / 1e8 + 0.0;
    let labels = ["points"].into_iter().chain(std::iter::repeat(""));
    labels.zip(points).fold(report, |report, (label, (x, y))| {
        report.line(label, format!("({}, {})", rounded(*x), rounded(*y)))
    })
}

/// The path between two points as they were typed.
pub fn find(tree: &Quadtree, ends: [i64; 4], options: &Options) -> Result<Option<Route>> {
    let [from, to] = pixels(tree, ends)?;
    tree.link()?;
    Ok(tree.shortest_path_with(from, to, options)?)
}

/// The library checks the ends, but cannot be given those that are negative or vast.
fn pixels(tree: &Quadtree, [x0, y0, x1, y1]: [i64; 4]) -> Result<[(u32, u32); 2]> {
    let pixel = |name: &str, x: i64, y: i64| {
        let [near_x, near_y] = [x, y].map(|at| at.clamp(0, u32::MAX.into()) as u32);
        if (x, y) == (near_x.into(), near_y.into()) {
            return Ok((near_x, near_y));
        }
        let free = tree.nearest_pixel(near_x, near_y, Color::White);
        let remedy =
            free.map_or(String::new(), |(x, y)| format!("; the nearest free pixel is ({x}, {y})"));
        Err(format!(
            "the {name} ({x}, {y}) is outside the {}×{} image{remedy}",
            tree.width(),
            tree.height()
        ))
    };
    Ok([pixel("start", x0, y0)?, pixel("goal", x1, y1)?])
}
