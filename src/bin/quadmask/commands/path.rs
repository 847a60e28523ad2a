//! `quadmask path`.

use std::path::PathBuf;

use quadmask::geo::{Coordinates, Grid};
use quadmask::io::Options;
use quadmask::route::Route;
use serde_json::json;

use crate::error::{Failure, Result};
use crate::files::{name, notice, tell};
use crate::ground::tell_of_datum;
use crate::input::Input;
use crate::parse::real;
use crate::planning::{Planner, Planning};
use crate::queries;
use crate::reading::Global;
use crate::report::Report;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The start and the goal, as pixels or in --coordinates
    #[arg(value_names = ["X0", "Y0", "X1", "Y1"], num_args = 4, action = clap::ArgAction::Set)]
    #[arg(required_unless_present = "queries", conflicts_with = "queries", value_parser = real)]
    ends: Vec<f64>,
    /// Read the ends from a file: X0 Y0 X1 Y1 on each line
    ///
    /// Further columns are ignored
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// Also write the paths to this .geojson file, on the map
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the --output file in longitude and latitude
    #[arg(long, requires = "output", hide_short_help = true)]
    wgs84: bool,
    #[command(flatten)]
    planning: Planning,
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        let queries = self
            .queries
            .as_ref()
            .map(|file| queries::read(file, global.coordinates.is_some()))
            .transpose()?;
        let dataset = self.input.read(global.opener(self.planning.cost.is_some()))?;
        let planner = self.planning.on(&dataset).map_err(|error| self.input.blamed(error))?;
        let Some((file, queries)) = self.queries.as_ref().zip(queries) else {
            let routes = [planner
                .route(std::array::from_fn(|i| self.ends[i]), global)
                .map_err(|error| self.input.blamed(error))?];
            self.save(&planner, &routes, global)?;
            return Ok(one(routes[0].as_ref(), &planner, global));
        };
        if queries.is_empty() {
            notice(file, "the file has no queries");
        }
        let at_line = |line: usize| {
            move |fault: Failure| {
                Failure::of(format!("{}: line {line}", name(file)), fault.to_string())
            }
        };
        let ends =
            queries.iter().map(|&(line, ends)| planner.ends(ends, global).map_err(at_line(line)));
        let ends = ends.collect::<Result<Vec<_>>>()?;
        let routes = planner
            .routes(&ends)
            .map_err(|error| self.input.blamed(error))?
            .into_iter()
            .zip(&queries)
            .map(|(route, &(line, _))| route.map_err(|error| at_line(line)(error.into())))
            .collect::<Result<Vec<_>>>()?;
        self.save(&planner, &routes, global)?;
        Ok(many(&routes, &queries, &planner, global))
    }

    fn save(&self, planner: &Planner, routes: &[Option<Route>], global: &Global) -> Result<()> {
        tell(name(&self.input.path), planner.grid.path_notice().as_slice());
        if !self.wgs84 {
            tell_of_datum(&self.input.path, &planner.grid, global);
        }
        let Some(output) = &self.output else { return Ok(()) };
        let subject = name(output);
        let options =
            Options::new().on_notice(move |own| tell(&subject, std::slice::from_ref(own)));
        let options = if self.wgs84 { options.wgs84() } else { options };
        Ok(planner.mask.quadtree()?.save_routes_with(routes, output, &options)?)
    }
}

/// A path's points in map coordinates if there are any, and in degrees if its ends were typed in degrees. Each list
/// comes with its JSON key.
fn elsewhere(
    points: &[(f64, f64)],
    grid: &Grid,
    global: &Global,
) -> Vec<(&'static str, Vec<(f64, f64)>)> {
    let degrees = global
        .coordinates
        .filter(|&typed| typed == Coordinates::LonLat)
        .map(|typed| ("lonlat_points", typed));
    let all = [("map_points", Coordinates::Map)].into_iter().chain(degrees);
    all.filter_map(|(key, coordinates)| Some((key, grid.points_in(points, coordinates).ok()?)))
        .collect()
}

fn many(
    routes: &[Option<Route>],
    queries: &[(usize, [f64; 4])],
    planner: &Planner,
    global: &Global,
) -> Report {
    let object = |route: Option<&Route>| {
        let points = route.map_or(&[][..], Route::points);
        let mut object = json!({"length": route.map(Route::length), "points": points});
        if planner.has_costs() {
            object["cost"] = json!(route.and_then(Route::cost));
        }
        if let Some(length) = route.and_then(|_| planner.mask.georeference()?.length(points)) {
            object["map_length"] = json!(length);
        }
        for (key, points) in elsewhere(points, &planner.grid, global) {
            object[key] = json!(points);
        }
        object
    };
    let heading =
        &["x0", "y0", "x1", "y1", "length", "cost"][..5 + usize::from(planner.has_costs())];
    let rows = queries.iter().zip(routes).map(|((_, ends), route)| {
        let amounts = [route.as_ref().map(Route::length), route.as_ref().and_then(Route::cost)];
        let amounts =
            amounts.map(|amount| amount.map_or("none".to_owned(), |amount| format!("{amount:.6}")));
        Vec::from_iter(ends.iter().map(f64::to_string).chain(amounts).take(heading.len()))
    });
    Report::default()
        .list("paths", routes.iter().map(|route| object(route.as_ref())))
        .table(heading, rows)
}

fn one(route: Option<&Route>, planner: &Planner, global: &Global) -> Report {
    let place = planner.mask.georeference();
    let points = route.map_or(&[][..], Route::points);
    let length = route
        .map_or("none; no path joins the two".to_owned(), |route| format!("{:.6}", route.length()));
    let report = Report::default()
        .line("length", length)
        .key("length", route.map(Route::length))
        .key("points", json!(points))
        .on_map("map_length", route.and_then(|_| place?.length(points)), "", place);
    let report = if planner.has_costs() {
        report.real("cost", route.and_then(Route::cost), "there is no path")
    } else {
        report
    };
    let lists = elsewhere(points, &planner.grid, global);
    let report = lists.iter().fold(report, |report, (key, points)| report.key(key, json!(points)));
    // The text output shows the points in the coordinates in which the ends were typed.
    let is_on_map = global.coordinates.is_some_and(|typed| typed != Coordinates::Pixels);
    let points = lists.last().filter(|_| is_on_map).map_or(points, |(_, points)| points);
    let rounded = |at: f64| (at * 1e8).round() / 1e8 + 0.0;
    let labels = ["points"].into_iter().chain(std::iter::repeat(""));
    labels.zip(points).fold(report, |report, (label, (x, y))| {
        report.line(label, format!("({}, {})", rounded(*x), rounded(*y)))
    })
}
